//! A cell of tables, restated over absolute values for the engines that run it in the clear.

use super::result::{Outcome, reach};
use crate::lower::emit::Emitter;
use dp_plan::{Border, Cell, Extreme, Interval, Line, Linear, Matrix, Op, Program, TotalKind};

pub fn absolute(cell: &Cell, result: &Outcome) -> Program {
    let mut code = Emitter::default();
    let border = result.border_steps.border(0);
    let matrices = match &result.allowed {
        Some(allowed) => {
            let path = allowed.path.cell(Extreme::Min, result.total.place);
            vec![Matrix {
                value: code.expr(&path, &[]).expect("a path only adds and chooses"),
                border,
            }]
        }
        None => states_and_total(cell, result, border, &mut code),
    };
    Program {
        ops: code.finish(),
        result: matrices.len() - 1,
        matrices,
        reach: reach(cell.total.kind),
    }
}

/// One matrix for each state, and last the one that holds the result.
fn states_and_total(
    cell: &Cell,
    result: &Outcome,
    border: Border,
    code: &mut Emitter,
) -> Vec<Matrix> {
    let mut variables: Vec<usize> =
        (0..cell.inputs.len()).map(|k| code.push(Op::Input(k))).collect();
    for read in &cell.reads {
        let op = Op::Read { matrix: read.state, up: read.up, left: read.left };
        variables.push(code.push(op));
    }
    for lookup in &cell.lookups {
        let key = code.linear(&lookup.key, &variables);
        variables.push(code.push(Op::Lookup(key, lookup.table.entries.clone())));
    }
    let within = |code: &mut Emitter, form: &Linear, Interval { low, high }| {
        let value = code.linear(form, &variables);
        code.push(Op::Within(value, low, high))
    };
    let mut matrices = Vec::new();
    for state in &cell.states {
        let edge = state.edge.origin;
        let border = Border { origin: edge, column: Line::flat(edge), row: Line::flat(edge) };
        matrices.push(Matrix { value: within(code, &state.next, state.range), border });
    }

    let mut accumulate = |code: &mut Emitter, term: usize, up, left| {
        let before = code.push(Op::Read { matrix: matrices.len(), up, left });
        let value = code.push(Op::Add(before, term));
        matrices.push(Matrix { value, border });
        value
    };
    let term = within(code, &cell.total.term, cell.total.range);
    match cell.total.kind {
        TotalKind::Diagonal => accumulate(code, term, 1, 1),
        TotalKind::LastRow(_) => {
            let vertical = code.linear(&result.vertical, &variables);
            accumulate(code, vertical, 1, 0)
        }
        TotalKind::Everywhere => {
            let row = accumulate(code, term, 0, 1);
            accumulate(code, row, 1, 0)
        }
    };
    matrices
}
