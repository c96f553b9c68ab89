//! The result of a search.

use super::alphabet::Alphabet;
use super::keys::Origin;
use super::options::Reveal;
use super::pack::Packed;
use super::score::{Digits, Field, Record, Tags};
use super::seal::Seal;
use crate::base::error::{Result, ensure};
use crate::base::limit::Limit;
use std::fmt;
use std::ops::Range;

/// The encrypted result of a search, or one shard's part of it.
#[derive(Clone)]
pub struct EncryptedMatches {
    pub(crate) origin: Origin,
    pub(crate) entries: u64,
    pub(crate) cutoff: Option<i64>,
    pub(crate) reveal: Reveal,
    pub(crate) shard: Option<Shard>,
    pub(crate) content: Content,
}

/// The decrypted result of a search.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Matches {
    /// The entries in the list.
    pub entries: usize,
    /// Whether any entry is within the cutoff.
    pub any: bool,
    /// The entries within the cutoff, or without one all whose result is finite: lowest score
    /// first, then by index. Empty under [`Reveal::Any`].
    pub matches: Vec<Match>,
}

/// One entry that a search found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// Its place in the list, from 0.
    pub index: usize,
    /// Its result, under [`Reveal::Score`].
    pub score: Option<i64>,
    /// Where the result has a position, as in [`Outcome::end`](crate::Outcome::end).
    pub end: Option<usize>,
    /// Likewise, as in [`Outcome::end_in_first`](crate::Outcome::end_in_first).
    pub end_in_first: Option<usize>,
    /// Under [`Options::mirror`](crate::Options::mirror), whether the mirror image was better.
    pub mirrored: Option<bool>,
}

/// What `merge` needs of a part. It stays with the server.
#[derive(Clone)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
    /// A hash of the recurrence, the options, the query and the list.
    pub search: [u8; 32],
    /// Parts of format version 1 do not say.
    pub method: Option<String>,
}

/// The rows of shard `index` of `count`, which counts from 1.
pub(crate) fn rows_of_shard(entries: u64, index: u64, count: u64) -> Range<u64> {
    (index - 1) * entries / count..index * entries / count
}

#[derive(Clone)]
pub(crate) enum Content {
    Any(Digits),
    Rows(Listing),
}

#[derive(Clone)]
pub(crate) struct Listing {
    pub alphabet: Alphabet,
    pub seal: SentSeal,
    /// What each row holds beside its score.
    pub tags: Tags,
    pub blocks: Vec<Block>,
}

/// The seal of the list that was searched.
#[derive(Clone)]
pub(crate) enum SentSeal {
    /// As format version 1 sent it.
    Open(Seal),
    /// Its bytes, one to a row.
    Encrypted(Packed),
}

/// A run of rows. Each has its values in `singles`, or else [joined](Tags::join) in `packed`.
#[derive(Clone)]
pub(crate) struct Block {
    pub rows: u32,
    pub packed: Option<Packed>,
    /// In order of their rows.
    pub singles: Vec<(u32, Record<Digits>)>,
}

impl Block {
    fn validate(&self) -> Result<()> {
        let in_order = self.singles.is_sorted_by(|first, second| first.0 < second.0)
            && self.singles.iter().all(|(row, _)| *row < self.rows);
        let has_every_row = match &self.packed {
            Some(packed) => packed.holds(self.rows as usize),
            None => self.singles.len() == self.rows as usize,
        };
        ensure(in_order && has_every_row, "rows")?;
        self.singles.iter().flat_map(|(_, record)| record.values()).try_for_each(Digits::validate)
    }
}

impl EncryptedMatches {
    /// The entries in the whole list.
    pub fn entries(&self) -> usize {
        self.entries as usize
    }

    /// What it reveals.
    pub fn reveal(&self) -> Reveal {
        self.reveal
    }

    /// The cutoff of the search.
    pub fn cutoff(&self) -> Option<i64> {
        self.cutoff
    }

    /// Which shard it is, and of how many, unless it is a whole result.
    pub fn shard(&self) -> Option<(usize, usize)> {
        self.shard.as_ref().map(|shard| (shard.index as usize, shard.count as usize))
    }

    /// The alphabet of the search, unless the result is a single bit.
    pub fn alphabet(&self) -> Option<&Alphabet> {
        if let Content::Rows(listing) = &self.content { Some(&listing.alphabet) } else { None }
    }

    /// Whether each match has a position.
    pub fn has_ends(&self) -> bool {
        matches!(&self.content, Content::Rows(listing) if listing.tags.has(Field::Column))
    }

    /// Whether each match says if the mirror image was better.
    pub fn has_mirrors(&self) -> bool {
        matches!(&self.content, Content::Rows(listing) if listing.tags.has(Field::Mirrored))
    }

    /// For a shard's part, the declaration that computed it and whether it was held to the grid.
    /// Parts that differ in this still merge, as their results are the same.
    pub fn method(&self) -> Option<&str> {
        self.shard.as_ref()?.method.as_deref()
    }

    pub(crate) fn validate(&self) -> Result<()> {
        Limit::ENTRIES.check(self.entries)?;
        let (index, count) = self.shard.as_ref().map_or((1, 1), |shard| (shard.index, shard.count));
        ensure((1..=count).contains(&index) && count <= Limit::SHARDS.most, "shard numbers")?;
        let is_any = matches!(self.content, Content::Any(_));
        ensure(is_any == (self.reveal == Reveal::Any), "options and content")?;
        match &self.content {
            Content::Any(digits) => {
                digits.validate()?;
                ensure(digits.is_bit(), "bounds")
            }
            Content::Rows(listing) => listing.validate(rows_of_shard(self.entries, index, count)),
        }
    }
}

impl Listing {
    fn validate(&self, expected: Range<u64>) -> Result<()> {
        self.blocks.iter().try_for_each(Block::validate)?;
        let has_tags = |(_, record): &(u32, Record<Digits>)| {
            record.others.iter().map(|own| own.0).eq(self.tags.0.iter().map(|own| own.0))
        };
        let mut singles = self.blocks.iter().flat_map(|block| &block.singles);
        ensure(self.tags.are_sound() && singles.all(has_tags), "rows and fields")?;
        if let SentSeal::Encrypted(packed) = &self.seal {
            ensure(packed.holds(Seal::BYTES), "seal and size")?;
        }
        let rows: u64 = self.blocks.iter().map(|block| u64::from(block.rows)).sum();
        ensure(rows == expected.end - expected.start, "rows and entries")
    }
}

impl fmt::Debug for EncryptedMatches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EncryptedMatches")
            .field("entries", &self.entries)
            .field("reveal", &self.reveal)
            .field("shard", &self.shard())
            .finish_non_exhaustive()
    }
}
