//! Fresh encryptions of zero, made from the server key alone.
//!
//! Evaluation is deterministic, so whoever has its inputs could test a guess at the clear ones
//! against a result. Adding a fresh zero ends that. A row of the bootstrap key holds a multiple of
//! `2^41`, so times `2^23` it is an encryption of zero: a public key modulo `2^41`. A zero is that
//! row times a fresh ternary polynomial, plus fresh noise of tfhe's distribution.

use super::evaluation::tfhe_keys::{CHECKED, seeded, standard};
use super::glwe::Glwe;
use super::masks::{self, Shape};
use super::multiplier::Multiplier;
use super::parameters::{N, PARAMETERS};
use super::random::SystemSeeder;
use dyn_stack::{PodBuffer, PodStack};
use tfhe::core_crypto::commons::math::random::RandomGenerator;
use tfhe::core_crypto::fft_impl::fft64::math::polynomial::FourierPolynomialView;
use tfhe::core_crypto::prelude::*;
use tfhe::shortint::server_key::{ShortintBootstrappingKey, ShortintCompressedBootstrappingKey};
use zeroize::Zeroizing;

/// A bound on a fresh zero's variance, in bootstrap outputs. The formulas give 0.002, and a key
/// of tfhe's about a fifth more, by key, as its row comes back from its transform with rounding.
pub const ZERO_VARIANCE: f64 = 0.01;

/// The mask and the body of the bootstrap key's first row.
pub struct Zeros(Vec<u64>);

impl Zeros {
    pub fn from_compressed(key: &tfhe::CompressedServerKey) -> Self {
        let ShortintCompressedBootstrappingKey::Classic { bsk, .. } =
            seeded(key).into_raw_parts().1
        else {
            unreachable!("{CHECKED}")
        };
        Self(masks::expand(&bsk.compression_seed(), Shape::GLWE, 0, &bsk.as_ref()[..N]))
    }

    pub fn from_tfhe(key: &tfhe::ServerKey) -> Self {
        let ShortintBootstrappingKey::Classic { bsk, .. } = &standard(key).bootstrapping_key else {
            unreachable!("{CHECKED}")
        };
        let (fft, mut row) = (Fft::new(PARAMETERS.polynomial_size), vec![0; 2 * N]);
        let mut buffer = PodBuffer::try_new(fft.as_view().backward_scratch()).expect("kilobytes");
        for (words, data) in row.chunks_exact_mut(N).zip(bsk.as_view().data().chunks_exact(N / 2)) {
            let (words, spectrum) =
                (Polynomial::from_container(words), FourierPolynomialView { data });
            fft.as_view().backward_as_torus(words, spectrum, PodStack::new(&mut buffer));
        }
        Self(row)
    }

    pub fn draw(&self) -> Glwe {
        let mut generator = RandomGenerator::<DefaultRandomGenerator>::new(SystemSeeder.seed());
        let mut multiplier = Multiplier::new(&centred_factor(&mut generator));
        let mut words = Zeroizing::new(vec![0u64; 2 * N]);
        generator.fill_slice_with_random_from_distribution(
            &mut words,
            PARAMETERS.glwe_noise_distribution,
        );
        for (noise, row) in words.chunks_exact_mut(N).zip(self.0.chunks_exact(N)) {
            multiplier.add_product(row, noise);
        }
        Glwe::scaled(&words, 1 << PARAMETERS.pbs_base_log.0)
    }
}

/// The difference of two binary polynomials. One alone has a mean, which would multiply the lowest
/// frequency of the row's noise, so that some keys would give zeros far noisier than others.
fn centred_factor(generator: &mut RandomGenerator<DefaultRandomGenerator>) -> Zeroizing<Vec<u64>> {
    let mut bits = Zeroizing::new(vec![0u64; 2 * N]);
    generator.fill_slice_with_random_uniform_binary(&mut bits);
    Zeroizing::new(bits.chunks_exact(2).map(|pair| pair[0].wrapping_sub(pair[1])).collect())
}
