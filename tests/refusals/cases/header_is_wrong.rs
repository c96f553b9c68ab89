extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    pub (a, b) {}
}

dp_runtime::recurrence! {
    Three(a, b, c) {
        V[0] = 0;
        V[i] = V[i-1] + 1;
    }
}

fn main() {}
