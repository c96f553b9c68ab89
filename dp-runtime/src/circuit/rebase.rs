//! Changes of base and of scale.

use super::builder::{Circuit, Purpose};
use super::columns::{Columns, NARROW, digit, width};
use super::number::Number;
use crate::base::error::Result;
use crate::crypto::BLOCK_RING;
use dp_plan::multiply;

impl Number {
    /// `factor` times the number, which is positive.
    pub fn scaled(self, circuit: &mut Circuit, factor: i64) -> Result<Self> {
        if factor == 1 { Ok(self) } else { self.rebased(circuit, 4, factor) }
    }

    /// `factor` times a number whose digits are narrow, but in another base and on any ring.
    pub fn rebased(self, circuit: &mut Circuit, base: i64, factor: i64) -> Result<Self> {
        let (offset, range) = (multiply(self.offset, factor), self.range.scaled(factor));
        let most = range.high - offset;
        if let ([only], ..NARROW) = (&self.digits[..], most) {
            let scale = |value: i64| multiply(value, factor).min(most);
            let digits = vec![circuit.apply(only, BLOCK_RING, Purpose::Result, scale)?];
            return Ok(Self { offset, digits, range });
        }
        let (mut columns, mut weight) = (Columns::default(), factor);
        for wire in &self.digits {
            for place in 0..width(multiply(weight, wire.range.high).min(most)) {
                let part = |value: i64| digit(multiply(weight, value), place);
                let part = circuit.apply(wire, BLOCK_RING, Purpose::Result, part)?;
                columns.add(circuit, place, &part)?;
            }
            weight = multiply(weight, base);
        }
        Ok(Self { offset, digits: columns.finish(circuit, most)?, range })
    }
}
