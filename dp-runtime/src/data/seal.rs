//! How a key's holder can make sure which list was searched, while nobody else can.

use super::alphabet::{Alphabet, Clear, Strangers};
use crate::base::error::Result;
use crate::crypto::{Secret, random};
use zeroize::Zeroize;

/// Hashes the codes of rows. The same rows give the same digest wherever they are read.
#[derive(Default)]
pub struct Digest(blake3::Hasher);

impl Digest {
    /// No string is this long, so it marks a form that belongs to the row before.
    const FURTHER_FORM: u64 = 1 << 63;
    /// Nor this long.
    const MISSING_ROW: u64 = 1 << 62;

    pub fn add_row(&mut self, forms: &[Clear], alphabet: &Alphabet) -> Result<()> {
        if forms.is_empty() {
            self.0.update(&Self::MISSING_ROW.to_le_bytes());
        }
        for (index, &form) in forms.iter().enumerate() {
            let codes = alphabet.encode(form, Strangers::Unknown)?;
            let mark = if index == 0 { 0 } else { Self::FURTHER_FORM };
            self.0.update(&(codes.len() as u64 | mark).to_le_bytes());
            for code in codes.iter() {
                self.0.update(&code.to_le_bytes());
            }
        }
        Ok(())
    }

    pub fn finish(&self) -> [u8; 32] {
        self.0.finalize().into()
    }
}

impl Drop for Digest {
    fn drop(&mut self) {
        self.0.zeroize();
    }
}

/// Stands for the rows of a list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Seal {
    /// The start of a clear list's digest. Anyone can test a guess against it, so a result holds
    /// it only encrypted.
    Plain([u8; 16]),
    /// A keyed hash of the digest, from format version 1. It is the same for equal lists.
    Fixed([u8; 16]),
    /// A keyed hash of a nonce and the digest, which is new at each encryption.
    Salted { nonce: [u8; 16], tag: [u8; 16] },
}

impl Seal {
    /// The size of [`Self::to_bytes`].
    pub const BYTES: usize = 33;

    pub fn plain(digest: &Digest) -> Self {
        let hash = digest.finish();
        Self::Plain(std::array::from_fn(|index| hash[index]))
    }

    pub fn fresh(digest: &Digest, secret: &Secret) -> Self {
        Self::salted(random::bytes(), digest, secret)
    }

    fn salted(nonce: [u8; 16], digest: &Digest, secret: &Secret) -> Self {
        let message = [&nonce[..], &digest.finish()].concat();
        Self::Salted { nonce, tag: secret.tag("dp-runtime 2026 salted list seal", &message) }
    }

    /// Whether it stands for the rows with this digest.
    pub fn is_of(self, digest: &Digest, secret: &Secret) -> bool {
        self == match self {
            Self::Plain(_) => Self::plain(digest),
            Self::Fixed(_) => {
                Self::Fixed(secret.tag("dp-runtime 2026 list seal", &digest.finish()))
            }
            Self::Salted { nonce, .. } => Self::salted(nonce, digest, secret),
        }
    }

    /// The message that a result encrypts: a kind, a nonce and a hash.
    pub fn to_bytes(self) -> Vec<u8> {
        let (kind, nonce, hash) = match self {
            Self::Plain(hash) => (0, [0; 16], hash),
            Self::Fixed(tag) => (1, [0; 16], tag),
            Self::Salted { nonce, tag } => (2, nonce, tag),
        };
        [&[kind][..], &nonce, &hash].concat()
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (kind, rest) = bytes.split_first()?;
        let (&nonce, hash) = rest.split_first_chunk()?;
        let hash = hash.try_into().ok()?;
        match kind {
            0 => Some(Self::Plain(hash)),
            1 => Some(Self::Fixed(hash)),
            2 => Some(Self::Salted { nonce, tag: hash }),
            _ => None,
        }
    }
}
