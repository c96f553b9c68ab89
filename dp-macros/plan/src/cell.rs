//! The table form of a cell: small states, linear keys and lookups.

use crate::interval::Interval;
use crate::kernel::Kernel;
use crate::program::{Extreme, add, multiply};
use crate::table::Table;
use serde::{Deserialize, Serialize};

/// A cell's variables are numbered through its inputs, then its reads, then its lookups.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cell {
    /// The name of each variable.
    pub names: Vec<String>,
    /// How each of the plan's inputs is encoded, or `None` if the cell has no use for it.
    pub inputs: Vec<Option<Scale>>,
    /// The states that the cell takes from its neighbours.
    pub reads: Vec<Read>,
    /// The bootstraps, in order.
    pub lookups: Vec<Lookup>,
    /// What the cell hands on.
    pub states: Vec<State>,
    /// What the cell gives to the result.
    pub total: Total,
    /// Padded rows and columns pass values through unchanged, once their border is 0.
    pub padding: bool,
    /// The longest strings that need no refresh, or `None` if no length does.
    pub refresh_period: Option<usize>,
    /// An estimate of the refreshes a cell on long strings.
    pub refreshes_per_cell: f64,
    /// The kernels that the cell can afford, the quietest first. The one-bit kernel is always
    /// among them, and the two fields above are its figures.
    pub kernels: Vec<Certificate>,
}

/// Says that a cell stays in budget, and keeps its promise of no refresh, when its lookups and
/// refreshes run on one kernel. Inputs and the result's bootstraps count as one-bit outputs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Certificate {
    /// The kernel.
    pub kernel: Kernel,
    /// The longest strings that need no refresh, or `None` if no length does.
    pub refresh_period: Option<usize>,
    /// An estimate of the refreshes a cell on long strings.
    pub refreshes_per_cell: f64,
}

/// An input arrives as `unit` times its value, so that its weight costs no noise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scale {
    /// The number of slots.
    pub ring: u32,
    /// A divisor of every weight that the input has.
    pub unit: i64,
}

/// A state of the cell at `(i - up, j - left)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Read {
    /// Which state.
    pub state: usize,
    /// Rows back.
    pub up: usize,
    /// Columns back.
    pub left: usize,
}

/// One bootstrap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lookup {
    /// The slot to read.
    pub key: Linear,
    /// The table.
    pub table: Table,
}

/// A value that cells hand to their neighbours.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    /// Its name.
    pub name: String,
    /// Its least and greatest value.
    pub range: Interval,
    /// The ring that it lives on.
    pub ring: u32,
    /// Its value in this cell.
    pub next: Linear,
    /// Its value where no cell is computed.
    pub edge: Edge,
}

/// A state's values on the borders and outside a band.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Edge {
    /// At `(0, 0)`.
    pub origin: i64,
    /// At `(1, 0)`, and at every `(i, 0)` after it.
    pub column: [i64; 2],
    /// At `(0, 1)`, and at every `(0, j)` after it.
    pub row: [i64; 2],
    /// In a cell that a band skips.
    pub outside: i64,
}

impl Edge {
    /// The same value everywhere.
    pub fn constant(value: i64) -> Self {
        Self { origin: value, column: [value; 2], row: [value; 2], outside: value }
    }

    /// The value at `(i, j)`, one of which is 0.
    pub fn at(&self, i: usize, j: usize) -> i64 {
        match (i, j) {
            (0, 0) => self.origin,
            (_, 0) => self.column[usize::from(i > 1)],
            _ => self.row[usize::from(j > 1)],
        }
    }
}

/// The terms from which the result is added up.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Total {
    /// Which cells give a term.
    pub kind: TotalKind,
    /// A cell's term.
    pub term: Linear,
    /// The least and greatest term.
    pub range: Interval,
    /// The ring that terms live on.
    pub ring: u32,
    /// Terms and states are this many times smaller than the program's values.
    pub factor: i64,
}

/// Which cells give a term, and how terms make the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TotalKind {
    /// The border, plus the terms on the diagonal that ends in the corner.
    Diagonal,
    /// The border, plus the best sum of the first terms of the last row.
    LastRow(Extreme),
    /// The terms of all cells.
    Everywhere,
}

/// A constant plus weighted variables.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Linear {
    /// The constant.
    pub constant: i64,
    /// Variables and their weights, in order, none of them 0.
    pub terms: Vec<(usize, i64)>,
}

impl Linear {
    /// A constant alone.
    pub fn constant(constant: i64) -> Self {
        Self { constant, terms: Vec::new() }
    }

    /// One variable alone.
    pub fn variable(index: usize) -> Self {
        Self { constant: 0, terms: vec![(index, 1)] }
    }

    /// `self + weight * other`.
    pub fn plus(mut self, weight: i64, other: &Self) -> Self {
        self.constant = add(self.constant, multiply(weight, other.constant));
        for &(variable, w) in &other.terms {
            let w = multiply(weight, w);
            match self.terms.binary_search_by_key(&variable, |term| term.0) {
                Ok(at) => self.terms[at].1 = add(self.terms[at].1, w),
                Err(at) => self.terms.insert(at, (variable, w)),
            }
        }
        self.terms.retain(|term| term.1 != 0);
        self
    }

    /// The same form with each variable replaced by a form.
    pub fn substitute(&self, mut form: impl FnMut(usize) -> Self) -> Self {
        let start = Self::constant(self.constant);
        self.terms.iter().fold(start, |sum, &(variable, w)| sum.plus(w, &form(variable)))
    }

    /// Its value, given each variable's.
    pub fn evaluate(&self, value: impl Fn(usize) -> i64) -> i64 {
        let terms = self.terms.iter().map(|&(v, w)| multiply(w, value(v)));
        terms.fold(self.constant, add)
    }

    /// The variables that it reads.
    pub fn variables(&self) -> impl Iterator<Item = usize> + '_ {
        self.terms.iter().map(|term| term.0)
    }

    /// As a person would write it.
    pub fn show(&self, names: &[String]) -> String {
        let terms = self.terms.iter().map(|&(v, w)| match w.abs() {
            1 => (w, names[v].clone()),
            size => (w, format!("{size} * {}", names[v])),
        });
        let constant = (self.constant != 0 || self.terms.is_empty())
            .then(|| (self.constant, self.constant.abs().to_string()));
        let mut text = String::new();
        for (sign, term) in terms.chain(constant) {
            text += match (text.is_empty(), sign < 0) {
                (true, true) => "-",
                (true, false) => "",
                (false, true) => " - ",
                (false, false) => " + ",
            };
            text += &term;
        }
        text
    }
}
