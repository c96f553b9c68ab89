//! A table declared on its own.

use crate::circuit::{Circuit, Purpose, Wire};
use crate::crypto::{BLOCK_RING, Lwe};
use crate::error::{Error, Result};
use crate::stats::Meter;
use crate::{Options, ServerKey, TableInfo};
use dp_plan::{Function, Policy};
use std::fmt;
use tfhe::shortint::Ciphertext;

/// What [`table!`](macro@crate::table) compiles to. Printing it describes it.
pub struct Table(pub(crate) Function);

impl Table {
    /// Its key, ring and entries, as data.
    pub fn explain(&self) -> TableInfo {
        let names: Vec<String> =
            self.0.arguments.iter().map(|argument| argument.0.clone()).collect();
        TableInfo::of("table", &self.0.lookup, &names, Policy::default().failure_bits)
    }

    /// Refuses arguments that may lie outside their declared ranges.
    fn check(&self, ranges: &[(i64, i64)]) -> Result<()> {
        let arguments = &self.0.arguments;
        if ranges.len() != arguments.len() {
            return Err(Error::unsupported(
                format!("the table takes {} arguments", arguments.len()),
                "pass one for each",
            ));
        }
        match arguments
            .iter()
            .zip(ranges)
            .find(|((_, low, high), range)| range.0 < *low || range.1 > *high)
        {
            Some(((name, low, high), _)) => Err(Error::unsupported(
                format!("`{name}` can lie outside {low}..={high}"),
                "declare a wider range",
            )),
            None => Ok(()),
        }
    }

    /// Looks clear arguments up, through the key and the ring.
    pub fn clear(&self, arguments: &[i64]) -> Result<i64> {
        self.check(&arguments.iter().map(|&value| (value, value)).collect::<Vec<_>>())?;
        Ok(self.0.lookup.table.at(self.0.lookup.key.evaluate(|index| arguments[index])))
    }

    /// Looks up blocks of tfhe's `shortint`, in one bootstrap. The table must be on ring 32, with
    /// values from 0 to 15, and each block's degree must lie within its argument's range.
    pub fn apply(&self, key: &ServerKey, arguments: &[&Ciphertext]) -> Result<Ciphertext> {
        let Function { lookup, range: (low, high), .. } = &self.0;
        if (lookup.table.ring(), lookup.table.output_ring) != (BLOCK_RING, BLOCK_RING)
            || *low < 0
            || *high > 15
        {
            return Err(Error::unsupported(
                "this table does not fit tfhe's blocks",
                "declare `ring = 32`, with values from 0 to 15",
            ));
        }
        key.refuse_simulated()?;
        let wire = |block: &&Ciphertext| {
            let (lwe, variance) = Lwe::from_block(block).ok_or(Error::Parameters)?;
            Ok(Wire::known(
                lwe,
                BLOCK_RING,
                (0, block.degree.get().min(u32::MAX.into()) as i64),
                variance,
            ))
        };
        let wires = arguments.iter().map(wire).collect::<Result<Vec<_>>>()?;
        self.check(&wires.iter().map(|wire| wire.range).collect::<Vec<_>>())?;

        let options = Options::new();
        let meter = Meter::new(&options);
        let mut circuit = Circuit::new(key, Policy::default().failure_bits, &meter);
        let terms: Vec<_> =
            lookup.key.terms.iter().map(|&(index, weight)| (weight, &wires[index])).collect();
        let packed = circuit.sum(BLOCK_RING, lookup.key.constant, &terms);
        let output = circuit.bootstrap(&packed, &lookup.table, Purpose::Cell)?;
        circuit.flush();
        Ok(output.lwe().to_block(*high as u64))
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
