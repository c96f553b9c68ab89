//! The secret keys, and decryption.

use super::parameters::{N, PARAMETERS, SMALL, WITNESS_ROWS};
use super::switched::Switched;
use dp_plan::noise::POSITIONS;
use tfhe::core_crypto::prelude::GlweSecretKey;
use tfhe::shortint::client_key::atomic_pattern::{
    AtomicPatternClientKey, StandardAtomicPatternClientKey,
};
use zeroize::Zeroize;

/// A client key of tfhe's with the pinned parameters. tfhe wipes no secrets, so this does.
pub struct Secret(Option<tfhe::ClientKey>);

impl Secret {
    pub fn new(key: tfhe::ClientKey) -> Option<Self> {
        let secret = Self(Some(key));
        let standard = secret.standard()?;
        let is_binary =
            |key: &[u64], length| key.len() == length && key.iter().all(|&bit| bit <= 1);
        let fits = standard.parameters == PARAMETERS.into()
            && is_binary(secret.large(), N)
            && is_binary(secret.small(), SMALL);
        fits.then_some(secret)
    }

    pub fn tfhe(&self) -> &tfhe::ClientKey {
        self.0.as_ref().expect("only `drop` takes it")
    }

    fn standard(&self) -> Option<&StandardAtomicPatternClientKey> {
        let key: &tfhe::shortint::ClientKey = self.tfhe().as_ref().as_ref();
        match &key.atomic_pattern {
            AtomicPatternClientKey::Standard(standard) => Some(standard),
            _ => None,
        }
    }

    pub(super) fn large(&self) -> &[u64] {
        self.standard().map_or(&[], |key| key.large_lwe_secret_key().into_container())
    }

    pub(super) fn small(&self) -> &[u64] {
        self.standard().map_or(&[], |key| key.small_lwe_secret_key().into_container())
    }

    pub(super) fn glwe(&self) -> GlweSecretKey<&[u64]> {
        GlweSecretKey::from_container(self.large(), PARAMETERS.polynomial_size)
    }

    /// A hash that only the key's holder can compute.
    pub fn tag(&self, purpose: &str, message: &[u8]) -> [u8; 16] {
        let mut hasher = blake3::Hasher::new_derive_key(purpose);
        hasher.update(bytemuck::cast_slice(self.large())).update(message);
        let mut tag = [0; 16];
        hasher.finalize_xof().fill(&mut tag);
        hasher.zeroize();
        tag
    }

    /// The position at which a bootstrap would read it.
    pub fn position(&self, switched: &Switched) -> u32 {
        let (body, mask) =
            (switched.body() as u32, switched.mask().iter().map(|&word| word.into()));
        body.wrapping_sub(dot(mask, self.small())) % POSITIONS
    }

    /// Coefficient `index` of a GLWE kept in 16 bits.
    pub fn coefficient(&self, mask: &[u16], body: u16, index: usize) -> u16 {
        let (before, after) = mask.split_at(index + 1);
        let wrapped = after.iter().rev().map(|word| word.wrapping_neg());
        let mask = before.iter().rev().copied().chain(wrapped).map(u32::from);
        body.wrapping_sub(dot(mask, self.large()) as u16)
    }

    /// Whether these rows of a key-switching key were made from this key. Each row encrypts one
    /// bit of the large key at `2^-16`; one of another key passes with probability `2^-17`.
    pub fn made(&self, witness: &[u32]) -> bool {
        witness.len() == WITNESS_ROWS * (SMALL + 1)
            && witness.chunks_exact(SMALL + 1).zip(self.large()).all(|(row, &bit)| {
                let phase = row[SMALL].wrapping_sub(dot(row.iter().copied(), self.small()));
                (phase.wrapping_sub((bit as u32) << 16) as i32).unsigned_abs() < 1 << 14
            })
    }
}

pub(super) fn dot(mask: impl Iterator<Item = u32>, key: &[u64]) -> u32 {
    mask.zip(key).fold(0, |sum, (word, &bit)| sum.wrapping_add(word.wrapping_mul(bit as u32)))
}

impl Drop for Secret {
    fn drop(&mut self) {
        let Some(key) = self.0.take() else { return };
        if let AtomicPatternClientKey::Standard(key) =
            key.into_raw_parts().0.into_raw_parts().atomic_pattern
        {
            let (large, small, ..) = key.into_raw_parts();
            large.into_container().zeroize();
            small.into_container().zeroize();
        }
    }
}
