extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Twice(a) {
        symbols "ACA";
        V[0] = 0;
        V[i] = V[i-1] + 1;
    }
}

dp_runtime::recurrence! {
    FromOne(a) {
        symbols 1..=4;
        V[0] = 0;
        V[i] = V[i-1] + 1;
    }
}

dp_runtime::recurrence! {
    Many(a) {
        symbols 0..=99;
        V[0] = 0;
        V[i] = V[i-1] + 1;
    }
}

dp_runtime::recurrence! {
    Stranger(a) {
        symbols "ACGT";
        V[0] = 0;
        V[i] = V[i-1] + (a[i] == 'N');
    }
}

fn main() {}
