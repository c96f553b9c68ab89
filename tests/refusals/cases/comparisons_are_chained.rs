extern crate dp_refusals as dp_runtime;

dp_runtime::table! {
    BETWEEN(x: 0..=7) = 2 <= x <= 5;
}

fn main() {}
