//! Everything that touches `tfhe::core_crypto`.
//!
//! Keys and stored ciphertexts are tfhe's own, on its 64-bit torus. While computing, ciphertexts
//! keep the top 32 bits: a bootstrap reads only the top 23, and the rounding adds a variance of
//! 2^-57.6 where a bootstrap leaves 2^-29.65. That halves the memory traffic, and lets every
//! vector instruction set convert to and from floating point.

mod arithmetic;
pub mod evaluation;
pub mod fresh;
pub mod kernel;
mod masks;
pub mod random;
mod secret;
mod seeded;
pub mod selector;
pub mod server;
mod switched;
#[cfg(test)]
pub mod tests;

pub use evaluation::{Rotation, accumulator};
pub use secret::Secret;
pub use seeded::{CompressionSeed, Seeded};
pub use selector::{Glwe, Selector};
pub use switched::Switched;

use tfhe::core_crypto::prelude::{CiphertextModulus, GlweSize, LweCiphertext};
use tfhe::shortint::ciphertext::{Degree, NoiseLevel};
use tfhe::shortint::parameters::ClassicPBSParameters;
use tfhe::shortint::parameters::v1_8::V1_8_PARAM_MESSAGE_2_CARRY_2_KS_PBS_TUNIFORM_2M128;
use tfhe::shortint::{AtomicPatternKind, Ciphertext, PBSOrder};

/// tfhe's default parameters, by the name that will not move.
pub const PARAMETERS: ClassicPBSParameters = V1_8_PARAM_MESSAGE_2_CARRY_2_KS_PBS_TUNIFORM_2M128;
/// The polynomial size, which is also the dimension of the large key.
pub const N: usize = PARAMETERS.polynomial_size.0;
/// The dimension of the small key, and so the steps of a blind rotation.
pub const SMALL: usize = PARAMETERS.lwe_dimension.0;
/// The ring of tfhe's own blocks: two bits of message, two of carry, one of padding.
pub const BLOCK_RING: u32 = 32;
/// A bound on the variance of a fresh encryption, in bootstrap outputs, once cut to 32 bits.
pub const FRESH_VARIANCE: f64 = 1e-4;

const GLWE_SIZE: GlweSize = GlweSize(2);
const MODULUS: CiphertextModulus<u64> = CiphertextModulus::new_native();

pub fn config() -> tfhe::Config {
    tfhe::ConfigBuilder::with_custom_parameters(PARAMETERS).use_dedicated_oprf_key(false).build()
}

/// The phase of `value` on a ring.
pub fn phase(value: i64, ring: u32) -> u32 {
    let ring = u64::from(ring);
    (((value.rem_euclid(ring as i64) as u64) << 32 | (ring / 2)) / ring) as u32
}

/// The top 32 bits, rounded.
fn narrow(value: u64) -> u32 {
    (value.wrapping_add(1 << 31) >> 32) as u32
}

/// An LWE ciphertext under the large key: the mask, then the body. With no mask it is a clear
/// phase, which is what constants and the simulator's values are.
#[derive(Clone)]
pub struct Lwe(Vec<u32>);

impl Lwe {
    pub fn clear(phase: u32) -> Self {
        Self(vec![phase])
    }

    /// From its mask and body, or `None` if these are not those.
    pub fn from_words(words: Vec<u32>) -> Option<Self> {
        Some(Self(words)).filter(Self::is_whole)
    }

    pub fn body(&self) -> u32 {
        self.0[self.0.len() - 1]
    }

    pub fn as_clear(&self) -> Option<u32> {
        if let [phase] = self.0[..] { Some(phase) } else { None }
    }

    pub fn is_whole(&self) -> bool {
        self.0.len() == N + 1
    }

    pub fn words(&self) -> &[u32] {
        &self.0
    }

    /// `constant` plus the weighted sum of `terms`, none of which is clear.
    pub fn sum<'a>(constant: u32, terms: impl IntoIterator<Item = (i64, &'a Self)>) -> Self {
        let mut sum = vec![0; N + 1];
        sum[N] = constant;
        for (weight, term) in terms {
            for (sum, word) in sum.iter_mut().zip(&term.0) {
                *sum = sum.wrapping_add(word.wrapping_mul(weight as u32));
            }
        }
        Self(sum)
    }

    /// A block of tfhe's, with the bound that tfhe keeps on its variance, in bootstrap outputs.
    pub fn from_block(block: &Ciphertext) -> Option<(Self, f64)> {
        let fits = block.ct.as_ref().len() == N + 1
            && block.ct.ciphertext_modulus() == MODULUS
            && (block.message_modulus, block.carry_modulus)
                == (PARAMETERS.message_modulus, PARAMETERS.carry_modulus);
        let variance = (block.noise_level().get() as f64).powi(2);
        fits.then(|| (Self(block.ct.as_ref().iter().copied().map(narrow).collect()), variance))
    }

    /// As a block of tfhe's. It must be on `BLOCK_RING`, and no noisier than a bootstrap's output.
    pub fn to_block(&self, max: u64) -> Ciphertext {
        let mut words = vec![0; N + 1 - self.0.len()];
        words.extend(self.0.iter().map(|&word| u64::from(word) << 32));
        Ciphertext::new(
            LweCiphertext::from_container(words, MODULUS),
            Degree::new(max),
            if self.is_whole() { NoiseLevel::NOMINAL } else { NoiseLevel::ZERO },
            PARAMETERS.message_modulus,
            PARAMETERS.carry_modulus,
            AtomicPatternKind::Standard(PBSOrder::KeyswitchBootstrap),
        )
    }
}
