extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Distance(a, b) {
        input eq = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;
        table M = 1 + min(-eq, dv, dh), key = dv + dh + 9 * eq, ring = 32;
        next dv = M - dh;
        next dh = M - dv;
        result corner(dv, dh);
    }
}

fn main() {}
