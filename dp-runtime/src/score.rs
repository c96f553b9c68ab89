//! The result of one run: its digits, and nothing else.

use crate::ClientKey;
use crate::circuit::{Circuit, Digit, Number, Wire, tabulate};
use crate::crypto::{BLOCK_RING, Switched};
use crate::error::{Error, Result, ensure};
use crate::keys::Origin;
use dp_plan::noise::{MAX_RING, slot};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::RangeInclusive;
use tfhe_versionable::NotVersioned;

/// An encrypted integer, 1.4 KB for each two bits.
#[derive(Clone)]
pub struct EncryptedScore {
    pub(crate) origin: Origin,
    pub(crate) digits: Digits,
}

impl EncryptedScore {
    /// The values that it can have. They follow from the lengths and options, and are public.
    pub fn range(&self) -> RangeInclusive<i64> {
        self.digits.low..=self.digits.high
    }

    pub(crate) fn decrypt(&self, client: Option<&ClientKey>) -> Result<i64> {
        self.origin.check(client)?;
        self.digits.decrypt(client)
    }
}

impl fmt::Debug for EncryptedScore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EncryptedScore").field("range", &self.range()).finish_non_exhaustive()
    }
}

/// A `Number` that has left its circuit.
#[derive(Clone, Serialize, Deserialize, NotVersioned)]
pub(crate) struct Digits {
    offset: i64,
    low: i64,
    high: i64,
    ring: u32,
    digits: Vec<Switched>,
}

impl Digits {
    /// The greatest value of one digit.
    fn top(&self) -> i64 {
        if self.digits.len() == 1 { self.high - self.offset } else { 3 }
    }

    pub fn decrypt(&self, client: Option<&ClientKey>) -> Result<i64> {
        let digit = |digit: &Switched| {
            let position =
                client.map_or(digit.body() as u32, |client| client.secret.position(digit));
            Some(i64::from(slot(position, self.ring))).filter(|&value| value <= self.top())
        };
        let value =
            self.digits.iter().rev().try_fold(0, |value, own| Some(4 * value + digit(own)?));
        value
            .map(|value| value + self.offset)
            .filter(|value| (self.low..=self.high).contains(value))
            .ok_or_else(impossible)
    }

    /// Back into a circuit as digits in base 4, at one bootstrap each.
    pub fn resume(&self, circuit: &mut Circuit) -> Result<Number> {
        let places =
            if self.digits.len() == 1 { (self.top().max(1).ilog2() / 2 + 1) as usize } else { 1 };
        let mut digits: Vec<Wire> = Vec::new();
        for (digit, place) in
            self.digits.iter().flat_map(|digit| (0..places).map(move |place| (digit, place)))
        {
            let (table, range) =
                tabulate(self.ring, (0, self.top()), BLOCK_RING, |value| value >> (2 * place) & 3)?;
            digits.push(circuit.resume(digit, &table).within(range));
        }
        Ok(Number { offset: self.offset, digits, range: (self.low, self.high) })
    }

    pub fn is_bit(&self) -> bool {
        self.high <= 1
            && self.offset == self.low
            && self.low >= 0
            && (self.digits.len() as i64) == self.high - self.low
    }

    pub fn validate(&self) -> Result<()> {
        let is_small =
            [self.offset, self.low, self.high].iter().all(|value| value.unsigned_abs() < 1 << 48);
        ensure(
            is_small && self.offset <= self.low && self.low <= self.high && self.digits.len() <= 24,
            "bounds",
        )?;
        let fits = match self.digits.len() {
            0 => self.offset == self.high,
            1 => self.top() < i64::from(self.ring / 2),
            count => self.ring == BLOCK_RING && self.high - self.offset < 1 << (2 * count),
        };
        ensure(
            fits && (2..=MAX_RING).contains(&self.ring) && self.ring.is_multiple_of(2),
            "digits and ring",
        )
    }
}

pub(crate) fn impossible() -> Error {
    Error::unsupported(
        "the result decrypts to a value that it cannot have",
        "check that it was computed from data under this key",
    )
}

/// Digits that exist once their circuit has been flushed.
pub(crate) struct Pending {
    shape: Digits,
    digits: Vec<Digit>,
}

impl Pending {
    pub fn new(circuit: &mut Circuit, number: &Number) -> Result<Self> {
        let (low, high) = number.range;
        let (offset, wires) =
            if low == high { (low, &[][..]) } else { (number.offset, &number.digits[..]) };
        let ring = wires.first().map_or(BLOCK_RING, |wire| wire.ring);
        let digits = wires.iter().map(|wire| circuit.switch(wire)).collect::<Result<_>>()?;
        Ok(Self { shape: Digits { offset, low, high, ring, digits: Vec::new() }, digits })
    }

    pub fn digits(&self) -> Digits {
        Digits { digits: self.digits.iter().map(Digit::switched).collect(), ..self.shape }
    }
}
