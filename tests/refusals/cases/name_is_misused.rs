extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Taken(a) {
        const i = 1;
        V[0] = 0;
        V[i] = V[i-1] + 1;
    }
}

dp_runtime::recurrence! {
    Bare(a) {
        V[0] = 0;
        V[i] = V + 1;
    }
}

dp_runtime::recurrence! {
    All(a) {
        V[0] = 0;
        V[i] = V[i-1] + ..;
    }
}

dp_runtime::recurrence! {
    Array(a) {
        V[0] = 0;
        V[i] = V[i-1] + [1, 2];
    }
}

dp_runtime::recurrence! {
    Indices(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = D[i-1];
    }
}

fn main() {}
