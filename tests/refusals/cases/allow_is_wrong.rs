extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Unknown(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table M = 1 + min(-eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        result corner(dv, dh);
        allow padding;
    }
}

dp_runtime::recurrence! {
    Sum(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table M = 1 + min(-eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        result sum(M);
        allow band;
    }
}

dp_runtime::recurrence! {
    Maximum(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table M = 1 + min(-eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        result max_last_row(dv, dh);
        allow cap;
    }
}

dp_runtime::recurrence! {
    Far(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table M = 1 + min(-eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        state s: 0..=1 from diagonal, border 0;
        next s = s;
        result corner(dv, dh);
        allow cap;
    }
}

dp_runtime::recurrence! {
    Gain(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=0 from left, border 0;
        state dh: -1..=0 from above, border 0;
        table M = min(-eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        result corner(dv, dh);
        allow cap;
    }
}

fn main() {}
