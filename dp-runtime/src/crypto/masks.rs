//! Draws the masks of seeded ciphertexts again.
//!
//! A mask is the next words of AES in counter mode. tfhe's generator hands them out a byte at a
//! time; this takes whole batches from the same cipher.

use super::parameters::N;
use tfhe::core_crypto::commons::math::random::CompressionSeed;
use tfhe_csprng::generators::aes_ctr::{Aes128Key, AesBlockCipher, AesCtrParams};
use tfhe_csprng::generators::default::DefaultAes128BlockCipher;
use tfhe_csprng::generators::{DefaultRandomGenerator, RandomGenerator};
use tfhe_csprng::seeders::SeedKind;

/// The words in each ciphertext of a seeded list.
#[derive(Clone, Copy)]
pub struct Shape {
    pub mask: usize,
    pub body: usize,
}

impl Shape {
    /// Also a row of a GGSW.
    pub const GLWE: Self = Self { mask: N, body: N };
}

/// The whole ciphertexts that have these bodies, and that start at place `first` of their list.
pub fn expand(seed: &CompressionSeed, shape: Shape, first: usize, bodies: &[u64]) -> Vec<u64> {
    let mut words = Vec::with_capacity(bodies.len() / shape.body * (shape.mask + shape.body));
    for (place, body) in (first..).zip(bodies.chunks_exact(shape.body)) {
        let start = words.len();
        words.resize(start + shape.mask, 0);
        draw(seed, place * shape.mask, &mut words[start..]);
        words.extend_from_slice(body);
    }
    words
}

/// The AES key of a seed whose counter starts at 0, as in everything that this crate makes.
pub fn plain_key(seed: &CompressionSeed) -> Option<u128> {
    match seed.inner.seed {
        SeedKind::Ctr(key) if *seed == key.into() => Some(key.0),
        _ => None,
    }
}

/// The words of the seed's stream from word `start` on.
pub fn draw(seed: &CompressionSeed, start: usize, words: &mut [u64]) {
    let bytes: &mut [u8] = bytemuck::cast_slice_mut(words);
    if let Some(key) = plain_key(seed).filter(|_| start.is_multiple_of(2)) {
        let mut cipher = DefaultAes128BlockCipher::new(Aes128Key::new(u128::from_le(key)));
        for (counter, bytes) in (start as u128 / 2..).step_by(8).zip(bytes.chunks_mut(8 * 16)) {
            let batch =
                cipher.generate_batch([0, 1, 2, 3, 4, 5, 6, 7].map(|k| (counter + k).to_le()));
            bytes.copy_from_slice(&batch[..bytes.len()]);
        }
    } else {
        let first_index = seed.inner.first_index.increased(8 * start as u128);
        let stream =
            DefaultRandomGenerator::new(AesCtrParams { first_index, ..seed.inner.clone() });
        bytes.iter_mut().zip(stream).for_each(|(byte, drawn)| *byte = drawn);
    }
    words.iter_mut().for_each(|word| *word = u64::from_le(*word));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crypto::parameters::{GLWE_SIZE, MODULUS, PARAMETERS, SMALL};
    use tfhe::core_crypto::prelude::*;
    use tfhe_csprng::generators::aes_ctr::TableIndex;
    use tfhe_csprng::seeders::{Seed, XofSeed};

    #[test]
    fn every_kind_of_seed_gives_what_tfhe_decompresses() {
        let (key, bodies) = (Seed(0x0123_4567_89ab_cdef << 40), Vec::from_iter(0..4 * N as u64));
        let shifted = AesCtrParams { first_index: TableIndex::SECOND, ..key.into() };
        let hashed = AesCtrParams::from(XofSeed::new_u128(key.0, *b"examples"));
        for seed in [key.into(), shifted, hashed].map(CompressionSeed::from) {
            for mask in [SMALL, N, 7] {
                let size = LweSize(mask + 1);
                let theirs = SeededLweCiphertextList::from_container(
                    &bodies[..5],
                    size,
                    seed.clone(),
                    MODULUS,
                )
                .decompress_into_lwe_ciphertext_list();
                let ours = expand(&seed, Shape { mask, body: 1 }, 1, &bodies[1..5]);
                assert!(ours == theirs.as_ref()[size.0..], "{seed:?}, {mask}");
            }
            let theirs = SeededLweBootstrapKey::from_container(
                &bodies[..],
                GLWE_SIZE,
                PARAMETERS.polynomial_size,
                PARAMETERS.pbs_base_log,
                PARAMETERS.pbs_level,
                seed.clone(),
                MODULUS,
            );
            let ours = expand(&seed, Shape::GLWE, 0, &bodies);
            assert!(ours == theirs.decompress_into_lwe_bootstrap_key().as_ref(), "{seed:?}");
        }
    }
}
