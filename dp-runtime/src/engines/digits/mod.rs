//! The grid of digits, for values too wide for one table. The circuits are those of
//! `dp_plan::digits`, which the compiler has counted; this runs them on wires.

#[cfg(test)]
mod experiment;
mod machine;
mod position;
mod result;

use super::engine::{Bid, Cost, GridEngine, KernelChoice, cost_of};
use super::execution::Execution;
use super::finding::Finding;
use super::geometry::Geometry;
use super::symbols::Reader;
use super::task::{Case, Setting};
use super::trace::Choices;
use crate::base::error::Result;
use crate::circuit::QUIET;
use crate::data::options::Shortcut;
use crate::data::stats::Decline;
use dp_plan::digits::{self, Cells, Form, Grid};
use dp_plan::{Kernel, Lowering, Move, Plan, Reach, Switch};
use machine::Wires;
use position::Leaders;

pub struct Digits;

/// A form, and the cells that it is to compute.
struct Choice<'a> {
    form: &'a Form,
    geometry: Geometry,
}

impl<'a> Choice<'a> {
    /// Differences on the whole grid can cost less than values in a wide band.
    fn cheapest(digits: &'a digits::Digits, setting: &Setting, case: &Case) -> Self {
        let band = case.survey.geometry;
        let whole = Geometry::of(setting.plan, band.rows, band.columns);
        let is_banded = case.survey.cells < whole.cells();
        let mut choices = Vec::new();
        if !is_banded || setting.options.band.is_none() {
            choices.extend(digits.whole.iter().map(|form| Self { form, geometry: whole }));
        }
        if is_banded {
            choices.extend(digits.banded.iter().map(|form| Self { form, geometry: band }));
        }
        choices.retain(|choice| can_run(setting, choice.form.style.kernel));
        let cheapest = choices.into_iter().min_by_key(|choice| choice.cost(setting, case));
        cheapest.expect("the quiet kernel has a form for the whole grid, and for any band")
    }

    fn cost(&self, setting: &Setting, case: &Case) -> Cost {
        let equality = setting.plan.inputs.len() * Reader::bootstraps_to_compare(&case.pair);
        let cells = self.geometry.cells() as f64;
        cost_of(self.form.cost.total().max(1.0) * cells, self.form.style.kernel)
            .saturating_add(cost_of(equality as f64 * cells, QUIET))
    }

    fn kernel(&self, setting: &Setting) -> KernelChoice {
        let kernel = self.form.style.kernel;
        let reason = match kernel {
            QUIET if !setting.options.takes(Shortcut::FastKernel) => "the options ask for it",
            QUIET if setting.kernels == [QUIET] => "the server key has no faster one; new keys do",
            QUIET => "a faster kernel's noise would cost more than it saves",
            _ => "it is the fastest that the plan can afford",
        };
        KernelChoice { kernel, reason }
    }
}

fn can_run(setting: &Setting, kernel: Kernel) -> bool {
    kernel == QUIET
        || (setting.kernels.contains(&kernel) && setting.options.takes(Shortcut::FastKernel))
}

fn lowering<'a>(setting: &Setting<'a>) -> Option<&'a digits::Digits> {
    if let Lowering::Digits(digits) = &setting.plan.lowering { Some(digits) } else { None }
}

/// A switch for each of a path's questions, whose answers a form computes.
fn switches(plan: &Plan, ring: u32) -> impl Iterator<Item = Switch> {
    let moves = plan.results.trace.iter().flat_map(|trace| &trace.moves);
    moves.filter(|own| own.question.is_some()).map(move |&Move { is_pair, .. }| {
        let answers = Vec::from_iter((0..=1 + i64::from(is_pair)).map(|own| (own, Some(own))));
        Switch::fit(ring, &answers, is_pair).expect("digits have rings of at least 16")
    })
}

impl GridEngine for Digits {
    const NAME: &'static str = "digits";

    fn bid(setting: &Setting, case: &Case) -> Result<Bid, Decline> {
        let digits = lowering(setting).ok_or(Decline::OtherLowering)?;
        if case.pair.is_padded() {
            return Err(Decline::Padding);
        }
        let choice = Choice::cheapest(digits, setting, case);
        Ok(Bid { cost: choice.cost(setting, case), kernel: Some(choice.kernel(setting)) })
    }

    fn run<'a>(execution: &mut Execution<'_, 'a>, case: &Case<'a>, share: f64) -> Result<Finding> {
        let setting = execution.setting;
        let (plan, digits) =
            (setting.plan, lowering(setting).expect("it bid, so the plan has digits"));
        let Choice { form, geometry } = Choice::cheapest(digits, setting, case);
        let (lengths, style) = ((geometry.rows, geometry.columns), form.style);
        let mut wires = Wires { execution, pair: &case.pair, style };
        let mut leaders = Leaders::new(&mut wires, setting, form, geometry)?;
        let mut choices =
            Choices::new(plan, geometry, (style.ring, style.kernel), switches(plan, style.ring));
        // Where leaders keep the best cell, the grid need not.
        let reach = if leaders.is_some() { Reach::Corner } else { plan.program.reach };
        let mut grid = Grid::new(Cells::new(form, &plan.inputs), plan.shape, reach, lengths);

        let share = share / geometry.cells().max(1) as f64;
        for (i, j) in geometry.wavefronts().flat_map(|front| front.cells()) {
            grid.cell(&mut wires, i, j)?;
            let states = grid.states(i, j);
            if let (Some(leaders), Some(value)) = (&mut leaders, states.last()) {
                leaders.offer(&mut wires, (i, j), value)?;
            }
            if let Some(choices) = &mut choices {
                choices.asked.insert((i, j), wires.answers(&states[..choices.switches.len()])?);
            }
            wires.execution.circuit.stats.cells += 1;
            wires.execution.circuit.credit(share);
        }
        let (value, position) = match leaders {
            Some(leaders) => leaders.finish(&mut wires)?,
            None => (grid.finish(&mut wires)?, Vec::new()),
        };
        let mut number =
            result::to_number(execution.circuit, &value, style, digits.factor, setting.resolution)?;
        if value.layout.infinity.known() == Some(0) {
            number = number.within(case.survey.range);
        }
        Ok(Finding { position, choices, ..number.into() })
    }
}
