//! The result of a search.

use super::encoding::{read, write};
use super::score::{Record, with_fields};
use super::seal::Seal;
use crate::base::error::Result;
use crate::data::matches::{self, EncryptedMatches};
use crate::data::{pack, score};
use crate::format::wire;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Packed {
    low: i64,
    base: u32,
    digits: u32,
    rows: u32,
    spacing: u32,
    /// Each pack's mask and body.
    packs: Vec<(Vec<u16>, Vec<u16>)>,
}

impl Packed {
    fn of(packed: &pack::Packed) -> Self {
        let pack::Layout { low, base, digits, rows, spacing } = packed.layout;
        let packs = packed.packs.iter().map(|pack| (pack.mask.clone(), pack.body.clone()));
        Self { low, base, digits, rows, spacing, packs: packs.collect() }
    }

    fn read(self) -> pack::Packed {
        let Self { low, base, digits, rows, spacing, packs } = self;
        let packs = packs.into_iter().map(|(mask, body)| pack::Pack { mask, body }).collect();
        pack::Packed { layout: pack::Layout { low, base, digits, rows, spacing }, packs }
    }
}

#[derive(Serialize, Deserialize)]
struct Block {
    rows: u32,
    packed: Option<Packed>,
    singles: Vec<(u32, Record)>,
}

impl Block {
    fn of(block: &matches::Block) -> Self {
        let singles =
            block.singles.iter().map(|(row, record)| (*row, Record::of(record))).collect();
        Self { rows: block.rows, packed: block.packed.as_ref().map(Packed::of), singles }
    }

    fn read(self) -> Result<matches::Block> {
        let single = |(row, record): (u32, Record)| Ok((row, record.read()?));
        let singles = self.singles.into_iter().map(single).collect::<Result<_>>()?;
        Ok(matches::Block { rows: self.rows, packed: self.packed.map(Packed::read), singles })
    }
}

#[derive(Serialize, Deserialize)]
enum SentSeal {
    /// Only where a result of version 1 was merged or saved again.
    Open(Seal),
    Encrypted(Packed),
}

#[derive(Serialize, Deserialize)]
enum Content {
    Any(wire::Digits),
    Rows {
        alphabet: wire::Alphabet,
        seal: SentSeal,
        tags: Vec<(wire::Field, i64)>,
        blocks: Vec<Block>,
    },
}

impl Content {
    fn of(content: &matches::Content) -> Self {
        let listing = match content {
            matches::Content::Any(digits) => return Self::Any(wire::Digits::of(digits)),
            matches::Content::Rows(listing) => listing,
        };
        let seal = match &listing.seal {
            matches::SentSeal::Open(seal) => SentSeal::Open(Seal::of(*seal)),
            matches::SentSeal::Encrypted(packed) => SentSeal::Encrypted(Packed::of(packed)),
        };
        let blocks = listing.blocks.iter().map(Block::of).collect();
        let tags = with_fields(listing.tags.0.clone());
        Self::Rows { alphabet: (&listing.alphabet).into(), seal, tags, blocks }
    }

    fn read(self) -> Result<matches::Content> {
        let (alphabet, seal, tags, blocks) = match self {
            Self::Any(digits) => return digits.read().map(matches::Content::Any),
            Self::Rows { alphabet, seal, tags, blocks } => (alphabet.read()?, seal, tags, blocks),
        };
        let seal = match seal {
            SentSeal::Open(seal) => matches::SentSeal::Open(seal.read()),
            SentSeal::Encrypted(packed) => matches::SentSeal::Encrypted(packed.read()),
        };
        let blocks = blocks.into_iter().map(Block::read).collect::<Result<_>>()?;
        let tags = score::Tags(with_fields(tags));
        Ok(matches::Content::Rows(matches::Listing { alphabet, seal, tags, blocks }))
    }
}

#[derive(Serialize, Deserialize)]
struct Shard {
    index: u64,
    count: u64,
    search: [u8; 32],
    method: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Matches {
    origin: wire::Origin,
    entries: u64,
    cutoff: Option<i64>,
    reveal: wire::Reveal,
    shard: Option<Shard>,
    content: Content,
}

pub fn write_matches(matches: &EncryptedMatches, bytes: &mut Vec<u8>) -> Result<()> {
    let shard =
        |matches::Shard { index, count, search, method }| Shard { index, count, search, method };
    let stored = Matches {
        origin: (&matches.origin).into(),
        entries: matches.entries,
        cutoff: matches.cutoff,
        reveal: matches.reveal.into(),
        shard: matches.shard.clone().map(shard),
        content: Content::of(&matches.content),
    };
    write(&stored, bytes)
}

pub fn matches(payload: &[u8]) -> Result<EncryptedMatches> {
    let Matches { origin, entries, cutoff, reveal, shard, content } = read(payload)?;
    let shard = shard.map(|Shard { index, count, search, method }| matches::Shard {
        index,
        count,
        search,
        method,
    });
    let (origin, reveal, content) = (origin.into(), reveal.into(), content.read()?);
    Ok(EncryptedMatches { origin, entries, cutoff, reveal, shard, content })
}
