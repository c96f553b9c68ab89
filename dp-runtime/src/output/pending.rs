//! A number on its way out of a circuit, and back in.

use crate::backend::Value;
use crate::base::error::Result;
use crate::circuit::{Circuit, Number};
use crate::crypto::BLOCK_RING;
use crate::data::score::{Digits, Field, Tags};
use dp_plan::Interval;

/// Digits that exist once their circuit has been flushed.
pub struct Pending {
    shape: Digits,
    digits: Vec<Value>,
}

impl Pending {
    /// The number in the layout that it has, which shows how it was computed.
    pub fn as_it_is(circuit: &mut Circuit, number: &Number) -> Result<Self> {
        match number.range.known() {
            Some(value) => Self::release(circuit, &Number::constant(value), number.range),
            None => Self::release(circuit, number, number.range),
        }
    }

    /// The number in a layout that shows only `range`, even if it is known.
    pub fn within(circuit: &mut Circuit, number: &Number, range: Interval) -> Result<Self> {
        let number = number.laid_out(circuit, range)?;
        Self::release(circuit, &number, range)
    }

    fn release(circuit: &mut Circuit, number: &Number, range: Interval) -> Result<Self> {
        let ring = number.digits.first().map_or(BLOCK_RING, |wire| wire.ring);
        let digits =
            number.digits.iter().map(|wire| circuit.release(wire)).collect::<Result<_>>()?;
        Ok(Self {
            shape: Digits { offset: number.offset, range, ring, digits: Vec::new() },
            digits,
        })
    }

    pub fn digits(&self) -> Digits {
        Digits { digits: self.digits.iter().map(Value::small).collect(), ..self.shape }
    }
}

/// Readies a result's tags to leave. Those that are left out are 0.
pub fn release_tags(
    circuit: &mut Circuit,
    ranges: &Tags,
    tags: Vec<Number>,
) -> Result<Vec<(Field, Pending)>> {
    let tags = tags.into_iter().chain(std::iter::repeat(Number::constant(0)));
    let release = |(&(field, most), tag): (&(Field, i64), Number)| {
        let range = Interval::new(0, most);
        Ok((field, Pending::within(circuit, &tag.within(range), range)?))
    };
    ranges.0.iter().zip(tags).map(release).collect()
}

/// Takes a result back into a circuit as digits in base 4, at one bootstrap each.
pub fn resume(circuit: &mut Circuit, number: &Digits) -> Result<Number> {
    let places = if number.digits.len() == 1 { number.top().max(1).ilog2() / 2 + 1 } else { 1 };
    let source = (number.ring, Interval::new(0, number.top()));
    let mut digits = Vec::new();
    for (digit, place) in itertools::iproduct!(&number.digits, 0..places) {
        digits.push(circuit.resume(digit, source, BLOCK_RING, |value| value >> (2 * place) & 3)?);
    }
    Ok(Number { offset: number.offset, digits, range: number.range })
}
