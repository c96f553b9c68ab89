//! What a recurrence costs, counted on the simulator with every string encrypted.

use crate::proteins::{Protein, ProteinAffine, ProteinLocal};
use crate::textbook::{BestRun, FourStates, Frechet, Local, LocalAffine, Substring, Tens, Warping};
use dp_runtime::{Alphabet, Encoding, Options, Plan, Result, Text, simulator};

/// The CMux that are counted as one bootstrap.
const CMUX_A_BOOTSTRAP: f64 = 1000.0;

/// A plan, and how to count it.
pub struct Entry {
    /// The plan.
    pub plan: &'static Plan,
    /// The strings that it reads.
    pub strings: u32,
    /// Any one of its symbols. Counts do not depend on what is encrypted.
    symbol: Symbol,
}

enum Symbol {
    Letter(&'static str),
    Integer(u32),
}

/// Every declaration of this package's library.
pub fn entries() -> Vec<Entry> {
    let letters = |plan| Entry { plan, strings: 2, symbol: Symbol::Letter("A") };
    let integers = |plan, strings| Entry { plan, strings, symbol: Symbol::Integer(0) };
    vec![
        letters(Protein::plan()),
        letters(ProteinAffine::plan()),
        letters(ProteinLocal::plan()),
        letters(Local::plan()),
        letters(LocalAffine::plan()),
        integers(Warping::plan(), 2),
        integers(Frechet::plan(), 2),
        letters(Substring::plan()),
        integers(FourStates::plan(), 1),
        integers(BestRun::plan(), 1),
        letters(Tens::plan()),
    ]
}

impl Entry {
    /// All the bootstraps of a run, and its CMux, for each cell of the whole grid.
    pub fn cost(&self, length: usize) -> Result<f64> {
        let encoding = Encoding::new(self.plan.alphabet().unwrap_or(Alphabet::ascii()));
        let text = match self.symbol {
            Symbol::Letter(letter) => simulator::encrypt(&letter.repeat(length), &encoding)?,
            Symbol::Integer(value) => simulator::encrypt(&vec![value; length], &encoding)?,
        };
        let second = if self.strings == 2 { (&text).into() } else { Text::none() };
        let stats = self.plan.run(simulator::server_key(), &text, second, &Options::new())?.stats;
        let cmux = (stats.nodes + stats.symbol_cmux) as f64;
        Ok((stats.bootstraps as f64 + cmux / CMUX_A_BOOTSTRAP) / length.pow(self.strings) as f64)
    }
}
