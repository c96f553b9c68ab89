//! Rotations by two bits of the key a step.
//!
//! For key bits with the mask words `a` and `b`, a step multiplies by
//! `K00 + X^a K10 + X^b K01 + X^(a+b) K11`. Each `K` is a GGSW of "the bits are this pattern", and
//! `K00` is the identity less the other three. At a root where `X^(a+b) = e^(2iσ)` and
//! `X^(a-b) = e^(2iδ)`, that sum is
//!
//! ```text
//! e^(iσ) (cos σ I + (cos δ - cos σ) (K10 + K01) + sin σ i (K11 - K00) + sin δ i (K10 - K01))
//! ```
//!
//! The key holds the three combinations, so their weights are real: half the multiplications, for
//! the same product and the same noise.

use super::fft::{BUTTERFLIES, FLOPS, Fft, Group};
use super::ggsw::{KEY_SCALE, Matrix};
use super::memory::{Ahead, zeros};
use super::roots::{GROUP, TURN, reversed};
use super::shape::{GGSW, GLWE, HALF, N, Polynomials};
use super::simd::{Complex, MOST_LANES, Simd};
use super::workspace::{Buffers, TOGETHER, Task, Workspace, halves};
use bytemuck::{cast_slice, cast_slice_mut};

/// The floats of the key for one pair of bits, and the words of its three GGSWs.
pub const PAIR: usize = 3 * GGSW;

/// Coefficients are rounded to multiples of one over this. Rounding adds a variance that falls with
/// its square, and the key and the FFT one that rises with it. They meet between two powers of 2.
pub const PAIR_BASE: u32 = 3 << 21;

/// One over `PAIR_BASE` on tfhe's torus: what a GGSW of 1 holds on its diagonal.
pub const PAIR_GADGET: u64 = u64::MAX / PAIR_BASE as u64 + 1;

/// The additions and multiplications of one step: four transforms, 96 at each root, and 5 to round
/// each coefficient.
pub const PAIR_FLOPS: usize = 4 * FLOPS + 96 * HALF + 5 * 2 * N;

/// A GLWE, and the power of `X` to multiply it by for each bit of the key that is 1.
pub struct Turning<'a> {
    pub glwe: &'a mut Polynomials,
    pub powers: &'a [u16],
}

impl Workspace {
    /// Transforms the GGSWs of the patterns 10, 01 and 11, in that order.
    pub fn transform_pair(&mut self, words: &[u64], pair: &mut [f64]) {
        // The combinations are of real numbers, not modulo 1, so they need room above the words.
        const ROOM: u32 = 3;
        assert_eq!((words.len(), pair.len()), (PAIR, PAIR));
        let real = |sum: i64| sum as f64 * (KEY_SCALE * f64::from(1 << ROOM));
        let mut combinations = [[0.0; N]; 3];
        for entry in 0..4 {
            for index in 0..N {
                let word =
                    |pattern: usize| words[pattern * GGSW + entry * N + index] as i64 >> ROOM;
                let (first, second, both) = (word(0), word(1), word(2));
                let identity = if index == 0 && entry % 3 == 0 { PAIR_GADGET >> ROOM } else { 0 };
                let neither = identity as i64 - first - second - both;
                // `X^HALF` is `i`.
                let (turned, sign) = ((index + HALF) % N, if index < HALF { 1.0 } else { -1.0 });
                combinations[0][index] = real(first + second);
                combinations[1][turned] = sign * real(both - neither);
                combinations[2][turned] = sign * real(first - second);
            }
            for (combination, reals) in combinations.iter().enumerate() {
                self.transform_among(reals, 4 * combination + entry, pair);
            }
        }
    }

    /// Turns each GLWE by its own powers. They share one pass over `key`.
    pub fn turn_by_pairs(&mut self, key: &[f64], batch: &mut [Turning]) {
        assert!(batch.iter().all(|turning| turning.powers.len() * PAIR == 2 * key.len()));
        let states = &mut zeros(batch.len() * GLWE);
        match batch.len() {
            0 => {}
            1 => self.run(Turn::<2> { key, batch, states }),
            _ => self.run(Turn::<1> { key, batch, states }),
        }
    }
}

/// `LINES` is the fewest fetches at a time with which the batch covers the next step's key.
struct Turn<'a, 'b, const LINES: usize> {
    key: &'a [f64],
    batch: &'a mut [Turning<'b>],
    /// Each GLWE's digits, after the outer pass. They never become integers between steps.
    states: &'a mut [f64],
}

impl<const LINES: usize> Task for Turn<'_, '_, LINES> {
    #[inline(always)]
    fn run<S: Simd>(self, fft: Fft<S>, Buffers { digits, groups, .. }: Buffers<S>) {
        let Self { key, batch, states } = self;
        let mut nothing = Ahead::NOTHING;
        for (turning, state) in batch.iter_mut().zip(states.chunks_exact_mut(GLWE)) {
            for (polynomial, outer) in turning.glwe.iter_mut().zip(halves::<S>(state)) {
                for (digit, word) in digits.iter_mut().zip(polynomial) {
                    *digit = first_digit(std::mem::take(word));
                }
                fft.outer_forward(&*digits, outer, &mut nothing);
            }
        }
        for (step, pair) in key.chunks_exact(PAIR).enumerate() {
            let calls = 24 * BUTTERFLIES * batch.len();
            let ahead = &mut Ahead::<LINES>::new(pair.as_ptr_range().end, size_of_val(pair), calls);
            for (few, states) in batch.chunks(TOGETHER).zip(states.chunks_mut(TOGETHER * GLWE)) {
                if step > 0 {
                    for outer in states.chunks_exact_mut(N) {
                        fft.outer_round(cast_slice_mut(outer), PAIR_BASE.into(), ahead);
                    }
                }
                let powers = |turning: &Turning| turning.powers.as_chunks().0[step];
                let powers = [powers(&few[0]), powers(&few[few.len() - 1])];
                inner_step(fft, states, &mut groups[..few.len()], pair, powers, ahead);
            }
        }
        for (turning, state) in batch.iter_mut().zip(states.chunks_exact_mut(GLWE)) {
            for (polynomial, outer) in turning.glwe.iter_mut().zip(halves::<S>(state)) {
                fft.outer_inverse(outer, polynomial, &mut nothing);
            }
        }
    }
}

/// All of a step but the outer pass, for one state or two.
#[inline(always)]
fn inner_step<S: Simd, const LINES: usize>(
    fft: Fft<S>,
    states: &mut [f64],
    spectra: &mut [[Group<S>; 2]],
    pair: &[f64],
    [first, last]: [[u16; 2]; TOGETHER],
    ahead: &mut Ahead<LINES>,
) {
    for (group, matrices) in cast_slice(pair).iter().enumerate() {
        let angles = [Angles::new(fft, group, first), Angles::new(fft, group, last)];
        for (outer, spectrum) in states.chunks_exact(N).zip(spectra.as_flattened_mut()) {
            fft.inner_forward(group, cast_slice(outer), spectrum, ahead);
        }
        multiply(fft, spectra, matrices, &angles, ahead);
        for (outer, spectrum) in states.chunks_exact_mut(N).zip(spectra.as_flattened_mut()) {
            fft.inner_inverse(group, spectrum, cast_slice_mut(outer), ahead);
        }
    }
}

#[inline(always)]
fn first_digit(word: u32) -> u32 {
    (i64::from(word as i32).wrapping_mul(PAIR_BASE.into()).wrapping_add(1 << 31) >> 32) as u32
}

/// `e^(iσ)` and `e^(iδ)` at the roots of one group. Each is a factor for the lane times a factor
/// for the vector.
struct Angles<S: Simd> {
    /// `a + b` and `a - b`.
    multiples: [usize; 2],
    lanes: [Complex<S>; 2],
}

impl<S: Simd> Angles<S> {
    #[inline(always)]
    fn new(fft: Fft<S>, group: usize, powers: [u16; 2]) -> Self {
        let [first, second] = [usize::from(powers[0]), usize::from(powers[1])];
        let multiples = [(first + second) % TURN, first.wrapping_sub(second) % TURN];
        let mut lanes = [fft.simd.complex([0.0; 2]); 2];
        for (complex, multiple) in lanes.iter_mut().zip(multiples) {
            let mut parts = [0.0; 2 * MOST_LANES];
            for lane in 0..S::LANES {
                let angle = (1 + 4 * reversed(group * S::LANES + lane, 2)) * multiple % TURN;
                [parts[lane], parts[S::LANES + lane]] = fft.roots.turns[angle];
            }
            *complex = bytemuck::pod_read_unaligned(cast_slice(&parts[..2 * S::LANES]));
        }
        Self { multiples, lanes }
    }

    #[inline(always)]
    fn at(&self, fft: Fft<S>, which: usize, vector: usize) -> Complex<S> {
        static ORDER: [u8; GROUP] = {
            let (mut order, mut index) = ([0; GROUP], 0);
            while index < GROUP {
                order[index] = reversed(index, 3) as u8;
                index += 1;
            }
            order
        };
        let angle = usize::from(ORDER[vector]).wrapping_mul(self.multiples[which]);
        let factor = fft.roots.coarse_turns[angle % (TURN / GROUP)];
        fft.simd.times(self.lanes[which], fft.simd.complex(factor))
    }
}

#[inline(always)]
fn multiply<S: Simd, const LINES: usize>(
    fft: Fft<S>,
    spectra: &mut [[Group<S>; 2]],
    matrices: &[[Matrix<S>; 3]; GROUP],
    angles: &[Angles<S>; TOGETHER],
    ahead: &mut Ahead<LINES>,
) {
    let simd = fft.simd;
    let one = simd.splat(PAIR_GADGET as f64 * KEY_SCALE);
    for (vector, combinations) in matrices.iter().enumerate() {
        for ([masks, bodies], angles) in spectra.iter_mut().zip(angles) {
            ahead.fetch_by_lanes(simd);
            let (sigma, delta) = (angles.at(fft, 0, vector), angles.at(fft, 1, vector));
            let weights = [simd.sub(delta[0], sigma[0]), sigma[1], delta[1]];
            let sum =
                WeightedSum { simd, combinations, weights, diagonal: simd.mul(sigma[0], one) };
            let (mask, body) =
                (simd.times(masks[vector], sigma), simd.times(bodies[vector], sigma));
            masks[vector] =
                simd.plus_times(simd.times(mask, sum.entry(0, 0)), body, sum.entry(1, 0));
            bodies[vector] =
                simd.plus_times(simd.times(mask, sum.entry(0, 1)), body, sum.entry(1, 1));
        }
    }
}

/// The matrix in the outer brackets of the sum above, at one vector of roots.
struct WeightedSum<'a, S: Simd> {
    simd: S,
    combinations: &'a [Matrix<S>; 3],
    weights: [S::Vector; 3],
    diagonal: S::Vector,
}

impl<S: Simd> WeightedSum<'_, S> {
    #[inline(always)]
    fn entry(&self, row: usize, column: usize) -> Complex<S> {
        let Self { simd, combinations: [first, second, third], weights, diagonal } = *self;
        let [re, im] = first[row][column];
        let re = if row == column {
            simd.add_mul(diagonal, re, weights[0])
        } else {
            simd.mul(re, weights[0])
        };
        let sum = simd.plus_scaled([re, simd.mul(im, weights[0])], second[row][column], weights[1]);
        simd.plus_scaled(sum, third[row][column], weights[2])
    }
}
