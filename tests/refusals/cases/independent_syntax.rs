extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Distance(a, b) {
        D[i][0] = i +;
        state dv: -1..1 from left, border 1;
        D[i][j] = 0.5;
        answer D;
    }
}

fn main() {}
