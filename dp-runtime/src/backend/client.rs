//! The client's edges: encrypting codes, and reading phases.

use crate::base::identity::KeyId;
use crate::crypto::{N, Seeded, Switched};
use crate::data::encoding::Form;
use crate::data::keys::ClientKey;
use crate::data::pack::{Layout, Pack};
use crate::data::seal::{Digest, Seal};
use crate::data::store::{Contents, DIGITS_A_SEED, Store};
use rayon::prelude::*;
use zeroize::Zeroizing;

/// Whoever encrypts and decrypts.
pub trait Client {
    fn key(&self) -> KeyId;
    /// Whether these rows of a key-switching key were made from its key.
    fn made(&self, witness: &[u32]) -> bool;
    /// The bytes that a store of this shape takes.
    fn size(&self, store: &Store) -> u64;
    /// The contents of a store of this shape.
    fn encrypt(&self, store: &Store, codes: &[u32]) -> Contents;
    fn seal(&self, digest: &Digest) -> Seal;
    /// The position at which a bootstrap would read a digit.
    fn position(&self, digit: &Switched) -> u32;
    /// The phase of one digit of a pack, in 16 bits.
    fn coefficient(&self, layout: Layout, pack: &Pack, index: usize) -> u16;
}

impl Client for ClientKey {
    fn key(&self) -> KeyId {
        self.id()
    }

    fn made(&self, witness: &[u32]) -> bool {
        self.secret.made(witness)
    }

    fn size(&self, store: &Store) -> u64 {
        8 * store.words() as u64
    }

    fn encrypt(&self, store: &Store, codes: &[u32]) -> Contents {
        let (bits, secret) = (store.alphabet.bits(), &self.secret);
        Contents::Seeded(match store.form {
            Form::Selectors => {
                let selectors = |code: &u32| {
                    let word = store.spelling.word(*code);
                    (0..store.spelling.selectors())
                        .map(move |index| Seeded::selector(word >> index & 1 == 1, secret))
                };
                codes.par_iter().flat_map_iter(selectors).collect()
            }
            Form::Packed => {
                let hot = |(window, &code): (usize, &u32)| (window << bits) + code as usize;
                let pack =
                    |codes: &[u32]| Seeded::one_hot(codes.iter().enumerate().map(hot), secret);
                codes.par_chunks(N >> bits).map(pack).collect()
            }
            Form::Compact(method) => {
                let fields = method.digits(bits);
                let mut digits = Zeroizing::new(Vec::with_capacity(codes.len() * fields.len()));
                for &code in codes {
                    digits.extend(fields.iter().map(|field| field.of(code)));
                }
                digits
                    .par_chunks(DIGITS_A_SEED)
                    .map(|digits| Seeded::digits(digits, secret))
                    .collect()
            }
        })
    }

    fn seal(&self, digest: &Digest) -> Seal {
        Seal::fresh(digest, &self.secret)
    }

    fn position(&self, digit: &Switched) -> u32 {
        self.secret.position(digit)
    }

    fn coefficient(&self, layout: Layout, pack: &Pack, index: usize) -> u16 {
        self.secret.coefficient(&pack.mask, pack.body[index], index * layout.spacing as usize)
    }
}

/// Keeps codes in the clear, and reads bodies as phases.
pub struct SimulatedClient;

impl Client for SimulatedClient {
    fn key(&self) -> KeyId {
        KeyId::SIMULATED
    }

    fn made(&self, _: &[u32]) -> bool {
        false
    }

    fn size(&self, store: &Store) -> u64 {
        4 * store.symbols() as u64
    }

    fn encrypt(&self, _: &Store, codes: &[u32]) -> Contents {
        Contents::Clear(codes.to_vec())
    }

    fn seal(&self, digest: &Digest) -> Seal {
        Seal::plain(digest)
    }

    fn position(&self, digit: &Switched) -> u32 {
        digit.body() as u32
    }

    fn coefficient(&self, _: Layout, pack: &Pack, index: usize) -> u16 {
        pack.body[index]
    }
}
