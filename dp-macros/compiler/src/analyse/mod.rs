//! Every proof about what a recurrence computes. Both forms of declaration use the same ones.

pub mod bounds;
pub mod branches;
pub mod canonical;
pub mod differences;
pub mod factor;
pub mod finite;
mod floor;
pub mod padding;
pub mod path;
pub mod positions;
pub mod reachable;
pub mod shortest;
pub mod spreads;
pub mod tabulation;
