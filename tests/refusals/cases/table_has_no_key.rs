extern crate dp_refusals as dp_runtime;

dp_runtime::table! {
    PRODUCT(x: 0..=7, y: 0..=7) = x * y;
}

fn main() {}
