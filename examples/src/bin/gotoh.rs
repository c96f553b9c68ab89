//! Alignment with affine gaps.

use dp_runtime::{Alphabet, Encoding, Options, generate_keys, recurrence};

recurrence! {
    /// A gap of `k` symbols costs `OPEN + k * EXTEND`. `E` and `F` are the costs that end in one.
    pub Gotoh(a, b) {
        const OPEN = 2;
        const EXTEND = 1;
        const MISMATCH = 2;
        D[0][0] = 0;
        D[i][0] = OPEN + EXTEND * i;
        D[0][j] = OPEN + EXTEND * j;
        E[i][0] = inf;
        F[0][j] = inf;
        E[i][j] = min(E[i][j-1], D[i][j-1] + OPEN) + EXTEND;
        F[i][j] = min(F[i-1][j], D[i-1][j] + OPEN) + EXTEND;
        D[i][j] = min(E[i][j], F[i][j], D[i-1][j-1] + MISMATCH * (a[i] != b[j]));
        result D[m][n];
    }
}

/// Runs it under encryption, and prints the result.
pub fn main() -> dp_runtime::Result<()> {
    let (client, server) = generate_keys();
    let encoding = Encoding::new(Alphabet::letters("ACGT")?);
    let a = client.encrypt("GATTACA", &encoding)?;
    let b = client.encrypt("GACA", &encoding)?;

    let run = Gotoh::run(&server, &a, &b, &Options::new())?;

    println!("{}", client.decrypt(&run.result)?);
    eprintln!("{}{} bootstraps in {} cells", Gotoh::plan(), run.stats.bootstraps, run.stats.cells);
    Ok(())
}
