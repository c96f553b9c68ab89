//! Tokens to a syntax tree. Nothing here knows what a name means.

mod cursor;
mod header;
mod statement;
mod term;
mod tree;

pub use header::{Header, header};
pub use statement::{declaration, lone_table};
pub use tree::{
    Declaration, Equation, Input, Range, Spelling, State, Symbols, Table, Term, TermKind,
};
