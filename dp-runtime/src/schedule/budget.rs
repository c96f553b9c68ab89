//! Refuses work that costs more than the options allow, before it is done.

use super::choose::{Assignment, choose};
use crate::base::error::Result;
use crate::base::limit::Limit;
use crate::engines::engine::{Cost, cost_of};
use crate::engines::task::{Setting, Task};
use dp_plan::Kernel;
use rayon::prelude::*;

/// The tasks that are priced ahead of the others.
const SAMPLE: usize = 9;
/// Fewer tasks than this are soon priced in full.
const MANY: usize = 256;
/// Tasks that share their work cost less than each alone, but seldom by this factor.
const SHARING: Cost = 8;
/// Work of up to this cost is soon priced in full too.
const LITTLE: Cost = 1 << 20;
/// A digit's fresh zero and key switch, in bootstraps.
const DIGIT: f64 = 0.1;

pub struct Budget {
    /// In one-bit bootstraps.
    most: Option<u64>,
    /// The winning bids so far, and the digits.
    spent: Cost,
}

fn price(assignments: &[Assignment]) -> Cost {
    let costs = assignments.iter().flat_map(|Assignment { offer, taken, .. }| {
        taken.iter().filter_map(|&task| Some(offer.bids[task].ok()?.cost))
    });
    costs.fold(0, Cost::saturating_add)
}

impl Budget {
    pub fn new(most: Option<u64>) -> Self {
        Self { most, spent: 0 }
    }

    pub fn spend(&mut self, assignments: &[Assignment]) -> Result<()> {
        self.spent = self.spent.saturating_add(price(assignments));
        self.check(self.spent)
    }

    /// For digits of a result that are not packed.
    pub fn spend_on_digits(&mut self, count: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(cost_of(DIGIT * count as f64, Kernel::OneBit));
        self.check(self.spent)
    }

    /// Pricing dear work takes a good part of its time. So many tasks are refused at once if the
    /// median of a few puts them far past the budget.
    pub fn check_sample<'a>(&self, setting: &Setting<'a>, tasks: &[Task<'a>]) -> Result<()> {
        if self.most.is_none() || tasks.len() < MANY {
            return Ok(());
        }
        let alone = |index: usize| {
            let task = &tasks[(2 * index + 1) * tasks.len() / (2 * SAMPLE)];
            choose(setting, std::slice::from_ref(task)).map(|assignments| price(&assignments))
        };
        let mut prices: Vec<Cost> =
            (0..SAMPLE).into_par_iter().map(alone).collect::<Result<_>>()?;
        prices.sort_unstable();
        let least = prices[SAMPLE / 2].saturating_mul(tasks.len() as Cost) / SHARING;
        if least > LITTLE { self.check(self.spent.saturating_add(least)) } else { Ok(()) }
    }

    fn check(&self, cost: Cost) -> Result<()> {
        let bootstraps = cost.div_ceil(cost_of(1.0, Kernel::OneBit));
        self.most.map_or(Ok(()), |most| Limit::budget(most).check(bootstraps))
    }
}
