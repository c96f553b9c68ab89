//! Circuits of sums and bootstraps, with the noise of every wire known exactly.
//!
//! Engines describe their work here, one value at a time, and the backend runs it. No bootstrap
//! is made and no value is released without its noise being checked.

mod adder;
mod any;
mod builder;
mod columns;
mod first;
mod flag;
mod noise;
mod number;
mod rebase;
mod select;
mod wire;

pub use adder::Adder;
pub use any::Any;
pub use builder::{Circuit, Purpose, QUIET};
pub use first::{First, Lone};
pub use flag::Flag;
pub use noise::Noise;
pub use number::Number;
pub use wire::Wire;
