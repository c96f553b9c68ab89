//! What a run cost, and how far it has come.

use crate::Options;
use serde::Serialize;
use std::sync::Mutex;

/// A result, and what it cost.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run<T> {
    /// The result.
    pub result: T,
    /// The cost.
    pub stats: Stats,
}

/// Counts taken while a run went. They depend on lengths, options and clear text only.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// `grid`, `diagram`, `diagram+grid`, or `none` where the lengths settled the result.
    pub engine: &'static str,
    /// Why that engine.
    pub reason: String,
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
    /// The longest chain of bootstraps, outside wide integers. `bootstraps / depth` threads can be
    /// kept busy.
    pub depth: u64,
    /// The largest share of its noise budget that any key took. It never passes 1.
    pub noise: f64,
    /// A bound on the chance that the result is wrong, as a power of 2.
    pub log2_failure: f64,
    /// The time spent computing, without expanding keys.
    pub seconds: f64,
    /// Each cell's noise, if [`Options::trace`] asked for it.
    #[serde(skip)]
    pub trace: Vec<CellNoise>,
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

/// Adds up shares of the work from all threads.
pub(crate) struct Meter<'a> {
    options: &'a Options,
    done: Mutex<f64>,
}

impl<'a> Meter<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, done: Mutex::new(0.0) }
    }

    pub fn advance(&self, share: f64) {
        if let Some(report) = &self.options.progress
            && let Ok(mut done) = self.done.lock()
        {
            *done = (*done + share).min(1.0);
            report(*done);
        }
    }
}
