//! The sizes that the kernels are written for. `evaluation` holds them against tfhe's parameters.

/// The coefficients of a polynomial.
pub const N: usize = 2048;
/// A polynomial folds into this many complex numbers: coefficient `j + HALF` is the imaginary part
/// of number `j`.
pub const HALF: usize = N / 2;
/// The floats of a transformed GLWE.
pub const GLWE: usize = 2 * N;
/// The floats of a transformed GGSW: two rows, each a GLWE.
pub const GGSW: usize = 2 * GLWE;
/// A GGSW of tfhe's multiplies the top bits of each coefficient, this many.
pub const DIGIT_BITS: u32 = 23;
/// The dimension of the small key.
pub const SMALL: usize = 918;
/// The rows of a key-switching key that one coefficient meets.
pub const LEVELS: usize = 4;
/// A row of that key, padded to whole cache lines.
pub const ROW: usize = (SMALL + 1).next_multiple_of(16);
/// A sparse body keeps one in this many coefficients: as many as one pass of the FFT tells apart.
pub const SPARSE: usize = 4;

/// A mask and a body.
pub type Polynomials = [[u32; N]; 2];
/// A mask and a sparse body.
pub type SparsePolynomials = [u32; N + N / SPARSE];
