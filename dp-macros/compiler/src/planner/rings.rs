//! Values that are added together must live on one ring.

use crate::diagnostics::{Place, Problem};
use crate::lower::draft::Draft;
use dp_plan::{Linear, Policy, noise};

/// The rings that can hold a bootstrap's output under this policy, smallest first.
pub fn candidates(policy: Policy) -> Vec<u32> {
    let usable = |ring: &u32| noise::budget(*ring, policy.failure_bits) >= 1.0;
    (2..=noise::MAX_RING).step_by(2).filter(usable).collect()
}

/// A union-find over the variables, then the keys, then the states, then the result's term.
pub struct Rings {
    parents: Vec<usize>,
    written: Vec<Option<u32>>,
    first_table: usize,
    first_key: usize,
    first_state: usize,
}

impl Rings {
    pub fn unify(draft: &Draft) -> Result<Self, Problem> {
        let first_key = draft.names.len();
        let first_state = first_key + draft.tables.len();
        let total = first_state + draft.states.len();
        let mut rings = Self {
            parents: (0..=total).collect(),
            written: vec![None; total + 1],
            first_table: first_key - draft.tables.len(),
            first_key,
            first_state,
        };
        for (index, read) in draft.reads.iter().enumerate() {
            rings.join(first_state + read.state, &Linear::variable(draft.inputs + index));
        }
        for (index, state) in draft.states.iter().enumerate() {
            rings.join(first_state + index, &state.next);
        }
        rings.join(total, &draft.total.term);
        for (index, table) in draft.tables.iter().enumerate() {
            table.leaves.iter().for_each(|leaf| rings.join(first_key + index, leaf));
        }
        for (index, table) in draft.tables.iter().enumerate() {
            rings.write(first_key + index, table.ring)?;
            rings.write(rings.first_table + index, table.output)?;
        }
        Ok(rings)
    }

    fn root(&self, mut node: usize) -> usize {
        while self.parents[node] != node {
            node = self.parents[node];
        }
        node
    }

    fn join(&mut self, node: usize, form: &Linear) {
        for variable in form.variables() {
            let root = self.root(variable);
            self.parents[root] = self.root(node);
        }
    }

    fn write(&mut self, node: usize, ring: Option<(u32, Place)>) -> Result<(), Problem> {
        let Some((ring, place)) = ring else { return Ok(()) };
        let root = self.root(node);
        match *self.written[root].get_or_insert(ring) {
            same if same == ring => Ok(()),
            other => Err(Problem::new(
                place,
                format!("these values are on ring {ring}, but are added to others on ring {other}"),
                format!("write {other} here, or leave the ring out"),
            )),
        }
    }

    /// Whether the ring of anything that meets a bootstrap is left to choose.
    pub fn any_open(&self) -> bool {
        (self.first_table..self.parents.len()).any(|node| self.written[self.root(node)].is_none())
    }

    pub fn of_variable(&self, variable: usize, open: u32) -> u32 {
        self.written[self.root(variable)].unwrap_or(open)
    }

    /// The rings of a table's key and of its output.
    pub fn of_table(&self, index: usize, open: u32) -> [u32; 2] {
        [self.first_key, self.first_table].map(|first| self.of_variable(first + index, open))
    }

    pub fn of_state(&self, index: usize, open: u32) -> u32 {
        self.of_variable(self.first_state + index, open)
    }

    pub fn of_total(&self, open: u32) -> u32 {
        self.of_variable(self.parents.len() - 1, open)
    }
}
