//! A cell of tables, restated over absolute values for the engines that run it in the clear.

use super::result::{Outcome, ShortestPath};
use crate::emit::Emitter;
use dp_plan::{Border, Cell, Extreme, Linear, Matrix, Op, Program, Reach, TotalKind};

pub fn absolute(cell: &Cell, result: &Outcome) -> Program {
    let mut code = Emitter::default();
    let (down, right) = result.border_steps;
    let border = Border { origin: 0, column: (0, down), row: (0, right) };
    let matrices = match &result.path {
        Some(path) => vec![Matrix { value: shortest_path(path, &mut code), border }],
        None => states_and_total(cell, result, border, &mut code),
    };
    let reach = match cell.total.kind {
        TotalKind::LastRow(extreme) => Reach::LastRow(extreme),
        TotalKind::Diagonal | TotalKind::Everywhere => Reach::Corner,
    };
    Program { ops: code.ops, result: matrices.len() - 1, matrices, reach }
}

fn shortest_path(path: &ShortestPath, code: &mut Emitter) -> usize {
    // A chain of tests on the inputs picks the diagonal's cost; the first cost needs no test.
    let mut costs = path.costs.iter();
    let first = costs.next().map_or(0, |(_, &cost)| cost);
    let mut cost = code.push(Op::Constant(first));
    for (inputs, &own) in costs.filter(|cost| *cost.1 != first) {
        let mut chosen = code.push(Op::Constant(own));
        for (input, &value) in inputs.iter().enumerate() {
            let (input, value) = (code.push(Op::Input(input)), code.push(Op::Constant(value)));
            let test = code.push(Op::Equal(input, value));
            chosen = code.push(Op::Select(test, chosen, cost));
        }
        cost = chosen;
    }
    let [down, right] = [path.bounds.down, path.bounds.right].map(|c| code.push(Op::Constant(c)));
    let [x, y, z] = [(1, 0, down), (0, 1, right), (1, 1, cost)].map(|(up, left, cost)| {
        let read = code.push(Op::Read { matrix: 0, up, left });
        code.push(Op::Add(read, cost))
    });
    let gap = code.push(Op::Best(Extreme::Min, x, y));
    code.push(Op::Best(Extreme::Min, gap, z))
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
    let within = |code: &mut Emitter, form: &Linear, (low, high)| {
        let value = code.linear(form, &variables);
        code.push(Op::Within(value, low, high))
    };
    let mut matrices = Vec::new();
    for state in &cell.states {
        let edge = state.edge.origin;
        let border = Border { origin: edge, column: (edge, 0), row: (edge, 0) };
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
