//! The likeliest path through a hidden Markov model, and its score.

use dp_runtime::{Alphabet, Encoding, Options, Outcome, generate_keys, recurrence};

recurrence! {
    /// DNA is in a stretch that is rich in G and C, or poor. Costs are negative logarithms.
    pub Viterbi(a) {
        symbols "ACGT";
        const SWITCH = 3;
        const IF_RICH = [3, 1, 1, 3];
        const IF_POOR = [1, 3, 3, 1];
        Rich[0] = 0;
        Poor[0] = 0;
        Best[0] = 0;
        Rich[i] = IF_RICH[a[i]] + min(Rich[i-1], Poor[i-1] + SWITCH);
        Poor[i] = IF_POOR[a[i]] + min(Poor[i-1], Rich[i-1] + SWITCH);
        Best[i] = min(Rich[i], Poor[i]);
        result Best[m], path;
    }
}

/// The hidden state at each base.
pub fn states(outcome: &Outcome) -> Vec<&str> {
    let steps = outcome.path.iter().flat_map(|path| &path.steps);
    steps.map(|step| step.matrix.as_str()).filter(|&matrix| matrix != "Best").collect()
}

/// Runs it under encryption, and prints the score and the state at each base.
pub fn main() -> dp_runtime::Result<()> {
    let (client, server) = generate_keys();
    let encoding = Encoding::new(Alphabet::letters("ACGT")?);
    let a = client.encrypt("ATATGCGCGC", &encoding)?;

    let run = Viterbi::run(&server, &a, &Options::new())?;

    let outcome = client.decrypt_outcome(&run.result)?;
    println!("{}\n{}", client.decrypt(&run.result)?, states(&outcome).join(" "));
    eprintln!(
        "{}{} bootstraps in {} cells",
        Viterbi::plan(),
        run.stats.bootstraps,
        run.stats.cells
    );
    Ok(())
}
