//! The table form, in which the user writes the states and the tables.

pub mod clauses;
pub mod model;
pub mod program;
pub mod result;
mod written;
