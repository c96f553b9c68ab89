//! What positions need of numbers: comparing, choosing, adding, and marking a value.

use super::any::Any;
use super::builder::{Circuit, Purpose};
use super::columns::{Columns, NARROW};
use super::flag::Flag;
use super::number::{Number, is_less, quiet_pairs};
use super::wire::Wire;
use crate::base::error::Result;
use crate::crypto::BLOCK_RING;
use dp_plan::Scale;

impl Number {
    pub fn is_less(&self, circuit: &mut Circuit, other: &Self) -> Result<Flag> {
        let (always, never) =
            (self.range.high < other.range.low, other.range.high <= self.range.low);
        if always || never {
            return Ok(Flag(Wire::constant(Flag::SET * i64::from(always), BLOCK_RING)));
        }
        let both = self.range.join(other.range);
        if 2 * both.span() >= NARROW {
            let digits = [self.digits_from(circuit, both)?, other.digits_from(circuit, both)?];
            let pairs = quiet_pairs(circuit, &digits[0], &digits[1], 2.0)?;
            return is_less(circuit, &pairs);
        }
        let wires = [self.narrow_from(circuit, both.low)?, other.narrow_from(circuit, both.low)?];
        let (own, other) = (circuit.quieten(&wires[0], 9.0)?, circuit.quieten(&wires[1], 9.0)?);
        let difference = circuit.sum(BLOCK_RING, 0, &[(1, &own), (-1, &other)]);
        Flag::test(circuit, &difference, |difference| difference < 0)
    }

    /// `yes` where the flag is set, and else `no`.
    pub fn select(circuit: &mut Circuit, flag: &Flag, yes: &Self, no: &Self) -> Result<Self> {
        if let Some(is_set) = flag.known() {
            return Ok(if is_set { yes } else { no }.clone());
        }
        let range = yes.range.join(no.range);
        let (yes, no) = (yes.digits_from(circuit, range)?, no.digits_from(circuit, range)?);
        let pairs = quiet_pairs(circuit, &yes, &no, 8.0)?;
        let digits = pairs.iter().map(|(yes, no)| flag.either(circuit, yes, no));
        Ok(Self { offset: range.low, digits: digits.collect::<Result<_>>()?, range })
    }

    pub fn add(&self, circuit: &mut Circuit, other: &Self) -> Result<Self> {
        let (mut columns, range) = (Columns::default(), self.range.plus(other.range));
        for term in [self, other] {
            for (place, wire) in term.digits_from(circuit, term.range)?.iter().enumerate() {
                columns.add(circuit, place, wire)?;
            }
        }
        Ok(Self { offset: range.low, digits: columns.finish(circuit, range.span())?, range })
    }

    /// Whether it is above its offset, as a bit on `BLOCK_RING`.
    pub fn is_raised(&self, circuit: &mut Circuit) -> Result<Wire> {
        if let [only] = &self.digits[..] {
            return circuit.apply(only, BLOCK_RING, Purpose::Result, |value| value.min(1));
        }
        let mut any = Any::default();
        self.digits.iter().try_for_each(|digit| any.add(circuit, digit))?;
        any.finish(circuit)
    }

    /// For each value of its range, `scale.unit` if it has that value and the bit `keep` is 1.
    pub fn marks(&self, circuit: &mut Circuit, keep: &Wire, scale: Scale) -> Result<Vec<Wire>> {
        let digits = self.digits_from(circuit, self.range)?;
        if digits.is_empty() {
            let mark = circuit.apply(keep, scale.ring, Purpose::Result, |bit| bit * scale.unit)?;
            return Ok(vec![mark]);
        }
        // Whether the digits so far, from the top, spell each number.
        let mut marks = vec![circuit.quieten(keep, 1.0)?];
        for (place, digit) in digits.iter().enumerate().rev() {
            let digit = circuit.quieten(digit, 4.0)?;
            let Scale { ring, unit } =
                if place == 0 { scale } else { Scale { ring: BLOCK_RING, unit: 1 } };
            let extend = |start: i64| {
                let key =
                    circuit.sum(BLOCK_RING, 0, &[(4, &marks[start as usize / 4]), (1, &digit)]);
                let is_marked = |key| unit * i64::from(key == 4 + start % 4);
                circuit.apply(&key, ring, Purpose::Result, is_marked)
            };
            marks = (0..=self.range.span() >> (2 * place)).map(extend).collect::<Result<_>>()?;
        }
        Ok(marks)
    }
}
