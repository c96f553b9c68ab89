extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Wide(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table M = 1 + min(-eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        result corner(dv, dh);
        wide;
    }
}

dp_runtime::recurrence! {
    OneString(a) {
        table T = 1;
        result sum(T);
    }
}

fn main() {}
