//! The limits on what a run takes.

use super::error::{Error, Result};

/// A stated limit.
pub struct Limit {
    pub most: u64,
    what: &'static str,
    fix: &'static str,
}

impl Limit {
    pub const LENGTH: Self =
        Self { most: 1 << 20, what: "the length of a string", fix: "cut it into pieces" };
    pub const ENTRIES: Self =
        Self { most: 1 << 27, what: "the number of entries", fix: "divide the list" };
    pub const SHARDS: Self =
        Self { most: Self::ENTRIES.most, what: "the number of shards", fix: "use fewer" };
    pub const CELLS: Self = Self {
        most: 1 << 30,
        what: "the number of cells",
        fix: "set a cutoff, or compare shorter strings",
    };
    /// Each waits in memory as a ciphertext of 8 KB.
    pub const CHOICES: Self = Self {
        most: 1 << 19,
        what: "the number of choices that a path is taken from",
        fix: "set a cutoff where that narrows the grid, or compare shorter strings",
    };
    pub const BYTES: Self = Self {
        most: 1 << 32,
        what: "the size in bytes",
        fix: "use the compact form, or divide the data",
    };
    /// Finite values stay below this, so that no sum or product of two is taken for an infinity.
    pub const VALUE: Self = Self {
        most: 1 << 29,
        what: "the bound on a value of the recurrence",
        fix: "use shorter strings or smaller costs, or a cell that does not add up earlier values",
    };

    /// The limit of a declaration that promises no refresh up to this length.
    pub fn promised_length(most: usize) -> Self {
        Self {
            most: most as u64,
            what: "the length of a string",
            fix: "the recurrence promises no refresh up to there; raise or remove its clause",
        }
    }

    /// The limit that [`Options::budget`](crate::Options::budget) sets.
    pub fn budget(most: u64) -> Self {
        Self {
            most,
            what: "the work, counted in bootstraps,",
            fix: "lower the cutoff, or use shorter text that is not compact",
        }
    }

    pub fn check(&self, size: u64) -> Result<()> {
        let Self { most, what, fix } = *self;
        if size > most { Err(Error::Limit { what, size, limit: most, fix }) } else { Ok(()) }
    }
}
