extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Distance(a, b) {
        input eq = a[i] == b[j];
        state dv: 0..=1 from left, border 0;
        state dh: 0..=1 from above, border 0;
        table M = max(eq, dv, dh);
        next dv = M - dh;
        next dh = M - dv;
        result corner(dv, dh);
        allow cap;
    }
}

fn main() {}
