//! What users call.

pub mod client;
#[cfg(test)]
mod experiments;
pub mod explain;
mod interop;
pub mod plan;
pub mod private;
pub mod simulator;
pub mod table;
