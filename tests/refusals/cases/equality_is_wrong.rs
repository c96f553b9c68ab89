extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Unused(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table M = 1 + min(-eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        result corner(dv, dh);
        table EQ(x: 0..=15, y: 0..=15) = x == y;
    }
}

dp_runtime::recurrence! {
    InCell(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table M = 1 + min(-eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        result corner(dv, dh);
        equality M, M;
    }
}

dp_runtime::recurrence! {
    Less(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table M = 1 + min(-eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        result corner(dv, dh);
        table LESS(x: 0..=3, y: 0..=3) = x < y;
        equality LESS, LESS;
    }
}

fn main() {}
