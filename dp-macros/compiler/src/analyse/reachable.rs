//! The states that can occur, found by a fixed point. Its end proves that they are bounded.
//!
//! States read from one neighbour are tracked together; different neighbours, and the inputs, are
//! taken to vary freely. That can only add combinations, so the rows cover all that occur.

use super::positions::{Position, Positions, guarded};
use crate::domain::{self, MAX_ROWS};
use dp_plan::{Edge, Input, Read, Shape};
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};

/// The combinations that the fixed point may list, counting repeats.
const MAX_WORK: usize = 16 * MAX_ROWS;
const TOO_MANY: &str = "its differences have too many combinations to tabulate";

/// Each combination of inputs and reads that can occur, with the cell's outputs for it.
pub type Rows = BTreeMap<Vec<i64>, Vec<i64>>;

/// How a cell is wired to its neighbours.
pub struct Wiring<'a> {
    pub shape: Shape,
    pub inputs: &'a [Input],
    pub reads: &'a [Read],
    /// For each state.
    pub edges: &'a [Edge],
    /// Whether a neighbour may lie outside a band.
    pub banded: bool,
}

/// A value for each of some variables.
type Assignment = Vec<(usize, i64)>;

/// An earlier cell, and what has been seen to come from it.
struct Source {
    up: usize,
    left: usize,
    /// Each read of this cell, with its variable.
    reads: Vec<(usize, Read)>,
    seen: BTreeSet<Assignment>,
}

impl Source {
    fn given(&self, state: impl Fn(usize) -> i64) -> Assignment {
        self.reads.iter().map(|&(variable, read)| (variable, state(read.state))).collect()
    }
}

impl Wiring<'_> {
    /// `cell` gives a row's outputs, which start with each state's next value; or `None` for a row
    /// that is known not to occur; or a reason to stop.
    pub fn explore(
        &self,
        mut cell: impl FnMut(&[i64]) -> Result<Option<Vec<i64>>, String>,
    ) -> Result<Rows, String> {
        let mut sources = self.sources();
        let (mut rows, mut tried, mut work) = (Rows::new(), BTreeSet::new(), 0);
        loop {
            let tried_before = tried.len();
            for at in self.positions().inside() {
                let choices = self.choices(at, &sources);
                if !tried.insert(choices.clone()) {
                    continue;
                }
                for row in self.rows(&choices).ok_or(TOO_MANY)? {
                    work += 1;
                    if !rows.contains_key(&row)
                        && let Some(outputs) = cell(&row)?
                    {
                        for source in &mut sources {
                            source.seen.insert(source.given(|state| outputs[state]));
                        }
                        rows.insert(row, outputs);
                    }
                }
                if work > MAX_WORK || rows.len() > MAX_ROWS {
                    return Err(TOO_MANY.into());
                }
            }
            if tried.len() == tried_before {
                return Ok(rows);
            }
        }
    }

    /// One position for each way in which a cell can meet the borders.
    fn positions(&self) -> Positions {
        let reads = self.reads.iter().map(|read| read.up.max(read.left));
        let furthest = reads.chain(self.inputs.iter().map(guarded)).max().unwrap_or(0);
        Positions::up_to(furthest + 2, self.shape)
    }

    fn sources(&self) -> Vec<Source> {
        let offsets = self.reads.iter().map(|read| (read.up, read.left)).unique();
        let source = |(up, left)| {
            let reads = (self.inputs.len()..).zip(self.reads.iter().copied());
            let reads = reads.filter(|(_, read)| (read.up, read.left) == (up, left)).collect();
            let mut source = Source { up, left, reads, seen: BTreeSet::new() };
            if self.banded && up != left {
                source.seen.insert(source.given(|state| self.edges[state].outside));
            }
            source
        };
        offsets.map(source).collect()
    }

    /// What each input and each neighbour can give a cell at this position.
    fn choices(&self, at: Position, sources: &[Source]) -> Vec<Vec<Assignment>> {
        let mut choices = Vec::new();
        for (variable, input) in self.inputs.iter().enumerate() {
            let values = input.known_at(at.i, at.j).map_or_else(|| input.values(), |one| vec![one]);
            choices.push(values.into_iter().map(|value| vec![(variable, value)]).collect());
        }
        for source in sources {
            choices.push(
                match (at.i.saturating_sub(source.up), at.j.saturating_sub(source.left)) {
                    (1.., 1..) => source.seen.iter().cloned().collect(),
                    (i, j) => vec![source.given(|state| self.edges[state].at(i, j))],
                },
            );
        }
        choices
    }

    fn rows(&self, choices: &[Vec<Assignment>]) -> Option<Vec<Vec<i64>>> {
        let borrowed: Vec<Vec<&Assignment>> = choices.iter().map(Vec::from_iter).collect();
        let row = |parts: Vec<&Assignment>| {
            let mut row = vec![0; self.inputs.len() + self.reads.len()];
            for &(variable, value) in parts.into_iter().flatten() {
                row[variable] = value;
            }
            row
        };
        Some(domain::product(&borrowed)?.into_iter().map(row).collect())
    }

    /// Whether states of 0 occur on all sides at once, and inside the grid, so that the rows also
    /// hold each of them with every other neighbour.
    pub fn covers_zero(&self, rows: &Rows) -> bool {
        let is_handed_on = |state: usize| rows.values().any(|outputs| outputs[state] == 0);
        let reads_zero = |row: &Vec<i64>| row[self.inputs.len()..].iter().all(|&value| value == 0);
        (0..self.edges.len()).all(is_handed_on) && rows.keys().any(reads_zero)
    }
}
