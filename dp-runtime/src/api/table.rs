//! A table declared on its own.

use super::explain::TableInfo;
use super::interop::{block_to_wire, compute};
use crate::base::error::{Error, Result};
use crate::base::identity::KeyId;
use crate::base::refusal::Refusal;
use crate::circuit::{Purpose, QUIET};
use crate::crypto::BLOCK_RING;
use crate::data::keys::ServerKey;
use dp_plan::{Function, Interval, Policy};
use std::fmt;
use tfhe::shortint::Ciphertext;

/// What [`table!`](macro@crate::table) compiles to. Printing it describes it.
pub struct Table(pub(crate) Function);

impl Table {
    /// Its key, ring and entries, as data.
    pub fn explain(&self) -> TableInfo {
        let names: Vec<String> =
            self.0.arguments.iter().map(|argument| argument.name.clone()).collect();
        TableInfo::of("table", &self.0.lookup, &names, Policy::default().failure_bits)
    }

    /// Refuses arguments that may lie outside their declared ranges.
    fn check(&self, ranges: &[Interval]) -> Result<()> {
        let arguments = &self.0.arguments;
        if ranges.len() != arguments.len() {
            let cause = format!("the table takes {} arguments", arguments.len());
            return Err(Error::refused(Refusal::NumberOfArguments, cause));
        }
        for (dp_plan::Argument { name, range: allowed }, &range) in arguments.iter().zip(ranges) {
            if !allowed.covers(range) {
                return Err(Error::refused(
                    Refusal::ArgumentOutOfRange,
                    format!("`{name}` can lie outside {allowed}"),
                ));
            }
        }
        Ok(())
    }

    /// Looks clear arguments up, through the key and the ring.
    pub fn clear(&self, arguments: &[i64]) -> Result<i64> {
        self.check(&Vec::from_iter(arguments.iter().copied().map(Interval::point)))?;
        Ok(self.0.lookup.table.at(self.0.lookup.key.evaluate(|index| arguments[index])))
    }

    /// Looks up blocks of tfhe's `shortint`, in one bootstrap. The table must be on ring 32, with
    /// values from 0 to 15, and each block's degree must lie within its argument's range.
    pub fn apply(&self, key: &ServerKey, arguments: &[&Ciphertext]) -> Result<Ciphertext> {
        let (lookup, values) = (&self.0.lookup, self.0.range);
        let is_on_blocks = [lookup.table.ring(), lookup.table.output_ring] == [BLOCK_RING; 2];
        if !is_on_blocks || !Interval::new(0, 15).covers(values) {
            return Err(Error::refused(
                Refusal::NotOnBlocks,
                "this table does not fit tfhe's blocks",
            ));
        }
        let output = compute(key, KeyId::UNKNOWN, |circuit| {
            let wires = arguments
                .iter()
                .map(|block| block_to_wire(circuit, block))
                .collect::<Result<Vec<_>>>()?;
            self.check(&Vec::from_iter(wires.iter().map(|wire| wire.range)))?;
            let terms: Vec<_> =
                lookup.key.terms.iter().map(|&(index, weight)| (weight, &wires[index])).collect();
            let packed = circuit.sum(BLOCK_RING, lookup.key.constant, &terms);
            circuit.bootstrap(&packed, &lookup.table, Purpose::Cell(QUIET))
        })?;
        Ok(output.lwe().to_block(values.high as u64))
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Table").field(&self.explain()).finish()
    }
}
