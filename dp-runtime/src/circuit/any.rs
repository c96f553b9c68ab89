//! Whether any of many bits is set.

use super::builder::{Circuit, Purpose};
use super::wire::Wire;
use crate::base::error::Result;
use crate::crypto::BLOCK_RING;

/// The disjunction of bits on `BLOCK_RING`, as a tree that grows while they come.
#[derive(Default)]
pub struct Any {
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
        let is_full = count.range.high + bit.range.high >= i64::from(BLOCK_RING / 2);
        if is_full || !circuit.can_add(count, bit) {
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

    pub fn finish(mut self, circuit: &mut Circuit) -> Result<Wire> {
        let (mut height, mut joined) = (0, Wire::constant(0, BLOCK_RING));
        while height < self.counts.len() {
            self.add_at(circuit, height, &joined)?;
            joined = self.join(circuit, height)?;
            height += 1;
        }
        Ok(joined)
    }
}
