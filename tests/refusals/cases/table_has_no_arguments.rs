extern crate dp_refusals as dp_runtime;

dp_runtime::table! {
    ONE = 1;
}

fn main() {}
