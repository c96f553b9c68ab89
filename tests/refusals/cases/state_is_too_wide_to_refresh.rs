dp_macros::recurrence! {
    Distance(a, b) {
        input eq = a[i] == b[j];
        state x: 0..=19 from left, border 0;
        table M = if eq && x < 19 { 1 } else { 0 }, ring = 32;
        next x = x + M;
        result sum(M);
    }
}

fn main() {}
