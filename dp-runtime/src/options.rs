//! What to compute, beyond the strings.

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
    pub(crate) whole_grid: bool,
    pub(crate) engine: Engine,
    pub(crate) reveal: Reveal,
    pub(crate) shard: Option<(usize, usize)>,
    pub(crate) trace: bool,
    pub(crate) progress: Option<Arc<dyn Fn(f64) + Send + Sync>>,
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

    /// Computes even the cells that cannot change the result. For measurements.
    pub fn whole_grid(self) -> Self {
        Self { whole_grid: true, engine: Engine::Grid, ..self }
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

    /// Records each cell's noise in [`Stats::trace`](crate::Stats::trace).
    pub fn trace(self) -> Self {
        Self { trace: true, ..self }
    }

    /// Calls `report` with the share of the work done, from 0 to 1, from any thread.
    pub fn progress(self, report: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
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
            .finish_non_exhaustive()
    }
}
