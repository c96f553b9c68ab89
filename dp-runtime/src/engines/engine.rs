//! What an engine is.

use super::execution::Execution;
use super::finding::Finding;
use super::operand::Operand;
use super::task::{Case, Setting, Task};
use super::trace;
use crate::base::error::Result;
use crate::crypto::SMALL;
use crate::data::stats::Decline;
use dp_plan::Kernel;

/// An estimate of time, in CMux.
pub type Cost = u64;

/// The cost of so many bootstraps.
pub fn cost_of(bootstraps: f64, kernel: Kernel) -> Cost {
    (bootstraps * kernel.cost() * SMALL as f64).ceil() as Cost
}

/// An engine's price for one task.
#[derive(Clone, Copy)]
pub struct Bid {
    pub cost: Cost,
    pub kernel: Option<KernelChoice>,
}

/// The kernel that cells would run on.
#[derive(Clone, Copy)]
pub struct KernelChoice {
    pub kernel: Kernel,
    pub reason: &'static str,
}

/// The two kinds of engine that users choose between.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// Bootstraps, cell by cell.
    Grid,
    /// CMux, symbol by symbol.
    Diagram,
}

/// Computes the tasks with these indices, for each of which there was a bid.
pub type Work<'a> =
    Box<dyn FnOnce(&mut Execution<'_, 'a>, &[Task<'a>], &[usize]) -> Result<()> + 'a>;

/// All that an engine decided in the clear about some tasks.
pub struct Offer<'a> {
    /// One for each task.
    pub bids: Vec<Result<Bid, Decline>>,
    pub work: Work<'a>,
}

pub trait Engine: Sync {
    fn name(&self) -> &'static str;
    fn family(&self) -> Family;

    /// `rivals` has the lowest bid so far for each task, which bounds the effort worth spending.
    fn offer<'a>(
        &self,
        setting: &Setting<'a>,
        tasks: &[Task<'a>],
        rivals: &[Option<Cost>],
    ) -> Offer<'a>;

    /// If it can pick among clear values by this string against any clear one, a bound on the
    /// variance of its pick, on the torus. Such picks can be packed.
    fn pick_variance(&self, _: &Setting, _: &Operand) -> Option<f64> {
        None
    }
}

/// An engine that takes one pair of strings at a time, and gives what it finds.
pub trait GridEngine: Sync + 'static {
    const NAME: &'static str;

    fn bid(setting: &Setting, case: &Case) -> Result<Bid, Decline>;

    /// `share` is the case's part of all the work.
    fn run<'a>(execution: &mut Execution<'_, 'a>, case: &Case<'a>, share: f64) -> Result<Finding>;
}

impl<E: GridEngine> Engine for E {
    fn name(&self) -> &'static str {
        E::NAME
    }

    fn family(&self) -> Family {
        Family::Grid
    }

    fn offer<'a>(
        &self,
        setting: &Setting<'a>,
        tasks: &[Task<'a>],
        _: &[Option<Cost>],
    ) -> Offer<'a> {
        let add = |total: Bid, case: &Case| {
            E::bid(setting, case)
                .map(|bid| Bid { cost: total.cost.saturating_add(bid.cost), ..bid })
        };
        let bid = |task: &Task| task.cases.iter().try_fold(Bid { cost: 0, kernel: None }, add);
        Offer { bids: tasks.iter().map(bid).collect(), work: Box::new(run_each::<E>) }
    }
}

fn run_each<'a, E: GridEngine>(
    execution: &mut Execution<'_, 'a>,
    tasks: &[Task<'a>],
    taken: &[usize],
) -> Result<()> {
    let forward =
        if execution.setting.plan.results.trace.is_some() { 1.0 - trace::SHARE } else { 1.0 };
    for task in taken.iter().map(|&index| &tasks[index]) {
        let mut findings = Vec::new();
        for case in &task.cases {
            let share = forward * execution.share_of(case.survey.weight());
            findings
                .push(Finding { mirrored: case.pair.mirrored, ..E::run(execution, case, share)? });
        }
        execution.deliver_least(task, findings)?;
    }
    Ok(())
}
