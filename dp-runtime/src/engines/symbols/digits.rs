//! A symbol's digits, from any form, and what reading selectors costs.

use crate::backend::Reading;
use crate::circuit::{Circuit, QUIET, Wire};
use crate::crypto::{BLOCK_RING, FRESH_VARIANCE};
use crate::data::encoding::{BitField, Equality, Form};
use crate::data::store::{Contents, Place, Symbol};
use dp_plan::{Interval, noise};

/// The most functions of symbols that one cache remembers: 128 MB.
pub const MAX_REMEMBERED: usize = 1 << 14;

/// The variance of one product with a selector, in bootstrap outputs.
const CMUX: f64 = noise::CMUX / noise::BOOTSTRAP;

/// The CMux that reading a whole symbol takes.
pub fn selectors(place: Place) -> u64 {
    if place.store.form == Form::Selectors { place.store.alphabet.bits().into() } else { 0 }
}

/// The variance of a product with each of a symbol's selectors, if it has any.
pub fn selectors_variance(Place { store, .. }: Place) -> f64 {
    if store.form == Form::Selectors { f64::from(store.spelling.selectors()) * CMUX } else { 0.0 }
}

/// One of a symbol's digits, on `BLOCK_RING`.
pub fn digit<'a>(
    circuit: &mut Circuit<'a>,
    symbol: Symbol<'a>,
    fields: &[BitField],
    index: usize,
) -> Wire {
    let field = fields[index];
    let place = match symbol {
        Symbol::Clear(code) => return Wire::constant(field.of(code).into(), BLOCK_RING),
        Symbol::Stored(place) => place,
    };
    let (range, serial) =
        (Interval::new(0, field.max().into()), place.index * fields.len() + index);
    if let Contents::Imported(digits) = &place.store.contents {
        return circuit.admit(digits[serial].clone(), BLOCK_RING, range, QUIET.variance());
    }
    let variance = match place.store.form {
        Form::Selectors => selectors_variance(place),
        // Every coefficient of the window adds its rounding, times up to 15.
        Form::Packed => 64.0 * FRESH_VARIANCE,
        Form::Compact(_) => FRESH_VARIANCE,
    };
    circuit.stats.symbol_cmux += selectors(place).min(field.width.into());
    circuit.read(Reading::Digit { place, field, serial }, BLOCK_RING, range, variance)
}

/// A code of up to four bits, on `BLOCK_RING`.
pub fn whole_code<'a>(circuit: &mut Circuit<'a>, place: Place<'a>) -> Wire {
    let method = if let Form::Compact(own) = place.store.form { own } else { Equality::Combined };
    let fields = method.digits(place.store.alphabet.bits());
    let part = |index| digit(circuit, Symbol::Stored(place), &fields, index);
    let parts: Vec<Wire> = (0..fields.len()).map(part).collect();
    let terms = Vec::from_iter(fields.iter().map(|field| 1 << field.low).zip(&parts));
    circuit.sum(BLOCK_RING, 0, &terms)
}
