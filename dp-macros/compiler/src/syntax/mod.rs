//! Tokens to a syntax tree. Nothing here knows what a name means.

mod cursor;
mod statement;
mod term;

pub use statement::{declaration, lone_table};

use crate::diagnostics::Place;
use crate::expr::Operator;
use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};

/// What comes before the parentheses.
pub struct Header {
    pub attributes: Vec<syn::Attribute>,
    pub visibility: syn::Visibility,
    pub name: Ident,
    /// The names in the parentheses, counted before anything can go wrong with the rest.
    pub parameters: usize,
}

pub fn header(tokens: TokenStream) -> syn::Result<(Header, TokenStream)> {
    let parse = |input: ParseStream| {
        let attributes = input.call(syn::Attribute::parse_outer)?;
        let visibility = input.parse()?;
        let name = input.parse().map_err(|error| {
            syn::Error::new(error.span(), "expected a name\nhelp: start with `pub Name(…)`")
        })?;
        let rest: TokenStream = input.parse()?;
        let parameters = match rest.clone().into_iter().next() {
            Some(TokenTree::Group(group)) => group.stream().into_iter().count().div_ceil(2),
            _ => 0,
        };
        Ok((Header { attributes, visibility, name, parameters }, rest))
    };
    parse.parse2(tokens)
}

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
    pub result: Option<Term>,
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
