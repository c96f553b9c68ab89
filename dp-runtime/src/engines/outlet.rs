//! Where engines leave their values.

use crate::base::error::Result;
use crate::circuit::{Circuit, Number, Wire};
use crate::crypto::Glwe;
use crate::data::score::BEYOND;
use dp_plan::Interval;

/// Which results need to be told apart.
#[derive(Clone, Copy)]
pub struct Resolution {
    /// All results above this are alike.
    pub cutoff: Option<i64>,
    /// All results up to the cutoff are alike too.
    pub only_matches: bool,
    /// The result says which cell or case was the best, so that must be found out even then.
    pub tells_ties: bool,
}

impl Resolution {
    /// One result that stands for all that are like this one. It keeps their order, and is finite.
    pub fn class(self, result: i64) -> i64 {
        match self.cutoff {
            Some(cutoff) if result > cutoff => cutoff + 1,
            Some(cutoff) if self.only_matches && !self.tells_ties => cutoff,
            _ => result.clamp(-BEYOND, BEYOND),
        }
    }

    /// The greatest result that is found.
    pub fn greatest(self) -> i64 {
        self.cutoff.unwrap_or(BEYOND - 1)
    }

    /// Whether a result is finite, and within the cutoff.
    pub fn finds(self, result: i64) -> bool {
        -BEYOND < result && result <= self.greatest()
    }

    pub fn classes(self, results: Interval) -> Interval {
        Interval::new(self.class(results.low), self.class(results.high))
    }

    /// The value that leaves the server for a result.
    pub fn shown(self, result: i64) -> i64 {
        match self.cutoff {
            Some(cutoff) if self.only_matches => (result <= cutoff).into(),
            _ => self.class(result),
        }
    }
}

/// What a result holds beside its value. All of it is 0 unless the result is found.
#[derive(Default)]
pub struct Details {
    /// One for each of the setting's fields, or none if all are 0.
    pub tags: Vec<Number>,
    /// A path's answers.
    pub answers: Vec<Wire>,
}

/// Takes each task's result, by the task's slot. `range` is always the task's.
pub trait Outlet {
    /// Takes a result as it was computed.
    fn take(
        &mut self,
        circuit: &mut Circuit,
        slot: usize,
        range: Interval,
        result: Number,
        details: Details,
    ) -> Result<()>;

    /// Takes a result that is clear.
    fn take_known(
        &mut self,
        circuit: &mut Circuit,
        slot: usize,
        range: Interval,
        result: i64,
    ) -> Result<()>;

    /// The range in whose [layout](Number::laid_out) shown values come at no cost.
    fn layout(&self, slot: usize, range: Interval) -> Interval;

    /// The same for each tag, if results have any.
    fn tag_layouts(&self, _slot: usize) -> Vec<Interval> {
        Vec::new()
    }

    /// Takes a value that is [shown](Resolution::shown) already.
    fn take_shown(
        &mut self,
        circuit: &mut Circuit,
        slot: usize,
        range: Interval,
        shown: Number,
        details: Details,
    ) -> Result<()>;

    /// Where picked values may go instead, as they are.
    fn tray(&self) -> Option<&dyn Tray> {
        None
    }
}

/// Takes polynomials that were picked among clear ones, from any thread.
pub trait Tray: Sync {
    /// The first coefficients of the polynomial for a shown value and its tags.
    fn phases(&self, shown: i64, tags: &[i64]) -> Vec<u32>;
    /// Whether it takes sparse picks, [spread](crate::crypto::SparseGlwe::spread), or whole ones.
    fn is_sparse(&self) -> bool;
    fn put(&self, slot: usize, picked: &Glwe);
}
