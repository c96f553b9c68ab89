//! The result of a search.

mod merge;
mod pack;

pub(crate) use pack::Layout;

use crate::alphabet::Alphabet;
use crate::error::{Error, Limit, Result, ensure};
use crate::keys::Origin;
use crate::score::{Digits, impossible};
use crate::store::Digest;
use crate::{ClientKey, List, Reveal};
use pack::Packed;
use serde::{Deserialize, Serialize};
use std::fmt;
use tfhe_versionable::NotVersioned;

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
    /// The entries within the cutoff, or all without one: lowest score first, then by index.
    /// Empty under [`Reveal::Any`].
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
}

#[derive(Clone, Copy, Serialize, Deserialize, NotVersioned)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
    /// A hash of the recurrence, the options, the query and the list.
    pub search: [u8; 32],
}

impl Shard {
    const WHOLE: Self = Self { index: 1, count: 1, search: [0; 32] };
}

#[derive(Clone, Serialize, Deserialize, NotVersioned)]
pub(crate) enum Content {
    Any(Digits),
    Rows(Listing),
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Listing {
    pub alphabet: Alphabet,
    /// A hash of the list, by which someone who holds it can make sure it is the one searched.
    pub seal: [u8; 16],
    pub sealed_by_client: bool,
    pub blocks: Vec<Block>,
}

/// A run of rows. Each has its value in `singles`, or else in `packed`.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Block {
    pub rows: u32,
    pub packed: Option<Packed>,
    /// In order of their rows.
    pub singles: Vec<(u32, Digits)>,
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
        self.shard.map(|shard| (shard.index as usize, shard.count as usize))
    }

    /// The alphabet of the search, unless the result is a single bit.
    pub fn alphabet(&self) -> Option<&Alphabet> {
        if let Content::Rows(listing) = &self.content { Some(&listing.alphabet) } else { None }
    }

    /// Whether `list`, in the clear, is the list that was searched, entry for entry. Check this
    /// before you show an entry's text beside its result.
    pub fn is_of_list<'t>(&self, client: &ClientKey, list: impl Into<List<'t>>) -> Result<bool> {
        let Content::Rows(listing) = &self.content else { return Ok(false) };
        let mut digest = Digest::default();
        for &entry in list.into().as_clear()? {
            digest.add(&listing.alphabet.encode(entry, false)?);
        }
        let is_fixed_seal = digest.seal(listing.sealed_by_client.then_some(client)) == listing.seal;
        Ok(is_fixed_seal || digest.is_in(listing.seal, client))
    }

    pub(crate) fn decrypt(&self, client: Option<&ClientKey>) -> Result<Matches> {
        self.origin.check(client)?;
        if let Some((index, count)) = self.shard() {
            return Err(Error::unsupported(
                format!("this is only shard {index} of {count}"),
                "merge all the shards first",
            ));
        }
        let entries = self.entries();
        let listing = match &self.content {
            Content::Any(digits) => {
                return Ok(Matches {
                    entries,
                    any: digits.decrypt(client)? == 1,
                    matches: Vec::new(),
                });
            }
            Content::Rows(listing) => listing,
        };
        let (mut matches, mut first) = (Vec::new(), 0);
        for block in &listing.blocks {
            let mut singles = block.singles.iter().peekable();
            for row in 0..block.rows {
                let value = match (singles.next_if(|single| single.0 == row), &block.packed) {
                    (Some((_, digits)), _) => digits.decrypt(client)?,
                    (None, packed) => {
                        packed.as_ref().ok_or_else(impossible)?.value(row as usize, client)
                    }
                };
                let (is_match, score) = match self.reveal {
                    Reveal::Score => {
                        (self.cutoff.is_none_or(|cutoff| value <= cutoff), Some(value))
                    }
                    _ => (value == 1, None),
                };
                matches.extend(is_match.then_some(Match { index: first + row as usize, score }));
            }
            first += block.rows as usize;
        }
        matches.sort_by_key(|found| (found.score, found.index));
        Ok(Matches { entries, any: !matches.is_empty(), matches })
    }

    pub(crate) fn validate(&self) -> Result<()> {
        Limit::ENTRIES.check(self.entries)?;
        let Shard { index, count, .. } = self.shard.unwrap_or(Shard::WHOLE);
        ensure((1..=count).contains(&index) && count <= Limit::ENTRIES.most, "shard numbers")?;
        ensure(
            matches!(self.content, Content::Any(_)) == (self.reveal == Reveal::Any),
            "options and content",
        )?;
        let listing = match &self.content {
            Content::Any(digits) => {
                return digits.validate().and_then(|()| ensure(digits.is_bit(), "bounds"));
            }
            Content::Rows(listing) => listing,
        };
        for block in &listing.blocks {
            let (rows, singles) = (block.rows as usize, &block.singles);
            let in_order = singles.is_sorted_by(|x, y| x.0 < y.0)
                && singles.iter().all(|single| single.0 < block.rows);
            ensure(
                in_order
                    && block
                        .packed
                        .as_ref()
                        .map_or(singles.len() == rows, |packed| packed.holds(rows)),
                "rows",
            )?;
            singles.iter().try_for_each(|single| single.1.validate())?;
        }
        let rows: u64 = listing.blocks.iter().map(|block| u64::from(block.rows)).sum();
        let expected = index * self.entries / count - (index - 1) * self.entries / count;
        ensure(rows == expected && listing.alphabet.is_sound(), "rows and entries")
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
