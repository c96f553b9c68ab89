//! What a declaration compiles to.

use crate::cell::{Cell, Linear, Lookup};
use crate::digits::Digits;
use crate::interval::Interval;
use crate::program::{Bounds, Program};
use crate::strings::{Input, Shape, Symbols};
use crate::table::Table;
use crate::trace::{Question, Results};
use serde::{Deserialize, Serialize};

/// A compiled recurrence.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plan {
    /// The declared name.
    pub name: String,
    /// Which cells exist.
    pub shape: Shape,
    /// The alphabet, where the recurrence looks at more than equality.
    pub symbols: Option<Symbols>,
    /// What a cell reads from the two strings.
    pub inputs: Vec<Input>,
    /// The recurrence over absolute values. Diagrams and wide integers run this.
    pub program: Program,
    /// Present where bands or early caps are sound.
    pub bounds: Option<Bounds>,
    /// How the grid computes a cell.
    pub lowering: Lowering,
    /// The declaration's own tables for comparing compact text: an inner digit's, then the last's.
    pub equality: Option<[Table; 2]>,
    /// The noise policy.
    pub policy: Policy,
    /// What a run gives.
    pub results: Results,
    /// Where the plan has tables and a path, how a cell answers each of the path's questions. In
    /// digits, the answers are a form's first states.
    pub questions: Vec<Question>,
    /// A plan for each further value of the result.
    pub others: Vec<Plan>,
}

impl Plan {
    /// The table form, if the plan has one.
    pub fn cell(&self) -> Option<&Cell> {
        match &self.lowering {
            Lowering::Tables(cell) => Some(cell),
            Lowering::Digits(_) | Lowering::Wide { .. } => None,
        }
    }

    /// Whether the grid gives the same result on padded strings.
    pub fn grid_takes_padding(&self) -> bool {
        self.cell().is_some_and(|cell| cell.padding)
    }
}

/// How the grid computes a cell.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Lowering {
    /// Small values, linear updates and lookup tables.
    Tables(Box<Cell>),
    /// Several digits for each value.
    Digits(Box<Digits>),
    /// tfhe's radix integers, as wide as the lengths demand.
    Wide {
        /// Why tables would not do.
        reason: String,
    },
}

/// What a declaration promises about noise.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Policy {
    /// A bootstrap or a decryption fails with probability at most `2^-failure_bits`.
    pub failure_bits: u32,
    /// With no refresh, the longest string allowed.
    pub max_length: Option<usize>,
}

impl Policy {
    /// The forms of a cell that must stay in budget, each with its ring: every key, every next
    /// state unless none is to be refreshed, and the result's term.
    pub fn watched(self, cell: &Cell) -> impl Iterator<Item = (&Linear, u32)> {
        let keys = cell.lookups.iter().map(|lookup| (&lookup.key, lookup.table.ring()));
        let states = cell.states.iter().map(|state| (&state.next, state.ring));
        let states = states.filter(move |_| self.max_length.is_none());
        keys.chain(states).chain([(&cell.total.term, cell.total.ring)])
    }
}

impl Default for Policy {
    fn default() -> Self {
        Self { failure_bits: 128, max_length: None }
    }
}

/// A table declared on its own, with the key that feeds it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Function {
    /// What it is a function of.
    pub arguments: Vec<Argument>,
    /// The table, and its key over the arguments.
    pub lookup: Lookup,
    /// The least and greatest result.
    pub range: Interval,
}

/// One argument of a [`Function`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Argument {
    /// Its name.
    pub name: String,
    /// The values that it may have.
    pub range: Interval,
}
