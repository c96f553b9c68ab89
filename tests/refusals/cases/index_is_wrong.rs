extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Far(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = D[i-5][j];
    }
}

dp_runtime::recurrence! {
    Crossed(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = D[j][i];
    }
}

dp_runtime::recurrence! {
    Position(a) {
        V[0] = 0;
        V[i] = V[i-1] + i;
    }
}

fn main() {}
