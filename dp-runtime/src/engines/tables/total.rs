//! The result, from the terms that cells give.

use crate::base::error::Result;
use crate::circuit::{Adder, Circuit, First, Number, Wire};
use crate::crypto::BLOCK_RING;
use crate::data::alphabet::PADDING;
use crate::data::store::Symbol;
use crate::engines::evaluate::uncomputed;
use crate::engines::execution::Execution;
use crate::engines::finding::Finding;
use crate::engines::operand::Operand;
use crate::engines::task::{Case, Setting};
use dp_plan::{Extreme, Interval, Scale, Total, TotalKind};

/// `scale.unit`, or an encrypted 0 where the symbol at `position` is padding.
pub fn unless_padding<'a>(
    execution: &mut Execution<'_, 'a>,
    scale: Scale,
    operand: &Operand<'a>,
    position: usize,
) -> Result<Wire> {
    if !operand.is_padded() || scale.unit == 0 {
        return Ok(Wire::constant(scale.unit, scale.ring));
    }
    let symbols = [operand.symbol(position), Symbol::Clear(PADDING)];
    let padding = execution.reader.equal(execution.circuit, symbols, scale)?;
    Ok(execution.circuit.sum(scale.ring, scale.unit, &[(-1, &padding)]))
}

pub enum Collector {
    Sum(Adder),
    /// The steps along the last row.
    Row(Extreme, Vec<Wire>),
}

impl Collector {
    pub fn new<'a>(
        execution: &mut Execution<'_, 'a>,
        total: &Total,
        case: &Case<'a>,
    ) -> Result<Self> {
        let cap = execution.setting.options.cutoff.map(|cutoff| cutoff / total.factor + 1);
        Ok(match total.kind {
            TotalKind::LastRow(best) => Self::Row(best, Vec::new()),
            TotalKind::Everywhere => {
                Self::Sum(Adder::new(0, total.ring).saturating(cap, total.range))
            }
            TotalKind::Diagonal => Self::Sum(from_border(execution, total, case, cap)?),
        })
    }

    /// Whether cell `(i, j)` gives a term.
    pub fn wants(total: &Total, case: &Case, i: usize, j: usize) -> bool {
        match total.kind {
            TotalKind::LastRow(_) => i == case.survey.geometry.rows,
            TotalKind::Diagonal => j as i64 - i as i64 == case.survey.geometry.corner(),
            TotalKind::Everywhere => true,
        }
    }

    pub fn add(&mut self, circuit: &mut Circuit, term: Wire) -> Result<()> {
        match self {
            Self::Sum(adder) => return adder.add(circuit, &term),
            Self::Row(_, steps) => steps.push(term),
        }
        Ok(())
    }

    pub fn finish(self, execution: &mut Execution, total: &Total, case: &Case) -> Result<Finding> {
        let Execution { setting, circuit, .. } = execution;
        let (plan, mut position) = (setting.plan, Vec::new());
        let reduced = match self {
            Self::Sum(adder) => adder.finish(circuit)?,
            Self::Row(best, _) if case.survey.geometry.rows == 0 => {
                return Ok(best_of_border(setting, best, case.survey.geometry.columns));
            }
            Self::Row(best, steps) => {
                let walk = case.survey.walk.as_ref().expect("a survey walks all but corners");
                let most = walk.candidates.hull().span() / total.factor;
                let start = uncomputed(plan, plan.program.result, case.survey.geometry.rows, 0);
                let mut can_gain = setting.wants_position().then(Vec::new);
                let gain = gain_along_row(circuit, best, &steps, most, can_gain.as_mut())?;
                position.extend(can_gain.map(|own| first_best(circuit, &own)).transpose()?);
                gain.plus(start / total.factor)
            }
        };
        Ok(Finding { position, ..reduced.scaled(circuit, total.factor)?.into() })
    }
}

/// Without a first string the last row is the border, and no cell gives its steps.
fn best_of_border(setting: &Setting, best: Extreme, columns: usize) -> Finding {
    let at = |column| uncomputed(setting.plan, setting.plan.program.result, 0, column);
    let column = (1..=columns).fold(0, |leader, own| {
        if best.of(at(leader), at(own)) == at(leader) { leader } else { own }
    });
    let position = setting.wants_position().then(|| Number::constant(column as i64));
    Finding { position: Vec::from_iter(position), ..Number::constant(at(column)).into() }
}

/// A sum that starts from the border, where the corner's diagonal meets it.
fn from_border<'a>(
    execution: &mut Execution<'_, 'a>,
    total: &Total,
    case: &Case<'a>,
    cap: Option<i64>,
) -> Result<Adder> {
    let (plan, corner) = (execution.setting.plan, case.survey.geometry.corner());
    let length = corner.unsigned_abs() as usize;
    let operand = if corner < 0 { &case.pair.a } else { &case.pair.b };
    let border = |index| match corner {
        ..0 => uncomputed(plan, plan.program.result, index, 0) / total.factor,
        _ => uncomputed(plan, plan.program.result, 0, index) / total.factor,
    };
    let terms = total.range;
    if !operand.is_padded() {
        return Ok(Adder::new(border(length), total.ring).saturating(cap, terms));
    }
    let step = Scale { ring: total.ring, unit: border(1) - border(0) };
    let mut adder = Adder::new(border(0), total.ring)
        .saturating(cap, terms.join(Interval::BIT.scaled(step.unit)));
    for position in 1..=length {
        let term = unless_padding(execution, step, operand, position)?;
        adder.add(execution.circuit, &term)?;
    }
    Ok(adder)
}

/// From the right, `gain = max(0, gain + step)` is how much better the row still gets. `can_gain`
/// takes whether that is anything, for each column but the last.
fn gain_along_row(
    circuit: &mut Circuit,
    best: Extreme,
    steps: &[Wire],
    most: i64,
    mut can_gain: Option<&mut Vec<Wire>>,
) -> Result<Number> {
    let sign = if best == Extreme::Max { 1 } else { -1 };
    let mut gain = Number::constant(0);
    for step in steps.iter().rev() {
        let step = circuit.sum(step.ring, 0, &[(sign, step)]);
        gain = gain.add_above_zero(circuit, &step, most)?;
        if let Some(bits) = &mut can_gain {
            bits.push(gain.is_raised(circuit)?);
        }
    }
    Ok(if best == Extreme::Max { gain } else { gain.negated(circuit) })
}

/// The first column after which the row gets no better.
fn first_best(circuit: &mut Circuit, can_gain: &[Wire]) -> Result<Number> {
    let mut first = First::default();
    for bit in can_gain.iter().rev().chain([&Wire::constant(0, BLOCK_RING)]) {
        first.offer(circuit, bit)?;
    }
    first.index(circuit)
}
