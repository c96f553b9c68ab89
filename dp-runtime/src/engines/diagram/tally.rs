//! The best of a text's windows, and where its match ends.

use super::windows::Window;
use crate::base::error::Result;
use crate::circuit::{Any, Circuit, First, Flag, Lone, Number, Wire};
use crate::crypto::BLOCK_RING;
use dp_plan::Interval;
use std::collections::BTreeMap;

/// The windows among which an end is found at once. They wait in memory, and then for each other.
pub const HEAT: usize = 256;

/// Some windows of one text.
#[derive(Default)]
pub struct Tally {
    /// For each threshold, whether any window is within it.
    within: Vec<Any>,
    /// Where ends are wanted, by each window's index: the thresholds that it is past, and then the
    /// digits of its end.
    entries: BTreeMap<usize, Vec<Wire>>,
}

impl Tally {
    /// Takes a window's digits, of which the first are one for each threshold.
    pub fn add(
        &mut self,
        circuit: &mut Circuit,
        window: &Window,
        thresholds: Interval,
        mut digits: Vec<Wire>,
    ) -> Result<()> {
        let entry = digits.split_off(thresholds.span() as usize + 1);
        self.entries.extend((!entry.is_empty()).then_some((window.index, entry)));
        self.within.resize_with(digits.len(), Any::default);
        self.within.iter_mut().zip(&digits).try_for_each(|(any, bit)| any.add(circuit, bit))
    }

    /// Whether all windows of this one's heat have given their ends.
    pub fn has_heat_of(&self, window: &Window) -> bool {
        self.entries.len() == HEAT.min(window.count - window.index / HEAT * HEAT)
    }

    /// The number of thresholds that no window is within.
    pub fn past(&mut self, circuit: &mut Circuit) -> Result<Wire> {
        let within = self.within.drain(..).map(|any| any.finish(circuit));
        let within: Vec<Wire> = within.collect::<Result<_>>()?;
        let terms = Vec::from_iter(within.iter().map(|wire| (-1, wire)));
        Ok(circuit.sum(BLOCK_RING, within.len() as i64, &terms))
    }

    /// The column in which the first window that is only this far `past` has its end, less the low
    /// end of the ends' range. No later window has an earlier end that is as good: the two paths
    /// would cross, and so the earlier window would have that end too.
    pub fn first_end(self, circuit: &mut Circuit, past: &Wire, stride: usize) -> Result<Number> {
        let (least, mut first, mut end) =
            (circuit.quieten(past, 1.0)?, First::default(), Vec::new());
        for entry in self.entries.values() {
            let own = circuit.quieten(&entry[0], 16.0)?;
            let excess = circuit.sum(BLOCK_RING, 0, &[(1, &own), (-1, &least)]).within(own.range);
            let is_first = first.offer(circuit, &excess)?;
            end.resize_with(end.len().max(entry.len() - 1), Lone::default);
            for (sum, digit) in end.iter_mut().zip(&entry[1..]) {
                let masked = is_first.mask(circuit, digit)?;
                sum.add(circuit, &masked)?;
            }
        }
        let range = Interval::new(0, Flag::SET.pow(end.len() as u32) - 1);
        let end = Number { offset: 0, digits: end.into_iter().map(|sum| sum.0).collect(), range };
        let skipped = self.entries.keys().next().map_or(0, |index| index * stride);
        let start = first.index(circuit)?.scaled(circuit, stride as i64)?.plus(skipped as i64);
        end.rebased(circuit, Flag::SET, 1)?.add(circuit, &start)
    }
}
