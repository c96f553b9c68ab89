extern crate dp_refusals as dp_runtime;

dp_runtime::table! {
    NESTED(x: 0..=1) = x, key = x, ring = 4, entries = [[0], [1]];
}

dp_runtime::table! {
    LONG(x: 0..=1) = x, key = x, ring = 4, entries = [0, 1, 0, -1, 0];
}

dp_runtime::table! {
    HUGE(x: 0..=255, y: 0..=255) = x == y;
}

fn main() {}
