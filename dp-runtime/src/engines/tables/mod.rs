//! The grid of lookup tables: a few bootstraps a cell.

mod grid;
mod kernel;
mod refresh;
mod total;

use super::engine::{Bid, GridEngine, cost_of};
use super::execution::Execution;
use super::symbols::Reader;
use super::task::{Case, Setting};
use crate::base::error::Result;
use crate::circuit::{Number, QUIET};
use crate::data::stats::Decline;

pub struct Tables;

impl GridEngine for Tables {
    const NAME: &'static str = "tables";

    fn bid(setting: &Setting, case: &Case) -> Result<Bid, Decline> {
        let cell = setting.plan.cell().ok_or(Decline::OtherLowering)?;
        if case.pair.is_padded() && !cell.padding {
            return Err(Decline::Padding);
        }
        let (kernel, cost) = kernel::choose(setting, cell, &case.survey);
        let comparisons = cell.inputs.iter().flatten().count() as f64 * case.survey.cells as f64;
        let equality =
            cost_of(comparisons * Reader::bootstraps_to_compare(&case.pair) as f64, QUIET);
        Ok(Bid { cost: cost + equality, kernel: Some(kernel) })
    }

    fn run<'a>(execution: &mut Execution<'_, 'a>, case: &Case<'a>, share: f64) -> Result<Number> {
        let cell = execution.setting.plan.cell().expect("it bid, so the plan has tables");
        let (choice, _) = kernel::choose(execution.setting, cell, &case.survey);
        let number = grid::run(execution, cell, choice.kernel, case, share)?;
        // A padded band can overshoot the true range, but only past the cutoff.
        Ok(if case.pair.is_padded() { number } else { number.within(case.survey.range) })
    }
}
