//! The results of pairs.

use super::disclosure::Disclosure;
use super::pending::Pending;
use crate::base::error::Result;
use crate::circuit::{Circuit, Number};
use crate::data::keys::Origin;
use crate::data::score::{EncryptedScore, Record, finite};
use crate::engines::outlet::Outlet;
use dp_plan::Interval;

/// One pair's result, and the range that the server knows it to lie in.
type Released = (Pending, Interval);

/// A slot is a pair's index.
pub struct Scores(Vec<(Disclosure, Option<Released>)>);

impl Scores {
    pub fn new(disclosures: impl IntoIterator<Item = Disclosure>) -> Self {
        Self(disclosures.into_iter().map(|disclosure| (disclosure, None)).collect())
    }

    /// After the circuit is flushed.
    pub fn finish(self, origin: &Origin) -> Vec<EncryptedScore> {
        let score = |(_, released): (_, Option<Released>)| {
            let (pending, known_range) = released.expect("every task has delivered");
            EncryptedScore {
                origin: origin.clone(),
                values: Record::of_score(pending.digits()),
                known_range,
            }
        };
        self.0.into_iter().map(score).collect()
    }
}

impl Outlet for Scores {
    fn take(
        &mut self,
        circuit: &mut Circuit,
        slot: usize,
        range: Interval,
        result: Number,
    ) -> Result<()> {
        let shown = self.0[slot].0.show(circuit, result)?;
        self.take_shown(circuit, slot, range, shown)
    }

    fn take_known(
        &mut self,
        circuit: &mut Circuit,
        slot: usize,
        range: Interval,
        result: i64,
    ) -> Result<()> {
        let shown = self.0[slot].0.show_known(result);
        finite(shown.offset)?;
        self.take_shown(circuit, slot, range, shown)
    }

    fn layout(&self, slot: usize, range: Interval) -> Interval {
        self.0[slot].0.range(range)
    }

    fn take_shown(
        &mut self,
        circuit: &mut Circuit,
        slot: usize,
        range: Interval,
        shown: Number,
    ) -> Result<()> {
        let (disclosure, released) = &mut self.0[slot];
        let known_range = shown.range.within(disclosure.resolution.classes(range));
        *released = Some((disclosure.release(circuit, shown, range)?, known_range));
        Ok(())
    }
}
