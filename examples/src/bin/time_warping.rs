//! Dynamic time warping, over small integers.

use dp_runtime::{Alphabet, Encoding, Options, generate_keys, recurrence};

recurrence! {
    /// The least total difference of two series, when either may be stretched.
    pub TimeWarping(a, b) {
        symbols 0..=7;
        W[0][0] = 0;
        W[i][0] = inf;
        W[0][j] = inf;
        W[i][j] = abs(a[i] - b[j]) + min(W[i-1][j], W[i][j-1], W[i-1][j-1]);
    }
}

/// Runs it under encryption, and prints the result.
pub fn main() -> dp_runtime::Result<()> {
    let (client, server) = generate_keys();
    let encoding = Encoding::new(Alphabet::integers(7));
    let a = client.encrypt(&[1, 3, 7, 2], &encoding)?;
    let b = client.encrypt(&[1, 6, 3], &encoding)?;

    let run = TimeWarping::run(&server, &a, &b, &Options::new())?;

    println!("{}", client.decrypt(&run.result)?);
    eprintln!(
        "{}{} bootstraps in {} cells",
        TimeWarping::plan(),
        run.stats.bootstraps,
        run.stats.cells
    );
    Ok(())
}
