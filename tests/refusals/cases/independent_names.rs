extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Distance(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = minimum(D[i-1][j], 1) + GAP;
    }
}

fn main() {
    // The declaration is broken, but its uses add no message.
    let _ = Distance::clear("monday", "friday");
}
