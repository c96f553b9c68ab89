//! What a result shows to whoever has no key: its range, and through that its size.

use super::pending::Pending;
use crate::base::error::Result;
use crate::base::limit::Limit;
use crate::circuit::{Circuit, Number};
use crate::data::score::{BEYOND, Field, Tags};
use crate::engines::outlet::Resolution;
use crate::engines::ranges::is_never_negative;
use dp_plan::{Interval, Plan, Shape};

/// What a result's layout must not depend on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Hidden {
    /// All strings are encrypted, so all that the server knew is public.
    Nothing,
    /// The symbols of a clear string, which is as long as the encrypted one.
    Symbols,
    /// Those and its length. The result is never below `floor`, at any length.
    Length { floor: i64 },
}

#[derive(Clone, Copy)]
pub struct Disclosure {
    pub resolution: Resolution,
    hidden: Hidden,
}

impl Disclosure {
    pub fn new(plan: &Plan, resolution: Resolution, has_clear_side: bool) -> Self {
        let hidden = match plan.shape {
            Shape::Grid if has_clear_side => {
                Hidden::Length { floor: if is_never_negative(plan) { 0 } else { -BEYOND } }
            }
            Shape::Pairs if has_clear_side => Hidden::Symbols,
            _ => Hidden::Nothing,
        };
        Self { resolution, hidden }
    }

    /// The public range of the value shown for results in this range.
    pub fn range(self, results: Interval) -> Interval {
        match (self.hidden, self.resolution.cutoff) {
            _ if self.resolution.only_matches => Interval::BIT,
            (Hidden::Length { floor }, Some(cutoff)) => Interval::new(floor, cutoff + 1),
            (Hidden::Length { .. }, None) => coarse(self.resolution.classes(results)),
            _ => self.resolution.classes(results),
        }
    }

    /// The results that a row is laid out for, from those of all rows and its own.
    pub fn results_of_row(self, all: Interval, own: Interval) -> Interval {
        match self.hidden {
            _ if all.is_finite() => all,
            Hidden::Nothing => own,
            Hidden::Symbols | Hidden::Length { .. } => self.resolution.classes(all),
        }
    }

    /// The public ranges of these tags, for strings of at most these lengths.
    pub fn tags(self, fields: &[Field], (rows, columns): (usize, usize)) -> Tags {
        let most = |length: usize| match self.hidden {
            Hidden::Length { .. } if self.resolution.cutoff.is_some() => Limit::LENGTH.most as i64,
            Hidden::Length { .. } => coarse(Interval::new(0, length as i64)).high,
            _ => length as i64,
        };
        let tag = |&field: &Field| match field {
            Field::Row => (field, most(rows)),
            Field::Column => (field, most(columns)),
            _ => (field, 1),
        };
        Tags(fields.iter().map(tag).collect())
    }

    /// Drops under encryption what was not asked for.
    pub fn show(self, circuit: &mut Circuit, result: Number) -> Result<Number> {
        match self.resolution.cutoff {
            None => Ok(result),
            Some(cutoff) if self.resolution.only_matches => {
                let matches = result.at_most(circuit, cutoff)?;
                Ok(Number::of_wire(circuit, &matches))
            }
            Some(cutoff) => result.capped(circuit, cutoff + 1),
        }
    }

    pub fn show_known(self, result: i64) -> Number {
        Number::constant(self.resolution.shown(result))
    }

    /// Readies a shown value to leave. `results` is what the lengths say of it, which may be
    /// nothing.
    pub fn release(
        self,
        circuit: &mut Circuit,
        shown: Number,
        results: Interval,
    ) -> Result<Pending> {
        if self.hidden == Hidden::Nothing {
            return Pending::as_it_is(circuit, &shown);
        }
        let range = self.range(if results.is_finite() { results } else { shown.range });
        Pending::within(circuit, &shown.within(range), range)
    }
}

/// The range of the narrowest integer of 4, 8, 12 or more bits that holds this one.
fn coarse(range: Interval) -> Interval {
    let of_bits = |bits: u32| match range.low {
        0.. => Interval::new(0, (1 << bits) - 1),
        _ => Interval::new(-1 << (bits - 1), (1 << (bits - 1)) - 1),
    };
    (4..48)
        .step_by(4)
        .map(of_bits)
        .find(|wider| wider.covers(range))
        .expect("no class passes BEYOND")
}
