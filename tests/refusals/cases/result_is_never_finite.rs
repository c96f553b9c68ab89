extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Distance(a, b) {
        D[0][0] = 0;
        D[i][0] = -inf;
        D[0][j] = -inf;
        D[i][j] = (a[i] != b[j]) + min(D[i-1][j], D[i][j-1], D[i-1][j-1]);
    }
}

fn main() {}
