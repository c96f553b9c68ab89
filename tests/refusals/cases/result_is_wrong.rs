extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Ambiguous(a) {
        V[0] = 0;
        V[i] = V[i-1] + 1;
        W[i] = V[i];
    }
}

dp_runtime::recurrence! {
    Column(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = min(D[i-1][j], D[i][j-1]) + 1;
        result min(D[..][n]);
    }
}

dp_runtime::recurrence! {
    Swapped(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table M = 1 + min(-eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        result corner(dh, dv);
    }
}

dp_runtime::recurrence! {
    Unknown(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table M = 1 + min(-eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        result total(dv);
    }
}

fn main() {}
