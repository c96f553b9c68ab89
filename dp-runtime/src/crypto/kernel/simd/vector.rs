//! What an instruction set must offer, and complex arithmetic on top of that.

use bytemuck::Pod;

/// No vector has more lanes.
pub const MOST_LANES: usize = 8;

/// A vector of real parts and a vector of imaginary parts. Kept apart, they need no shuffle.
pub type Complex<S> = [<S as Simd>::Vector; 2];

/// The 32-bit integers of one cache line.
pub type Line = [u32; 16];

/// Arithmetic on vectors of 4 or 8 floats.
pub trait Simd: Copy {
    const LANES: usize;
    type Vector: Pod;
    /// As many 32-bit integers.
    type Words: Pod;

    fn splat(self, value: f64) -> Self::Vector;
    fn add(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    fn sub(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    fn mul(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// `sum + left * right`.
    fn add_mul(self, sum: Self::Vector, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// `sum - left * right`.
    fn sub_mul(self, sum: Self::Vector, left: Self::Vector, right: Self::Vector) -> Self::Vector;
    /// The nearest integers, ties to even, for values below `2^51`.
    fn round(self, values: Self::Vector) -> Self::Vector;
    /// Reads the words as signed.
    fn widen(self, words: Self::Words) -> Self::Vector;
    /// Adds the low 32 bits of each float's representation to its word.
    fn add_low_bits(self, words: Self::Words, values: Self::Vector) -> Self::Words;
    /// Transposes the first `LANES` rows.
    fn transpose(self, rows: &mut [Self::Vector; MOST_LANES]);
    /// `sum - row * weight`, wrapping.
    fn sub_weighted(self, sum: Line, row: Line, weight: u32) -> Line;

    /// Starts to fetch a cache line. It is a hint, so any address will do.
    #[inline(always)]
    fn prefetch(self, _address: *const u8) {}

    #[inline(always)]
    fn complex(self, [re, im]: [f64; 2]) -> Complex<Self> {
        [self.splat(re), self.splat(im)]
    }

    #[inline(always)]
    fn plus(self, left: Complex<Self>, right: Complex<Self>) -> Complex<Self> {
        [self.add(left[0], right[0]), self.add(left[1], right[1])]
    }

    #[inline(always)]
    fn minus(self, left: Complex<Self>, right: Complex<Self>) -> Complex<Self> {
        [self.sub(left[0], right[0]), self.sub(left[1], right[1])]
    }

    /// `left + i * right`.
    #[inline(always)]
    fn plus_i(self, left: Complex<Self>, right: Complex<Self>) -> Complex<Self> {
        [self.sub(left[0], right[1]), self.add(left[1], right[0])]
    }

    /// `left - i * right`.
    #[inline(always)]
    fn minus_i(self, left: Complex<Self>, right: Complex<Self>) -> Complex<Self> {
        [self.add(left[0], right[1]), self.sub(left[1], right[0])]
    }

    #[inline(always)]
    fn times(self, [re, im]: Complex<Self>, [cos, sin]: Complex<Self>) -> Complex<Self> {
        [self.sub_mul(self.mul(re, cos), im, sin), self.add_mul(self.mul(im, cos), re, sin)]
    }

    /// Multiplies by the conjugate, which undoes `times` for a root of unity.
    #[inline(always)]
    fn over(self, [re, im]: Complex<Self>, [cos, sin]: Complex<Self>) -> Complex<Self> {
        [self.add_mul(self.mul(re, cos), im, sin), self.sub_mul(self.mul(im, cos), re, sin)]
    }

    /// `sum + left * right`.
    #[inline(always)]
    fn plus_times(
        self,
        sum: Complex<Self>,
        left: Complex<Self>,
        right: Complex<Self>,
    ) -> Complex<Self> {
        [
            self.sub_mul(self.add_mul(sum[0], left[0], right[0]), left[1], right[1]),
            self.add_mul(self.add_mul(sum[1], left[0], right[1]), left[1], right[0]),
        ]
    }

    /// `sum + value * real`.
    #[inline(always)]
    fn plus_scaled(
        self,
        sum: Complex<Self>,
        value: Complex<Self>,
        real: Self::Vector,
    ) -> Complex<Self> {
        [self.add_mul(sum[0], value[0], real), self.add_mul(sum[1], value[1], real)]
    }
}

/// Adding this to a float below `2^51` rounds it to an integer, ties to even.
pub const WHOLE: f64 = (3u64 << 51) as f64;
