extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Below(a, b) {
        state s: 0..=1 from below, border 0;
        next s = s;
        result sum(s);
    }
}

dp_runtime::recurrence! {
    Misspelt(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table M = 1 + min(-eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        next dw = 0;
        result corner(dv, dh);
    }
}

dp_runtime::recurrence! {
    Twice(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table M = 1 + min(-eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        next dv = 0;
        result corner(dv, dh);
    }
}

dp_runtime::recurrence! {
    Product(a, b) {
        state s: 0..=1 from left, border 0;
        next s = s * s;
        result sum(s);
    }
}

fn main() {}
