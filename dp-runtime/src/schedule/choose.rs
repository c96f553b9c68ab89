//! The one place that chooses among engines, for pairs and searches alike.

use crate::base::error::{Error, Result};
use crate::base::refusal::Refusal;
use crate::data::stats::Decline;
use crate::engines::diagram::Diagram;
use crate::engines::digits::Digits;
use crate::engines::engine::{Cost, Engine, Offer};
use crate::engines::tables::Tables;
use crate::engines::task::{Setting, Task};
use crate::engines::wide::Wide;

/// Every engine. Those that must build to count come last, so that the others' bids bound them.
pub const ENGINES: &[&dyn Engine] = &[&Tables, &Digits, &Wide, &Diagram];

/// One engine's offer, and the tasks for which it is the cheapest.
pub struct Assignment<'a> {
    pub engine: &'static dyn Engine,
    pub offer: Offer<'a>,
    pub taken: Vec<usize>,
}

/// Gives each task to the lowest bidder, and the earlier of two equal ones.
pub fn choose<'a>(setting: &Setting<'a>, tasks: &[Task<'a>]) -> Result<Vec<Assignment<'a>>> {
    let mut lowest: Vec<Option<Cost>> = vec![None; tasks.len()];
    let (mut winners, mut assignments) = (vec![None; tasks.len()], Vec::new());
    for &engine in ENGINES {
        let offer = engine.offer(setting, tasks, &lowest);
        for (task, bid) in offer.bids.iter().enumerate() {
            if let Ok(bid) = bid
                && lowest[task].is_none_or(|rival| bid.cost < rival)
            {
                (lowest[task], winners[task]) = (Some(bid.cost), Some(assignments.len()));
            }
        }
        assignments.push(Assignment { engine, offer, taken: Vec::new() });
    }
    setting.meter.check()?;
    for (task, winner) in winners.into_iter().enumerate() {
        let winner = winner.ok_or_else(|| nobody_bids(&assignments, task))?;
        assignments[winner].taken.push(task);
    }
    Ok(assignments)
}

/// Some grid takes every pair without padding.
fn nobody_bids(assignments: &[Assignment], task: usize) -> Error {
    let last =
        assignments.last().and_then(|last| last.offer.bids[task].err()).unwrap_or(Decline::Padding);
    let cause = format!("this comparison hides a length only in a diagram, but {last}");
    Error::refused(Refusal::PaddingNeedsDiagram, cause)
}
