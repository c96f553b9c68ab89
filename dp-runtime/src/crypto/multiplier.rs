//! Exact products of a polynomial of words and a small, secret one.
//!
//! The words are cut into limbs so short that an FFT in doubles gives their products exactly, several
//! times as fast as tfhe's Karatsuba. Nothing branches on a secret, and all that depends on one is wiped.

use super::parameters::N;
use dyn_stack::PodStack;
use std::f64::consts::PI;
use std::sync::LazyLock;
use tfhe_fft::c64;
use tfhe_fft::ordered::FftAlgo;
use tfhe_fft::unordered::{Method, Plan};
use zeroize::Zeroizing;

const HALF: usize = N / 2;
/// A limb's product is below `2^33`, which leaves 20 bits of a double to the FFT's error.
const LIMB_BITS: usize = 22;
/// Added to a double, it leaves the nearest integer in the lowest bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// tfhe's own plan would first time every algorithm, which takes longer than a query does.
static PLAN: LazyLock<Plan> = LazyLock::new(|| {
    Plan::new(HALF, Method::UserProvided { base_algo: FftAlgo::Dif4, base_n: HALF })
});
/// They turn a product modulo `X^N + 1` into a cyclic one of half the length.
static TWISTS: LazyLock<Vec<c64>> = LazyLock::new(|| {
    (0..HALF).map(|index| c64::from_polar(1.0, PI * index as f64 / N as f64)).collect()
});

/// Multiplies polynomials by one whose coefficients are -1, 0 or 1.
pub struct Multiplier {
    spectrum: Zeroizing<Vec<f64>>,
    work: Zeroizing<Vec<f64>>,
    scratch: Zeroizing<Vec<u8>>,
}

impl Multiplier {
    pub fn new(small: &[u64]) -> Self {
        let mut own = Self {
            spectrum: vec![0.0; N].into(),
            work: vec![0.0; N].into(),
            scratch: vec![0; PLAN.fft_scratch().unaligned_bytes_required()].into(),
        };
        own.transform(small, |word| word as i32);
        std::mem::swap(&mut own.spectrum, &mut own.work);
        own
    }

    /// Leaves in `work` the spectrum of one limb of each word.
    fn transform(&mut self, words: &[u64], limb_of: impl Fn(u64) -> i32) {
        let limb = |&word: &u64| f64::from(limb_of(word));
        let work: &mut [c64] = bytemuck::cast_slice_mut(&mut self.work);
        let pairs = words.iter().zip(&words[HALF..]);
        for ((value, (low, high)), twist) in work.iter_mut().zip(pairs).zip(&*TWISTS) {
            *value = c64::new(limb(low), limb(high)) * twist;
        }
        PLAN.fwd(work, PodStack::new(&mut self.scratch));
    }

    pub fn add_product(&mut self, words: &[u64], sum: &mut [u64]) {
        let (lows, highs) = sum.split_at_mut(HALF);
        for shift in (0..u64::BITS as usize).step_by(LIMB_BITS) {
            self.transform(words, |word| (word >> shift & ((1 << LIMB_BITS) - 1)) as i32);
            let work: &mut [c64] = bytemuck::cast_slice_mut(&mut self.work);
            let spectrum: &[c64] = bytemuck::cast_slice(&self.spectrum);
            work.iter_mut().zip(spectrum).for_each(|(value, factor)| *value *= factor);
            PLAN.inv(work, PodStack::new(&mut self.scratch));

            let exact = |part: f64| {
                (part / HALF as f64 + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits())
            };
            let pairs = lows.iter_mut().zip(&mut *highs);
            for ((value, (low, high)), twist) in work.iter().zip(pairs).zip(&*TWISTS) {
                let value = value * twist.conj();
                *low = low.wrapping_add(exact(value.re) << shift);
                *high = high.wrapping_add(exact(value.im) << shift);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tfhe::core_crypto::algorithms::polynomial_algorithms::polynomial_karatsuba_wrapping_mul;
    use tfhe::core_crypto::prelude::Polynomial;

    #[test]
    fn products_are_exact_up_to_the_largest() {
        let mut rng = fastrand::Rng::with_seed(1);
        let random = (
            Vec::from_iter((0..N).map(|_| rng.u64(..))),
            Vec::from_iter((0..N).map(|_| rng.i64(-1..=1) as u64)),
        );
        let largest = [1, u64::MAX].map(|sign| (vec![u64::MAX; N], vec![sign; N]));
        for (words, small) in largest.into_iter().chain([random]) {
            let (mut ours, mut theirs) = (vec![0; N], vec![0; N]);
            Multiplier::new(&small).add_product(&words, &mut ours);
            polynomial_karatsuba_wrapping_mul(
                &mut Polynomial::from_container(&mut theirs[..]),
                &Polynomial::from_container(&words[..]),
                &Polynomial::from_container(&small[..]),
            );
            assert!(ours == theirs);
        }
    }
}
