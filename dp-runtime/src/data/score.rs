//! The result of one run: a record of named integers, each in digits.

use super::keys::Origin;
use crate::base::error::{Error, Result, ensure};
use crate::base::refusal::Refusal;
use crate::crypto::{BLOCK_RING, Switched};
use dp_plan::Interval;
use dp_plan::noise::MAX_RING;
use std::fmt;
use std::ops::RangeInclusive;

/// Stands for an infinite result, and its negation for minus infinity. No finite one comes near.
pub const BEYOND: i64 = 1 << 40;

/// An encrypted integer, 1.4 KB for each two bits.
#[derive(Clone)]
pub struct EncryptedScore {
    pub(crate) origin: Origin,
    pub(crate) values: Record<Digits>,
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
}

impl fmt::Debug for EncryptedScore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EncryptedScore").field("range", &self.range()).finish_non_exhaustive()
    }
}

/// The values of one result: its score, and any others by name.
#[derive(Clone)]
pub struct Record<T> {
    pub score: T,
    pub others: Vec<(String, T)>,
}

impl<T> Record<T> {
    pub fn of_score(score: T) -> Self {
        Self { score, others: Vec::new() }
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        [&self.score].into_iter().chain(self.others.iter().map(|(_, value)| value))
    }

    pub fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> Record<U> {
        let score = convert(&self.score);
        let others = self.others.iter().map(|(name, value)| (name.clone(), convert(value)));
        Record { score, others: others.collect() }
    }

    pub fn try_map<U>(self, mut convert: impl FnMut(T) -> Result<U>) -> Result<Record<U>> {
        let score = convert(self.score)?;
        let others = self.others.into_iter().map(|(name, value)| Ok((name, convert(value)?)));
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
