//! Whether any row of a list matches.

use super::disclosure::Disclosure;
use super::pending::Pending;
use crate::base::error::Result;
use crate::circuit::{Any, Circuit, Number};
use crate::engines::outlet::{Details, Outlet};
use dp_plan::Interval;

#[derive(Default)]
pub struct AnyBit(Any);

impl AnyBit {
    pub fn add(&mut self, circuit: &mut Circuit, bit: &Number) -> Result<()> {
        let bit = bit.laid_out(circuit, Interval::BIT)?;
        self.0.add(circuit, &bit.digits[0])
    }

    pub fn release(self, circuit: &mut Circuit) -> Result<Pending> {
        let any = self.0.finish(circuit)?;
        let any = Number::of_wire(circuit, &any);
        Pending::within(circuit, &any, Interval::BIT)
    }
}

pub struct AnyMatch {
    pub disclosure: Disclosure,
    pub bit: AnyBit,
}

impl Outlet for AnyMatch {
    fn take(
        &mut self,
        circuit: &mut Circuit,
        _: usize,
        _: Interval,
        result: Number,
        _: Details,
    ) -> Result<()> {
        let shown = self.disclosure.show(circuit, result)?;
        self.bit.add(circuit, &shown)
    }

    fn take_known(
        &mut self,
        circuit: &mut Circuit,
        _: usize,
        _: Interval,
        result: i64,
    ) -> Result<()> {
        match self.disclosure.resolution.shown(result) {
            0 => Ok(()),
            shown => self.bit.add(circuit, &Number::constant(shown)),
        }
    }

    fn layout(&self, _: usize, _: Interval) -> Interval {
        Interval::BIT
    }

    fn take_shown(
        &mut self,
        circuit: &mut Circuit,
        _: usize,
        _: Interval,
        shown: Number,
        _: Details,
    ) -> Result<()> {
        self.bit.add(circuit, &shown)
    }
}
