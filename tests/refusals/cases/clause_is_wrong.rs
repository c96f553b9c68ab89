extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Twice(a) {
        V[0] = 0;
        V[i] = V[i-1] + 1;
        result V[m];
        result V[m];
    }
}

dp_runtime::recurrence! {
    Unknown(a, b) {
        table T = 1, size = 4;
    }
}

fn main() {}
