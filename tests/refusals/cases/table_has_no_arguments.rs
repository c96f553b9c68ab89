dp_macros::table! {
    ONE = 1;
}

fn main() {}
