dp_macros::table! {
    PRODUCT(x: 0..=7, y: 0..=7) = x * y;
}

fn main() {}
