//! Local alignment.

use dp_runtime::{Alphabet, Encoding, Options, generate_keys, recurrence};

recurrence! {
    /// The best score of any stretch of `a` against any stretch of `b`, and where they end.
    pub SmithWaterman(a, b) {
        H[i][0] = 0;
        H[0][j] = 0;
        H[i][j] = max(
            max(H[i-1][j], H[i][j-1]) - 1,
            H[i-1][j-1] + if a[i] == b[j] { 2 } else { -1 },
            0,
        );
        result max(H[..][..]), argmax;
    }
}

/// Runs it under encryption, and prints the result.
pub fn main() -> dp_runtime::Result<()> {
    let (client, server) = generate_keys();
    let encoding = Encoding::new(Alphabet::letters("ACGT")?);
    let a = client.encrypt("TACG", &encoding)?;
    let b = client.encrypt("ACC", &encoding)?;

    let run = SmithWaterman::run(&server, &a, &b, &Options::new())?;

    let outcome = client.decrypt_outcome(&run.result)?;
    if let (Some(score), Some(i), Some(j)) = (outcome.score, outcome.end_in_first, outcome.end) {
        println!("{score}, ending at a[{i}] and b[{j}]");
    }
    eprintln!(
        "{}{} bootstraps in {} cells",
        SmithWaterman::plan(),
        run.stats.bootstraps,
        run.stats.cells
    );
    Ok(())
}
