//! Edit distance in which deleting costs more than inserting.

use dp_runtime::{Alphabet, Encoding, Options, generate_keys, recurrence};

recurrence! {
    /// The cheapest way to turn `a` into `b`.
    pub Weighted(a, b) {
        const INSERT = 1;
        const DELETE = 3;
        const SUBSTITUTE = 2;
        D[i][0] = DELETE * i;
        D[0][j] = INSERT * j;
        D[i][j] = min(
            D[i-1][j] + DELETE,
            D[i][j-1] + INSERT,
            D[i-1][j-1] + if a[i] == b[j] { 0 } else { SUBSTITUTE },
        );
        at most 2 bootstraps;
    }
}

/// Runs it under encryption, and prints the result.
pub fn main() -> dp_runtime::Result<()> {
    let (client, server) = generate_keys();
    let encoding = Encoding::new(Alphabet::ascii());
    let a = client.encrypt("sitting", &encoding)?;
    let b = client.encrypt("kitten", &encoding)?;

    let run = Weighted::run(&server, &a, &b, &Options::new())?;

    println!("{}", client.decrypt(&run.result)?);
    eprintln!(
        "{}{} bootstraps in {} cells",
        Weighted::plan(),
        run.stats.bootstraps,
        run.stats.cells
    );
    Ok(())
}
