//! The results of pairs.

use super::disclosure::Disclosure;
use super::pending::{Pending, release_tags};
use crate::backend::Value;
use crate::base::error::Result;
use crate::circuit::{Circuit, Number};
use crate::crypto::BLOCK_RING;
use crate::data::keys::Origin;
use crate::data::score::{EncryptedScore, Record, Tags, Telling, finite};
use crate::data::trail::{Map, Trail};
use crate::engines::outlet::{Details, Outlet};
use crate::engines::task::Setting;
use dp_plan::Interval;

/// One pair's result.
struct Released {
    values: Record<Pending>,
    /// The range that the server knows the score to lie in.
    known_range: Interval,
    /// A path's answers, and their ring.
    answers: (Vec<Value>, u32),
}

struct Slot {
    disclosure: Disclosure,
    tags: Tags,
    map: Option<Map>,
    released: Option<Released>,
}

/// A slot is a pair's index.
pub struct Scores {
    slots: Vec<Slot>,
    telling: Telling,
}

impl Scores {
    /// For pairs of these lengths, each with whether one of its strings is clear.
    pub fn new(setting: &Setting, pairs: &[((usize, usize), bool)]) -> Self {
        let Setting { plan, resolution, ref fields, .. } = *setting;
        let [encrypted, mixed] = [false, true].map(|own| Disclosure::new(plan, resolution, own));
        let slot = |&(lengths, has_clear_side): &((usize, usize), bool)| {
            let disclosure = if has_clear_side { mixed } else { encrypted };
            let map = Map::of(plan, lengths.0, lengths.1);
            Slot { disclosure, tags: disclosure.tags(fields, lengths), map, released: None }
        };
        let cutoff = resolution.cutoff.filter(|_| resolution.tells_ties);
        let telling = Telling { has_value: plan.results.value, cutoff };
        Self { slots: pairs.iter().map(slot).collect(), telling }
    }

    /// After the circuit is flushed.
    pub fn finish(self, origin: &Origin) -> Vec<EncryptedScore> {
        let score = |slot: Slot| {
            let Released { values, known_range, answers: (answers, ring) } =
                slot.released.expect("every task has delivered");
            let answers = answers.iter().map(Value::small).collect();
            EncryptedScore {
                origin: origin.clone(),
                values: values.map(Pending::digits),
                telling: self.telling,
                trail: slot.map.map(|map| Trail { map, ring, answers }),
                known_range,
            }
        };
        self.slots.into_iter().map(score).collect()
    }
}

impl Outlet for Scores {
    fn take(
        &mut self,
        circuit: &mut Circuit,
        slot: usize,
        range: Interval,
        result: Number,
        details: Details,
    ) -> Result<()> {
        let shown = self.slots[slot].disclosure.show(circuit, result)?;
        self.take_shown(circuit, slot, range, shown, details)
    }

    fn take_known(
        &mut self,
        circuit: &mut Circuit,
        slot: usize,
        range: Interval,
        result: i64,
    ) -> Result<()> {
        let disclosure = self.slots[slot].disclosure;
        let shown = match self.telling {
            Telling { has_value: false, cutoff: Some(_) } => {
                Number::constant(disclosure.resolution.finds(result).into())
            }
            _ => disclosure.show_known(result),
        };
        finite(shown.offset)?;
        self.take_shown(circuit, slot, range, shown, Details::default())
    }

    fn layout(&self, slot: usize, range: Interval) -> Interval {
        self.slots[slot].disclosure.range(range)
    }

    fn tag_layouts(&self, slot: usize) -> Vec<Interval> {
        self.slots[slot].tags.ranges()
    }

    fn take_shown(
        &mut self,
        circuit: &mut Circuit,
        slot: usize,
        range: Interval,
        shown: Number,
        Details { tags, answers }: Details,
    ) -> Result<()> {
        let slot = &mut self.slots[slot];
        let known_range = shown.range.within(slot.disclosure.resolution.classes(range));
        let score = slot.disclosure.release(circuit, shown, range)?;
        let values = Record { score, others: release_tags(circuit, &slot.tags, tags)? };
        let ring = answers.first().map_or(BLOCK_RING, |wire| wire.ring);
        let answers = answers.iter().map(|wire| circuit.release(wire)).collect::<Result<_>>()?;
        slot.released = Some(Released { values, known_range, answers: (answers, ring) });
        Ok(())
    }
}
