//! The result of one run: a record of integers, each in digits.

use super::keys::Origin;
use super::trail::Trail;
use crate::base::error::{Error, Result, ensure};
use crate::base::refusal::Refusal;
use crate::crypto::{BLOCK_RING, Switched};
use dp_plan::Interval;
use dp_plan::noise::MAX_RING;
use std::fmt;
use std::ops::RangeInclusive;

/// Stands for an infinite result, and its negation for minus infinity. No finite one comes near.
pub const BEYOND: i64 = 1 << 40;

/// An encrypted integer, 1.4 KB for each two bits, and whatever else the result holds.
#[derive(Clone)]
pub struct EncryptedScore {
    pub(crate) origin: Origin,
    pub(crate) values: Record<Digits>,
    pub(crate) telling: Telling,
    pub(crate) trail: Option<Trail>,
    /// The range that the server knows from the lengths. It is never written to a file.
    pub(crate) known_range: Interval,
}

impl EncryptedScore {
    /// A range that holds it, which is public. Against clear text it hides that text's length: it
    /// follows from the cutoff alone, or without one is rounded up to a power of 16.
    pub fn range(&self) -> RangeInclusive<i64> {
        let Interval { low, high } = self.values.score.range;
        low..=high
    }

    /// Whether it holds a position.
    pub fn has_end(&self) -> bool {
        self.values.get(Field::Column).is_some()
    }

    /// Whether it says if the mirror image was better.
    pub fn has_mirror(&self) -> bool {
        self.values.get(Field::Mirrored).is_some()
    }

    /// Whether it holds a path.
    pub fn has_path(&self) -> bool {
        self.trail.is_some()
    }

    /// Its first value, unless it is only a position or a path.
    pub(crate) fn value(&self) -> Result<&Digits> {
        if self.telling.has_value { Ok(&self.values.score) } else { Err(no_value()) }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.values.values().try_for_each(Digits::validate)?;
        self.trail.as_ref().map_or(Ok(()), Trail::validate)
    }
}

pub fn no_value() -> Error {
    Error::refused(Refusal::NoValue, "the result is only a position or a path")
}

/// How to read a score, and whether anything was found.
#[derive(Clone, Copy)]
pub struct Telling {
    /// Without one, the score is 1 where the result is finite and within the cutoff, and else 0.
    pub has_value: bool,
    /// Above it, tags and a path are all 0.
    pub cutoff: Option<i64>,
}

impl Telling {
    pub const PLAIN: Self = Self { has_value: true, cutoff: None };
}

/// What a number beside the score is. All but further values are *tags*.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Field {
    Mirrored,
    Row,
    Column,
    Value,
}

/// The tags of a result, each with its greatest value. The least is 0.
#[derive(Clone, Default)]
pub struct Tags(pub Vec<(Field, i64)>);

impl Tags {
    pub fn has(&self, wanted: Field) -> bool {
        self.0.iter().any(|&(field, _)| field == wanted)
    }

    pub fn ranges(&self) -> Vec<Interval> {
        self.0.iter().map(|&(_, most)| Interval::new(0, most)).collect()
    }

    /// A score and its tags as one number, for a pack. Tags that are left out are 0.
    pub fn join(&self, score: i64, tags: &[i64]) -> i64 {
        let tags = tags.iter().chain(std::iter::repeat(&0));
        let append = |joined: i64, (&(_, most), &tag): (&(Field, i64), &i64)| {
            joined.saturating_mul(most + 1).saturating_add(tag.min(most))
        };
        self.0.iter().zip(tags).fold(score, append)
    }

    /// The range of such numbers for scores in this one.
    pub fn joined(&self, scores: Interval) -> Interval {
        Interval::new(self.join(scores.low, &[]), self.join(scores.high, &[i64::MAX; 3]))
    }

    pub fn split(&self, mut joined: i64) -> Record<i64> {
        let take = |&(field, most): &(Field, i64)| {
            let tag = joined.rem_euclid(most + 1);
            joined = joined.div_euclid(most + 1);
            (field, tag)
        };
        let others = self.0.iter().rev().map(take).collect();
        Record { score: joined, others }
    }

    pub fn are_sound(&self) -> bool {
        self.0.len() <= 3 && self.0.iter().all(|(_, most)| (0..BEYOND).contains(most))
    }
}

impl fmt::Debug for EncryptedScore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EncryptedScore").field("range", &self.range()).finish_non_exhaustive()
    }
}

/// The values of one result: its score, and any others.
#[derive(Clone)]
pub struct Record<T> {
    pub score: T,
    pub others: Vec<(Field, T)>,
}

impl<T> Record<T> {
    pub fn of_score(score: T) -> Self {
        Self { score, others: Vec::new() }
    }

    pub fn get(&self, wanted: Field) -> Option<&T> {
        self.others.iter().find(|(field, _)| *field == wanted).map(|(_, value)| value)
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        [&self.score].into_iter().chain(self.others.iter().map(|(_, value)| value))
    }

    pub fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> Record<U> {
        let score = convert(&self.score);
        let others = self.others.iter().map(|(field, value)| (*field, convert(value)));
        Record { score, others: others.collect() }
    }

    pub fn try_map<U>(self, mut convert: impl FnMut(T) -> Result<U>) -> Result<Record<U>> {
        let score = convert(self.score)?;
        let others = self.others.into_iter().map(|(field, value)| Ok((field, convert(value)?)));
        Ok(Record { score, others: others.collect::<Result<_>>()? })
    }
}

/// An integer that has left its circuit: `offset` plus digits in base 4, lowest first. A lone digit
/// may be larger.
#[derive(Clone)]
pub struct Digits {
    pub offset: i64,
    /// The least and greatest value, offset included.
    pub range: Interval,
    pub ring: u32,
    pub digits: Vec<Switched>,
}

impl Digits {
    /// The greatest value of one digit.
    pub fn top(&self) -> i64 {
        if self.digits.len() == 1 { self.range.high - self.offset } else { 3 }
    }

    pub fn is_bit(&self) -> bool {
        self.range.high <= 1
            && self.offset == self.range.low
            && self.range.low >= 0
            && self.digits.len() as i64 == self.range.span()
    }

    pub fn validate(&self) -> Result<()> {
        let Interval { low, high } = self.range;
        let is_small = [self.offset, low, high].iter().all(|value| value.unsigned_abs() < 1 << 48);
        ensure(is_small && self.offset <= low && low <= high && self.digits.len() <= 24, "bounds")?;
        let fits = match self.digits.len() {
            0 => self.offset == high,
            1 => self.top() < i64::from(self.ring / 2),
            count => self.ring == BLOCK_RING && high - self.offset < 1 << (2 * count),
        };
        let is_ring = (2..=MAX_RING).contains(&self.ring) && self.ring.is_multiple_of(2);
        ensure(fits && is_ring, "digits and ring")
    }
}

/// The value, unless it stands for an infinity.
pub fn finite(value: i64) -> Result<i64> {
    if value.abs() < BEYOND {
        return Ok(value);
    }
    let sign = if value < 0 { "negative and " } else { "" };
    Err(Error::refused(
        Refusal::Infinite,
        format!("the result is {sign}infinite for these strings"),
    ))
}
