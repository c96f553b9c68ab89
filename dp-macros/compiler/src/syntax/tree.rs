//! A declaration as it is written.

use crate::diagnostics::Place;
use crate::expr::Operator;
use proc_macro2::Ident;

/// An expression as written.
#[derive(Clone)]
pub struct Term {
    pub place: Place,
    pub kind: TermKind,
}

#[derive(Clone)]
pub enum TermKind {
    Integer(i64),
    Letter(char),
    Name(Ident),
    /// The `..` of `D[m][..]`.
    All,
    Array(Vec<Term>),
    Index(Ident, Vec<Term>),
    Call(Ident, Vec<Term>),
    Binary(Operator, Spelling, Box<[Term; 2]>),
    If(Box<[Term; 3]>),
}

/// An operator's token.
#[derive(Clone, Copy)]
pub struct Spelling {
    pub text: &'static str,
    pub place: Place,
}

impl Term {
    pub fn is_name(&self, name: &str) -> bool {
        matches!(&self.kind, TermKind::Name(own) if own == name)
    }
}

/// `low..=high`.
pub type Range = [Term; 2];

pub struct Declaration {
    pub name: Ident,
    pub strings: Vec<Ident>,
    pub constants: Vec<(Ident, Term)>,
    pub symbols: Option<(Place, Symbols)>,
    pub inputs: Vec<Input>,
    pub states: Vec<State>,
    pub tables: Vec<Table>,
    pub updates: Vec<(Ident, Term)>,
    pub equations: Vec<Equation>,
    pub result: Option<Vec<Term>>,
    pub allow: Vec<Ident>,
    pub equality: Option<[Ident; 2]>,
    pub wide: Option<Place>,
    pub failure: Option<Term>,
    pub max_length: Option<Term>,
    pub max_bootstraps: Option<Term>,
}

pub enum Symbols {
    Letters(String),
    Integers(Range),
}

pub struct Input {
    pub name: Ident,
    pub range: Option<Range>,
    pub value: Term,
}

pub struct State {
    pub name: Ident,
    pub range: Range,
    /// `left`, `above`, `diagonal`, or `cell[i - up][j - left]`.
    pub from: Term,
    pub border: Term,
}

pub struct Table {
    pub name: Ident,
    /// A table with arguments stands apart from the cell.
    pub arguments: Option<Vec<(Ident, Range)>>,
    pub function: Term,
    pub key: Option<Term>,
    pub ring: Option<Term>,
    pub output: Option<Term>,
    pub entries: Option<Term>,
}

/// `D[i][j] = …`, or one of its borders.
pub struct Equation {
    pub matrix: Ident,
    pub indices: Vec<Term>,
    pub value: Term,
}

impl Equation {
    /// The left-hand side.
    pub fn place(&self) -> Place {
        let name = Place::from(&self.matrix);
        self.indices.last().map_or(name, |index| name.to(index.place))
    }
}
