//! What the compiler hands to the runtime, and the noise model that both hold it to.
//!
//! This crate is internal and promises no stability. Depend on `dp-runtime`.

mod cell;
mod describe;
mod interval;
mod kernel;
pub mod noise;
mod program;
mod table;

pub use cell::{Cell, Certificate, Edge, Linear, Lookup, Read, Scale, State, Total, TotalKind};
pub use interval::Interval;
pub use kernel::Kernel;
pub use program::{
    Border, Bounds, Extreme, INFINITY, Matrix, Op, Program, Reach, add, is_infinite, multiply,
};
pub use table::{Clash, Table};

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
}

impl Plan {
    /// The table form, unless the plan uses wide integers.
    pub fn cell(&self) -> Option<&Cell> {
        match &self.lowering {
            Lowering::Tables(cell) => Some(cell),
            Lowering::Wide { .. } => None,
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
    /// Radix integers as wide as the lengths demand.
    Wide {
        /// Why tables would not do.
        reason: String,
    },
}

/// Which cells exist. A one-dimensional recurrence is the diagonal of a square grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    /// Every pair of positions of two strings.
    Grid,
    /// The positions of two strings of one length.
    Pairs,
    /// The positions of one string.
    Sequence,
}

/// A declared alphabet. Symbol number `k` has code `k + 1`, as code 0 is padding.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Symbols {
    /// These characters, in order.
    Letters(String),
    /// The integers from 0 to this one.
    Integers(u32),
}

impl Symbols {
    /// Two codes must fit in the exponent of one polynomial.
    pub const MAX: usize = 31;

    /// How many symbols there are.
    pub fn count(&self) -> usize {
        match self {
            Self::Letters(letters) => letters.chars().count(),
            Self::Integers(max) => *max as usize + 1,
        }
    }
}

/// A function of the strings, seen from cell `(i, j)`. It is 0 where a symbol does not exist.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Input {
    /// `a[i - a] == b[j - b]`.
    Equal {
        /// Steps back in the first string.
        a: usize,
        /// Steps back in the second string.
        b: usize,
    },
    /// `values[a[i - a]][b[j - b]]`. A string that is not read indexes with 0.
    Matrix {
        /// Steps back in the first string.
        a: Option<usize>,
        /// Steps back in the second string.
        b: Option<usize>,
        /// One row for each symbol of the first string.
        values: Vec<Vec<i64>>,
    },
    /// `i > row && j > column`.
    Past {
        /// The last row where it is false.
        row: usize,
        /// The last column where it is false.
        column: usize,
    },
}

impl Input {
    /// How far back it reads in each string.
    pub fn offsets(&self) -> (Option<usize>, Option<usize>) {
        match *self {
            Self::Equal { a, b } => (Some(a), Some(b)),
            Self::Matrix { a, b, .. } => (a, b),
            Self::Past { .. } => (None, None),
        }
    }

    /// Its value at `(i, j)`, where the position alone decides it.
    pub fn known_at(&self, i: usize, j: usize) -> Option<i64> {
        if let Self::Past { row, column } = *self {
            return Some(i64::from(i > row && j > column));
        }
        let (a, b) = self.offsets();
        (a.is_some_and(|a| a >= i) || b.is_some_and(|b| b >= j)).then_some(0)
    }

    /// The values that it takes where its symbols exist, in order.
    pub fn values(&self) -> Vec<i64> {
        let Self::Matrix { values, .. } = self else {
            return vec![0, 1];
        };
        let mut values = values.concat();
        values.sort_unstable();
        values.dedup();
        values
    }
}

/// What a declaration promises about noise.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Policy {
    /// A bootstrap or a decryption fails with probability at most `2^-failure_bits`.
    pub failure_bits: u32,
    /// With no refresh, the longest string allowed.
    pub max_length: Option<usize>,
}

impl Default for Policy {
    fn default() -> Self {
        Self { failure_bits: 128, max_length: None }
    }
}

/// A table declared on its own, with the key that feeds it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Function {
    /// Each argument's name and inclusive range.
    pub arguments: Vec<(String, i64, i64)>,
    /// The table, and its key over the arguments.
    pub lookup: Lookup,
    /// The least and greatest result.
    pub range: (i64, i64),
}
