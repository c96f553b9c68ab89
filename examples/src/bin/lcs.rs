//! The length of the longest common subsequence.

use dp_runtime::{Alphabet, Encoding, Options, generate_keys, recurrence};

recurrence! {
    /// The most symbols that both strings hold in the same order.
    pub Lcs(a, b) {
        L[i][0] = 0;
        L[0][j] = 0;
        L[i][j] = if a[i] == b[j] { L[i-1][j-1] + 1 } else { max(L[i-1][j], L[i][j-1]) };
        at most 1 bootstrap;
    }
}

/// Runs it under encryption, and prints the result.
pub fn main() -> dp_runtime::Result<()> {
    let (client, server) = generate_keys();
    let encoding = Encoding::new(Alphabet::ascii());
    let a = client.encrypt("stone", &encoding)?;
    let b = client.encrypt("longest", &encoding)?;

    let run = Lcs::run(&server, &a, &b, &Options::new())?;

    println!("{}", client.decrypt(&run.result)?);
    eprintln!("{}{} bootstraps in {} cells", Lcs::plan(), run.stats.bootstraps, run.stats.cells);
    Ok(())
}
