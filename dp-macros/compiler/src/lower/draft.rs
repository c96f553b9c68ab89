//! A cell of tables whose rings and keys may still be open: what the planner is given.

use crate::diagnostics::Place;
use crate::domain::Points;
use dp_plan::{Edge, Interval, Linear, Read, TotalKind};
use std::rc::Rc;

/// Variables are numbered as in a `Cell`.
pub struct Draft {
    pub names: Vec<String>,
    pub inputs: usize,
    pub reads: Vec<Read>,
    pub tables: Vec<DraftTable>,
    pub states: Vec<DraftState>,
    pub total: DraftTotal,
    /// Whether every cell gives a term to the result, so that the sum's cost counts.
    pub sums_every_cell: bool,
}

#[derive(Clone)]
pub struct DraftTable {
    pub name: String,
    pub place: Place,
    /// What a key may be made of: the arguments of `points`.
    pub leaves: Vec<Linear>,
    pub leaf_names: Vec<String>,
    pub points: Rc<Points>,
    /// A written key, over the leaves.
    pub key: Option<(Linear, Place)>,
    pub ring: Option<(u32, Place)>,
    pub output: Option<(u32, Place)>,
    pub entries: Option<(Vec<i64>, Place)>,
}

#[derive(Clone)]
pub struct DraftState {
    pub name: String,
    pub place: Place,
    pub range: Interval,
    pub next: Linear,
    pub edge: Edge,
}

#[derive(Clone)]
pub struct DraftTotal {
    pub place: Place,
    pub kind: TotalKind,
    pub term: Linear,
    pub range: Interval,
}

impl Draft {
    /// In how many keys, updates and terms a variable stands.
    pub fn uses(&self, variable: usize) -> usize {
        let leaves = self.tables.iter().flat_map(|table| &table.leaves);
        let forms = leaves.chain(self.states.iter().map(|s| &s.next)).chain([&self.total.term]);
        forms.filter(|form| form.variables().any(|own| own == variable)).count()
    }
}
