//! Everything that touches `tfhe::core_crypto`.
//!
//! Keys and stored ciphertexts are tfhe's own, on its 64-bit torus. While computing, ciphertexts
//! keep the top 32 bits: a bootstrap reads only the top 23, and the rounding adds a variance of
//! 2^-57.6 where a bootstrap leaves 2^-29.65. That halves the memory traffic, and lets every
//! vector instruction set convert to and from floating point.

pub mod evaluation;
pub mod fresh;
mod ggsw;
mod glwe;
pub mod kernel;
mod lwe;
mod masks;
mod multiplier;
mod parameters;
pub mod random;
mod secret;
mod seeded;
pub mod selector;
pub mod server;
mod switched;
#[cfg(test)]
pub mod tests;
mod torus;

pub use evaluation::{Rotation, accumulator};
pub use glwe::{Glwe, SparseGlwe};
pub use kernel::shape::SPARSE;
pub use lwe::Lwe;
pub use parameters::{BLOCK_RING, FRESH_VARIANCE, N, SMALL};
pub use secret::Secret;
pub use seeded::{CompressionSeed, Seeded};
pub use selector::Selector;
pub use switched::Switched;
pub use torus::phase;
