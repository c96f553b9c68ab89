extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    OneString(a) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = min(D[i-1][j], D[i][j-1]) + 1;
    }
}

dp_runtime::recurrence! {
    Twice(a) {
        V[0] = 0;
        V[i] = V[i-1] + 1;
        V[0] = 1;
    }
}

dp_runtime::recurrence! {
    OnlyBorders(a, b) {
        D[i][0] = i;
        D[0][j] = j;
    }
}

dp_runtime::recurrence! {
    Elsewhere(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[1][1] = 0;
        D[i][j] = min(D[i-1][j], D[i][j-1]) + 1;
    }
}

fn main() {}
