//! Declarations that several of the example programs share.

pub mod cost;
pub mod proteins;
pub mod textbook;
