//! Runs a plan's program on clear values.

use super::geometry::{Frontier, Geometry};
use super::operand::{Pair, UNREAD, clear_input};
use crate::base::error::Result;
use crate::base::limit::Limit;
use crate::data::outcome::{Outcome, Path};
use crate::data::score::{BEYOND, finite};
use crate::data::store::Symbol;
use crate::data::trail::Map;
use dp_plan::{INFINITY, Op, Plan, Program, Reach, Shape, add, is_infinite, multiply};

/// Fills `values` with each operation's value in one cell. `read` takes a matrix, and the rows
/// and columns to look back.
#[inline]
pub fn cell(
    ops: &[Op],
    values: &mut [i64],
    input: impl Fn(usize) -> i64,
    read: impl Fn(usize, usize, usize) -> i64,
) {
    for (index, op) in ops.iter().enumerate() {
        values[index] = match *op {
            Op::Constant(value) => value,
            Op::Input(index) => input(index),
            Op::Read { matrix, up, left } => read(matrix, up, left),
            Op::Add(left, right) => add(values[left], values[right]),
            Op::Subtract(left, right) => add(values[left], -values[right]),
            Op::Multiply(left, right) => multiply(values[left], values[right]),
            Op::Best(extreme, left, right) => extreme.of(values[left], values[right]),
            Op::Less(left, right) => (values[left] < values[right]).into(),
            Op::Equal(left, right) => (values[left] == values[right]).into(),
            Op::Select(condition, yes, no) => values[if values[condition] == 0 { no } else { yes }],
            Op::Lookup(key, ref entries) => {
                entries[values[key].rem_euclid(entries.len() as i64) as usize]
            }
            Op::Within(value, low, high) => values[value].clamp(low, high),
        };
    }
}

/// What a cell reads at `(i, j)` if no cell was computed there. Beyond the borders, every state of
/// the table form has its border's value, and equations are guarded.
pub fn uncomputed(plan: &Plan, matrix: usize, i: usize, j: usize) -> i64 {
    absent(&plan.program, matrix, i, j)
}

fn absent(program: &Program, matrix: usize, i: usize, j: usize) -> i64 {
    if i > 0 && j > 0 { INFINITY } else { program.matrices[matrix].border.at(i, j) }
}

/// Whether cell `(i, j)` takes part in the result.
pub fn is_in_result(reach: Reach, geometry: Geometry, i: usize, j: usize) -> bool {
    match reach {
        Reach::Corner => (i, j) == (geometry.rows, geometry.columns),
        Reach::LastRow(_) => i == geometry.rows,
        Reach::Everywhere(_) => true,
    }
}

/// The values of the border cells that can be the result.
pub fn border_results(plan: &Plan, geometry: Geometry) -> Vec<i64> {
    let Geometry { rows, columns, .. } = geometry;
    // Borders are lines, so their ends hold their extremes.
    let ends = [(0, 0), (rows.min(1), 0), (rows, 0), (0, columns.min(1)), (0, columns)];
    let exists = |&(i, j): &(usize, usize)| plan.shape == Shape::Grid || (i, j) == (0, 0);
    let counted = ends
        .into_iter()
        .filter(exists)
        .filter(|&(i, j)| is_in_result(plan.program.reach, geometry, i, j));
    counted.map(|(i, j)| uncomputed(plan, plan.program.result, i, j)).collect()
}

/// Of an earlier and a later candidate for the result, the one that counts.
pub fn better(reach: Reach, earlier: i64, later: i64) -> i64 {
    match reach {
        Reach::Corner => later,
        Reach::LastRow(extreme) | Reach::Everywhere(extreme) => extreme.of(earlier, later),
    }
}

/// Refuses a finite value so large that a sum or a product could pass for an infinity.
pub fn check_size(value: i64) -> Result<()> {
    if is_infinite(value) { Ok(()) } else { Limit::VALUE.check(value.unsigned_abs()) }
}

/// The result for two clear strings, over the whole grid. One that is infinite is an error.
pub fn outcome(plan: &Plan, pair: &Pair) -> Result<Outcome> {
    let (score, end) = best_cell(plan, pair)?;
    let other = |other: &Plan| best_cell(other, pair).map(|(value, _)| value);
    let reach = Some(plan.program.reach).filter(|_| plan.results.tell_ties());
    let is_open = |reach| matches!(reach, Reach::Everywhere(_)) && plan.shape == Shape::Grid;
    Ok(Outcome {
        score: plan.results.value.then_some(score),
        others: plan.others.iter().map(other).collect::<Result<_>>()?,
        end: reach.is_some_and(|reach| reach != Reach::Corner).then_some(end.1),
        end_in_first: reach.is_some_and(is_open).then_some(end.0),
        mirrored: None,
        path: path(plan, pair, end)?,
    })
}

/// The result, and the first cell that has it.
fn best_cell(plan: &Plan, pair: &Pair) -> Result<(i64, (usize, usize))> {
    let (program, geometry) = (&plan.program, Geometry::of(plan, pair.a.len(), pair.b.len()));
    let sign = if better(program.reach, -1, 1) < 0 { 1 } else { -1 };
    let counts = |&(i, j): &(usize, usize)| is_in_result(program.reach, geometry, i, j);
    let on_border = |(i, j)| (sign * uncomputed(plan, program.result, i, j), (i, j));
    let borders = geometry.borders(plan.shape).filter(counts).map(on_border);
    let mut best = borders.min().unwrap_or((i64::MAX, (0, 0)));
    each_cell(plan, program, pair, |cell, matrices| {
        if counts(&cell) {
            best = best.min((sign * matrices[program.result], cell));
        }
    })?;
    Ok((finite((sign * best.0).clamp(-BEYOND, BEYOND))?, best.1))
}

fn path(plan: &Plan, pair: &Pair, end: (usize, usize)) -> Result<Option<Path>> {
    let (Some(trace), Some(map)) = (&plan.results.trace, Map::of(plan, pair.a.len(), pair.b.len()))
    else {
        return Ok(None);
    };
    let (questions, width) = (map.questions(), if map.has_one_index { 0 } else { map.columns });
    let first = |(i, j): (usize, usize)| ((i - 1) * width + j - 1) * questions;
    let size = Geometry::of(plan, map.rows, map.columns).cells().saturating_mul(questions as u64);
    Limit::BYTES.check(size)?;
    let mut answers = vec![0; size as usize];
    each_cell(plan, &trace.program, pair, |cell, matrices| {
        for (slot, &answer) in answers[first(cell)..].iter_mut().zip(&matrices[map.names.len()..]) {
            *slot = answer as u8;
        }
    })?;
    Ok(map.follow(end, |cell, _, question| Some(answers[first(cell) + question].into())))
}

/// Gives `visit` each cell of the whole grid, with the values of a program's matrices.
fn each_cell(
    plan: &Plan,
    program: &Program,
    pair: &Pair,
    mut visit: impl FnMut((usize, usize), &[i64]),
) -> Result<()> {
    let geometry = Geometry::of(plan, pair.a.len(), pair.b.len());
    Limit::CELLS.check(geometry.cells())?;
    let mut frontier = Frontier::<Vec<i64>>::for_program(program);
    let mut values = vec![0; program.ops.len()];
    for front in geometry.wavefronts() {
        let mut cells = Vec::new();
        for (i, j) in front.cells() {
            let read = |matrix: usize, up: usize, left: usize| {
                let (i, j) = (i.saturating_sub(up), j.saturating_sub(left));
                frontier
                    .get(i, j)
                    .map_or_else(|| absent(program, matrix, i, j), |cell| cell[matrix])
            };
            cell(&program.ops, &mut values, |index| input_at(plan, pair, index, i, j), read);
            values.iter().try_for_each(|&value| check_size(value))?;
            let matrices = Vec::from_iter(program.matrices.iter().map(|own| values[own.value]));
            visit((i, j), &matrices);
            cells.push(matrices);
        }
        frontier.push(&front, cells);
    }
    Ok(())
}

fn input_at(plan: &Plan, pair: &Pair, index: usize, i: usize, j: usize) -> i64 {
    let input = &plan.inputs[index];
    input.known_at(i, j).unwrap_or_else(|| {
        let code = |symbol| if let Symbol::Clear(code) = symbol { code } else { UNREAD };
        let [first, second] = pair.symbols(input, i, j).map(code);
        clear_input(input, first, second)
    })
}
