//! Wide integers, wavefront by wavefront.

use super::arithmetic::{Arithmetic, Value};
use super::sources::{Role, Sources, roles};
use crate::backend::{Integer, Width};
use crate::base::error::Result;
use crate::circuit::{Circuit, Number, Wire};
use crate::crypto::{BLOCK_RING, Lwe};
use crate::engines::evaluate::{border_results, is_in_result, uncomputed};
use crate::engines::execution::Execution;
use crate::engines::geometry::Frontier;
use crate::engines::outlet::Resolution;
use crate::engines::ranges::{self, Possible, Walk};
use crate::engines::task::Case;
use dp_plan::{INFINITY, Interval, Op, Plan, Reach};
use rayon::prelude::*;

/// For each operation of one cell that is a source, its digits and their greatest values.
type SourceDigits = Vec<Vec<(Lwe, i64)>>;

pub fn run<'a>(execution: &mut Execution<'_, 'a>, case: &Case<'a>, share: f64) -> Result<Number> {
    let (plan, geometry) = (execution.setting.plan, case.survey.geometry);
    let walk = case.survey.walk.as_ref().expect("a survey walks every wide plan");
    let (program, roles) = (&plan.program, roles(plan));
    let bounds = bounds(walk, &roles);
    let width = width(bounds);
    let integers = execution.circuit.backend.integers(width);
    let arithmetic = Arithmetic { integers: &*integers, bounds };
    let sources = Sources {
        roles: &roles,
        pair: &case.pair,
        digits: width.digits,
        stand_in: &|value| bounds.clamp(value),
    };
    let mut grid = Grid {
        plan,
        roles: &roles,
        arithmetic: &arithmetic,
        frontier: Frontier::for_program(program),
    };
    let mut best =
        grid.best_of(border_results(plan, geometry).into_iter().map(Value::clear).collect());
    let counted = integers.bootstraps();

    for front in geometry.wavefronts() {
        let cells: Vec<(usize, usize)> = front.cells().collect();
        let digits = read_sources(execution, &sources, &cells)?;
        let values: Vec<Vec<Value>> =
            cells.par_iter().zip(digits).map(|(&cell, digits)| grid.cell(cell, &digits)).collect();
        let results = cells
            .iter()
            .zip(&values)
            .filter(|&(&(i, j), _)| is_in_result(program.reach, geometry, i, j));
        best = grid.best_of(
            best.into_iter().chain(results.map(|(_, cell)| cell[program.result].clone())).collect(),
        );
        grid.frontier.push(&front, values);
        execution.circuit.stats.cells += cells.len() as u64;
        execution.circuit.credit(share * cells.len() as f64 / case.survey.weight());
    }
    let best = best.unwrap_or(Value::clear(INFINITY));
    let number = to_number(execution.circuit, &arithmetic, &best, execution.setting.resolution)?;
    execution.circuit.stats.bootstraps += integers.bootstraps() - counted;
    Ok(number)
}

/// A range that holds 0, 1 and every value that is encrypted. If one of those can be infinite, the
/// ends stand for the infinities, and lie past every finite value that they may be compared with.
fn bounds(walk: &Walk, roles: &[Role]) -> Interval {
    let kept = walk.secrets.iter().zip(roles).filter(|(_, role)| **role != Role::Inside);
    let all = kept.map(|(possible, _)| *possible).fold(walk.result, Possible::join);
    let finite = all.finite.unwrap_or(Interval::BIT).join(Interval::BIT);
    if all.hull().is_finite() {
        finite
    } else {
        finite.join(walk.finite).plus(Interval::new(-1, 1))
    }
}

fn width(bounds: Interval) -> Width {
    let signed = bounds.low < 0;
    let bits = (i64::BITS - bounds.high.max(-bounds.low - 1).leading_zeros()) + u32::from(signed);
    Width { digits: bits.div_ceil(2).max(1) as usize, signed }
}

fn read_sources<'a>(
    execution: &mut Execution<'_, 'a>,
    sources: &Sources<'_, 'a>,
    cells: &[(usize, usize)],
) -> Result<Vec<SourceDigits>> {
    let wires =
        cells.iter().map(|&(i, j)| sources.of_cell(execution, i, j)).collect::<Result<Vec<_>>>()?;
    execution.circuit.flush()?;
    let digits =
        |wires: &Vec<Wire>| wires.iter().map(|wire| (wire.lwe(), wire.range.high)).collect();
    Ok(wires.iter().map(|cell| cell.iter().map(digits).collect()).collect())
}

struct Grid<'g> {
    plan: &'g Plan,
    roles: &'g [Role],
    arithmetic: &'g Arithmetic<'g>,
    /// Each cell's matrices.
    frontier: Frontier<Vec<Value>>,
}

impl Grid<'_> {
    fn cell(&self, (i, j): (usize, usize), sources: &SourceDigits) -> Vec<Value> {
        let (program, input) = (&self.plan.program, ranges::any_input(self.plan));
        let read = |matrix: usize, up: usize, left: usize| {
            let (i, j) = (i.saturating_sub(up), j.saturating_sub(left));
            let computed = self.frontier.get(i, j).map(|cell| cell[matrix].clone());
            computed.unwrap_or_else(|| Value::clear(uncomputed(self.plan, matrix, i, j)))
        };
        let mut possible = vec![Possible::default(); program.ops.len()];
        ranges::cell(
            &program.ops,
            &mut possible,
            |index| input(index, i, j),
            |matrix, up, left| read(matrix, up, left).possible,
        );
        let mut values: Vec<Value> = Vec::new();
        for (index, op) in program.ops.iter().enumerate() {
            let integer = match (op, self.roles[index]) {
                _ if possible[index].known().is_some() => None,
                (_, Role::Inside) => None,
                (_, Role::Source(_)) => Some(self.arithmetic.integers.join(&sources[index])),
                (&Op::Read { matrix, up, left }, _) => read(matrix, up, left).integer,
                _ => Some(self.arithmetic.apply(op, &values)),
            };
            values.push(Value { possible: possible[index], integer });
        }
        program.matrices.iter().map(|matrix| values[matrix.value].clone()).collect()
    }

    /// The candidate that counts for the result.
    fn best_of(&self, mut candidates: Vec<Value>) -> Option<Value> {
        match self.plan.program.reach {
            Reach::Corner => candidates.pop(),
            Reach::LastRow(extreme) | Reach::Everywhere(extreme) => candidates
                .into_par_iter()
                .reduce_with(|left, right| self.arithmetic.best(extreme, &left, &right)),
        }
    }
}

/// A value as a result, in which each infinity is the number that stands for it there.
fn to_number(
    circuit: &mut Circuit,
    arithmetic: &Arithmetic,
    value: &Value,
    resolution: Resolution,
) -> Result<Number> {
    let hull = value.possible.hull();
    if let Some(known) = hull.known() {
        return Ok(Number::constant(resolution.class(known)));
    }
    let range = hull.within(arithmetic.bounds);
    let mut number = split(circuit, arithmetic, arithmetic.integer(value), range);
    if value.possible.minus_infinite {
        let is_least = number.at_most(circuit, range.low)?;
        let is_finite = circuit.sum(BLOCK_RING, 1, &[(-1, &is_least)]);
        number = number.unless(circuit, &is_finite, resolution.class(-INFINITY))?;
    }
    if value.possible.infinite && range.high < resolution.class(INFINITY) {
        let is_finite = number.at_most(circuit, range.high - 1)?;
        number = number.unless(circuit, &is_finite, resolution.class(INFINITY))?;
    }
    Ok(number)
}

/// The difference from a negative low end wraps at the width, which leaves its digits right.
fn split(circuit: &Circuit, arithmetic: &Arithmetic, integer: Integer, range: Interval) -> Number {
    let (integers, offset) = (arithmetic.integers, range.low.min(0));
    let raised = if offset < 0 { integers.add_constant(&integer, -offset) } else { integer };
    let digit = |(lwe, variance)| circuit.admit(lwe, BLOCK_RING, Interval::new(0, 3), variance);
    Number { offset, digits: integers.split(&raised).into_iter().map(digit).collect(), range }
}
