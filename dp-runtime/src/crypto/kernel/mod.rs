//! The inner loops: the FFT, the products built on it, and the rows of a key switch.
//!
//! Each is written once, over the vector type of [`simd`]. Nothing here knows tfhe or the rest of
//! this crate, so `.ci/neon` can build and test the folder alone. `docs/kernel.md` has the method.

mod digits;
mod fft;
mod floor;
mod ggsw;
mod memory;
mod pairs;
mod precise;
mod roots;
mod rows;
pub mod shape;
mod simd;
mod sparse;
#[cfg(test)]
mod tests;
mod workspace;

pub use floor::Rates;
pub use ggsw::{Factor, PRODUCT_FLOPS, halves_of};
pub use memory::{Lines, Pages, zeros};
pub use pairs::{PAIR, PAIR_FLOPS, PAIR_GADGET, Turning};
pub use simd::InstructionSet;
pub use workspace::Workspace;

/// The vector instructions that the kernels use on this machine.
pub fn instruction_set() -> &'static str {
    InstructionSet::best().name()
}
