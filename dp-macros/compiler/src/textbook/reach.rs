//! The differences that can occur, found by a fixed point. Its end proves that they are bounded.
//!
//! States read from one neighbour are tracked together; different neighbours, and the inputs, are
//! taken to vary freely. That can only add combinations, so the tables cover all that occur.

use super::difference::Differences;
use super::floor::{self, Floor};
use super::system::System;
use crate::domain::{self, MAX_ROWS};
use crate::expr::{Expr, is_infinite, small};
use dp_plan::{Edge, Input, Linear, Shape};
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

/// No ring tells more values of a state apart.
const MAX_SPREAD: i64 = dp_plan::noise::MAX_RING as i64 / 2;
/// The combinations that the fixed point may list, counting repeats.
const MAX_WORK: usize = 16 * MAX_ROWS;

pub struct Reached {
    /// Every combination of inputs and reads that can occur.
    pub rows: Vec<Vec<i64>>,
    /// Each state's range, and its edge with no infinity left.
    pub states: Vec<((i64, i64), Edge)>,
    pub term: (i64, i64),
    pub covers_zero: bool,
}

pub fn explore(differences: &Differences, system: &System) -> Result<Reached, String> {
    // A band changes the values that the floor's proof is about, but applies to one matrix only.
    let explorer = Explorer { differences, system, floor: floor::prove(system) };
    let mut edges: Vec<Edge> = differences.states.iter().map(|state| state.edge).collect();
    let cells = explorer.fixed_point(&edges)?;

    // An infinite border only has to lose; find the smallest number that loses as well.
    let mut rows: Vec<Vec<i64>> = cells.keys().cloned().collect();
    for (state, edge) in edges.iter_mut().enumerate() {
        let first = system.inputs.len();
        let is_own = |variable: usize| {
            variable >= first && differences.reads[variable - first].state == state
        };
        let replace =
            |value: i64, by: i64| if is_infinite(value) { by * value.signum() } else { value };
        let replaced = |row: &Vec<i64>, by: i64| -> Vec<i64> {
            row.iter()
                .enumerate()
                .map(|(v, &x)| if is_own(v) { replace(x, by) } else { x })
                .collect()
        };
        let works = |by: &i64| {
            rows.iter().zip(cells.values()).all(|(row, outputs)| {
                let new = replaced(row, *by);
                new == *row || explorer.outputs(&new).as_ref() == Some(outputs)
            })
        };
        let by = (0..MAX_SPREAD).find(works).ok_or("an infinite border reaches into the grid")?;
        rows = rows.iter().map(|row| replaced(row, by)).collect();
        *edge = Edge {
            origin: replace(edge.origin, by),
            column: edge.column.map(|value| replace(value, by)),
            row: edge.row.map(|value| replace(value, by)),
            outside: edge.outside,
        };
    }
    rows.sort_unstable();
    rows.dedup();

    let output = |index: usize| cells.values().map(move |outputs| outputs[index]);
    let range = |state: usize| {
        let reads =
            differences.reads.iter().zip(system.inputs.len()..).filter(|r| r.0.state == state);
        let read = reads.flat_map(|(_, variable)| rows.iter().map(move |row| row[variable]));
        domain::hull(output(state).chain(read))
    };
    let states = edges.iter().enumerate().map(|(state, edge)| (range(state), *edge)).collect();
    let first = system.inputs.len();
    // Inside the grid, so that every combination with other neighbours is covered too.
    let covers_zero = (0..edges.len()).all(|state| output(state).any(|value| value == 0))
        && rows.iter().any(|row| row[first..].iter().all(|&value| value == 0));
    Ok(Reached { term: domain::hull(output(edges.len())), states, covers_zero, rows })
}

struct Explorer<'a> {
    differences: &'a Differences,
    system: &'a System,
    floor: Option<Floor>,
}

impl Explorer<'_> {
    /// Each state's next value, the result's term and its diagonal step; `None` if one is not a small number.
    fn outputs(&self, row: &[i64]) -> Option<Vec<i64>> {
        let mut values = row.to_vec();
        values.resize(row.len() + self.system.matrices.len(), 0);
        for &matrix in &self.system.order {
            let leaf = |leaf: &Expr| match leaf {
                Expr::Variable(variable) => Some(values[*variable]),
                Expr::Read(at, _) => Some(values[row.len() + at.matrix]),
                _ => None,
            };
            values[row.len() + matrix] = self.differences.matrices[matrix].evaluate(&leaf).ok()?;
        }
        let forms = self.differences.states.iter().map(|state| &state.next);
        let step = Linear::variable(row.len() + self.system.result);
        let forms = forms.chain([&self.differences.term, &step]);
        forms.map(|form| small(form.evaluate(|variable| values[variable])).ok()).collect()
    }

    /// One position for each way in which a cell can meet the borders.
    fn positions(&self) -> Vec<(usize, usize)> {
        let reads = self.differences.reads.iter().map(|read| read.up.max(read.left));
        let inputs = self.system.inputs.iter().map(|input| match *input {
            Input::Past { row, column } => row.max(column),
            _ => input.offsets().0.max(input.offsets().1).unwrap_or(0),
        });
        let near = 1..=reads.chain(inputs).max().unwrap_or(0) + 2;
        let all = near.clone().flat_map(|i| near.clone().map(move |j| (i, j)));
        all.filter(|(i, j)| self.system.shape == Shape::Grid || i == j).collect()
    }

    /// Every reachable row, with its outputs.
    fn fixed_point(&self, edges: &[Edge]) -> Result<BTreeMap<Vec<i64>, Vec<i64>>, String> {
        const TOO_MANY: &str = "its differences have too many combinations to tabulate";
        let Self { differences, system, floor } = self;
        let mut neighbours = BTreeMap::<(usize, usize), Vec<(usize, usize)>>::new();
        for (read, variable) in differences.reads.iter().zip(system.inputs.len()..) {
            neighbours.entry((read.up, read.left)).or_default().push((variable, read.state));
        }
        let tuple = |reads: &[(usize, usize)], value: &dyn Fn(usize) -> i64| -> Vec<(usize, i64)> {
            reads.iter().map(|&(variable, state)| (variable, value(state))).collect()
        };
        let mut inside = vec![BTreeSet::new(); neighbours.len()];
        for ((offset, reads), set) in neighbours.iter().zip(&mut inside) {
            if differences.banded && offset.0 != offset.1 {
                set.insert(tuple(reads, &|state| edges[state].outside));
            }
        }

        let (mut cells, mut tried, mut work) = (BTreeMap::new(), BTreeSet::new(), 0);
        loop {
            let before = (cells.len(), tried.len());
            for (i, j) in self.positions() {
                let mut choices: Vec<Vec<Vec<(usize, i64)>>> = Vec::new();
                for (variable, input) in system.inputs.iter().enumerate() {
                    let values =
                        input.known_at(i, j).map_or_else(|| input.values(), |value| vec![value]);
                    choices.push(values.into_iter().map(|value| vec![(variable, value)]).collect());
                }
                for ((&(up, left), reads), set) in neighbours.iter().zip(&inside) {
                    choices.push(match (i.saturating_sub(up), j.saturating_sub(left)) {
                        (1.., 1..) => set.iter().cloned().collect(),
                        (i, j) => vec![tuple(reads, &|state| edges[state].at(i, j))],
                    });
                }
                if !tried.insert(choices.clone()) {
                    continue;
                }
                let picks =
                    choices.iter().map(|choice| choice.iter().collect()).collect::<Vec<Vec<_>>>();
                for parts in domain::product(&picks).ok_or(TOO_MANY)? {
                    work += 1;
                    let mut row = vec![0; differences.names.len()];
                    parts
                        .into_iter()
                        .flatten()
                        .for_each(|&(variable, value)| row[variable] = value);
                    if let Entry::Vacant(slot) = cells.entry(row) {
                        let outputs =
                            self.outputs(slot.key()).ok_or("its differences can be infinite")?;
                        if floor.is_some_and(|floor| !floor.admits(outputs[outputs.len() - 1])) {
                            continue;
                        }
                        for (reads, set) in neighbours.values().zip(&mut inside) {
                            set.insert(tuple(reads, &|state| outputs[state]));
                        }
                        slot.insert(outputs);
                    }
                }
                for (state, difference) in differences.states.iter().enumerate() {
                    let (low, high) =
                        domain::hull(cells.values().map(|outputs: &Vec<i64>| outputs[state]));
                    if high - low >= MAX_SPREAD {
                        return Err(format!(
                            "the difference `{}` is unbounded or too wide",
                            difference.name
                        ));
                    }
                }
                if work > MAX_WORK || cells.len() > MAX_ROWS {
                    return Err(TOO_MANY.into());
                }
            }
            if (cells.len(), tried.len()) == before {
                return Ok(cells);
            }
        }
    }
}
