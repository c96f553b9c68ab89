//! The negacyclic FFT, in pieces that a kernel fuses with its own work.
//!
//! The *outer* pass is the first of the five, and the only one that spans a whole polynomial. A
//! kernel feeds it straight from its digits, and rounds straight from its inverse. The four *inner*
//! passes stay within a group, so a group goes forward, meets the key and comes back while it is
//! in the first cache. A round trip multiplies by `HALF`; keys are divided by that.

use super::memory::Ahead;
use super::roots::{BRANCHES, GROUP, INNER_SPLITS, Roots, Twiddles};
use super::shape::{HALF, N};
use super::simd::{Complex, MOST_LANES, Simd, WHOLE};
use bytemuck::{cast_slice, cast_slice_mut};

/// The butterflies of one pass, at four lanes.
pub const BUTTERFLIES: usize = HALF / 16;

/// The additions and multiplications of one transform: five passes, and 34 for four numbers.
pub const FLOPS: usize = 5 * HALF / 4 * 34;

/// One group of one polynomial.
pub type Group<S> = [Complex<S>; GROUP];

/// For polynomials whose groups have `SIZE` vectors. With a quarter of `GROUP` they are polynomials
/// in `X^4`, and there is no last pass.
#[derive(Clone, Copy)]
pub struct Fft<S: Simd, const SIZE: usize = GROUP> {
    pub simd: S,
    pub roots: &'static Roots,
}

impl<S: Simd, const SIZE: usize> Fft<S, SIZE> {
    /// The vectors of a polynomial.
    pub const VECTORS: usize = SIZE * BRANCHES / S::LANES;
    const QUARTER: usize = Self::VECTORS / 4;

    /// Splits a residue modulo `X^4m - w^4` into those modulo `X^m - w i^k`, for `k` below 4.
    #[inline(always)]
    fn split(self, parts: [Complex<S>; 4], twiddles: &[Complex<S>; 3]) -> [Complex<S>; 4] {
        let simd = self.simd;
        let first = simd.times(parts[1], twiddles[0]);
        let second = simd.times(parts[2], twiddles[1]);
        let third = simd.times(parts[3], twiddles[2]);
        let (even_sum, even_gap) = (simd.plus(parts[0], second), simd.minus(parts[0], second));
        let (odd_sum, odd_gap) = (simd.plus(first, third), simd.minus(first, third));
        [
            simd.plus(even_sum, odd_sum),
            simd.plus_i(even_gap, odd_gap),
            simd.minus(even_sum, odd_sum),
            simd.minus_i(even_gap, odd_gap),
        ]
    }

    /// Four times the inverse of `split`.
    #[inline(always)]
    fn join(self, parts: [Complex<S>; 4], twiddles: &[Complex<S>; 3]) -> [Complex<S>; 4] {
        let simd = self.simd;
        let (even_sum, even_gap) = (simd.plus(parts[0], parts[2]), simd.minus(parts[0], parts[2]));
        let (odd_sum, odd_gap) = (simd.plus(parts[1], parts[3]), simd.minus(parts[1], parts[3]));
        [
            simd.plus(even_sum, odd_sum),
            simd.over(simd.minus_i(even_gap, odd_gap), twiddles[0]),
            simd.over(simd.minus(even_sum, odd_sum), twiddles[1]),
            simd.over(simd.plus_i(even_gap, odd_gap), twiddles[2]),
        ]
    }

    #[inline(always)]
    fn broadcast(self, &[root, square, cube]: &Twiddles) -> [Complex<S>; 3] {
        [self.simd.complex(root), self.simd.complex(square), self.simd.complex(cube)]
    }

    /// The outer pass, from any source of coefficients.
    #[inline(always)]
    pub fn outer_forward<const LINES: usize>(
        self,
        source: impl Source<S>,
        outer: &mut [Complex<S>],
        ahead: &mut Ahead<LINES>,
    ) {
        let (outer, twiddles) = (&mut outer[..Self::VECTORS], self.broadcast(&self.roots.first));
        for index in 0..Self::QUARTER {
            ahead.fetch_by_lanes(self.simd);
            let mut parts = [self.simd.complex([0.0; 2]); 4];
            for (quarter, part) in parts.iter_mut().enumerate() {
                let vector = index + quarter * Self::QUARTER;
                *part = [
                    source.read(self.simd, vector),
                    source.read(self.simd, vector + Self::VECTORS),
                ];
            }
            scatter(outer, index, Self::QUARTER, self.split(parts, &twiddles));
        }
    }

    /// The inverse of the outer pass. Adds the fractional parts of the result to `sum`.
    #[inline(always)]
    pub fn outer_inverse<const LINES: usize>(
        self,
        outer: &[Complex<S>],
        sum: &mut [u32],
        ahead: &mut Ahead<LINES>,
    ) {
        let (outer, twiddles) = (&outer[..Self::VECTORS], self.broadcast(&self.roots.first));
        let sum: &mut [S::Words] = &mut cast_slice_mut(sum)[..2 * Self::VECTORS];
        for index in 0..Self::QUARTER {
            ahead.fetch_by_lanes(self.simd);
            let parts = self.join(gather(outer, index, Self::QUARTER), &twiddles);
            for (quarter, [re, im]) in parts.into_iter().enumerate() {
                let vector = index + quarter * Self::QUARTER;
                self.add_fraction(&mut sum[vector], re);
                self.add_fraction(&mut sum[vector + Self::VECTORS], im);
            }
        }
    }

    #[inline(always)]
    fn add_fraction(self, words: &mut S::Words, values: S::Vector) {
        // Adding this leaves 32 bits of a fraction in the low bits of the mantissa.
        const LAST_PLACE: f64 = WHOLE / (1u64 << 32) as f64;
        let simd = self.simd;
        let whole = simd.sub(simd.round(values), simd.splat(LAST_PLACE));
        *words = simd.add_low_bits(*words, simd.sub(values, whole));
    }

    /// The inverse of the outer pass and the pass itself, with no trip to memory between them.
    /// There, each fractional part is rounded to a digit in `base`.
    #[inline(always)]
    pub fn outer_round<const LINES: usize>(
        self,
        outer: &mut [Complex<S>],
        base: f64,
        ahead: &mut Ahead<LINES>,
    ) {
        let (outer, twiddles) = (&mut outer[..Self::VECTORS], self.broadcast(&self.roots.first));
        let (simd, base, whole) = (self.simd, self.simd.splat(base), self.simd.splat(WHOLE));
        for index in 0..Self::QUARTER {
            ahead.fetch_by_lanes(simd);
            ahead.fetch_by_lanes(simd);
            let mut parts = self.join(gather(outer, index, Self::QUARTER), &twiddles);
            for value in parts.as_flattened_mut() {
                let fraction = simd.sub(*value, simd.round(*value));
                *value = simd.sub(simd.add_mul(whole, fraction, base), whole);
            }
            scatter(outer, index, Self::QUARTER, self.split(parts, &twiddles));
        }
    }

    /// The inner passes: from one group of the outer pass's output to that group of the spectrum.
    #[inline(always)]
    pub fn inner_forward<const LINES: usize>(
        self,
        group: usize,
        outer: &[Complex<S>],
        spectrum: &mut [Complex<S>; SIZE],
        ahead: &mut Ahead<LINES>,
    ) {
        let (outer, branch) = (&outer[group * SIZE..][..SIZE], SIZE / S::LANES);
        let second = self.second_twiddles(group);
        for index in 0..branch {
            ahead.fetch_by_lanes(self.simd);
            let mut rows = [self.split(gather(outer, index, branch), &second[0]); 2];
            if S::LANES > 4 {
                ahead.fetch_by_lanes(self.simd);
                rows[1] = self.split(gather(outer, index + 4 * branch, branch), &second[1]);
            }
            let [low, high] = self.transposed(rows);
            scatter(spectrum, index * S::LANES, 1, low);
            if S::LANES > 4 {
                scatter(spectrum, index * S::LANES + 4, 1, high);
            }
        }
        let twiddles = self.inner_twiddles(group);
        self.pass::<1, true, LINES>(spectrum, twiddles, ahead);
        self.pass::<4, true, LINES>(spectrum, &twiddles[1..], ahead);
        self.pass::<16, true, LINES>(spectrum, &twiddles[5..], ahead);
    }

    /// The inverse of `inner_forward`, which uses up `spectrum`.
    #[inline(always)]
    pub fn inner_inverse<const LINES: usize>(
        self,
        group: usize,
        spectrum: &mut [Complex<S>; SIZE],
        outer: &mut [Complex<S>],
        ahead: &mut Ahead<LINES>,
    ) {
        let twiddles = self.inner_twiddles(group);
        self.pass::<16, false, LINES>(spectrum, &twiddles[5..], ahead);
        self.pass::<4, false, LINES>(spectrum, &twiddles[1..], ahead);
        self.pass::<1, false, LINES>(spectrum, twiddles, ahead);
        let (outer, branch) = (&mut outer[group * SIZE..][..SIZE], SIZE / S::LANES);
        let second = self.second_twiddles(group);
        for index in 0..branch {
            let (first, end) = (index * S::LANES, (index + 1) * S::LANES);
            let [low, high] =
                self.transposed([gather(spectrum, first, 1), gather(spectrum, end - 4, 1)]);
            ahead.fetch_by_lanes(self.simd);
            scatter(outer, index, branch, self.join(low, &second[0]));
            if S::LANES > 4 {
                ahead.fetch_by_lanes(self.simd);
                scatter(outer, index + 4 * branch, branch, self.join(high, &second[1]));
            }
        }
    }

    /// Splits or joins each of a group's residues, unless they are single numbers already.
    #[inline(always)]
    fn pass<const RESIDUES: usize, const FORWARD: bool, const LINES: usize>(
        self,
        spectrum: &mut [Complex<S>; SIZE],
        twiddles: &[[Complex<S>; 3]],
        ahead: &mut Ahead<LINES>,
    ) {
        let stride = SIZE / RESIDUES / 4;
        let residues = spectrum.chunks_exact_mut(SIZE / RESIDUES);
        for (residue, twiddles) in residues.zip(&twiddles[..RESIDUES]) {
            let twiddles = *twiddles;
            for index in 0..stride {
                ahead.fetch_by_lanes(self.simd);
                let parts = gather(residue, index, stride);
                let parts = if FORWARD {
                    self.split(parts, &twiddles)
                } else {
                    self.join(parts, &twiddles)
                };
                scatter(residue, index, stride, parts);
            }
        }
    }

    /// One set for each four branches of the group.
    #[inline(always)]
    fn second_twiddles(self, group: usize) -> [[Complex<S>; 3]; MOST_LANES / 4] {
        let own = &self.roots.second[group * S::LANES / 4..][..S::LANES / 4];
        [self.broadcast(&own[0]), self.broadcast(&own[own.len() - 1])]
    }

    #[inline(always)]
    fn inner_twiddles(self, group: usize) -> &'static [[Complex<S>; 3]] {
        let floats = INNER_SPLITS * 6 * S::LANES;
        cast_slice(&self.roots.inner[group * floats..][..floats])
    }

    /// Four lanes use only the first four rows. With loops here, eight would leave the registers.
    #[inline(always)]
    fn transposed(
        self,
        [[a, b, c, d], [e, f, g, h]]: [[Complex<S>; 4]; 2],
    ) -> [[Complex<S>; 4]; 2] {
        let mut re = [a[0], b[0], c[0], d[0], e[0], f[0], g[0], h[0]];
        let mut im = [a[1], b[1], c[1], d[1], e[1], f[1], g[1], h[1]];
        self.simd.transpose(&mut re);
        self.simd.transpose(&mut im);
        [
            [[re[0], im[0]], [re[1], im[1]], [re[2], im[2]], [re[3], im[3]]],
            [[re[4], im[4]], [re[5], im[5]], [re[6], im[6]], [re[7], im[7]]],
        ]
    }
}

/// The coefficients of a polynomial, a vector at a time.
pub trait Source<S: Simd>: Copy {
    fn read(self, simd: S, vector: usize) -> S::Vector;
}

/// Signed digits.
impl<S: Simd, const LENGTH: usize> Source<S> for &[u32; LENGTH] {
    #[inline(always)]
    fn read(self, simd: S, vector: usize) -> S::Vector {
        simd.widen(bytemuck::pod_read_unaligned(cast_slice(&self[vector * S::LANES..][..S::LANES])))
    }
}

impl<S: Simd> Source<S> for &[f64; N] {
    #[inline(always)]
    fn read(self, _: S, vector: usize) -> S::Vector {
        bytemuck::pod_read_unaligned(cast_slice(&self[vector * S::LANES..][..S::LANES]))
    }
}

#[inline(always)]
fn gather<T: Copy>(from: &[T], first: usize, stride: usize) -> [T; 4] {
    [from[first], from[first + stride], from[first + 2 * stride], from[first + 3 * stride]]
}

#[inline(always)]
fn scatter<T: Copy>(to: &mut [T], first: usize, stride: usize, parts: [T; 4]) {
    [to[first], to[first + stride], to[first + 2 * stride], to[first + 3 * stride]] = parts;
}
