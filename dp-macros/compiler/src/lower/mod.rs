//! From what a cell computes to how: a draft of tables, and the program over absolute values.

mod atoms;
pub mod declared;
pub mod digits;
pub mod draft;
pub mod emit;
pub mod search;
pub mod split;
