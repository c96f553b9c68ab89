//! The result of a search.

use crate::alphabet::Alphabet;
use crate::circuit::{Circuit, Noise, Number, Purpose, Wire};
use crate::crypto::{BLOCK_RING, Glwe, N, phase};
use crate::error::{Error, Limit, Result, ensure};
use crate::keys::Origin;
use crate::score::{Digits, Pending, impossible};
use crate::stats::Meter;
use crate::store::Digest;
use crate::{ClientKey, List, Options, Reveal, Run, ServerKey, Stats};
use dp_plan::{Policy, noise};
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

/// How the values of diagrams share a GLWE, one to a coefficient.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Layout {
    low: i64,
    ring: u32,
    pub slots: u32,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Packed {
    layout: Layout,
    /// Each GLWE's mask and its slots of the body, in 16 bits.
    packs: Vec<(Vec<u16>, Vec<u16>)>,
}

impl Layout {
    /// Entries that share nodes, and duplicates above all, have noise that adds up in step. So a
    /// pack takes only as many as are safe if all of it does. `None` if that is not even one.
    pub fn new((low, high): (i64, i64), variance: f64, failure_bits: u32) -> Option<Self> {
        let ring = u32::try_from(high.checked_sub(low)?.checked_add(1)?).ok()?.max(2);
        let rounding = ((N as f64 + 1.0) / 12.0).sqrt() / 65536.0;
        let allowed = 0.5 / f64::from(ring) / noise::deviations(failure_bits) - rounding;
        let slots = (allowed / variance.sqrt()).min(N as f64) as u32;
        (slots > 0).then_some(Self { low, ring, slots })
    }

    pub fn phase(&self, value: i64) -> u32 {
        phase(value.clamp(self.low, self.low + i64::from(self.ring) - 1) - self.low, self.ring)
    }

    pub fn store(self, packs: impl Iterator<Item = Glwe>, rows: usize) -> Packed {
        let round = |words: &[u32]| {
            words.iter().map(|word| (word.wrapping_add(1 << 15) >> 16) as u16).collect()
        };
        let slots = self.slots as usize;
        let store = |(index, glwe): (usize, Glwe)| {
            let [mask, body] = glwe.polynomials();
            (round(mask), round(&body[..slots.min(rows - index * slots)]))
        };
        Packed { layout: self, packs: packs.enumerate().map(store).collect() }
    }
}

impl Packed {
    /// A row's phase, as a share of the torus.
    pub fn phase(&self, row: usize, client: Option<&ClientKey>) -> f64 {
        let slots = self.layout.slots as usize;
        let ((mask, body), slot) = (&self.packs[row / slots], row % slots);
        f64::from(
            client.map_or(body[slot], |client| client.secret.coefficient(mask, body[slot], slot)),
        ) / 65536.0
    }

    fn value(&self, row: usize, client: Option<&ClientKey>) -> i64 {
        let Layout { low, ring, .. } = self.layout;
        low + (self.phase(row, client) * f64::from(ring)).round() as i64 % i64::from(ring)
    }

    fn holds(&self, rows: usize) -> bool {
        let Layout { low, ring, slots } = self.layout;
        let slots = slots as usize;
        let fits = |(index, (mask, body)): (usize, &(Vec<u16>, Vec<u16>))| {
            mask.len() == N && body.len() == slots.min(rows - index * slots)
        };
        low.unsigned_abs() < 1 << 48
            && ring >= 2
            && (1..=N).contains(&slots)
            && self.packs.len() == rows.div_ceil(slots)
            && self.packs.iter().enumerate().all(fits)
    }
}

/// The disjunction of bits on `BLOCK_RING`, as a tree that grows while they come.
#[derive(Default)]
pub(crate) struct Any {
    /// At each height, a count of the bits that are not joined yet.
    counts: Vec<Wire>,
}

impl Any {
    pub fn add(&mut self, circuit: &mut Circuit, bit: &Wire) -> Result<()> {
        self.add_at(circuit, 0, bit)
    }

    fn add_at(&mut self, circuit: &mut Circuit, height: usize, bit: &Wire) -> Result<()> {
        if self.counts.len() == height {
            self.counts.push(Wire::constant(0, BLOCK_RING));
        }
        let count = &self.counts[height];
        let is_noisy = Noise::sum([(1, count.noise()), (1, bit.noise())]).variance()
            > circuit.budget(BLOCK_RING);
        if is_noisy || count.range.1 + bit.range.1 >= i64::from(BLOCK_RING / 2) {
            let joined = self.join(circuit, height)?;
            self.add_at(circuit, height + 1, &joined)?;
        }
        self.counts[height] = circuit.sum(BLOCK_RING, 0, &[(1, &self.counts[height]), (1, bit)]);
        Ok(())
    }

    fn join(&mut self, circuit: &mut Circuit, height: usize) -> Result<Wire> {
        let count = std::mem::replace(&mut self.counts[height], Wire::constant(0, BLOCK_RING));
        circuit.apply(&count, BLOCK_RING, Purpose::Result, |count| count.min(1))
    }

    pub fn finish(mut self, circuit: &mut Circuit) -> Result<Pending> {
        let (mut height, mut joined) = (0, Wire::constant(0, BLOCK_RING));
        while height < self.counts.len() {
            self.add_at(circuit, height, &joined)?;
            joined = self.join(circuit, height)?;
            height += 1;
        }
        let any = Number::of_wire(circuit, &joined);
        Pending::new(circuit, &any)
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
        Ok(digest.seal(listing.sealed_by_client.then_some(client)) == listing.seal)
    }

    /// Joins the shards of one search, given in any order. A missing, repeated or foreign part is
    /// an error. Under [`Reveal::Any`] the parts' bits become one, under encryption.
    pub fn merge(key: &ServerKey, mut parts: Vec<Self>) -> Result<Run<Self>> {
        let refuse = |cause: String| {
            Error::unsupported(cause, "merge each shard of one search exactly once")
        };
        let first = parts.first().ok_or_else(|| refuse("there are no parts".into()))?;
        let whole = Shard { index: 1, count: 1, search: [0; 32] };
        let shard = |part: &Self| part.shard.unwrap_or(whole);
        let kind = |part: &Self| {
            (shard(part).search, shard(part).count, part.reveal, part.cutoff, part.entries)
        };
        if let Some(place) = parts.iter().position(|part| kind(part) != kind(first)) {
            return Err(refuse(format!("part {} is from another search than part 1", place + 1)));
        }
        let id = parts.iter().try_fold(key.id(), |id, part| id.unify(part.origin.key, "a part"))?;
        let (count, mut merged) =
            (shard(first).count, Self { origin: key.origin(id), shard: None, ..first.clone() });

        parts.sort_by_key(|part| shard(part).index);
        if let Some(pair) =
            parts.windows(2).find(|pair| shard(&pair[0]).index == shard(&pair[1]).index)
        {
            return Err(refuse(format!(
                "shard {} of {count} is given twice",
                shard(&pair[0]).index
            )));
        }
        if parts.len() as u64 != count {
            let missing = (1..)
                .zip(&parts)
                .find(|(index, part)| shard(part).index != *index)
                .map_or(parts.len() as u64 + 1, |gap| gap.0);
            return Err(refuse(format!("shard {missing} of {count} is missing")));
        }

        let options = Options::new();
        let meter = Meter::new(&options);
        let mut circuit = Circuit::new(key, Policy::default().failure_bits, &meter);
        let (mut any, mut blocks) = (Any::default(), Vec::new());
        for part in parts {
            match part.content {
                Content::Rows(listing) => blocks.extend(listing.blocks),
                Content::Any(digits) => {
                    let bit = digits.resume(&mut circuit)?;
                    let bit = bit
                        .digits
                        .first()
                        .cloned()
                        .unwrap_or(Wire::constant(bit.offset, BLOCK_RING));
                    any.add(&mut circuit, &bit)?;
                }
            }
        }
        let any = any.finish(&mut circuit)?;
        let stats = Stats { engine: "merge", reason: format!("{count} parts"), ..circuit.finish() };
        match &mut merged.content {
            Content::Any(digits) => *digits = any.digits(),
            Content::Rows(listing) => listing.blocks = blocks,
        }
        merged.validate()?;
        Ok(Run { result: merged, stats })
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
                let (index, is_score) = (first + row as usize, self.reveal == Reveal::Score);
                if if is_score {
                    self.cutoff.is_none_or(|cutoff| value <= cutoff)
                } else {
                    value == 1
                } {
                    matches.push(Match { index, score: is_score.then_some(value) });
                }
            }
            first += block.rows as usize;
        }
        matches.sort_by_key(|found| (found.score, found.index));
        Ok(Matches { entries, any: !matches.is_empty(), matches })
    }

    pub(crate) fn validate(&self) -> Result<()> {
        Limit::ENTRIES.check(self.entries)?;
        let Shard { index, count, .. } =
            self.shard.unwrap_or(Shard { index: 1, count: 1, search: [0; 32] });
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
