//! From values to a result that may leave the server, and back to numbers for the key's holder.

pub mod any_match;
pub mod decrypt;
pub mod disclosure;
pub mod merge;
pub mod packs;
pub mod pending;
pub mod rows;
pub mod scores;
