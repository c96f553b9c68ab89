//! A block of a search's rows, each with a value of its own.

use super::disclosure::Disclosure;
use super::packs::Packs;
use super::pending::{Pending, release_tags};
use crate::base::error::Result;
use crate::circuit::{Circuit, Number};
use crate::data::matches::Block;
use crate::data::pack::Layout;
use crate::data::score::{Record, Tags};
use crate::engines::outlet::{Details, Outlet, Tray};
use dp_plan::Interval;

/// What all blocks of a search share.
#[derive(Clone)]
pub struct RowFormat {
    pub disclosure: Disclosure,
    /// The range of all rows' results, so that no row's layout tells it from another.
    pub results: Interval,
    pub tags: Tags,
    /// Without one, each row is sent on its own.
    pub layout: Option<Layout>,
}

impl RowFormat {
    /// The digits that every row sends on its own, even one that the lengths settle.
    pub fn unpacked_digits(&self) -> usize {
        let ranges = self.tags.ranges().into_iter().chain([self.disclosure.range(self.results)]);
        let digits = ranges.map(|range| Number::digits_of(range.low, range).len());
        if self.layout.is_some() { 0 } else { digits.sum() }
    }
}

/// A slot is a row's place in the block. Rows that the lengths settle look like any other.
pub struct Rows {
    format: RowFormat,
    count: usize,
    packs: Option<Packs>,
    singles: Vec<(usize, Record<Pending>)>,
}

impl Rows {
    pub fn new(format: RowFormat, count: usize) -> Self {
        let range = format.disclosure.range(format.results);
        let packs =
            format.layout.map(|layout| Packs::new(layout, range, format.tags.clone(), count));
        Self { format, count, packs, singles: Vec::new() }
    }

    fn results(&self, own: Interval) -> Interval {
        self.format.disclosure.results_of_row(self.format.results, own)
    }

    pub fn finish(mut self, circuit: &mut Circuit) -> Result<Block> {
        circuit.flush()?;
        self.singles.sort_by_key(|(row, _)| *row);
        let single =
            |(row, record): &(usize, Record<Pending>)| (*row as u32, record.map(Pending::digits));
        let packed = self.packs.map(|packs| packs.release(circuit));
        Ok(Block {
            rows: self.count as u32,
            packed,
            singles: self.singles.iter().map(single).collect(),
        })
    }
}

impl Outlet for Rows {
    fn take(
        &mut self,
        circuit: &mut Circuit,
        slot: usize,
        range: Interval,
        result: Number,
        details: Details,
    ) -> Result<()> {
        let shown = self.format.disclosure.show(circuit, result)?;
        self.take_shown(circuit, slot, range, shown, details)
    }

    fn take_known(
        &mut self,
        circuit: &mut Circuit,
        slot: usize,
        range: Interval,
        result: i64,
    ) -> Result<()> {
        self.take_shown(
            circuit,
            slot,
            range,
            self.format.disclosure.show_known(result),
            Details::default(),
        )
    }

    fn layout(&self, _: usize, range: Interval) -> Interval {
        self.format.disclosure.range(self.results(range))
    }

    fn tag_layouts(&self, _: usize) -> Vec<Interval> {
        self.format.tags.ranges()
    }

    fn take_shown(
        &mut self,
        circuit: &mut Circuit,
        slot: usize,
        range: Interval,
        shown: Number,
        Details { tags, .. }: Details,
    ) -> Result<()> {
        let known: Option<Vec<i64>> = tags.iter().map(|tag| tag.range.known()).collect();
        if let (Some(packs), Some(value), Some(tags)) = (&self.packs, shown.range.known(), known) {
            packs.put_clear(slot, value, &tags);
            return Ok(());
        }
        let score = self.format.disclosure.release(circuit, shown, self.results(range))?;
        let others = release_tags(circuit, &self.format.tags, tags)?;
        self.singles.push((slot, Record { score, others }));
        Ok(())
    }

    fn tray(&self) -> Option<&dyn Tray> {
        self.packs.as_ref().map(|packs| packs as &dyn Tray)
    }
}
