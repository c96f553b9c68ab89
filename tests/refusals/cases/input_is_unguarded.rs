extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Repeats(a, b) {
        symbols "ACGT";
        input repeats = a[i] == a[i-1];
        table COUNT = repeats;
        result sum(COUNT);
    }
}

fn main() {}
