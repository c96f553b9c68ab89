//! What every other layer names: errors, limits, identities and progress.

pub mod error;
pub mod identity;
pub mod kind;
pub mod limit;
pub mod meter;
pub mod refusal;
