//! The difference form of equations, evaluated on every row that can occur.

use super::differences::Differences;
use super::floor;
use super::reachable::{Rows, Wiring};
use crate::expr::{Expr, small};
use crate::resolve::system::System;
use dp_plan::{Edge, Interval, is_infinite};

/// No ring tells more values of a state apart.
const MAX_SPREAD: i64 = dp_plan::noise::MAX_RING as i64 / 2;

pub struct Tabulation {
    /// No row holds an infinity.
    pub rows: Rows,
    pub states: Vec<FiniteState>,
    pub term: Interval,
    pub covers_zero: bool,
}

pub struct FiniteState {
    pub range: Interval,
    pub edge: Edge,
}

/// The rows, or the reason why tables cannot hold them.
pub fn tabulate(differences: &Differences, system: &System) -> Result<Tabulation, String> {
    let mut edges: Vec<Edge> = differences.states.iter().map(|state| state.edge).collect();
    let wiring = Wiring {
        shape: system.shape,
        inputs: &system.inputs,
        reads: &differences.reads,
        edges: &edges,
        banded: differences.banded,
    };
    let mut rows = explore(&wiring, differences, system)?;
    let covers_zero = wiring.covers_zero(&rows);

    let mut states = Vec::new();
    for (state, edge) in edges.iter_mut().enumerate() {
        let reads = (system.inputs.len()..).zip(&differences.reads);
        let variables: Vec<usize> =
            reads.filter(|(_, read)| read.state == state).map(|(variable, _)| variable).collect();
        let stand_in = replace_infinities(&mut rows, &variables, differences, system)?;
        let finite = |value: i64| replaced(value, stand_in);
        let read = rows.keys().flat_map(|row| variables.iter().map(|&variable| row[variable]));
        states.push(FiniteState {
            range: Interval::hull(rows.values().map(|outputs| outputs[state]).chain(read)),
            edge: Edge {
                origin: finite(edge.origin),
                column: edge.column.map(finite),
                row: edge.row.map(finite),
                outside: edge.outside,
            },
        });
    }
    let term = Interval::hull(rows.values().map(|outputs| outputs[states.len()]));
    Ok(Tabulation { rows, states, term, covers_zero })
}

fn explore(wiring: &Wiring, differences: &Differences, system: &System) -> Result<Rows, String> {
    // A band changes the values that the floor's proof is about, but applies to one matrix only.
    let floor = floor::prove(system);
    let mut spreads = vec![None::<Interval>; differences.states.len()];
    wiring.explore(|row| {
        let outputs = outputs(row, differences, system).ok_or("its differences can be infinite")?;
        if floor.is_some_and(|floor| !floor.admits(step(&outputs))) {
            return Ok(None);
        }
        for ((spread, state), &value) in spreads.iter_mut().zip(&differences.states).zip(&outputs) {
            let value = Interval::point(value);
            if spread.insert(spread.unwrap_or(value).join(value)).span() >= MAX_SPREAD {
                return Err(format!("the difference `{}` is unbounded or too wide", state.name));
            }
        }
        Ok(Some(outputs))
    })
}

/// What a cell with these outputs adds to its diagonal neighbour.
pub fn step(outputs: &[i64]) -> i64 {
    outputs[outputs.len() - 1]
}

/// The answers to a path's questions, among the outputs of a cell with this many states.
pub fn answers(outputs: &[i64], states: usize) -> &[i64] {
    &outputs[states + 1..outputs.len() - 1]
}

/// Each state's next value, the result's term, any answers and the step; `None` if one is not a
/// small number.
fn outputs(row: &[i64], differences: &Differences, system: &System) -> Option<Vec<i64>> {
    let evaluate = |expr: &Expr, values: &[i64]| {
        let leaf = |leaf: &Expr| match leaf {
            Expr::Variable(variable) => Some(values[*variable]),
            Expr::Read(at, _) => Some(values[row.len() + at.matrix]),
            _ => None,
        };
        expr.evaluate(&leaf).ok()
    };
    let mut values = row.to_vec();
    values.resize(row.len() + system.matrices.len(), 0);
    for &matrix in &system.order {
        values[row.len() + matrix] = evaluate(&differences.matrices[matrix], &values)?;
    }
    let forms = differences.states.iter().map(|state| &state.next).chain([&differences.term]);
    let outputs = forms.map(|form| Some(form.evaluate(|variable| values[variable])));
    let answers = differences.questions.iter().map(|question| evaluate(question, &values));
    let step = Some(values[row.len() + system.result]);
    outputs.chain(answers).chain([step]).map(|value| small(value?).ok()).collect()
}

fn replaced(value: i64, stand_in: i64) -> i64 {
    if is_infinite(value) { stand_in * value.signum() } else { value }
}

/// An infinite border only has to lose. Finds the smallest number that loses as well in these
/// variables, and puts it in the rows.
fn replace_infinities(
    rows: &mut Rows,
    variables: &[usize],
    differences: &Differences,
    system: &System,
) -> Result<i64, String> {
    let finite = |row: &Vec<i64>, stand_in: i64| {
        let mut row = row.clone();
        for &variable in variables {
            row[variable] = replaced(row[variable], stand_in);
        }
        row
    };
    let changes_nothing = |&stand_in: &i64| {
        rows.iter().all(|(row, own)| {
            let new = finite(row, stand_in);
            new == *row || outputs(&new, differences, system).as_ref() == Some(own)
        })
    };
    let stand_in = (0..MAX_SPREAD).find(changes_nothing);
    let stand_in = stand_in.ok_or("an infinite border reaches into the grid")?;
    *rows = rows.iter().map(|(row, own)| (finite(row, stand_in), own.clone())).collect();
    Ok(stand_in)
}
