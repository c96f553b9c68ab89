//! The recurrence as an automaton over two encrypted strings. It goes cell by cell, and asks in
//! each whether the symbols are equal. Under a small cutoff a band has few live states.

use super::cap::{Cap, under};
use super::nodes::Nodes;
use crate::backend::network::{Ref, Test};
use crate::engines::engine::Cost;
use crate::engines::evaluate::{self, uncomputed};
use crate::engines::geometry::Geometry;
use crate::engines::outlet::Resolution;
use crate::engines::task::Setting;
use dp_plan::{INFINITY, Input, Plan, Reach};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A cell is computed for every combination of answers.
const MAX_QUESTIONS: usize = 4;
/// A state is copied for each of those, so it must be small.
const MAX_WORDS: usize = 256;
/// About this share of the states, or more, is left after reduction.
const KEPT: f64 = 0.25;

type States = IndexSet<Vec<i64>, FxBuildHasher>;

/// A state holds the band's values in the last few rows, in a ring. Those that no cell will read
/// again are infinite.
pub struct Cells<'a> {
    plan: &'a Plan,
    cap: Cap,
    resolution: Resolution,
    geometry: Geometry,
    /// The rows and the columns that a cell looks back.
    depth: (usize, usize),
}

/// One cell's questions, and the next state for each state and combination of answers.
struct Layer {
    levels: Vec<u32>,
    targets: Vec<usize>,
}

impl<'a> Cells<'a> {
    /// `None` unless the plan is a capped path to the corner that only compares symbols.
    pub fn new(setting: &Setting<'a>, geometry: Geometry) -> Option<Self> {
        let plan = setting.plan;
        let only_compares = !plan.inputs.iter().any(|input| matches!(input, Input::Matrix { .. }));
        let questions =
            plan.inputs.iter().filter(|input| matches!(input, Input::Equal { .. })).count();
        let cells = Self {
            plan,
            cap: Cap::of(setting)?,
            resolution: setting.resolution,
            geometry,
            depth: plan.program.depth(),
        };
        let is_small = questions <= MAX_QUESTIONS && cells.words() <= MAX_WORDS;
        (only_compares && is_small && plan.program.reach == Reach::Corner).then_some(cells)
    }

    fn words(&self) -> usize {
        (self.depth.0 + 1) * self.geometry.width() * self.plan.program.matrices.len()
    }

    /// Where a state holds the first matrix of cell `(i, j)`, if that is in the band.
    fn index(&self, i: usize, j: usize) -> Option<usize> {
        let diagonal = self.geometry.diagonal_of(i, j).filter(|_| i > 0 && j > 0)?;
        Some(
            (i % (self.depth.0 + 1) * self.geometry.width() + diagonal)
                * self.plan.program.matrices.len(),
        )
    }

    /// Adds the diagram, unless it is far larger than `most` allows. A test costs `test_cost`.
    pub fn build(&self, most: Cost, test_cost: Cost, nodes: &mut Nodes) -> Option<Ref> {
        let Geometry { rows, columns, .. } = self.geometry;
        let widest =
            (most as f64 / test_cost as f64 / self.geometry.cells().max(1) as f64 / KEPT) as usize;
        let (mut states, mut layers) =
            (States::from_iter([vec![INFINITY; self.words()]]), Vec::new());
        for (i, j) in self.geometry.row_by_row() {
            let (layer, found) = self.layer(&states, i, j, nodes);
            if found.len() > widest {
                return None;
            }
            layers.push(layer);
            states = found;
        }
        let leaf = |state: &Vec<i64>| {
            nodes.leaf(self.resolution.class(self.read(
                state,
                self.plan.program.result,
                rows,
                columns,
            )))
        };
        let mut targets: Vec<Ref> = states.iter().map(leaf).collect();
        for layer in layers.iter().rev() {
            targets = layer.targets.iter().map(|&state| targets[state]).collect();
            // The last question's answer is the lowest bit of a combination.
            for &level in layer.levels.iter().rev() {
                targets = targets
                    .chunks_exact(2)
                    .map(|pair| nodes.branch(level, pair[0], pair[1]))
                    .collect();
            }
        }
        Some(targets[0])
    }

    fn read(&self, state: &[i64], matrix: usize, i: usize, j: usize) -> i64 {
        self.index(i, j)
            .map_or_else(|| uncomputed(self.plan, matrix, i, j), |index| state[index + matrix])
    }

    fn layer(&self, states: &States, i: usize, j: usize, nodes: &mut Nodes) -> (Layer, States) {
        let mut inputs: Vec<i64> =
            self.plan.inputs.iter().map(|input| input.known_at(i, j).unwrap_or(0)).collect();
        let (mut asked, mut levels) = (Vec::new(), Vec::new());
        for (index, input) in self.plan.inputs.iter().enumerate() {
            if let (&Input::Equal { a, b }, None) = (input, input.known_at(i, j)) {
                asked.push(index);
                levels.push(nodes.add_level(Test::Equal {
                    first: i - a - 1,
                    second: self.geometry.rows + j - b - 1,
                }));
            }
        }
        let (mut found, mut targets) = (States::default(), Vec::new());
        let mut values = vec![0; self.plan.program.ops.len()];
        for (state, answers) in itertools::iproduct!(states, 0..1 << asked.len()) {
            for (bit, &index) in asked.iter().rev().enumerate() {
                inputs[index] = answers >> bit & 1;
            }
            let read = |matrix, up: usize, left: usize| {
                self.read(state, matrix, i.saturating_sub(up), j.saturating_sub(left))
            };
            evaluate::cell(&self.plan.program.ops, &mut values, |index| inputs[index], read);
            targets.push(found.insert_full(self.after(state, &values, i, j)).0);
        }
        (Layer { levels, targets }, found)
    }

    /// The state once cell `(i, j)` has these values.
    fn after(&self, state: &[i64], values: &[i64], i: usize, j: usize) -> Vec<i64> {
        let (matrices, mut next) = (&self.plan.program.matrices, state.to_vec());
        if let Some(spent) =
            self.index(i.saturating_sub(self.depth.0), j.saturating_sub(self.depth.1))
        {
            next[spent..][..matrices.len()].fill(INFINITY);
        }
        let own = self.index(i, j).expect("the cell is in the band");
        let ceiling = self.cap.ceiling(self.geometry.rows - i, self.geometry.columns - j);
        for (slot, matrix) in next[own..].iter_mut().zip(matrices) {
            *slot = under(ceiling, values[matrix.value]);
        }
        next
    }
}
