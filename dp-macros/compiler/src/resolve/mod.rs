//! Names to meanings: constants are folded, reads are checked, and inputs are found.

pub mod doubts;
pub mod guards;
pub mod inputs;
pub mod results;
pub mod scope;
pub mod settings;
pub mod system;
