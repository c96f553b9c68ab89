//! An encrypted text or list.

use super::encoding::{read, write};
use super::seal::Seal;
use crate::base::error::{Error, Result, ensure};
use crate::base::identity::KeyId;
use crate::crypto;
use crate::data::keys::only_simulated;
use crate::data::{alphabet, spelling, store};
use crate::format::wire;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// A seed, and the top 48 bits of each body. The rounding has a sixteenth of the noise's variance.
#[derive(Serialize, Deserialize)]
struct Seeded<'a> {
    seed: u128,
    #[serde(borrow, with = "serde_bytes")]
    bodies: Cow<'a, [u8]>,
}

impl Seeded<'_> {
    const WORD: usize = 6;

    fn of(seed: u128, words: &[u64]) -> Self {
        let mut bodies = Vec::with_capacity(words.len() * Self::WORD);
        for word in words {
            // Ties go to even, so that the rounding has no bias.
            let rounded = word.wrapping_add(0x7fff + (word >> 16 & 1));
            bodies.extend(&rounded.to_le_bytes()[8 - Self::WORD..]);
        }
        Self { seed, bodies: bodies.into() }
    }

    fn words(&self) -> Result<Vec<u64>> {
        let (words, rest) = self.bodies.as_chunks::<{ Seeded::WORD }>();
        let widen = |top: &[u8; Seeded::WORD]| {
            let mut word = [0; 8];
            word[8 - Self::WORD..].copy_from_slice(top);
            u64::from_le_bytes(word)
        };
        ensure(rest.is_empty(), "words and bytes").map(|()| words.iter().map(widen).collect())
    }
}

#[derive(Serialize, Deserialize)]
struct Spelling {
    groups: u32,
    width: u32,
    frequent: Vec<u32>,
}

impl Spelling {
    fn of(spelling: &spelling::Spelling) -> Self {
        Self { groups: spelling.groups, width: spelling.width, frequent: spelling.frequent.clone() }
    }

    fn read(self, alphabet: &alphabet::Alphabet) -> Result<spelling::Spelling> {
        spelling::Spelling::new(alphabet, self.groups, self.width, self.frequent)
            .ok_or_else(|| Error::damaged("its selectors cannot spell its alphabet"))
    }
}

#[derive(Serialize, Deserialize)]
struct Store<'a> {
    key: [u8; 16],
    alphabet: wire::Alphabet,
    form: wire::Form,
    spelling: Spelling,
    padding: wire::Padding,
    lengths: Vec<u32>,
    seal: Option<Seal>,
    #[serde(borrow)]
    contents: Contents<'a>,
    preprocessed: Option<wire::Preprocessed>,
}

#[derive(Serialize, Deserialize)]
enum Contents<'a> {
    Seeded(#[serde(borrow)] Vec<Seeded<'a>>),
    Imported(wire::Ciphertexts),
}

pub fn write_store(store: &store::Store, bytes: &mut Vec<u8>) -> Result<()> {
    let seeded = |chunk: &crypto::Seeded| Seeded::of(chunk.seed(), chunk.bodies());
    let contents = match &store.contents {
        store::Contents::Seeded(chunks) => Contents::Seeded(chunks.iter().map(seeded).collect()),
        store::Contents::Imported(digits) => Contents::Imported(wire::Ciphertexts::of(digits)),
        store::Contents::Clear(_) => return Err(only_simulated()),
    };
    let stored = Store {
        key: store.key.0,
        alphabet: (&store.alphabet).into(),
        form: store.form.into(),
        spelling: Spelling::of(&store.spelling),
        padding: store.padding.into(),
        lengths: store.lengths.clone(),
        seal: store.seal.map(Seal::of),
        contents,
        preprocessed: store.preprocessed.as_ref().map(wire::Preprocessed::of),
    };
    write(&stored, bytes)
}

pub fn store(payload: &[u8]) -> Result<store::Store> {
    let stored: Store = read(payload)?;
    let seeded =
        |chunk: &Seeded| Ok::<_, Error>(crypto::Seeded::from_parts(chunk.seed, chunk.words()?));
    let contents = match stored.contents {
        Contents::Seeded(chunks) => {
            store::Contents::Seeded(chunks.iter().map(seeded).collect::<Result<_>>()?)
        }
        Contents::Imported(digits) => store::Contents::Imported(digits.read()?),
    };
    let alphabet = stored.alphabet.read()?;
    Ok(store::Store {
        key: KeyId(stored.key),
        spelling: stored.spelling.read(&alphabet)?,
        alphabet,
        form: stored.form.into(),
        padding: stored.padding.into(),
        lengths: stored.lengths,
        seal: stored.seal.map(Seal::read),
        contents,
        preprocessed: stored.preprocessed.map(wire::Preprocessed::read).transpose()?,
    })
}
