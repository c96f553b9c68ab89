//! Ciphertexts under the large key.

use super::parameters::{MODULUS, N, PARAMETERS};
use super::torus::narrow;
use tfhe::core_crypto::prelude::LweCiphertext;
use tfhe::shortint::ciphertext::{Degree, NoiseLevel};
use tfhe::shortint::{AtomicPatternKind, Ciphertext, PBSOrder};

/// An LWE ciphertext under the large key: the mask, then the body. With no mask it is a clear
/// phase, which is what constants and the simulator's values are.
#[derive(Clone)]
pub struct Lwe(pub(super) Vec<u32>);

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
