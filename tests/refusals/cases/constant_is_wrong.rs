extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Ragged(a) {
        const S = [[0, 1], [1]];
        V[0] = 0;
        V[i] = V[i-1] + 1;
    }
}

dp_runtime::recurrence! {
    Varying(a) {
        const N = i;
        V[0] = 0;
        V[i] = V[i-1] + 1;
    }
}

dp_runtime::recurrence! {
    Empty(a) {
        symbols 3..=0;
        V[0] = 0;
        V[i] = V[i-1] + 1;
    }
}

fn main() {}
