//! Cells that hand on differences, which need the same digits at any length.

use super::outline::{Outline, arrange};
use crate::analyse::differences::Differences;
use crate::analyse::spreads::{self, Question};
use crate::expr::{Expr, Neighbour, Operator};
use crate::lower::emit::Emitter;
use crate::resolve::system::System;
use dp_plan::digits::{Start, State};
use dp_plan::{Interval, Op, Reach};

/// `None` unless every difference is proved to be bounded.
pub fn relative(system: &System) -> Option<Outline> {
    let differences = Differences::with_values(system).ok()?;
    let ranges = Ranges::prove(system, &differences)?;
    let main = &system.matrices[system.result];
    // The result's matrix is the last state.
    let read = |state, up, left| Expr::Read(Neighbour { matrix: state, up, left }, main.place);
    let tally = differences.states.len();
    let mut variables: Vec<Expr> = (0..system.inputs.len()).map(Expr::Variable).collect();
    variables.extend(differences.reads.iter().map(|own| read(own.state, own.up, own.left)));
    variables.extend((0..system.matrices.len()).map(|matrix| read(matrix, 0, 0)));
    let over_states = |mut expr: Expr| {
        expr.replace(&mut |node| match *node {
            Expr::Variable(Differences::ORIGIN) => Some(read(tally, 1, 1)),
            Expr::Variable(variable) => Some(variables[variable].clone()),
            _ => None,
        });
        let is_tally = |at: &Neighbour| at.matrix == tally && at.up > 0;
        arrange(&mut expr, &|item| item.reads().iter().any(|(at, _)| is_tally(at)));
        expr
    };

    let mut code = Emitter::default();
    let mut cells = vec![0; system.matrices.len()];
    for &matrix in &system.order {
        let value = code.checked_expr(&over_states(differences.matrices[matrix].clone()), &cells);
        let Interval { low, high } = ranges.matrices[matrix];
        cells[matrix] = code.push(Op::Within(value, low, high));
    }
    let mut states = Vec::new();
    for (state, &range) in differences.states.iter().zip(&ranges.states) {
        let value = code.checked_expr(&over_states(Expr::from_linear(&state.next)), &cells);
        states.push(State {
            name: state.name.clone(),
            value,
            range,
            start: Start::Difference(state.edge),
        });
    }

    let tallies = differences.needs_values.is_none();
    let sum = match system.reach {
        Reach::LastRow(_) if tallies => {
            [read(tally, 0, 1), over_states(Expr::from_linear(&differences.term))]
        }
        _ => [read(tally, 1, 1), read(system.result, 0, 0)],
    };
    let value = code.checked_expr(&Expr::Binary(Operator::Add, sum.into()), &cells);
    states.push(State {
        name: main.name.clone(),
        value,
        range: ranges.result,
        start: Start::Matrix(main.border),
    });
    let summary = if tallies { "differences" } else { "differences and values" };
    Some(Outline { summary, ops: code.finish(), states, tallies })
}

struct Ranges {
    states: Vec<Interval>,
    /// Of each matrix less the result's diagonal neighbour.
    matrices: Vec<Interval>,
    result: Interval,
}

impl Ranges {
    fn prove(system: &System, differences: &Differences) -> Option<Self> {
        let here = |matrix| Neighbour { matrix, up: 0, left: 0 };
        let diagonal = Some(Neighbour { matrix: system.result, up: 1, left: 1 });
        let mut questions: Vec<Question> =
            differences.states.iter().map(|state| state.meaning).collect();
        questions.extend(
            (0..system.matrices.len())
                .map(|matrix| Question { value: here(matrix), less: diagonal }),
        );
        questions.push(Question { value: here(system.result), less: None });

        let mut states = spreads::prove(system, &questions);
        let result = states.pop()?;
        let matrices = states.split_off(differences.states.len());
        // A bounded step also shows that the result's matrix, like its borders, is finite.
        let are_bounded =
            states.iter().chain([&matrices[system.result]]).all(|range| range.is_finite());
        are_bounded.then_some(Self { states, matrices, result })
    }
}
