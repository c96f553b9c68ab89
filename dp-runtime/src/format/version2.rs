//! Format version 2. A payload is one of these types in bincode, with integers of fixed size.

use super::wire::{self, take_versioned, unreadable, unwritable, write_versioned};
use crate::base::error::{Error, Result, ensure};
use crate::base::identity::KeyId;
use crate::crypto;
use crate::crypto::evaluation::TwoBitSeeds;
use crate::crypto::server::StoredKey;
use crate::data::keys::only_simulated;
use crate::data::matches::{self, EncryptedMatches};
use crate::data::score::{self, EncryptedScore};
use crate::data::{alphabet, pack, seal, spelling, store, trail};
use bincode::Options;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

fn write(value: &impl Serialize, bytes: &mut Vec<u8>) -> Result<()> {
    bincode::options().with_fixint_encoding().serialize_into(bytes, value).map_err(unwritable)
}

fn read<'a, T: Deserialize<'a>>(payload: &'a [u8]) -> Result<T> {
    bincode::options().with_fixint_encoding().deserialize(payload).map_err(unreadable)
}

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

/// The two-bit kernel's key. It follows tfhe's key, which is in tfhe's own serialisation.
#[derive(Serialize, Deserialize)]
struct TwoBitKey<'a> {
    seeds: Vec<u128>,
    #[serde(with = "serde_bytes")]
    bodies: &'a [u8],
}

pub fn write_server_key(key: &StoredKey, bytes: &mut Vec<u8>) -> Result<()> {
    write_versioned(&key.tfhe, bytes)?;
    write(
        &key.two_bit
            .as_ref()
            .map(|key| TwoBitKey { seeds: key.seeds().to_vec(), bodies: key.bodies() }),
        bytes,
    )
}

pub fn server_key(mut payload: &[u8]) -> Result<StoredKey> {
    let tfhe = take_versioned(&mut payload)?;
    let check = |TwoBitKey { seeds, bodies }| {
        TwoBitSeeds::from_parts(seeds, bodies.to_vec())
            .ok_or_else(|| Error::damaged("its two-bit key is not whole"))
    };
    Ok(StoredKey { tfhe, two_bit: read::<Option<TwoBitKey>>(payload)?.map(check).transpose()? })
}

#[derive(Serialize, Deserialize)]
enum Seal {
    Plain([u8; 16]),
    Fixed([u8; 16]),
    Salted { nonce: [u8; 16], tag: [u8; 16] },
}

impl Seal {
    fn of(seal: seal::Seal) -> Self {
        match seal {
            seal::Seal::Plain(hash) => Self::Plain(hash),
            seal::Seal::Fixed(tag) => Self::Fixed(tag),
            seal::Seal::Salted { nonce, tag } => Self::Salted { nonce, tag },
        }
    }

    fn read(self) -> seal::Seal {
        match self {
            Self::Plain(hash) => seal::Seal::Plain(hash),
            Self::Fixed(tag) => seal::Seal::Fixed(tag),
            Self::Salted { nonce, tag } => seal::Seal::Salted { nonce, tag },
        }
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

/// The same values, under stored fields for working ones or the other way round.
fn with_fields<F: Into<G>, G, T>(values: Vec<(F, T)>) -> Vec<(G, T)> {
    values.into_iter().map(|(field, value)| (field.into(), value)).collect()
}

#[derive(Serialize, Deserialize)]
struct Record {
    score: wire::Digits,
    others: Vec<(wire::Field, wire::Digits)>,
}

impl Record {
    fn of(record: &score::Record<score::Digits>) -> Self {
        let score::Record { score, others } = record.map(wire::Digits::of);
        Self { score, others: with_fields(others) }
    }

    fn read(self) -> Result<score::Record<score::Digits>> {
        score::Record { score: self.score, others: with_fields(self.others) }
            .try_map(wire::Digits::read)
    }
}

#[derive(Serialize, Deserialize)]
struct Move {
    matrix: usize,
    branch: usize,
    is_pair: bool,
    /// A matrix, and the rows and columns back.
    from: Option<[usize; 3]>,
    question: Option<usize>,
}

impl Move {
    fn of(&dp_plan::Move { matrix, branch, is_pair, from, question }: &dp_plan::Move) -> Self {
        let from = from.map(|from| [from.state, from.up, from.left]);
        Self { matrix, branch, is_pair, from, question }
    }

    fn read(self) -> dp_plan::Move {
        let Self { matrix, branch, is_pair, from, question } = self;
        let from = from.map(|[state, up, left]| dp_plan::Read { state, up, left });
        dp_plan::Move { matrix, branch, is_pair, from, question }
    }
}

#[derive(Serialize, Deserialize)]
struct Trail {
    names: Vec<String>,
    moves: Vec<Move>,
    result: usize,
    rows: usize,
    columns: usize,
    has_one_index: bool,
    ring: u32,
    answers: wire::Positions,
}

impl Trail {
    fn of(trail::Trail { map, ring, answers }: &trail::Trail) -> Self {
        let trail::Map { names, moves, result, rows, columns, has_one_index } = map.clone();
        let (moves, answers) = (moves.iter().map(Move::of).collect(), wire::Positions::of(answers));
        Self { names, moves, result, rows, columns, has_one_index, ring: *ring, answers }
    }

    fn read(self) -> Result<trail::Trail> {
        let Self { names, moves, result, rows, columns, has_one_index, ring, answers } = self;
        let moves = moves.into_iter().map(Move::read).collect();
        let map = trail::Map { names, moves, result, rows, columns, has_one_index };
        Ok(trail::Trail { map, ring, answers: answers.read()? })
    }
}

#[derive(Serialize, Deserialize)]
struct Score {
    origin: wire::Origin,
    values: Record,
    has_value: bool,
    cutoff: Option<i64>,
    trail: Option<Trail>,
}

pub fn write_score(score: &EncryptedScore, bytes: &mut Vec<u8>) -> Result<()> {
    let stored = Score {
        origin: (&score.origin).into(),
        values: Record::of(&score.values),
        has_value: score.telling.has_value,
        cutoff: score.telling.cutoff,
        trail: score.trail.as_ref().map(Trail::of),
    };
    write(&stored, bytes)
}

pub fn score(payload: &[u8]) -> Result<EncryptedScore> {
    let Score { origin, values, has_value, cutoff, trail } = read(payload)?;
    let values = values.read()?;
    Ok(EncryptedScore {
        origin: origin.into(),
        known_range: values.score.range,
        values,
        telling: score::Telling { has_value, cutoff },
        trail: trail.map(Trail::read).transpose()?,
    })
}

#[derive(Serialize, Deserialize)]
struct Packed {
    low: i64,
    base: u32,
    digits: u32,
    rows: u32,
    /// Each pack's mask and body.
    packs: Vec<(Vec<u16>, Vec<u16>)>,
}

impl Packed {
    fn of(packed: &pack::Packed) -> Self {
        let pack::Layout { low, base, digits, rows } = packed.layout;
        let packs = packed.packs.iter().map(|pack| (pack.mask.clone(), pack.body.clone()));
        Self { low, base, digits, rows, packs: packs.collect() }
    }

    fn read(self) -> pack::Packed {
        let Self { low, base, digits, rows, packs } = self;
        let packs = packs.into_iter().map(|(mask, body)| pack::Pack { mask, body }).collect();
        pack::Packed { layout: pack::Layout { low, base, digits, rows }, packs }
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
