extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Distance(a, b) {
        input eq = a[i] == b[j];
        result sum(20 * eq);
    }
}

fn main() {}
