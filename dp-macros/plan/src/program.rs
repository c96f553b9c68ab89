//! A recurrence over absolute values, as straight-line code for one cell.

use serde::{Deserialize, Serialize};

/// Stands for `inf`; its negation for `-inf`. Finite values stay far below it.
pub const INFINITY: i64 = 1 << 60;

/// Whether a value is `inf` or `-inf`.
#[inline]
pub fn is_infinite(value: i64) -> bool {
    value.unsigned_abs() >= INFINITY as u64
}

/// Addition in which an infinity absorbs.
#[inline]
pub fn add(x: i64, y: i64) -> i64 {
    match (is_infinite(x), is_infinite(y)) {
        (true, _) => x,
        (_, true) => y,
        _ => (x + y).clamp(-INFINITY, INFINITY),
    }
}

/// Multiplication that saturates at infinity.
#[inline]
pub fn multiply(x: i64, y: i64) -> i64 {
    x.saturating_mul(y).clamp(-INFINITY, INFINITY)
}

/// The code of one cell, and where the result is read.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    /// Each operation names its operands by their index, which is lower than its own.
    pub ops: Vec<Op>,
    /// The matrices that the cell defines.
    pub matrices: Vec<Matrix>,
    /// The matrix that holds the result.
    pub result: usize,
    /// The cells of that matrix that the result comes from.
    pub reach: Reach,
}

impl Program {
    /// The most rows and the most columns that a cell looks back.
    pub fn depth(&self) -> (usize, usize) {
        self.ops.iter().fold((1, 1), |(rows, columns), op| match *op {
            Op::Read { up, left, .. } => (rows.max(up), columns.max(left)),
            _ => (rows, columns),
        })
    }
}

/// One step of a [`Program`]. Truth values are 0 and 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Op {
    /// A constant, which may be infinite.
    Constant(i64),
    /// One of the plan's inputs.
    Input(usize),
    /// `matrix[i - up][j - left]`.
    Read {
        /// Which matrix.
        matrix: usize,
        /// Rows back.
        up: usize,
        /// Columns back.
        left: usize,
    },
    /// A sum.
    Add(usize, usize),
    /// A difference.
    Subtract(usize, usize),
    /// A product.
    Multiply(usize, usize),
    /// The lesser or the greater.
    Best(Extreme, usize, usize),
    /// Whether the first is less than the second.
    Less(usize, usize),
    /// Whether the two are equal.
    Equal(usize, usize),
    /// The second if the first is true, else the third.
    Select(usize, usize, usize),
    /// The entry at the operand, modulo the number of entries.
    Lookup(usize, Vec<i64>),
    /// The operand, which the compiler proved to lie in this inclusive range.
    Within(usize, i64, i64),
}

/// Least or greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Extreme {
    /// Least.
    Min,
    /// Greatest.
    Max,
}

impl Extreme {
    /// The better of two values.
    #[inline]
    pub fn of(self, x: i64, y: i64) -> i64 {
        match self {
            Self::Min => x.min(y),
            Self::Max => x.max(y),
        }
    }

    /// The other one.
    pub fn opposite(self) -> Self {
        match self {
            Self::Min => Self::Max,
            Self::Max => Self::Min,
        }
    }

    /// The value that never wins.
    pub fn worst(self) -> i64 {
        match self {
            Self::Min => INFINITY,
            Self::Max => -INFINITY,
        }
    }
}

/// The cells that a result comes from, borders included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reach {
    /// The last cell.
    Corner,
    /// The best of the last row.
    LastRow(Extreme),
    /// The best of all cells.
    Everywhere(Extreme),
}

/// One matrix of a [`Program`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Matrix {
    /// The operation that gives its value in a cell.
    pub value: usize,
    /// Its borders.
    pub border: Border,
}

/// Row 0 and column 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Border {
    /// The value at `(0, 0)`.
    pub origin: i64,
    /// The values at `(i, 0)`.
    pub column: Line,
    /// The values at `(0, j)`.
    pub row: Line,
}

impl Border {
    /// The value at `(i, j)`, one of which is 0.
    #[inline]
    pub fn at(&self, i: usize, j: usize) -> i64 {
        match (i, j) {
            (0, 0) => self.origin,
            (_, 0) => self.column.at(i),
            _ => self.row.at(j),
        }
    }
}

/// `start + step * index`, from index 1 on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Line {
    /// What it would be at index 0. It may be infinite.
    pub start: i64,
    /// What each index adds.
    pub step: i64,
}

impl Line {
    /// The same value at every index.
    pub fn flat(start: i64) -> Self {
        Self { start, step: 0 }
    }

    /// Its value at an index.
    #[inline]
    pub fn at(self, index: usize) -> i64 {
        add(self.start, multiply(self.step, index as i64))
    }
}

/// Facts about a recurrence that is a shortest path with no negative cost.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Bounds {
    /// The least cost of moving one diagonal down.
    pub down: i64,
    /// The least cost of moving one diagonal right.
    pub right: i64,
    /// Cells far from the diagonal may be skipped.
    pub band: bool,
    /// Values past a cutoff may be dropped at once.
    pub cap: bool,
}
