//! Global alignment of DNA, with a substitution matrix.

use dp_runtime::{Alphabet, Encoding, Options, generate_keys, recurrence};

recurrence! {
    /// A transition (A and G, C and T) is punished less than a transversion.
    pub NeedlemanWunsch(a, b) {
        symbols "ACGT";
        const GAP = 2;
        const SCORE = [
            [ 2, -2, -1, -2],
            [-2,  2, -2, -1],
            [-1, -2,  2, -2],
            [-2, -1, -2,  2],
        ];
        S[i][0] = -GAP * i;
        S[0][j] = -GAP * j;
        S[i][j] = max(S[i-1][j] - GAP, S[i][j-1] - GAP, S[i-1][j-1] + SCORE[a[i]][b[j]]);
    }
}

/// Runs it under encryption, and prints the result.
pub fn main() -> dp_runtime::Result<()> {
    let (client, server) = generate_keys();
    let encoding = Encoding::new(Alphabet::letters("ACGT")?);
    let a = client.encrypt("GATTACA", &encoding)?;
    let b = client.encrypt("CCGTA", &encoding)?;

    let run = NeedlemanWunsch::run(&server, &a, &b, &Options::new())?;

    println!("{}", client.decrypt(&run.result)?);
    eprintln!(
        "{}{} bootstraps in {} cells",
        NeedlemanWunsch::plan(),
        run.stats.bootstraps,
        run.stats.cells
    );
    Ok(())
}
