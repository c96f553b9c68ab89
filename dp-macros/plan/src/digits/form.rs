//! What the compiler decides about a recurrence in digits.

use crate::cell::Edge;
use crate::interval::Interval;
use crate::kernel::Kernel;
use crate::program::{Border, Op};
use serde::{Deserialize, Serialize};

/// A recurrence in digits.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Digits {
    /// Why tables would not do.
    pub reason: String,
    /// Every value of the forms is this many times smaller than the program's.
    pub factor: i64,
    /// The cheapest form for the whole grid on each kernel that can run one, the quietest first.
    pub whole: Vec<Form>,
    /// Likewise, the forms that are sound in a band, where the plan allows one.
    pub banded: Vec<Form>,
}

impl Digits {
    /// The form that every key can run on any strings.
    pub fn main(&self) -> &Form {
        &self.whole[0]
    }
}

/// One way to compute a cell.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Form {
    /// What its states are, in a few words.
    pub summary: String,
    /// The cell. Its reads name states.
    pub ops: Vec<Op>,
    /// What a cell hands on. The last is the matrix that holds the result.
    pub states: Vec<State>,
    /// No other state reads the last, so only the cells that lead to the result compute it.
    pub tallies: bool,
    /// How values are cut into digits.
    pub style: Style,
    /// What a cell costs.
    pub cost: Cost,
}

impl Form {
    /// The states that every cell computes.
    pub fn handed_on(&self) -> &[State] {
        &self.states[..self.states.len() - usize::from(self.tallies)]
    }
}

/// A value that cells hand to their neighbours.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    /// Its name.
    pub name: String,
    /// The operation that gives it.
    pub value: usize,
    /// Proved to hold it inside the grid. If this is finite, so is the number of its digits.
    pub range: Interval,
    /// Its values on the borders.
    pub start: Start,
}

/// A state's values on the borders.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Start {
    /// Those of a matrix.
    Matrix(Border),
    /// Those of a difference.
    Difference(Edge),
}

impl Start {
    /// The value at `(i, j)`, one of which is 0.
    pub fn at(&self, i: usize, j: usize) -> i64 {
        match self {
            Self::Matrix(border) => border.at(i, j),
            Self::Difference(edge) => edge.at(i, j),
        }
    }
}

/// How values are cut into digits.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Style {
    /// The ring of every digit: a multiple of 4, and at least 16.
    pub ring: u32,
    /// The kernel of every bootstrap.
    pub kernel: Kernel,
    /// The greatest variance of a key, in outputs of that kernel.
    pub budget: f64,
    /// Every digit that is handed on is a bootstrap's output, so that none needs a refresh.
    pub hands_on_fresh: bool,
}

impl Style {
    /// A quarter of the ring. One negacyclic table then gives the carry of three digits, as its
    /// first and last step are opposite; and one table reads a digit with a flag.
    pub fn base(self) -> i64 {
        i64::from(self.ring / 4)
    }

    /// The widest span on which any function fits one table.
    pub fn narrow(self) -> i64 {
        i64::from(self.ring / 2)
    }

    /// Whether the budget can take the base times a carry's noise a few times over. If not, a
    /// carry takes a second bootstrap.
    pub fn scales_carries(self) -> bool {
        self.budget >= (6 * self.base() * self.base()) as f64
    }

    /// The range of each digit of a value in `range`, less its low end, lowest first.
    pub fn digits(self, range: Interval) -> Vec<Interval> {
        let (mut rest, mut digits) = (range.span(), Vec::new());
        if (1..=self.narrow()).contains(&rest) {
            return vec![Interval::new(0, rest)];
        }
        while rest > 0 {
            digits.push(Interval::new(0, rest.min(self.base() - 1)));
            rest /= self.base();
        }
        digits
    }
}

/// The bootstraps of a cell.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Cost {
    /// The most that any cell takes, without refreshes and the result; `None` if that grows with
    /// the lengths.
    pub most: Option<usize>,
    /// An estimate at [`Self::LENGTH`] of those for the states.
    pub states: f64,
    /// Likewise, of the refreshes.
    pub refreshes: f64,
    /// Likewise, of those for the result.
    pub result: f64,
}

impl Cost {
    /// The length of the strings that estimates are for.
    pub const LENGTH: usize = 32;

    /// The estimate for all purposes together.
    pub fn total(&self) -> f64 {
        self.states + self.refreshes + self.result
    }
}
