//! The first of many wires that is 0.

use super::builder::{Circuit, Purpose, QUIET};
use super::columns::{digit, width};
use super::flag::Flag;
use super::number::Number;
use super::wire::Wire;
use crate::base::error::Result;
use crate::crypto::BLOCK_RING;
use dp_plan::Interval;

/// A sum of wires on `BLOCK_RING`, of which at most one is not 0.
#[derive(Clone)]
pub struct Lone(pub Wire);

impl Default for Lone {
    fn default() -> Self {
        Self(Wire::constant(0, BLOCK_RING))
    }
}

impl Lone {
    pub fn add(&mut self, circuit: &mut Circuit, term: &Wire) -> Result<()> {
        if !circuit.can_add(&self.0, term) {
            self.0 = circuit.refresh(&self.0, QUIET)?;
        }
        let range = Interval::new(0, self.0.range.high.max(term.range.high));
        let sum = circuit.sum(BLOCK_RING, 0, &[(1, &self.0), (1, term)]);
        let range = sum.range.within(range);
        self.0 = sum.within(range);
        Ok(())
    }
}

/// Takes wires in order, at one bootstrap each.
#[derive(Default)]
pub struct First {
    /// The flag of any so far.
    seen: Lone,
    count: i64,
    /// For each digit of an index, and each of its values but 0, the flags of the wires with that.
    places: Vec<[Lone; 3]>,
}

impl First {
    /// Whether this is the first. The wire is on `BLOCK_RING`, and below [`Flag::SET`].
    pub fn offer(&mut self, circuit: &mut Circuit, wire: &Wire) -> Result<Flag> {
        let wire = circuit.quieten(wire, 4.0)?;
        self.seen.0 = circuit.quieten(&self.seen.0, 16.0)?;
        let key = circuit.sum(BLOCK_RING, 0, &[(1, &wire), (1, &self.seen.0)]);
        let is_first = Flag::test(circuit, &key, |key| key == 0)?;
        self.seen.add(circuit, &is_first.0)?;
        self.places.resize_with(width(self.count), Default::default);
        for (place, sums) in self.places.iter_mut().enumerate() {
            if let Some(value) = (digit(self.count, place) as usize).checked_sub(1) {
                sums[value].add(circuit, &is_first.0)?;
            }
        }
        self.count += 1;
        Ok(is_first)
    }

    /// The index of the first, from 0. It is 0 too if there is none.
    pub fn index(self, circuit: &mut Circuit) -> Result<Number> {
        let mut digits = Vec::new();
        for sums in &self.places {
            let mut own = Lone::default();
            for (value, Lone(flag)) in (1..).zip(sums) {
                let part = |flag| value * i64::from(flag != 0);
                let part = circuit.apply(flag, BLOCK_RING, Purpose::Result, part)?;
                own.add(circuit, &part)?;
            }
            digits.push(own.0);
        }
        Ok(Number { offset: 0, digits, range: Interval::new(0, (self.count - 1).max(0)) })
    }
}
