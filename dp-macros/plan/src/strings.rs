//! What a recurrence reads of its strings.

use serde::{Deserialize, Serialize};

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
