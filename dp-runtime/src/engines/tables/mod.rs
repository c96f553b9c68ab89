//! The grid of lookup tables: a few bootstraps a cell.

mod grid;
mod kernel;
mod questions;
mod refresh;
mod total;

use super::engine::{Bid, GridEngine, cost_of};
use super::execution::Execution;
use super::finding::Finding;
use super::symbols::Reader;
use super::task::{Case, Setting};
use crate::base::error::Result;
use crate::circuit::QUIET;
use crate::data::stats::Decline;

pub struct Tables;

impl GridEngine for Tables {
    const NAME: &'static str = "tables";

    fn bid(setting: &Setting, case: &Case) -> Result<Bid, Decline> {
        let cell = setting.plan.cell().ok_or(Decline::OtherLowering)?;
        let ends_in_padding = case.pair.a.ends_in_padding() || case.pair.b.ends_in_padding();
        if ends_in_padding || (case.pair.is_padded() && !cell.padding) {
            return Err(Decline::Padding);
        }
        let (kernel, cost) = kernel::choose(setting, cell, &case.survey);
        let comparisons = cell.inputs.iter().flatten().count() as f64 * case.survey.cells as f64;
        let equality =
            cost_of(comparisons * Reader::bootstraps_to_compare(&case.pair) as f64, QUIET);
        Ok(Bid { cost: cost + equality, kernel: Some(kernel) })
    }

    fn run<'a>(execution: &mut Execution<'_, 'a>, case: &Case<'a>, share: f64) -> Result<Finding> {
        let cell = execution.setting.plan.cell().expect("it bid, so the plan has tables");
        let (choice, _) = kernel::choose(execution.setting, cell, &case.survey);
        let mut finding = grid::run(execution, cell, choice.kernel, case, share)?;
        // A padded band can overshoot the true range, but only past the cutoff.
        if !case.pair.is_padded() {
            finding.value = finding.value.within(case.survey.range);
        }
        Ok(finding)
    }
}
