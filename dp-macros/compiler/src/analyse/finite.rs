//! Which values can be infinite, in any grid.

use super::path::Reader;
use super::positions::{Position, Positions};
use crate::diagnostics::{Checked, Diagnostics, Place};
use crate::expr::{Expr, Operator, meaningless};
use crate::resolve::system::System;
use dp_plan::{INFINITY, Reach, is_infinite};
use itertools::iproduct;
use std::collections::{BTreeMap, BTreeSet};

/// The infinities that a value can be, and 0 if it can be finite.
type Kinds = BTreeSet<i64>;

fn kind(value: i64) -> i64 {
    if is_infinite(value) { value } else { 0 }
}

/// Refuses a result that is never finite, and warns of arithmetic that has no meaning on infinity.
pub fn check(system: &System, result: Place, errors: &Diagnostics) -> Checked<()> {
    let analysis = Analysis::run(system);
    for (&matrix, operation) in &analysis.meaningless {
        let message = format!("this cell can compute {operation}");
        let help = "keep `inf` to the sums and choices of a path, or use a large number for it";
        errors.warn(system.matrices[matrix].place, message, help);
    }
    let positions = analysis.positions;
    let help = "a `min` leaves out `inf` and a `max` leaves out `-inf`; check the borders' signs";
    if !positions.inside().any(|corner| analysis.result_can_be_finite(corner)) {
        return Err(errors.error(
            result,
            "the result is infinite for all strings with a symbol",
            help,
        ));
    }
    if !analysis.result_can_be_finite(Position { i: positions.last, j: positions.last }) {
        let message =
            format!("the result is infinite for all strings of {} or more", positions.last);
        errors.warn(result, message, help);
    }
    Ok(())
}

struct Analysis<'a> {
    system: &'a System,
    positions: Positions,
    kinds: BTreeMap<(Position, usize), Kinds>,
    /// For each matrix whose cell has one, an operation that has no meaning.
    meaningless: BTreeMap<usize, &'static str>,
}

impl<'a> Analysis<'a> {
    fn run(system: &'a System) -> Self {
        let positions = Positions::of(system, 1);
        let mut analysis =
            Self { system, positions, kinds: BTreeMap::new(), meaningless: BTreeMap::new() };
        let mut is_growing = true;
        while std::mem::take(&mut is_growing) {
            for (at, &matrix) in positions.all().flat_map(|at| iproduct!([at], &system.order)) {
                let definition = &system.matrices[matrix];
                let kinds = match at.is_border() {
                    true => Kinds::from([kind(definition.border.at(at.i, at.j))]),
                    false => analysis.kinds_of(&definition.cell, at, matrix),
                };
                is_growing |= analysis.kinds.insert((at, matrix), kinds.clone()) != Some(kinds);
            }
        }
        analysis
    }

    fn kinds_of(&mut self, expr: &Expr, at: Position, matrix: usize) -> Kinds {
        match (expr, expr.children()) {
            (&Expr::Constant(value), _) => Kinds::from([kind(value)]),
            (Expr::Read(from, _), _) => {
                let cells = self.positions.before(at, from.up, from.left).into_iter();
                cells
                    .filter_map(|at| self.kinds.get(&(at, from.matrix)))
                    .flatten()
                    .copied()
                    .collect()
            }
            (Expr::If(_), [condition, yes, no]) => {
                self.kinds_of(condition, at, matrix);
                let truth = Reader { inputs: &self.system.inputs, at: Some(at) }.decide(condition);
                let branches = [(yes, true), (no, false)].into_iter();
                let taken = branches.filter(|branch| truth.is_none_or(|truth| truth == branch.1));
                taken.flat_map(|(branch, _)| self.kinds_of(branch, at, matrix)).collect()
            }
            (&Expr::Best(extreme, _), items) => {
                let mut best = Kinds::from([extreme.worst()]);
                for item in items {
                    let own = self.kinds_of(item, at, matrix);
                    best = iproduct!(&best, &own).map(|(&x, &y)| extreme.of(x, y)).collect();
                }
                best
            }
            (&Expr::Binary(operator, _), [x, y]) => {
                let [x, y] = [x, y].map(|operand| self.stand_ins(operand, at, matrix));
                iproduct!(x, y).map(|(x, y)| self.apply(operator, x, y, matrix)).collect()
            }
            _ => Kinds::from([0]),
        }
    }

    /// Values that act on an infinity in every way that `expr` can.
    fn stand_ins(&mut self, expr: &Expr, at: Position, matrix: usize) -> Vec<i64> {
        let mut values: Vec<i64> = self.kinds_of(expr, at, matrix).into_iter().collect();
        match *expr {
            Expr::Constant(value) => values = vec![value],
            _ if values.contains(&0) => values.extend([-1, 1]),
            _ => {}
        }
        values
    }

    fn apply(&mut self, operator: Operator, x: i64, y: i64, matrix: usize) -> i64 {
        self.meaningless.extend(meaningless(operator, x, y).map(|operation| (matrix, operation)));
        operator.apply(x, y).map_or(0, kind)
    }

    fn result_can_be_finite(&self, corner: Position) -> bool {
        let kinds = |at: Position| &self.kinds[&(at, self.system.result)];
        let (best, first_row) = match self.system.reach {
            Reach::Corner => return kinds(corner).contains(&0),
            Reach::LastRow(best) => (best, corner.i),
            Reach::Everywhere(best) => (best, 0),
        };
        let counts = |at: &Position| (first_row..=corner.i).contains(&at.i) && at.j <= corner.j;
        let cells: Vec<&Kinds> = self.positions.all().filter(counts).map(kinds).collect();
        let always_wins = Kinds::from([best.of(INFINITY, -INFINITY)]);
        cells.iter().any(|kinds| kinds.contains(&0)) && !cells.contains(&&always_wins)
    }
}
