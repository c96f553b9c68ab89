//! Format version 1, which is only read. A payload is one value in tfhe's versioned serialisation.

#![allow(dead_code, reason = "tfhe reads each list of versions through its derive alone")]

use super::wire::{self, read_versioned};
use crate::base::error::{Error, Result};
use crate::base::identity::KeyId;
use crate::base::kind::FileKind;
use crate::crypto::server::StoredKey;
use crate::crypto::{self, CompressionSeed};
use crate::data::matches::{self, EncryptedMatches, SentSeal};
use crate::data::score::{EncryptedScore, Record, Tags, Telling};
use crate::data::seal::Seal;
use crate::data::spelling::Spelling;
use crate::data::{pack, store};
use serde::{Deserialize, Serialize};
use tfhe::named::Named;
use tfhe_versionable::{NotVersioned, Versionize, VersionsDispatch};

pub fn server_key(payload: &[u8]) -> Result<StoredKey> {
    Ok(StoredKey { tfhe: read_versioned(payload)?, two_bit: None })
}

#[derive(Serialize, Deserialize, Versionize)]
#[versionize(StoreVersions)]
struct Store {
    key: Key,
    alphabet: wire::Alphabet,
    form: wire::Form,
    padding: wire::Padding,
    lengths: Vec<u32>,
    seal: [u8; 16],
    seeded: Vec<Seeded>,
    unseeded: Unseeded,
    preprocessed: Option<wire::Preprocessed>,
}

#[derive(VersionsDispatch)]
enum StoreVersions {
    V0(Store),
}

impl Named for Store {
    const NAME: &'static str = "dp_runtime::Store";
}

#[derive(Clone, Serialize, Deserialize, NotVersioned)]
struct Key([u8; 16]);

#[derive(Serialize, Deserialize, Versionize)]
#[versionize(SeededVersions)]
struct Seeded {
    seed: CompressionSeed,
    bodies: Vec<u64>,
}

#[derive(VersionsDispatch)]
enum SeededVersions {
    V0(Seeded),
}

#[derive(Clone, Serialize, Deserialize, NotVersioned)]
enum Unseeded {
    None,
    Digits(wire::Ciphertexts),
}

/// A text's seal shows when two texts are equal, and nothing needs it, so it is dropped.
pub fn store(payload: &[u8], kind: FileKind) -> Result<store::Store> {
    let stored: Store = read_versioned(payload)?;
    let seeded = |Seeded { seed, bodies }| {
        crypto::Seeded::from_tfhe_parts(&seed, bodies)
            .ok_or_else(|| Error::damaged("a seed is of an unknown kind"))
    };
    let contents = match stored.unseeded {
        Unseeded::None => {
            store::Contents::Seeded(stored.seeded.into_iter().map(seeded).collect::<Result<_>>()?)
        }
        Unseeded::Digits(digits) => store::Contents::Imported(digits.read()?),
    };
    let alphabet = stored.alphabet.read()?;
    Ok(store::Store {
        key: KeyId(stored.key.0),
        spelling: Spelling::plain(&alphabet),
        alphabet,
        form: stored.form.into(),
        padding: stored.padding.into(),
        lengths: stored.lengths,
        seal: (kind == FileKind::List).then_some(Seal::Fixed(stored.seal)),
        contents,
        preprocessed: stored.preprocessed.map(wire::Preprocessed::read).transpose()?,
    })
}

#[derive(Serialize, Deserialize, Versionize)]
#[versionize(ScoreVersions)]
struct Score {
    origin: wire::Origin,
    digits: wire::Digits,
}

#[derive(VersionsDispatch)]
enum ScoreVersions {
    V0(Score),
}

impl Named for Score {
    const NAME: &'static str = "dp_runtime::Score";
}

pub fn score(payload: &[u8]) -> Result<EncryptedScore> {
    let Score { origin, digits } = read_versioned(payload)?;
    let score = digits.read()?;
    Ok(EncryptedScore {
        origin: origin.into(),
        known_range: score.range,
        values: Record::of_score(score),
        telling: Telling::PLAIN,
        trail: None,
    })
}

#[derive(Serialize, Deserialize, Versionize)]
#[versionize(MatchesVersions)]
struct Matches {
    origin: wire::Origin,
    entries: u64,
    cutoff: Option<i64>,
    reveal: wire::Reveal,
    shard: Option<Shard>,
    content: Content,
}

#[derive(VersionsDispatch)]
enum MatchesVersions {
    V0(Matches),
}

impl Named for Matches {
    const NAME: &'static str = "dp_runtime::Matches";
}

#[derive(Clone, Serialize, Deserialize, NotVersioned)]
struct Shard {
    index: u64,
    count: u64,
    search: [u8; 32],
}

#[derive(Clone, Serialize, Deserialize, NotVersioned)]
enum Content {
    Any(wire::Digits),
    Rows { alphabet: wire::Alphabet, seal: [u8; 16], sealed_by_client: bool, blocks: Vec<Block> },
}

#[derive(Clone, Serialize, Deserialize)]
struct Block {
    rows: u32,
    packed: Option<Packed>,
    singles: Vec<(u32, wire::Digits)>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Packed {
    low: i64,
    ring: u32,
    rows_a_pack: u32,
    packs: Vec<(Vec<u16>, Vec<u16>)>,
}

impl Packed {
    fn read(self) -> pack::Packed {
        let layout = pack::Layout {
            low: self.low,
            base: self.ring,
            digits: 1,
            rows: self.rows_a_pack,
            spacing: 1,
        };
        let packs = self.packs.into_iter().map(|(mask, body)| pack::Pack { mask, body });
        pack::Packed { layout, packs: packs.collect() }
    }
}

impl Block {
    fn read(self) -> Result<matches::Block> {
        let single =
            |(row, digits): (u32, wire::Digits)| Ok((row, Record::of_score(digits.read()?)));
        let singles = self.singles.into_iter().map(single).collect::<Result<_>>()?;
        Ok(matches::Block { rows: self.rows, packed: self.packed.map(Packed::read), singles })
    }
}

pub fn matches(payload: &[u8]) -> Result<EncryptedMatches> {
    let Matches { origin, entries, cutoff, reveal, shard, content } = read_versioned(payload)?;
    let content = match content {
        Content::Any(digits) => matches::Content::Any(digits.read()?),
        Content::Rows { alphabet, seal, sealed_by_client, blocks } => {
            matches::Content::Rows(matches::Listing {
                alphabet: alphabet.read()?,
                seal: SentSeal::Open(if sealed_by_client {
                    Seal::Fixed(seal)
                } else {
                    Seal::Plain(seal)
                }),
                tags: Tags::default(),
                blocks: blocks.into_iter().map(Block::read).collect::<Result<_>>()?,
            })
        }
    };
    let shard = shard.map(|Shard { index, count, search }| matches::Shard {
        index,
        count,
        search,
        method: None,
    });
    Ok(EncryptedMatches {
        origin: origin.into(),
        entries,
        cutoff,
        reveal: reveal.into(),
        shard,
        content,
    })
}
