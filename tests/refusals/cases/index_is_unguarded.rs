extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Distance(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = min(D[i-1][j] + 1, D[i-2][j-2]);
    }
}

fn main() {}
