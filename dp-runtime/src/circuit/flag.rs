//! A bit in the form that chooses between digits.

use super::builder::{Circuit, Purpose};
use super::wire::Wire;
use crate::base::error::Result;
use crate::crypto::BLOCK_RING;

/// 0 or [`Flag::SET`] on `BLOCK_RING`, so that one bootstrap reads it together with a digit.
#[derive(Clone)]
pub struct Flag(pub(super) Wire);

impl Flag {
    /// More than a digit that it masks, and than two of base 4 can differ by.
    pub const SET: i64 = 8;

    /// Whether a narrow wire, on any ring, passes a test.
    pub fn test(circuit: &mut Circuit, wire: &Wire, test: impl Fn(i64) -> bool) -> Result<Self> {
        let scaled = |value| Self::SET * i64::from(test(value));
        circuit.apply(wire, BLOCK_RING, Purpose::Result, scaled).map(Self)
    }

    pub fn known(&self) -> Option<bool> {
        self.0.range.known().map(|value| value != 0)
    }

    /// A digit below [`Self::SET`] where the flag is set, and else 0.
    pub fn mask(&self, circuit: &mut Circuit, digit: &Wire) -> Result<Wire> {
        let digit = circuit.quieten(digit, 16.0)?;
        let key = circuit.sum(BLOCK_RING, 0, &[(1, &digit), (1, &self.0)]);
        circuit.apply(&key, BLOCK_RING, Purpose::Result, |key| (key - Self::SET).max(0))
    }

    /// `yes` where the flag is set, and else `no`. Both are quiet digits of base 4.
    pub(super) fn either(&self, circuit: &mut Circuit, yes: &Wire, no: &Wire) -> Result<Wire> {
        let range = yes.range.join(no.range);
        if range.known().is_some() {
            return Ok(no.clone());
        }
        let key = circuit.sum(BLOCK_RING, 0, &[(1, yes), (-1, no), (1, &self.0)]);
        let change = |key| if key > 3 { key - Self::SET } else { 0 };
        let change = circuit.apply(&key, BLOCK_RING, Purpose::Result, change)?;
        Ok(circuit.sum(BLOCK_RING, 0, &[(1, no), (1, &change)]).within(range))
    }
}
