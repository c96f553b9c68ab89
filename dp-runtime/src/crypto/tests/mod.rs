//! Our kernels and constants, held against tfhe's own.

mod constants;
pub mod fixture;
mod rotations;
mod selectors;
mod zeros;
