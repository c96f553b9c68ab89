//! Transformed GGSWs, and their product with a GLWE.
//!
//! A GGSW's floats are one [`Matrix`] after another, so a product reads them in order.

use super::digits;
use super::fft::{BUTTERFLIES, FLOPS, Fft, Group};
use super::memory::Ahead;
use super::precise::values_of_mask;
use super::roots::GROUP;
use super::shape::{DIGIT_BITS, GGSW, HALF, N, Polynomials};
use super::simd::{Complex, Simd};
use super::workspace::{Buffers, Task, Workspace};
use bytemuck::{cast_slice, cast_slice_mut};

/// One vector of each polynomial of a GGSW: the row that multiplies a mask, then the body's row.
pub type Matrix<S> = [[Complex<S>; 2]; 2];

/// Takes a word of tfhe's to the torus of length 1, and undoes the gain of the FFTs.
pub const KEY_SCALE: f64 = 1.0 / (1u128 << 64) as f64 / HALF as f64;

/// The additions and multiplications of one product: four transforms, 28 at each root, and 3 to
/// round each coefficient.
pub const PRODUCT_FLOPS: usize = 4 * FLOPS + 28 * HALF + 3 * 2 * N;

/// What a GGSW multiplies.
#[derive(Clone, Copy)]
pub enum Factor<'a> {
    /// `X^power * own - own`, where `own` is the sum being added to.
    Rotation(usize),
    /// `other - own`.
    Difference(&'a Polynomials),
}

impl Workspace {
    /// Transforms a GGSW of tfhe's.
    pub fn transform_ggsw(&mut self, words: &[u64], ggsw: &mut [f64]) {
        assert_eq!((words.len(), ggsw.len()), (GGSW, GGSW));
        for (place, polynomial) in words.as_chunks::<N>().0.iter().enumerate() {
            let coefficients = polynomial.map(|word| word as i64 as f64 * KEY_SCALE);
            self.transform_among(&coefficients, place, ggsw);
        }
    }

    /// The same with less noise, in several times as long. The masks must be uniform.
    pub fn transform_ggsw_precisely(&mut self, words: &[u64], ggsw: &mut [f64]) {
        self.transform_ggsw(words, ggsw);
        for place in [0, 2] {
            let values = values_of_mask(&words.as_chunks().0[place]);
            self.import(place, |exponent| values[exponent / 4], ggsw);
        }
    }

    /// Transforms one polynomial of several, whose spectra take turns in `spectra` vector by vector.
    pub(super) fn transform_among(&mut self, reals: &[f64; N], place: usize, spectra: &mut [f64]) {
        self.run(Transform { reals, place, spectra });
    }

    /// Fills one of a GGSW's four polynomials from another FFT's output. `value(exponent)` is its
    /// value at `e^(2πi exponent / 2N)`, with coefficients on the torus of length 1.
    pub fn import(&self, place: usize, value: impl Fn(usize) -> [f64; 2], ggsw: &mut [f64]) {
        let roots = self.roots();
        let own = ggsw.chunks_exact_mut(2 * roots.lanes).skip(place).step_by(4);
        for (vector, complex) in own.enumerate() {
            for lane in 0..roots.lanes {
                let parts = value(roots.exponent(vector, lane));
                [complex[lane], complex[roots.lanes + lane]] = parts.map(|part| part / HALF as f64);
            }
        }
    }

    /// Turns a GGSW of `bit` into one of `1 - bit`, with the same noise.
    pub fn complement(&self, ggsw: &mut [f64]) {
        const ONE: f64 = (1u64 << (64 - DIGIT_BITS)) as f64 * KEY_SCALE;
        // A constant is real at every root, and a GGSW of it is diagonal.
        const IDENTITY: [f64; 8] = [ONE, 0.0, 0.0, 0.0, 0.0, 0.0, ONE, 0.0];
        for (vector, one) in ggsw.chunks_exact_mut(self.roots().lanes).zip(IDENTITY.iter().cycle())
        {
            vector.iter_mut().for_each(|value| *value = one - *value);
        }
    }

    /// Adds `ggsw * factor` to `own`. For a GGSW of one bit, that is a CMux.
    /// Meanwhile both of `next` come into the cache. Each may be as long as half a GGSW.
    pub fn add_product(
        &mut self,
        own: &mut Polynomials,
        ggsw: &[f64],
        factor: Factor,
        next: [&[u8]; 2],
    ) {
        self.run(Product { own, ggsw, factor, next });
    }
}

/// A GGSW, as a product fetches it.
pub fn halves_of(ggsw: &[f64]) -> [&[u8]; 2] {
    <[_; 2]>::from(ggsw.split_at(ggsw.len() / 2)).map(cast_slice)
}

struct Transform<'a> {
    reals: &'a [f64; N],
    place: usize,
    spectra: &'a mut [f64],
}

impl Task for Transform<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, fft: Fft<S>, buffers: Buffers<S>) {
        let Buffers { outer: [outer, _], groups: [[spectrum, _], ..], .. } = buffers;
        let (count, mut ahead) = (self.spectra.len() / N, Ahead::NOTHING);
        fft.outer_forward(self.reals, outer, &mut ahead);
        let groups = cast_slice_mut(self.spectra).chunks_exact_mut(count * GROUP);
        for (group, spectra) in groups.enumerate() {
            fft.inner_forward(group, outer, spectrum, &mut ahead);
            for (turn, value) in spectra.chunks_exact_mut(count).zip(&*spectrum) {
                turn[self.place] = *value;
            }
        }
    }
}

struct Product<'a> {
    own: &'a mut Polynomials,
    ggsw: &'a [f64],
    factor: Factor<'a>,
    next: [&'a [u8]; 2],
}

impl Task for Product<'_> {
    #[inline(always)]
    fn run<S: Simd>(
        self,
        fft: Fft<S>,
        Buffers { digits, mut outer, groups: [groups, ..] }: Buffers<S>,
    ) {
        let [forward, inverse] =
            &mut self.next.map(|next| Ahead::<1>::new(next.as_ptr(), next.len(), 8 * BUTTERFLIES));
        for (part, outer) in outer.iter_mut().enumerate() {
            let own = &self.own[part];
            match self.factor {
                Factor::Difference(other) => digits::of_difference(digits, &other[part], own),
                Factor::Rotation(power) => digits::of_rotation(digits, power, own),
            }
            fft.outer_forward(&*digits, outer, forward);
        }
        for (group, matrices) in cast_slice(&self.ggsw[..GGSW]).iter().enumerate() {
            for (outer, spectrum) in outer.iter().zip(&mut *groups) {
                fft.inner_forward(group, outer, spectrum, forward);
            }
            multiply(fft.simd, groups, matrices);
            for (outer, spectrum) in outer.iter_mut().zip(&mut *groups) {
                fft.inner_inverse(group, spectrum, outer, inverse);
            }
        }
        for (outer, own) in outer.iter().zip(self.own) {
            fft.outer_inverse(outer, own, inverse);
        }
    }
}

#[inline(always)]
fn multiply<S: Simd>(simd: S, [masks, bodies]: &mut [Group<S>; 2], matrices: &[Matrix<S>; GROUP]) {
    for ((mask, body), [mask_row, body_row]) in masks.iter_mut().zip(bodies).zip(matrices) {
        (*mask, *body) = (
            simd.plus_times(simd.times(*mask, mask_row[0]), *body, body_row[0]),
            simd.plus_times(simd.times(*mask, mask_row[1]), *body, body_row[1]),
        );
    }
}
