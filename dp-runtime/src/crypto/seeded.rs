//! Stored ciphertexts: tfhe's seeded ones, whose masks are drawn again from a seed.
//!
//! Each is encrypted in one call with a seed of its own. Filling a seeded list element by element
//! would reuse a mask, which gives the secret key away and still decrypts correctly.

use super::ggsw;
use super::kernel::Workspace;
use super::lwe::Lwe;
use super::masks::{self, Shape};
use super::parameters::{BLOCK_RING, GLWE_SIZE, MODULUS, N, PARAMETERS};
use super::random::SystemSeeder;
use super::secret::Secret;
use super::selector::Selector;
use super::torus::{narrow, phase};
pub use tfhe::core_crypto::commons::math::random::CompressionSeed;
use tfhe::core_crypto::prelude::*;
use tfhe_csprng::seeders::Seed;
use zeroize::Zeroizing;

/// A one-hot window holds `2^-ONE_HOT_BITS`, so that it can be multiplied up to suit any ring.
const ONE_HOT_BITS: u32 = 24;

/// The seed and bodies of a GGSW, a GLWE or a list of LWEs. Shapes follow from the parameters,
/// so a file cannot lie about them.
#[derive(Clone)]
pub struct Seeded {
    seed: u128,
    bodies: Vec<u64>,
}

impl Seeded {
    /// The words in a selector.
    pub const SELECTOR: usize = 2 * N;

    fn encrypt(
        words: usize,
        fill: impl FnOnce(&mut [u64], CompressionSeed, &mut dyn Seeder),
    ) -> Self {
        let (seed, mut bodies) = (SystemSeeder.seed(), vec![0; words]);
        fill(&mut bodies, seed.into(), &mut SystemSeeder);
        Self { seed: seed.0, bodies }
    }

    pub fn selector(bit: bool, secret: &Secret) -> Self {
        let (seed, mut bodies) = (SystemSeeder.seed(), vec![0; Self::SELECTOR]);
        let value = u64::from(bit) << (64 - PARAMETERS.pbs_base_log.0);
        ggsw::encrypt(&[value], secret, &mut bodies, seed, &mut SystemSeeder);
        Self { seed: seed.0, bodies }
    }

    /// A GLWE that is 0 but at these coefficients.
    pub fn one_hot(hot: impl Iterator<Item = usize>, secret: &Secret) -> Self {
        let mut message = Zeroizing::new(vec![0; N]);
        hot.for_each(|index| message[index] = 1 << (64 - ONE_HOT_BITS));
        Self::encrypt(N, |bodies, seed, seeder| {
            let mut glwe = SeededGlweCiphertext::from_container(bodies, GLWE_SIZE, seed, MODULUS);
            let (message, noise) =
                (PlaintextList::from_container(&message[..]), PARAMETERS.glwe_noise_distribution);
            encrypt_seeded_glwe_ciphertext(&secret.glwe(), &mut glwe, &message, noise, seeder);
        })
    }

    /// The factor that takes a one-hot window to `unit` on `ring`.
    pub fn one_hot_factor(unit: i64, ring: u32) -> u64 {
        (u64::from(phase(unit, ring)) + (1 << (31 - ONE_HOT_BITS))) >> (32 - ONE_HOT_BITS)
    }

    /// LWEs of these values on `BLOCK_RING`.
    pub fn digits(values: &[u32], secret: &Secret) -> Self {
        let phases = values.iter().map(|&value| u64::from(phase(value.into(), BLOCK_RING)) << 32);
        let message = Zeroizing::new(phases.collect::<Vec<_>>());
        Self::encrypt(values.len(), |bodies, seed, seeder| {
            let mut list =
                SeededLweCiphertextList::from_container(bodies, LweSize(N + 1), seed, MODULUS);
            let (message, noise) =
                (PlaintextList::from_container(&message[..]), PARAMETERS.glwe_noise_distribution);
            encrypt_seeded_lwe_ciphertext_list(
                &secret.glwe().as_lwe_secret_key(),
                &mut list,
                &message,
                noise,
                seeder,
            );
        })
    }

    pub fn from_parts(seed: u128, bodies: Vec<u64>) -> Self {
        Self { seed, bodies }
    }

    /// From tfhe's form of a seed, or `None` if encryption here never makes such a seed.
    pub fn from_tfhe_parts(seed: &CompressionSeed, bodies: Vec<u64>) -> Option<Self> {
        Some(Self { seed: masks::plain_key(seed)?, bodies })
    }

    pub fn seed(&self) -> u128 {
        self.seed
    }

    pub fn bodies(&self) -> &[u64] {
        &self.bodies
    }

    pub fn expand_selector(&self, workspace: &mut Workspace) -> Selector {
        Selector::new(&self.expand_glwes(), workspace)
    }

    /// The words of a GLWE, or of the rows of a GGSW.
    pub fn expand_glwes(&self) -> Vec<u64> {
        masks::expand(&Seed(self.seed).into(), Shape::GLWE, 0, &self.bodies)
    }

    pub fn expand_digits(&self) -> Vec<Lwe> {
        let words =
            masks::expand(&Seed(self.seed).into(), Shape { mask: N, body: 1 }, 0, &self.bodies);
        words
            .chunks_exact(N + 1)
            .map(|lwe| Lwe(lwe.iter().copied().map(narrow).collect()))
            .collect()
    }
}
