//! Results outgrow a ring, so they are kept in digits.

use super::{Circuit, Noise, Purpose, Wire};
use crate::crypto::BLOCK_RING;
use crate::error::Result;

/// `offset` plus digits in base 4, lowest first, on `BLOCK_RING`: the layout of tfhe's integers.
/// A lone digit may be larger, and on any ring. A value has one set of digits, so they show
/// nothing of how it was reached.
pub struct Number {
    pub offset: i64,
    pub digits: Vec<Wire>,
    /// The least and greatest value, offset included.
    pub range: (i64, i64),
}

/// The digits that values up to `max` need.
fn width(max: i64) -> usize {
    (i64::BITS - max.leading_zeros()).div_ceil(2) as usize
}

fn digit(value: i64, place: usize) -> i64 {
    value >> (2 * place) & 3
}

impl Number {
    pub fn constant(value: i64) -> Self {
        Self { offset: value, digits: Vec::new(), range: (value, value) }
    }

    /// A narrow wire.
    pub fn of_wire(circuit: &mut Circuit, wire: &Wire) -> Self {
        match wire.range {
            (low, high) if low == high => Self::constant(low),
            (low, _) => Self {
                offset: low,
                digits: vec![circuit.sum(wire.ring, -low, &[(1, wire)])],
                range: wire.range,
            },
        }
    }

    /// The same number, known also to lie in `range`.
    pub fn within(self, (low, high): (i64, i64)) -> Self {
        Self { range: (self.range.0.max(low), self.range.1.min(high)), ..self }
    }

    pub fn plus(self, constant: i64) -> Self {
        let range = (self.range.0 + constant, self.range.1 + constant);
        Self { offset: self.offset + constant, range, ..self }
    }

    pub fn negated(self, circuit: &mut Circuit) -> Self {
        let tops = self.digits.iter().map(|wire| wire.range.1);
        let top = tops.rfold(0, |sum, top| 4 * sum + top);
        let digits =
            self.digits.iter().map(|wire| circuit.sum(wire.ring, wire.range.1, &[(-1, wire)]));
        Self {
            offset: -self.offset - top,
            digits: digits.collect(),
            range: (-self.range.1, -self.range.0),
        }
    }

    /// Whether it is at most `bound`, on `BLOCK_RING`.
    pub fn at_most(&self, circuit: &mut Circuit, bound: i64) -> Result<Wire> {
        if bound < self.range.0 || bound >= self.range.1 {
            return Ok(Wire::constant((bound >= self.range.1).into(), BLOCK_RING));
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
        if cap <= self.range.0 {
            return Ok(Self::constant(cap));
        }
        if cap >= self.range.1 {
            return Ok(self);
        }
        let (range, top) = ((self.range.0, cap), cap - self.offset);
        let digits = if let [only] = &self.digits[..] {
            vec![circuit.apply(only, only.ring, Purpose::Result, |value| value.min(top))?]
        } else {
            let keep = self.at_most(circuit, cap)?;
            choose(circuit, &keep, &self.digits[..width(top)], top)?
        };
        Ok(Self { offset: self.offset, digits, range })
    }

    /// `max(0, self + term)`, for a number with no offset and a result known to be at most `max`.
    pub fn add_above_zero(self, circuit: &mut Circuit, term: &Wire, max: i64) -> Result<Self> {
        let top = (self.range.1 + term.range.1).clamp(0, max);
        let span = term.range.1 - term.range.0;
        if max + span < i64::from(term.ring / 2) {
            let own = self.digits.first().cloned().unwrap_or(Wire::constant(0, term.ring));
            let key = add_quietly(circuit, &own, term)?;
            let sum = circuit.apply(&key, term.ring, Purpose::Result, |sum| sum.clamp(0, top))?;
            return Ok(Self { offset: 0, digits: vec![sum], range: (0, top) });
        }
        // With `4^places` added, the digit above the others tells whether the sum was negative.
        let places = width(top.max(-term.range.0));
        let bias = (1 << (2 * places)) + term.range.0;
        let mut columns = Columns::default();
        for place in 0..width(bias).max(self.digits.len()) {
            let own = self.digits.get(place).map(|wire| (1, wire));
            let wire = circuit.sum(BLOCK_RING, digit(bias, place), own.as_slice());
            columns.add(circuit, place, wire)?;
        }
        let shifted = circuit.sum(term.ring, -term.range.0, &[(1, term)]);
        columns.add_narrow(circuit, &shifted)?;
        let digits = columns.finish(circuit, (1 << (2 * places)) + top)?;
        let keep = digits[places].clone();
        Ok(Self {
            offset: 0,
            digits: choose(circuit, &keep, &digits[..places], 0)?,
            range: (0, top),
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
    let keep = if keep.variance() > 1.0 { circuit.refresh(keep)? } else { keep.clone() };
    let pick = |(place, wire): (usize, &Wire)| {
        let key = circuit.sum(BLOCK_RING, 0, &[(4, &keep), (1, wire)]);
        circuit.apply(&key, BLOCK_RING, Purpose::Result, |key| {
            if key >= 4 { key - 4 } else { digit(otherwise, place) }
        })
    };
    digits.iter().enumerate().map(pick).collect()
}

fn is_quiet(circuit: &mut Circuit, x: &Wire, y: &Wire) -> bool {
    Noise::sum([(1, x.noise()), (1, y.noise())]).variance() <= circuit.budget(x.ring)
}

/// `fresh + term`, with the term refreshed if the sum would be too noisy.
fn add_quietly(circuit: &mut Circuit, fresh: &Wire, term: &Wire) -> Result<Wire> {
    let term = if is_quiet(circuit, fresh, term) { term.clone() } else { circuit.refresh(term)? };
    Ok(circuit.sum(term.ring, 0, &[(1, fresh), (1, &term)]))
}

/// For each place, a sum of digits that has not been carried yet.
#[derive(Default)]
struct Columns(Vec<Wire>);

impl Columns {
    /// Adds a narrow wire of any ring that is never negative.
    fn add_narrow(&mut self, circuit: &mut Circuit, wire: &Wire) -> Result<()> {
        for place in 0..width(wire.range.1) {
            let part =
                circuit.apply(wire, BLOCK_RING, Purpose::Result, |value| digit(value, place))?;
            self.add(circuit, place, part)?;
        }
        Ok(())
    }

    fn add(&mut self, circuit: &mut Circuit, place: usize, wire: Wire) -> Result<()> {
        if self.0.len() <= place {
            self.0.resize(place + 1, Wire::constant(0, BLOCK_RING));
        }
        if self.0[place].range.1 + wire.range.1 >= i64::from(BLOCK_RING / 2) {
            self.carry(circuit, place)?;
        }
        self.0[place] = circuit.sum(BLOCK_RING, 0, &[(1, &self.0[place]), (1, &wire)]);
        Ok(())
    }

    fn carry(&mut self, circuit: &mut Circuit, place: usize) -> Result<()> {
        let sum = self.0[place].clone();
        self.0[place] = circuit.apply(&sum, BLOCK_RING, Purpose::Result, |sum| sum % 4)?;
        let carry = circuit.apply(&sum, BLOCK_RING, Purpose::Result, |sum| sum / 4)?;
        self.add(circuit, place + 1, carry)
    }

    /// The digits of a total known to be at most `max`.
    fn finish(mut self, circuit: &mut Circuit, max: i64) -> Result<Vec<Wire>> {
        let places = width(max);
        self.0.resize(places, Wire::constant(0, BLOCK_RING));
        for place in 0..places {
            let (low, high) = self.0[place].range;
            if place + 1 == places {
                self.0[place].range = (low, high.min(digit(max, place)));
            } else if high > 3 {
                self.carry(circuit, place)?;
            }
        }
        self.0.truncate(places);
        Ok(self.0)
    }
}

/// Adds up narrow wires of one ring as they come, so that the sum overlaps the rest of the work.
pub struct Adder {
    /// The terms that still fit one wire.
    pending: Wire,
    columns: Columns,
    /// The least and greatest total so far. Terms are stored less their least value.
    range: (i64, i64),
    /// A total past which the caller does not tell values apart, if no term is ever negative.
    cap: Option<i64>,
}

impl Adder {
    pub fn new(start: i64, ring: u32) -> Self {
        Self {
            pending: Wire::constant(0, ring),
            columns: Columns::default(),
            range: (start, start),
            cap: None,
        }
    }

    /// Saturates at `cap` where that is cheaper than carrying. Terms must lie in `terms`.
    pub fn saturating(self, cap: Option<i64>, terms: (i64, i64)) -> Self {
        let room = i64::from(self.pending.ring / 2) - (terms.1 - terms.0);
        let cap = cap
            .map(|cap| cap.max(self.range.0))
            .filter(|cap| terms.0 >= 0 && cap - self.range.0 < room);
        Self { cap, ..self }
    }

    pub fn add(&mut self, circuit: &mut Circuit, term: &Wire) -> Result<()> {
        let ((low, high), ring) = (term.range, term.ring);
        let term = circuit.sum(ring, -low, &[(1, term)]);
        let fits = self.pending.range.1 + term.range.1 < i64::from(ring / 2);
        if !fits || !is_quiet(circuit, &self.pending, &term) {
            self.pending = match self.cap.map(|cap| (cap - self.range.0).max(0)) {
                Some(top) => {
                    circuit.apply(&self.pending, ring, Purpose::Result, |sum| sum.min(top))?
                }
                None => {
                    self.columns.add_narrow(circuit, &self.pending)?;
                    Wire::constant(0, ring)
                }
            };
        }
        self.pending = add_quietly(circuit, &self.pending, &term)?;
        self.range = (self.range.0 + low, self.range.1 + high);
        Ok(())
    }

    /// The total. If it saturates, values past the cap are only known to be past it.
    pub fn finish(mut self, circuit: &mut Circuit) -> Result<Number> {
        let (low, high) = self.range;
        if self.columns.0.is_empty() {
            return Ok(Number::of_wire(circuit, &self.pending).plus(low));
        }
        self.columns.add_narrow(circuit, &self.pending)?;
        Ok(Number {
            offset: low,
            digits: self.columns.finish(circuit, high - low)?,
            range: self.range,
        })
    }
}
