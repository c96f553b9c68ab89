//! Encrypts seeded GGSWs, word for word as tfhe does.

use super::masks;
use super::multiplier::Multiplier;
use super::parameters::{N, PARAMETERS};
use super::secret::Secret;
use tfhe::core_crypto::commons::math::random::RandomGenerator;
use tfhe::core_crypto::prelude::{DefaultRandomGenerator, Seeder};
use tfhe_csprng::seeders::Seed;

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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crypto::parameters::{GLWE_SIZE, MODULUS, config};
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
}
