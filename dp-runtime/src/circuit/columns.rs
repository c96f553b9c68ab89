//! Sums in base 4, carried as late as can be.

use super::builder::{Circuit, Purpose};
use super::wire::Wire;
use crate::base::error::Result;
use crate::crypto::BLOCK_RING;

/// The values that a bootstrap on `BLOCK_RING` can read.
pub const NARROW: i64 = BLOCK_RING as i64 / 2;

/// The digits that values up to `max` need.
pub fn width(max: i64) -> usize {
    (i64::BITS - max.leading_zeros()).div_ceil(2) as usize
}

pub fn digit(value: i64, place: usize) -> i64 {
    value >> (2 * place) & 3
}

/// For each place, a sum of digits that has not been carried yet.
#[derive(Default)]
pub struct Columns(Vec<Wire>);

impl Columns {
    /// The lowest digits of a constant.
    pub fn constant(value: i64, places: usize) -> Self {
        Self((0..places).map(|place| Wire::constant(digit(value, place), BLOCK_RING)).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds a narrow wire of any ring that is never negative.
    pub fn add_narrow(&mut self, circuit: &mut Circuit, wire: &Wire) -> Result<()> {
        for place in 0..width(wire.range.high) {
            let part =
                circuit.apply(wire, BLOCK_RING, Purpose::Result, |value| digit(value, place))?;
            self.add(circuit, place, &part)?;
        }
        Ok(())
    }

    pub fn add(&mut self, circuit: &mut Circuit, place: usize, wire: &Wire) -> Result<()> {
        if self.0.len() <= place {
            self.0.resize(place + 1, Wire::constant(0, BLOCK_RING));
        }
        let column = &self.0[place];
        if column.range.high + wire.range.high >= NARROW || !circuit.can_add(column, wire) {
            self.carry(circuit, place)?;
        }
        self.0[place] = circuit.sum(BLOCK_RING, 0, &[(1, &self.0[place]), (1, wire)]);
        Ok(())
    }

    fn carry(&mut self, circuit: &mut Circuit, place: usize) -> Result<()> {
        let sum = self.0[place].clone();
        self.0[place] = circuit.apply(&sum, BLOCK_RING, Purpose::Result, |sum| sum % 4)?;
        let carry = circuit.apply(&sum, BLOCK_RING, Purpose::Result, |sum| sum / 4)?;
        self.add(circuit, place + 1, &carry)
    }

    /// Carries until only the last of these places can hold more than a digit.
    fn settle(&mut self, circuit: &mut Circuit, places: usize) -> Result<()> {
        self.0.resize(places, Wire::constant(0, BLOCK_RING));
        for place in 0..places.saturating_sub(1) {
            if self.0[place].range.high > 3 {
                self.carry(circuit, place)?;
            }
        }
        self.0.truncate(places);
        Ok(())
    }

    /// The digits of a total known to be at most `max`.
    pub fn finish(mut self, circuit: &mut Circuit, max: i64) -> Result<Vec<Wire>> {
        let places = width(max);
        self.settle(circuit, places)?;
        if let Some(top) = self.0.last_mut() {
            top.range.high = top.range.high.min(digit(max, places - 1));
        }
        Ok(self.0)
    }

    /// The lowest digits of the total.
    pub fn finish_wrapping(mut self, circuit: &mut Circuit, places: usize) -> Result<Vec<Wire>> {
        self.settle(circuit, places)?;
        if let Some(top) = self.0.last_mut().filter(|top| top.range.high > 3) {
            *top = circuit.apply(top, BLOCK_RING, Purpose::Result, |sum| sum % 4)?;
        }
        Ok(self.0)
    }
}
