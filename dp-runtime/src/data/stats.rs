//! What a run cost.

use serde::Serialize;
use std::fmt;

/// A result, and what it cost.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run<T> {
    /// The result.
    pub result: T,
    /// The cost.
    pub stats: Stats,
}

impl<T> Run<T> {
    pub(crate) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Run<U> {
        Run { result: convert(self.result), stats: self.stats }
    }
}

/// Counts taken while a run went. They depend on lengths, options and clear text only.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// `grid`, `diagram`, `diagram+grid`, or `none` where the lengths settled the result.
    pub engine: &'static str,
    /// Why that engine.
    pub reason: String,
    /// What each engine would have cost, or why it declined.
    pub offers: Vec<EngineOffer>,
    /// The kernel of the cells' bootstraps: `one-bit`, `two-bit`, both joined by `+`, or `none`.
    pub kernel: String,
    /// Why that kernel.
    pub kernel_reason: String,
    /// The grid cells computed.
    pub cells: u64,
    /// All bootstraps. Those inside wide integers come from tfhe's counter, which the whole
    /// process shares; the simulator estimates them.
    pub bootstraps: u64,
    /// The bootstraps that only lowered noise.
    pub refreshes: u64,
    /// The bootstraps that compared symbols.
    pub equality_bootstraps: u64,
    /// The bootstraps that added up, capped or reduced the result.
    pub result_bootstraps: u64,
    /// The nodes of decision diagrams, at one CMux each.
    pub nodes: u64,
    /// The CMux that read symbols for a grid.
    pub symbol_cmux: u64,
    /// The longest chain of bootstraps, outside wide integers. `bootstraps / depth` threads can be
    /// kept busy.
    pub depth: u64,
    /// The largest share of its noise budget that any key took. It never passes 1.
    pub noise: f64,
    /// A bound on the chance that the result is wrong, as a power of 2.
    pub log2_failure: f64,
    /// The time spent computing, without expanding keys.
    pub seconds: f64,
    /// Each cell's noise, if [`Options::trace`](crate::Options::trace) asked for it.
    #[serde(skip)]
    pub trace: Vec<CellNoise>,
}

/// One engine's answer to the pairs of a run, or the entries of a search.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EngineOffer {
    /// Its name.
    pub engine: &'static str,
    /// The pairs or entries that it offered to compute.
    pub offered: u64,
    /// Its estimate for those, in CMux. A one-bit bootstrap counts as 918.
    pub cost: u64,
    /// The pairs or entries for which it was the cheapest.
    pub taken: u64,
    /// Why it last declined one, if it did.
    pub declined: Option<Decline>,
}

/// Why an engine does not compute a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Decline {
    /// The compiler lowered the declaration for another engine.
    OtherLowering,
    /// Padding would change its result.
    Padding,
    /// The options rule it out.
    RuledOut,
    /// An encrypted string is not in the form of selectors.
    NeedsSelectors,
    /// It cannot take two encrypted strings for this recurrence and these options.
    BothEncrypted,
    /// It would pass its bounds on memory or noise.
    TooLarge,
    /// It would cost more than another engine.
    Dearer,
    /// The result has a path, or a position that it cannot give.
    NeedsCells,
}

impl fmt::Display for Decline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OtherLowering => "the declaration was compiled for another engine",
            Self::Padding => "padding would change its result",
            Self::RuledOut => "the options ask for the grid",
            Self::NeedsSelectors => "a diagram needs selectors",
            Self::BothEncrypted => "both strings are encrypted",
            Self::TooLarge => "a diagram would pass its bounds on memory or noise",
            Self::Dearer => "a diagram would cost more than the grid",
            Self::NeedsCells => "only the grid gives this path or position",
        })
    }
}

/// The noise in one cell of the grid.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CellNoise {
    /// The row, from 1.
    pub row: usize,
    /// The column, from 1.
    pub column: usize,
    /// The variance of the cell's noisiest key, in bootstrap outputs.
    pub variance: f64,
    /// That key's budget.
    pub budget: f64,
    /// The states refreshed before the cell.
    pub refreshes: u64,
}
