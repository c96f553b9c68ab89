//! Reads functions of stored symbols, by products with selectors and by extraction.

use super::expansions::{Expansions, Window};
use super::gate::Compute;
use super::spelled::SpelledSymbol;
use crate::backend::interface::Reading;
use crate::crypto::{BLOCK_RING, Glwe, Lwe, SparseGlwe, phase};
use crate::data::encoding::{BitField, Form};
use crate::data::relation::Relation;
use crate::data::store::{DIGITS_A_SEED, Place, Symbol};
use dp_plan::Scale;

pub fn compile<'a>(reading: Reading<'a>, expansions: &mut Expansions<'a>) -> Compute<'a> {
    match reading {
        Reading::Equality { own, other, scale } => equality(own, other, scale, expansions),
        Reading::Related { own, other, relation, scale } => {
            related(own, other, relation, scale, expansions)
        }
        Reading::Digit { place, field, serial } => digit(place, field, serial, expansions),
        Reading::Choice { places, phases } => choice(
            places.into_iter().map(|place| SpelledSymbol::new(place, expansions)).collect(),
            phases,
        ),
    }
}

fn equality<'a>(
    own: Place<'a>,
    other: Symbol<'a>,
    scale: Scale,
    expansions: &mut Expansions<'a>,
) -> Compute<'a> {
    let unit = phase(scale.unit, scale.ring);
    match (own.store.form, other) {
        (Form::Packed, Symbol::Clear(code)) => {
            let window = expansions.window(own);
            Box::new(move |workspace| {
                window.scaled(scale, workspace).extract(window.start + code as usize)
            })
        }
        (Form::Packed, Symbol::Stored(other)) => {
            let (window, other) = (expansions.window(own), SpelledSymbol::new(other, expansions));
            Box::new(move |workspace| {
                let entries = window.scaled(scale, workspace);
                other.turn(&entries, other.whole_code(), 1, workspace).extract(window.start)
            })
        }
        (_, Symbol::Clear(code)) => {
            let own = SpelledSymbol::new(own, expansions);
            Box::new(move |workspace| {
                own.keep_if_code(code, SparseGlwe::clear(&[unit]), workspace).extract(0)
            })
        }
        (_, Symbol::Stored(other)) => {
            let [own, other] = [own, other].map(|place| SpelledSymbol::new(place, expansions));
            Box::new(move |workspace| {
                own.keep_if_equal(&other, SparseGlwe::clear(&[unit]), workspace).extract(0)
            })
        }
    }
}

/// The sum of a one-hot window's entries for the codes that equal the other symbol's.
fn related<'a>(
    own: Place<'a>,
    other: Symbol<'a>,
    relation: Relation,
    scale: Scale,
    expansions: &mut Expansions<'a>,
) -> Compute<'a> {
    let (window, codes) = (expansions.window(own), 1 << own.store.alphabet.bits());
    let sum = move |entries: &Glwe, other: u32| {
        let mut sum = Glwe::clear(&[]);
        for code in (0..codes).filter(|&code| relation.holds(code, other)) {
            sum.add_scaled(1, &entries.rotated_down(code as usize));
        }
        sum
    };
    match other {
        Symbol::Clear(code) => Box::new(move |workspace| {
            sum(&window.scaled(scale, workspace), code).extract(window.start)
        }),
        Symbol::Stored(other) => {
            let other = SpelledSymbol::new(other, expansions);
            Box::new(move |workspace| {
                let entries = window.scaled(scale, workspace);
                other.pick(&|code| sum(&entries, code), workspace).extract(window.start)
            })
        }
    }
}

fn choice(symbols: Vec<SpelledSymbol>, phases: Vec<u32>) -> Compute {
    Box::new(move |workspace| {
        let (mut glwe, mut stride) = (Glwe::clear(&phases), 1);
        for symbol in &symbols {
            glwe = symbol.turn(&glwe, symbol.whole_code(), stride, workspace);
            stride <<= symbol.whole_code().width;
        }
        glwe.extract(0)
    })
}

fn digit<'a>(
    place: Place<'a>,
    field: BitField,
    serial: usize,
    expansions: &mut Expansions<'a>,
) -> Compute<'a> {
    match place.store.form {
        Form::Compact(_) => {
            let digits = expansions.digits(place.store, serial / DIGITS_A_SEED);
            Box::new(move |workspace| digits.get(workspace)[serial % DIGITS_A_SEED].clone())
        }
        Form::Packed => window_digit(expansions.window(place), place.store.alphabet.bits(), field),
        Form::Selectors => {
            let symbol = SpelledSymbol::new(place, expansions);
            let phases: Vec<u32> =
                (0..=field.max()).map(|value| phase(value.into(), BLOCK_RING)).collect();
            Box::new(move |workspace| {
                symbol.turn(&Glwe::clear(&phases), field, 1, workspace).extract(0)
            })
        }
    }
}

/// The sum of a one-hot window's entries, each weighted by its code's digit.
fn window_digit(window: Window, bits: u32, field: BitField) -> Compute {
    Box::new(move |workspace| {
        let glwe = window.scaled(Scale { ring: BLOCK_RING, unit: 1 }, workspace);
        let entry = |code: u32| (field.of(code).into(), glwe.extract(window.start + code as usize));
        let entries: Vec<(i64, Lwe)> = (0..1 << bits).map(entry).collect();
        Lwe::sum(0, entries.iter().map(|(weight, lwe)| (*weight, lwe)))
    })
}
