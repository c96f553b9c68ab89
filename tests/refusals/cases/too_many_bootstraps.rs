extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Distance(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = min(D[i-1][j] + 3, D[i][j-1] + 2, D[i-1][j-1] + 3 * (a[i] != b[j]));
        at most 1 bootstrap;
    }
}

fn main() {}
