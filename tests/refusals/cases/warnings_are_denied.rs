#![deny(deprecated)]

extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Odd(a) {
        symbols 0..=9;
        V[0] = 0;
        V[i] = V[i-1] + (a[i] & 1) + (a[i] | 1) + !a[i] + if a[i] { 1u8 } else { 0 };
    }
}

dp_runtime::recurrence! {
    Letters(a) {
        symbols "ACGT";
        const m = 1;
        V[0] = 0;
        V[i] = V[i-1] + (a[i] - 'A');
        result V[m];
    }
}

dp_runtime::recurrence! {
    FromZero(a, b) {
        input eq = a[i-1] == b[j-1];
        result sum(eq);
    }
}

dp_runtime::recurrence! {
    Infinite(a, b) {
        D[0][0] = 0;
        D[i][0] = inf;
        D[0][j] = inf;
        D[i][j] = min(D[i-1][j-1], D[i-1][j] - D[i][j-1]) + 0 * inf;
    }
}

dp_runtime::recurrence! {
    Short(a, b) {
        D[0][0] = 0;
        D[i][0] = inf;
        D[0][j] = inf;
        D[i][j] = if i > 2 { D[i][j-1] } else { D[i-1][j-1] };
    }
}

dp_runtime::recurrence! {
    #[allow(deprecated)]
    Meant(a) {
        symbols 0..=9;
        V[0] = 0;
        V[i] = V[i-1] + (a[i] & 1);
    }
}

fn main() {}
