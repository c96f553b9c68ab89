//! Encrypts seeded GGSWs, word for word as tfhe does.
//!
//! tfhe multiplies each mask by the secret with Karatsuba's method, which is most of a query's cost.
//! Here the mask is cut into limbs so short that an FFT in doubles gives their products exactly.
//! Nothing branches on a secret, and all that depends on one is wiped.

use super::masks;
use super::parameters::{N, PARAMETERS};
use super::secret::Secret;
use dyn_stack::PodStack;
use std::f64::consts::PI;
use std::sync::LazyLock;
use tfhe::core_crypto::commons::math::random::RandomGenerator;
use tfhe::core_crypto::prelude::{DefaultRandomGenerator, Seeder};
use tfhe_csprng::seeders::Seed;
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

/// Fills in the bodies of one GGSW for each value, which already holds the gadget.
pub fn encrypt(
    values: &[u64],
    secret: &Secret,
    bodies: &mut [u64],
    mask_seed: Seed,
    noise_seeder: &mut dyn Seeder,
) {
    assert_eq!(bodies.len(), values.len() * 2 * N);
    RandomGenerator::<DefaultRandomGenerator>::new(noise_seeder.seed())
        .fill_slice_with_random_from_distribution(bodies, PARAMETERS.glwe_noise_distribution);
    for (rows, value) in bodies.chunks_exact_mut(2 * N).zip(values) {
        // The row that multiplies a mask holds `-key * value`, and the body's row holds `value`.
        for (word, bit) in rows.iter_mut().zip(secret.large()) {
            *word = word.wrapping_sub(bit.wrapping_mul(*value));
        }
        rows[N] = rows[N].wrapping_add(*value);
    }
    let (mut multiplier, mut mask) = (Multiplier::new(secret.large()), vec![0; N]);
    for (row, body) in bodies.chunks_exact_mut(N).enumerate() {
        masks::draw(&mask_seed.into(), row * N, &mut mask);
        multiplier.add_product(&mask, body);
    }
}

/// Multiplies polynomials by one of bits.
struct Multiplier {
    spectrum: Zeroizing<Vec<f64>>,
    work: Zeroizing<Vec<f64>>,
    scratch: Zeroizing<Vec<u8>>,
}

impl Multiplier {
    fn new(bits: &[u64]) -> Self {
        let mut own = Self {
            spectrum: vec![0.0; N].into(),
            work: vec![0.0; N].into(),
            scratch: vec![0; PLAN.fft_scratch().unaligned_bytes_required()].into(),
        };
        own.transform(bits, 0);
        std::mem::swap(&mut own.spectrum, &mut own.work);
        own
    }

    /// Leaves in `work` the spectrum of the limb that starts at this bit of each word.
    fn transform(&mut self, words: &[u64], shift: usize) {
        let limb = |word: &u64| f64::from((word >> shift & ((1 << LIMB_BITS) - 1)) as i32);
        let work: &mut [c64] = bytemuck::cast_slice_mut(&mut self.work);
        let pairs = words.iter().zip(&words[HALF..]);
        for ((value, (low, high)), twist) in work.iter_mut().zip(pairs).zip(&*TWISTS) {
            *value = c64::new(limb(low), limb(high)) * twist;
        }
        PLAN.fwd(work, PodStack::new(&mut self.scratch));
    }

    fn add_product(&mut self, words: &[u64], sum: &mut [u64]) {
        let (lows, highs) = sum.split_at_mut(HALF);
        for shift in (0..u64::BITS as usize).step_by(LIMB_BITS) {
            self.transform(words, shift);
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
    use crate::crypto::parameters::{GLWE_SIZE, MODULUS, config};
    use tfhe::core_crypto::algorithms::polynomial_algorithms::polynomial_karatsuba_wrapping_mul;
    use tfhe::core_crypto::commons::generators::DeterministicSeeder;
    use tfhe::core_crypto::prelude::*;

    #[test]
    fn the_words_are_those_that_tfhe_gives_for_the_same_seeds() {
        let secret = Secret::new(tfhe::ClientKey::generate(config())).unwrap();
        let (size, base) = (PARAMETERS.polynomial_size, PARAMETERS.pbs_base_log);
        for round in 0..8 {
            let (bit, seed) = (round % 2, Seed(round.into()));
            let seeder = || DeterministicSeeder::<DefaultRandomGenerator>::new(Seed(!seed.0));
            let (mut ours, mut theirs) = (vec![0; 2 * N], vec![0; 2 * N]);
            encrypt(&[bit << (64 - base.0)], &secret, &mut ours, seed, &mut seeder());
            encrypt_constant_seeded_ggsw_ciphertext(
                &secret.glwe(),
                &mut SeededGgswCiphertext::from_container(
                    &mut theirs[..],
                    GLWE_SIZE,
                    size,
                    base,
                    seed.into(),
                    MODULUS,
                ),
                Cleartext(bit),
                PARAMETERS.glwe_noise_distribution,
                &mut seeder(),
            );
            assert!(ours == theirs, "round {round}");
        }
    }

    #[test]
    fn the_largest_product_is_exact() {
        let (words, bits) = (vec![u64::MAX; N], vec![1; N]);
        let (mut ours, mut theirs) = (vec![0; N], vec![0; N]);
        Multiplier::new(&bits).add_product(&words, &mut ours);
        polynomial_karatsuba_wrapping_mul(
            &mut Polynomial::from_container(&mut theirs[..]),
            &Polynomial::from_container(&words[..]),
            &Polynomial::from_container(&bits[..]),
        );
        assert!(ours == theirs);
    }
}
