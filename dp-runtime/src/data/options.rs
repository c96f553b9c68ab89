//! What to compute, beyond the strings.

use crate::base::meter::{Cancellation, Meter, Report};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::Arc;
use tfhe_versionable::NotVersioned;

/// Options for a run or a search. The default is the exact result, by the cheapest engine.
///
/// Work uses as many threads as the current `rayon` pool has.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) cutoff: Option<i64>,
    pub(crate) band: Option<usize>,
    pub(crate) engine: Engine,
    pub(crate) reveal: Reveal,
    pub(crate) shard: Option<(usize, usize)>,
    pub(crate) trace: bool,
    pub(crate) swap: bool,
    pub(crate) budget: Option<u64>,
    pub(crate) equated: Vec<(char, char)>,
    pub(crate) mirror: Option<Vec<(char, char)>>,
    progress: Option<Report>,
    cancellation: Option<Cancellation>,
    forgone: Vec<Shortcut>,
}

/// An optimisation that changes no result. Tests run with each one off in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortcut {
    /// Skipping cells that cannot change the result.
    Band,
    /// Dropping values past the cutoff at once.
    EarlyCap,
    /// Any kernel but the quietest.
    FastKernel,
    /// Cutting a long text into windows.
    Windows,
    /// Computing a window's nodes as sums of others.
    Sums,
    /// Many rows of a result in one ciphertext.
    Packs,
    /// Remembering comparisons that cost bootstraps.
    Memory,
}

impl Shortcut {
    /// Every one.
    pub const ALL: [Self; 7] = [
        Self::Band,
        Self::EarlyCap,
        Self::FastKernel,
        Self::Windows,
        Self::Sums,
        Self::Packs,
        Self::Memory,
    ];
}

/// Which engines may be used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// A decision diagram wherever one is cheaper, else the grid.
    #[default]
    Auto,
    /// The grid, always.
    Grid,
}

/// What a search tells the key's holder. The rest is dropped under encryption.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, NotVersioned)]
#[non_exhaustive]
pub enum Reveal {
    /// Each entry's result, up to the cutoff.
    #[default]
    Score,
    /// Whether each entry is within the cutoff.
    Match,
    /// Whether any entry is within the cutoff.
    Any,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The result is exact up to `cutoff`; anything above reads `cutoff + 1`.
    pub fn cutoff(self, cutoff: u32) -> Self {
        Self { cutoff: Some(cutoff.into()), ..self }
    }

    /// Computes only the cells within `width` of the diagonals from corner to corner. The result
    /// is an upper bound.
    pub fn band(self, width: usize) -> Self {
        Self { band: Some(width), ..self }
    }

    /// Computes even the cells that cannot change the result, on the one-bit kernel. For
    /// measurements.
    pub fn whole_grid(self) -> Self {
        self.engine(Engine::Grid).without(Shortcut::Band).without(Shortcut::FastKernel)
    }

    /// Limits the engines.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Sets what a search reveals. All but [`Reveal::Score`] need a cutoff.
    pub fn reveal(self, reveal: Reveal) -> Self {
        Self { reveal, ..self }
    }

    /// Searches only part `index` of `count`, counting from 1.
    /// [`EncryptedMatches::merge`](crate::EncryptedMatches::merge) joins the parts.
    pub fn shard(self, index: usize, count: usize) -> Self {
        Self { shard: Some((index, count)), ..self }
    }

    /// In a search, makes each entry the first string and the query the second.
    pub fn swap(self) -> Self {
        Self { swap: true, ..self }
    }

    /// Makes the two letters of each pair equal, wherever the recurrence compares symbols. This
    /// does not spread: `N` may equal both `A` and `C`, which still differ.
    ///
    /// The alphabet may have up to 15 letters.
    pub fn equate(self, pairs: impl IntoIterator<Item = (char, char)>) -> Self {
        Self { equated: pairs.into_iter().collect(), ..self }
    }

    /// Also compares a mirror image, in which one string runs backwards and the two letters of each
    /// pair have changed places in the first string. The lesser result counts, and says which it
    /// is. A tie goes to the strings as given.
    ///
    /// The second string is the one that runs backwards, unless the result has a position or a
    /// path, which count along that string as given. To swap letters, the alphabet may have up to 15.
    pub fn mirror(self, swaps: impl IntoIterator<Item = (char, char)>) -> Self {
        Self { mirror: Some(swaps.into_iter().collect()), ..self }
    }

    /// Records each cell's noise in [`Stats::trace`](crate::Stats::trace).
    pub fn trace(self) -> Self {
        Self { trace: true, ..self }
    }

    /// Calls `report` with the share of the work done, from 0 to 1, from any thread.
    pub fn progress(self, report: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// Refuses, with [`Error::Limit`](crate::Error::Limit), work that the engines expect to cost
    /// more than so many one-bit bootstraps. A long list is priced a block at a time, and a block
    /// is refused at once if a few of its rows put it at eight times the budget.
    pub fn budget(self, bootstraps: u64) -> Self {
        Self { budget: Some(bootstraps), ..self }
    }

    /// Ends the work with [`Error::Cancelled`](crate::Error::Cancelled) once `cancellation` is.
    pub fn cancel(self, cancellation: &Cancellation) -> Self {
        Self { cancellation: Some(cancellation.clone()), ..self }
    }

    #[doc(hidden)]
    pub fn get_cutoff(&self) -> Option<u32> {
        self.cutoff.and_then(|cutoff| cutoff.try_into().ok())
    }

    #[doc(hidden)]
    pub fn is_swapped(&self) -> bool {
        self.swap
    }

    #[doc(hidden)]
    pub fn get_reveal(&self) -> Reveal {
        self.reveal
    }

    pub(crate) fn without_cutoff(self) -> Self {
        Self { cutoff: None, ..self }
    }

    pub(crate) fn without(mut self, shortcut: Shortcut) -> Self {
        self.forgone.push(shortcut);
        self
    }

    pub(crate) fn takes(&self, shortcut: Shortcut) -> bool {
        !self.forgone.contains(&shortcut)
    }

    pub(crate) fn meter(&self) -> Meter {
        Meter::new(self.progress.clone(), self.cancellation.clone())
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("cutoff", &self.cutoff)
            .field("band", &self.band)
            .field("engine", &self.engine)
            .field("reveal", &self.reveal)
            .field("shard", &self.shard)
            .field("swap", &self.swap)
            .field("equated", &self.equated)
            .field("mirror", &self.mirror)
            .field("forgone", &self.forgone)
            .finish_non_exhaustive()
    }
}
