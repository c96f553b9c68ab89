//! Results outgrow a ring, so they are kept in digits.

use super::builder::{Circuit, Purpose, QUIET};
use super::columns::{Columns, NARROW, digit, width};
use super::flag::Flag;
use super::wire::Wire;
use crate::base::error::Result;
use crate::crypto::BLOCK_RING;
use dp_plan::{Extreme, Interval};

/// `offset` plus digits in base 4, lowest first, on `BLOCK_RING`: the layout of tfhe's integers.
/// A lone digit may be larger, and on any ring. A value has one set of digits, so they show
/// nothing of how it was reached.
#[derive(Clone)]
pub struct Number {
    pub offset: i64,
    pub digits: Vec<Wire>,
    /// The least and greatest value, offset included.
    pub range: Interval,
}

impl Number {
    pub fn constant(value: i64) -> Self {
        Self { offset: value, digits: Vec::new(), range: Interval::point(value) }
    }

    /// A narrow wire.
    pub fn of_wire(circuit: &mut Circuit, wire: &Wire) -> Self {
        let Interval { low, high } = wire.range;
        if low == high {
            return Self::constant(low);
        }
        Self {
            offset: low,
            digits: vec![circuit.sum(wire.ring, -low, &[(1, wire)])],
            range: wire.range,
        }
    }

    /// The digits of `value` in the layout that [`Self::laid_out`] gives for `range`.
    pub fn digits_of(value: i64, range: Interval) -> Vec<i64> {
        match range.span() {
            0 => Vec::new(),
            ..NARROW => vec![value - range.low],
            span => (0..width(span)).map(|place| digit(value - range.low, place)).collect(),
        }
    }

    /// The greatest digit in that layout.
    pub fn top_digit(range: Interval) -> i64 {
        if range.span() < NARROW { range.span() } else { 3 }
    }

    /// The same number, known also to lie in `range`.
    pub fn within(self, range: Interval) -> Self {
        Self { range: self.range.within(range), ..self }
    }

    pub fn plus(self, constant: i64) -> Self {
        Self { offset: self.offset + constant, range: self.range.shifted(constant), ..self }
    }

    pub fn negated(self, circuit: &mut Circuit) -> Self {
        let top = self.digits.iter().rfold(0, |sum, wire| 4 * sum + wire.range.high);
        let complement = |wire: &Wire| circuit.sum(wire.ring, wire.range.high, &[(-1, wire)]);
        let digits = self.digits.iter().map(complement).collect();
        Self { offset: -self.offset - top, digits, range: self.range.scaled(-1) }
    }

    /// The same number in a layout that follows from `range` alone, which must hold it: offset
    /// from its low end, as one digit on `BLOCK_RING` if that fits and else in base 4.
    pub fn laid_out(&self, circuit: &mut Circuit, range: Interval) -> Result<Self> {
        let digits = match (self.range.known(), range.span()) {
            (Some(value), _) => {
                let constant = |digit| Wire::constant(digit, BLOCK_RING);
                Self::digits_of(value, range).into_iter().map(constant).collect()
            }
            (None, ..NARROW) => vec![self.narrow_from(circuit, range.low)?],
            (None, _) => self.digits_from(circuit, range)?,
        };
        Ok(Self { offset: range.low, digits, range: self.range })
    }

    /// Its distance from `low`, which must be narrow, as one wire on `BLOCK_RING`.
    pub(super) fn narrow_from(&self, circuit: &mut Circuit, low: i64) -> Result<Wire> {
        let mut parts = Vec::new();
        // Digits past the third weigh a multiple of the ring.
        for (place, wire) in self.digits.iter().enumerate().take(3) {
            parts.push(match (place, wire.ring) {
                (0, BLOCK_RING) if self.digits.len() == 1 => wire.clone(),
                _ => circuit
                    .apply(wire, BLOCK_RING, Purpose::Result, |value| value << (2 * place))?,
            });
        }
        let terms: Vec<(i64, &Wire)> = parts.iter().map(|part| (1, part)).collect();
        Ok(circuit.sum(BLOCK_RING, self.offset - low, &terms).within(self.range.shifted(-low)))
    }

    /// Its distance from the low end of `range`, in as many digits of base 4 as the range needs.
    pub(super) fn digits_from(&self, circuit: &mut Circuit, range: Interval) -> Result<Vec<Wire>> {
        let places = width(range.span());
        let mut columns = Columns::constant(self.offset - range.low, places);
        match &self.digits[..] {
            [only] if only.ring != BLOCK_RING || only.range.high > 3 => {
                columns.add_narrow(circuit, only)?
            }
            digits => {
                for (place, wire) in digits.iter().enumerate().take(places) {
                    let wire = circuit.quieten(wire, 16.0)?;
                    columns.add(circuit, place, &wire)?;
                }
            }
        }
        columns.finish_wrapping(circuit, places)
    }

    /// Whether it is at most `bound`, on `BLOCK_RING`.
    pub fn at_most(&self, circuit: &mut Circuit, bound: i64) -> Result<Wire> {
        if bound < self.range.low || bound >= self.range.high {
            return Ok(Wire::constant((bound >= self.range.high).into(), BLOCK_RING));
        }
        let bound = bound - self.offset;
        if let [only] = &self.digits[..] {
            return circuit
                .apply(only, BLOCK_RING, Purpose::Result, |value| (value <= bound).into());
        }
        let mut within = Wire::constant(1, BLOCK_RING);
        for (place, wire) in self.digits.iter().enumerate() {
            // The lower digits decide only where this one equals the bound's.
            let key = circuit.sum(BLOCK_RING, 1, &[(1, wire), (-1, &within)]);
            within = circuit.apply(&key, BLOCK_RING, Purpose::Result, |key| {
                (key <= digit(bound, place)).into()
            })?;
        }
        Ok(within)
    }

    /// The lesser of it and `cap`.
    pub fn capped(self, circuit: &mut Circuit, cap: i64) -> Result<Self> {
        if cap <= self.range.low {
            return Ok(Self::constant(cap));
        }
        if cap >= self.range.high {
            return Ok(self);
        }
        let top = cap - self.offset;
        let digits = if let [only] = &self.digits[..] {
            let ring = if top < NARROW { BLOCK_RING } else { only.ring };
            vec![circuit.apply(only, ring, Purpose::Result, |value| value.min(top))?]
        } else {
            let keep = self.at_most(circuit, cap)?;
            choose(circuit, &keep, &self.digits[..width(top)], top)?
        };
        Ok(Self { offset: self.offset, digits, range: Interval::new(self.range.low, cap) })
    }

    /// It where the bit `keep` is 1, else `otherwise`.
    pub fn unless(&self, circuit: &mut Circuit, keep: &Wire, otherwise: i64) -> Result<Self> {
        let range = self.range.join(Interval::point(otherwise));
        let digits = self.digits_from(circuit, range)?;
        let digits = choose(circuit, keep, &digits, otherwise - range.low)?;
        Ok(Self { offset: range.low, digits, range })
    }

    /// The lesser of two.
    pub fn least(self, circuit: &mut Circuit, other: Self) -> Result<Self> {
        if self.range.high <= other.range.low {
            return Ok(self);
        }
        if other.range.high <= self.range.low {
            return Ok(other);
        }
        let both = self.range.join(other.range);
        let digits = if 2 * both.span() < NARROW {
            let (own, other) =
                (self.narrow_from(circuit, both.low)?, other.narrow_from(circuit, both.low)?);
            vec![least_narrow(circuit, &own, &other)?]
        } else {
            let (own, other) =
                (self.digits_from(circuit, both)?, other.digits_from(circuit, both)?);
            least_digits(circuit, &own, &other)?
        };
        Ok(Self { offset: both.low, digits, range: self.range.best(Extreme::Min, other.range) })
    }

    /// `max(0, self + term)`, for a number with no offset and a result known to be at most `max`.
    pub fn add_above_zero(self, circuit: &mut Circuit, term: &Wire, max: i64) -> Result<Self> {
        let range = Interval::new(0, (self.range.high + term.range.high).clamp(0, max));
        if max + term.range.span() < i64::from(term.ring / 2) {
            let own = self.digits.first().cloned().unwrap_or(Wire::constant(0, term.ring));
            let key = add_quietly(circuit, &own, term)?;
            let sum = circuit.apply(&key, term.ring, Purpose::Result, |sum| range.clamp(sum))?;
            return Ok(Self { offset: 0, digits: vec![sum], range });
        }
        // With `4^places` added, the digit above the others tells whether the sum was negative.
        let places = width(range.high.max(-term.range.low));
        let bias = (1 << (2 * places)) + term.range.low;
        let mut columns = Columns::constant(bias, width(bias));
        for (place, wire) in self.digits.iter().enumerate() {
            columns.add(circuit, place, wire)?;
        }
        let raised = circuit.sum(term.ring, -term.range.low, &[(1, term)]);
        columns.add_narrow(circuit, &raised)?;
        let digits = columns.finish(circuit, (1 << (2 * places)) + range.high)?;
        Ok(Self {
            offset: 0,
            digits: choose(circuit, &digits[places], &digits[..places], 0)?,
            range,
        })
    }
}

/// `digits` where the bit `keep` is 1, else the digits of `otherwise`.
fn choose(
    circuit: &mut Circuit,
    keep: &Wire,
    digits: &[Wire],
    otherwise: i64,
) -> Result<Vec<Wire>> {
    let keep = circuit.quieten(keep, 1.0)?;
    let mut chosen = Vec::new();
    for (place, wire) in digits.iter().enumerate() {
        let key = circuit.sum(BLOCK_RING, 0, &[(4, &keep), (1, wire)]);
        let pick = |key| if key >= 4 { key - 4 } else { digit(otherwise, place) };
        chosen.push(circuit.apply(&key, BLOCK_RING, Purpose::Result, pick)?);
    }
    Ok(chosen)
}

/// The lesser of two wires whose difference is narrow.
fn least_narrow(circuit: &mut Circuit, own: &Wire, other: &Wire) -> Result<Wire> {
    let (own, other) = (circuit.quieten(own, 9.0)?, circuit.quieten(other, 9.0)?);
    let difference = circuit.sum(BLOCK_RING, 0, &[(1, &own), (-1, &other)]);
    let gain =
        circuit.apply(&difference, BLOCK_RING, Purpose::Result, |difference| difference.min(0))?;
    Ok(circuit
        .sum(BLOCK_RING, 0, &[(1, &other), (1, &gain)])
        .within(own.range.best(Extreme::Min, other.range)))
}

/// The lesser of two numbers with as many digits of base 4.
fn least_digits(circuit: &mut Circuit, own: &[Wire], other: &[Wire]) -> Result<Vec<Wire>> {
    let pairs = quiet_pairs(circuit, own, other, 2.0)?;
    let is_less = is_less(circuit, &pairs)?;
    pairs.iter().map(|(own, other)| is_less.either(circuit, own, other)).collect()
}

/// Two numbers' digits side by side, with at most the variance of this many bootstraps.
pub(super) fn quiet_pairs(
    circuit: &mut Circuit,
    own: &[Wire],
    other: &[Wire],
    bootstraps: f64,
) -> Result<Vec<(Wire, Wire)>> {
    let mut quieten = |wire| circuit.quieten(wire, bootstraps);
    own.iter().zip(other).map(|(own, other)| Ok((quieten(own)?, quieten(other)?))).collect()
}

/// Whether the first number is less, from such digits of base 4.
pub(super) fn is_less(circuit: &mut Circuit, pairs: &[(Wire, Wire)]) -> Result<Flag> {
    let mut is_less = Wire::constant(0, BLOCK_RING);
    for (place, (own, other)) in pairs.iter().enumerate() {
        // The lower digits decide only where these are equal.
        let key = circuit.sum(BLOCK_RING, 0, &[(2, own), (-2, other), (-1, &is_less)]);
        let truth = if place + 1 == pairs.len() { Flag::SET } else { 1 };
        is_less =
            circuit.apply(&key, BLOCK_RING, Purpose::Result, |key| truth * i64::from(key < 0))?;
    }
    Ok(Flag(is_less))
}

/// `fresh + term`, with the term refreshed if the sum would be too noisy.
pub(super) fn add_quietly(circuit: &mut Circuit, fresh: &Wire, term: &Wire) -> Result<Wire> {
    let term =
        if circuit.can_add(fresh, term) { term.clone() } else { circuit.refresh(term, QUIET)? };
    Ok(circuit.sum(term.ring, 0, &[(1, fresh), (1, &term)]))
}
