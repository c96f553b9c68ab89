//! Cells that hand on their values as they are. This suits every recurrence.

use super::outline::{Outline, arrange};
use crate::analyse::spreads::{self, Question};
use crate::expr::{Expr, Neighbour};
use crate::lower::emit::Emitter;
use crate::resolve::system::System;
use dp_plan::digits::{Start, State};
use dp_plan::{Interval, Op};

/// For the whole grid, with the ranges that can be proved there.
pub fn absolute(system: &System) -> Outline {
    let question = |matrix| Question { value: Neighbour { matrix, up: 0, left: 0 }, less: None };
    let questions: Vec<Question> = (0..system.matrices.len()).map(question).collect();
    outline(system, &spreads::prove(system, &questions))
}

/// A band changes the values, so nothing is known of their ranges.
pub fn absolute_in_band(system: &System) -> Outline {
    outline(system, &vec![Interval::ALL; system.matrices.len()])
}

/// The answers to a path's questions are the first states.
fn outline(system: &System, ranges: &[Interval]) -> Outline {
    let answers = system.matrices.len()..system.matrices.len() + system.questions.len();
    let ranges = [ranges, &vec![Interval::new(0, 2); answers.len()]].concat();
    let system = &system.with_answers();
    let reads = system.matrices.iter().flat_map(|matrix| matrix.cell.reads());
    let earlier: Vec<Neighbour> =
        reads.map(|(at, _)| at).filter(|at| at.up + at.left > 0).collect();
    let is_read = |matrix: &usize| earlier.iter().any(|at| at.matrix == *matrix);
    let mut handed_on: Vec<usize> =
        answers.chain(system.order.iter().copied().filter(is_read)).collect();
    handed_on.retain(|&matrix| matrix != system.result);
    handed_on.push(system.result);

    let mut code = Emitter::default();
    let mut cells = vec![0; system.matrices.len()];
    for &matrix in &system.order {
        let mut cell = system.matrices[matrix].cell.clone();
        arrange(&mut cell, &|_| false);
        cell.replace(&mut |node| match *node {
            Expr::Read(at, place) if at.up + at.left > 0 => {
                let state = handed_on.iter().position(|&own| own == at.matrix)?;
                Some(Expr::Read(Neighbour { matrix: state, ..at }, place))
            }
            _ => None,
        });
        let value = code.checked_expr(&cell, &cells);
        cells[matrix] = code.push(Op::Within(value, ranges[matrix].low, ranges[matrix].high));
    }
    let state = |&matrix: &usize| State {
        name: system.matrices[matrix].name.clone(),
        value: cells[matrix],
        range: ranges[matrix],
        start: Start::Matrix(system.matrices[matrix].border),
    };
    let states = handed_on.iter().map(state).collect();
    Outline { summary: "values", ops: code.finish(), states, tallies: false }
}
