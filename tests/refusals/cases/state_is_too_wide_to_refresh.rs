extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Settles(a, b) {
        state level: 0..=2 from left, border 0;
        table PULL = 1 - level, key = level, ring = 4;
        next level = level + PULL;
        result sum(PULL);
    }
}

fn main() {}
