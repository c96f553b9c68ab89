//! A long sum of narrow wires.

use super::builder::{Circuit, Purpose};
use super::columns::Columns;
use super::number::{Number, add_quietly};
use super::wire::Wire;
use crate::base::error::Result;
use dp_plan::Interval;

/// Adds up narrow wires of one ring as they come, so that the sum overlaps the rest of the work.
pub struct Adder {
    /// The terms that still fit one wire.
    pending: Wire,
    columns: Columns,
    /// The least and greatest total so far. Terms are stored less their least value.
    range: Interval,
    /// A total past which the caller does not tell values apart, if no term is ever negative.
    cap: Option<i64>,
}

impl Adder {
    pub fn new(start: i64, ring: u32) -> Self {
        Self {
            pending: Wire::constant(0, ring),
            columns: Columns::default(),
            range: Interval::point(start),
            cap: None,
        }
    }

    /// Saturates at `cap` where that is cheaper than carrying. Terms must lie in `terms`.
    pub fn saturating(self, cap: Option<i64>, terms: Interval) -> Self {
        let (start, room) = (self.range.low, i64::from(self.pending.ring / 2) - terms.span());
        let cap = cap.map(|cap| cap.max(start)).filter(|cap| terms.low >= 0 && cap - start < room);
        Self { cap, ..self }
    }

    pub fn add(&mut self, circuit: &mut Circuit, term: &Wire) -> Result<()> {
        let raised = circuit.sum(term.ring, -term.range.low, &[(1, term)]);
        let fits = self.pending.range.high + raised.range.high < i64::from(term.ring / 2);
        if !fits || !circuit.can_add(&self.pending, &raised) {
            self.make_room(circuit)?;
        }
        self.pending = add_quietly(circuit, &self.pending, &raised)?;
        self.range = self.range.plus(term.range);
        Ok(())
    }

    fn make_room(&mut self, circuit: &mut Circuit) -> Result<()> {
        let ring = self.pending.ring;
        self.pending = match self.cap.map(|cap| (cap - self.range.low).max(0)) {
            Some(top) => circuit.apply(&self.pending, ring, Purpose::Result, |sum| sum.min(top))?,
            None => {
                self.columns.add_narrow(circuit, &self.pending)?;
                Wire::constant(0, ring)
            }
        };
        Ok(())
    }

    /// The total. If it saturates, values past the cap are only known to be past it.
    pub fn finish(mut self, circuit: &mut Circuit) -> Result<Number> {
        if self.columns.is_empty() {
            return Ok(Number::of_wire(circuit, &self.pending).plus(self.range.low));
        }
        self.columns.add_narrow(circuit, &self.pending)?;
        let digits = self.columns.finish(circuit, self.range.span())?;
        Ok(Number { offset: self.range.low, digits, range: self.range })
    }
}
