//! The grid over tfhe's radix integers, for declarations that ask for them.
//!
//! Every value has a range that follows from the lengths. The width is chosen to hold all of
//! them, so nothing wraps, and an operation that the ranges settle is not computed.

mod arithmetic;
mod grid;
mod sources;

use super::engine::{Bid, GridEngine, KernelChoice, cost_of};
use super::execution::Execution;
use super::finding::Finding;
use super::task::{Case, Setting};
use crate::base::error::Result;
use crate::circuit::QUIET;
use crate::data::stats::Decline;
use dp_plan::Lowering;

/// The bootstraps that a cell costs, roughly.
const BOOTSTRAPS_A_CELL: f64 = 32.0;

pub struct Wide;

impl GridEngine for Wide {
    const NAME: &'static str = "wide integers";

    fn bid(setting: &Setting, case: &Case) -> Result<Bid, Decline> {
        if !matches!(setting.plan.lowering, Lowering::Wide { .. }) {
            return Err(Decline::OtherLowering);
        }
        if case.pair.is_padded() {
            return Err(Decline::Padding);
        }
        let kernel = KernelChoice { kernel: QUIET, reason: "wide integers run on tfhe's own" };
        Ok(Bid {
            cost: cost_of(BOOTSTRAPS_A_CELL * case.survey.cells as f64, QUIET),
            kernel: Some(kernel),
        })
    }

    fn run<'a>(execution: &mut Execution<'_, 'a>, case: &Case<'a>, share: f64) -> Result<Finding> {
        grid::run(execution, case, share).map(Finding::from)
    }
}
