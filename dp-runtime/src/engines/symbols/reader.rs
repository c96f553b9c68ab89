//! Picks the cheapest way to each function of symbols, and accounts for its noise.

use super::compact::Comparer;
use super::digits::{MAX_REMEMBERED, digit, selectors, selectors_variance};
use super::related::Relater;
use crate::backend::Reading;
use crate::base::error::{Error, Result};
use crate::base::refusal::Refusal;
use crate::circuit::{Circuit, Purpose, QUIET, Wire};
use crate::crypto::{BLOCK_RING, FRESH_VARIANCE, N, phase};
use crate::data::alphabet::{PADDING, UNKNOWN};
use crate::data::encoding::{Equality, Form};
use crate::data::options::{Options, Shortcut};
use crate::data::relation::{CODES, Relation};
use crate::data::store::{Padding, Place, Store, Symbol};
use crate::engines::operand::{Pair, clear_input};
use dp_plan::{Input, Interval, Plan, Scale, Table};
use rustc_hash::FxHashMap;

const TRUTH: Scale = Scale { ring: BLOCK_RING, unit: 1 };

/// A stored symbol, a clear code and a scale.
#[derive(PartialEq, Eq, Hash)]
struct Comparison {
    store: *const Store,
    index: usize,
    code: u32,
    ring: u32,
    unit: i64,
}

pub struct Reader<'a> {
    comparer: Comparer<'a>,
    relater: Relater,
    /// Equalities with clear symbols that cost bootstraps. This is the paper's preprocessing, done
    /// only as far as it is read: never dearer than doing all of it or than comparing anew.
    remembered: Option<FxHashMap<Comparison, Wire>>,
}

/// The range of a truth value at a scale.
fn scaled_bit(scale: Scale) -> Interval {
    Interval::BIT.scaled(scale.unit)
}

impl<'a> Reader<'a> {
    pub fn new(plan: &'a Plan, options: &Options) -> Self {
        Self {
            comparer: Comparer::new(plan),
            relater: Relater::new(options.takes(Shortcut::Memory)),
            remembered: options.takes(Shortcut::Memory).then(FxHashMap::default),
        }
    }

    /// The bootstraps that comparing a symbol of each string takes, at most.
    pub fn bootstraps_to_compare(pair: &Pair) -> usize {
        let stores = [pair.a.store(), pair.b.store()];
        let Some(store) = stores[0].or(stores[1]) else { return 0 };
        let is_spelled_alike = stores.iter().flatten().all(|own| own.spelling == store.spelling);
        let method = match stores.map(|store| store.map(|store| store.form)) {
            [Some(Form::Compact(method)), _] | [_, Some(Form::Compact(method))] => method,
            [Some(Form::Packed), Some(Form::Packed)] => Equality::cheapest(store.alphabet.bits()),
            [Some(Form::Selectors), Some(Form::Selectors)] if !is_spelled_alike => {
                Equality::cheapest(store.alphabet.bits())
            }
            _ => return 0,
        };
        method.bootstraps(store.alphabet.bits())
    }

    /// `scale.unit` times the input in cell `(i, j)`, on `scale.ring`.
    pub fn input(
        &mut self,
        circuit: &mut Circuit<'a>,
        input: &Input,
        pair: &Pair<'a>,
        (i, j): (usize, usize),
        scale: Scale,
    ) -> Result<Wire> {
        if let Some(value) = input.known_at(i, j) {
            return Ok(Wire::constant(value * scale.unit, scale.ring));
        }
        let symbols = pair.symbols(input, i, j);
        match input {
            Input::Matrix { .. } => {
                let value = |first, second| scale.unit * clear_input(input, first, second);
                self.function(circuit, symbols, scale.ring, &value)
            }
            _ => self.compare(circuit, pair, symbols, scale),
        }
    }

    /// `scale.unit` if a symbol of each of a pair's strings count as equal, else 0.
    pub fn compare(
        &mut self,
        circuit: &mut Circuit<'a>,
        pair: &Pair,
        symbols: [Symbol<'a>; 2],
        scale: Scale,
    ) -> Result<Wire> {
        let Some(relation) = pair.relation else { return self.equal(circuit, symbols, scale) };
        let is_free = |symbol| match symbol {
            Symbol::Stored(Place { store, .. }) => store.form == Form::Selectors,
            Symbol::Clear(_) => true,
        };
        let (relation, own, other) = match symbols {
            [Symbol::Stored(own), other] if !is_free(symbols[0]) => (relation, own, other),
            [other, Symbol::Stored(own)] if !is_free(symbols[1]) => (relation.turned(), own, other),
            _ => {
                let value = |first, second| scale.unit * i64::from(relation.holds(first, second));
                return self.function(circuit, symbols, scale.ring, &value);
            }
        };
        if own.store.form == Form::Packed && is_free(other) {
            return Ok(packed_related(circuit, (own, other), relation, scale));
        }
        self.relater.relate(circuit, &relation, (own, other), scale)
    }

    /// `scale.unit` if the two are equal, else 0.
    pub fn equal(
        &mut self,
        circuit: &mut Circuit<'a>,
        symbols: [Symbol<'a>; 2],
        scale: Scale,
    ) -> Result<Wire> {
        let (own, other) = match symbols {
            [Symbol::Clear(UNKNOWN), _] | [_, Symbol::Clear(UNKNOWN)] => {
                return Ok(Wire::constant(0, scale.ring));
            }
            [Symbol::Clear(first), Symbol::Clear(second)] => {
                return Ok(Wire::constant(scale.unit * i64::from(first == second), scale.ring));
            }
            [Symbol::Stored(first), Symbol::Stored(second)]
                if first.store.form == Form::Selectors =>
            {
                (second, Symbol::Stored(first))
            }
            [Symbol::Stored(own), other] | [other, Symbol::Stored(own)] => (own, other),
        };
        match (own.store.form, other) {
            (Form::Compact(_), Symbol::Clear(code)) => {
                self.compact_with_clear(circuit, own, code, scale)
            }
            (_, Symbol::Clear(_)) => Ok(without_bootstraps(circuit, own, other, scale)),
            (_, Symbol::Stored(other)) => self.stored_with_stored(circuit, own, other, scale),
        }
    }

    fn stored_with_stored(
        &mut self,
        circuit: &mut Circuit<'a>,
        own: Place<'a>,
        other: Place<'a>,
        scale: Scale,
    ) -> Result<Wire> {
        let can_mistake = |zeros: Place, padded: Place| {
            zeros.store.holds_zeros() && padded.store.padding != Padding::None
        };
        if can_mistake(own, other) || can_mistake(other, own) {
            // The byte 0 has the code of padding, which it must not equal.
            let are_equal = self.by_digits(circuit, own, Symbol::Stored(other), TRUTH)?;
            let is_zero =
                self.equal(circuit, [Symbol::Stored(own), Symbol::Clear(PADDING)], TRUTH)?;
            let key = circuit.sum(BLOCK_RING, 0, &[(1, &are_equal), (-1, &is_zero)]);
            return circuit.apply(&key, scale.ring, Purpose::Equality, |key| {
                scale.unit * i64::from(key == 1)
            });
        }
        match (own.store.form, other.store.form) {
            (Form::Selectors, Form::Selectors) if own.store.spelling != other.store.spelling => {
                self.by_digits(circuit, own, Symbol::Stored(other), scale)
            }
            (Form::Selectors | Form::Packed, Form::Selectors) => {
                Ok(without_bootstraps(circuit, own, Symbol::Stored(other), scale))
            }
            _ => self.by_digits(circuit, own, Symbol::Stored(other), scale),
        }
    }

    fn compact_with_clear(
        &mut self,
        circuit: &mut Circuit<'a>,
        own: Place<'a>,
        code: u32,
        scale: Scale,
    ) -> Result<Wire> {
        let comparison = Comparison {
            store: own.store,
            index: own.index,
            code,
            ring: scale.ring,
            unit: scale.unit,
        };
        if let Some(known) = self.remembered.as_ref().and_then(|known| known.get(&comparison)) {
            return Ok(known.clone());
        }
        let wire = match preprocessed(circuit, own, code, scale) {
            Some(wire) => wire?,
            None => self.by_digits(circuit, own, Symbol::Clear(code), scale)?,
        };
        if let Some(remembered) = &mut self.remembered {
            if remembered.len() >= MAX_REMEMBERED {
                remembered.clear();
            }
            remembered.insert(comparison, wire.clone());
        }
        Ok(wire)
    }

    /// Any form can give digits, so this compares any two.
    fn by_digits(
        &mut self,
        circuit: &mut Circuit<'a>,
        own: Place<'a>,
        other: Symbol<'a>,
        scale: Scale,
    ) -> Result<Wire> {
        let bits = own.store.alphabet.bits();
        let other_form =
            if let Symbol::Stored(other) = other { other.store.form } else { own.store.form };
        let method = match (own.store.form, other_form) {
            (Form::Compact(own), Form::Compact(other))
                if own.digits(bits) != other.digits(bits) =>
            {
                let cause = format!("one text is {}, the other {other_form}", Form::Compact(own));
                return Err(Error::refused(Refusal::MixedEquality, cause));
            }
            (Form::Compact(method), _) | (_, Form::Compact(method)) => method,
            _ => Equality::cheapest(bits),
        };
        let fields = method.digits(bits);
        let pair_at = |index| {
            [Symbol::Stored(own), other].map(|symbol| digit(circuit, symbol, &fields, index))
        };
        let digits: Vec<[Wire; 2]> = (0..fields.len()).map(pair_at).collect();
        self.comparer.compare(circuit, method, &digits, scale)
    }

    /// Any function of two codes: a polynomial of its values, rotated by the encrypted ones.
    pub fn function(
        &mut self,
        circuit: &mut Circuit<'a>,
        symbols: [Symbol<'a>; 2],
        ring: u32,
        function: &dyn Fn(u32, u32) -> i64,
    ) -> Result<Wire> {
        let stored = |symbol: &Symbol<'a>| {
            if let Symbol::Stored(place) = *symbol { Some(place) } else { None }
        };
        let places: Vec<Place> = symbols.iter().filter_map(stored).collect();
        if places.iter().any(|place| place.store.form != Form::Selectors) {
            return Err(Error::refused(
                Refusal::NeedsSelectors,
                "this recurrence reads the values of symbols",
            ));
        }
        let bits = places.first().map_or(0, |place| place.store.alphabet.bits());
        let size = 1 << (bits * places.len() as u32);
        assert!(size <= N as u32, "declared alphabets have at most five bits");
        let value_at = |index| {
            let [first, second] = codes_at(index, symbols, bits);
            function(first, second)
        };
        let values: Vec<i64> = (0..size).map(value_at).collect();
        let range = Interval::hull(values.iter().copied());
        if let Some(only) = range.known() {
            return Ok(Wire::constant(only, ring));
        }
        let phases = values.into_iter().map(|value| phase(value, ring)).collect();
        circuit.stats.symbol_cmux += places.iter().copied().map(selectors).sum::<u64>();
        let variance = places.iter().copied().map(selectors_variance).sum();
        Ok(circuit.read(Reading::Choice { places, phases }, ring, range, variance))
    }
}

/// The codes of two symbols, where `index` holds those of the encrypted ones, the first lowest.
fn codes_at(mut index: u32, symbols: [Symbol; 2], bits: u32) -> [u32; 2] {
    symbols.map(|symbol| match symbol {
        Symbol::Clear(code) => code,
        Symbol::Stored(_) => {
            let code = index % (1 << bits);
            index >>= bits;
            code
        }
    })
}

/// `own` is selectors or packed, and `other` selectors or clear.
fn without_bootstraps<'a>(
    circuit: &mut Circuit<'a>,
    own: Place<'a>,
    other: Symbol<'a>,
    scale: Scale,
) -> Wire {
    let from_other =
        if let Symbol::Stored(other) = other { selectors_variance(other) } else { 0.0 };
    let variance = FRESH_VARIANCE + selectors_variance(own) + from_other;
    circuit.stats.symbol_cmux += selectors(own);
    if let Symbol::Stored(other) = other {
        circuit.stats.symbol_cmux += selectors(other);
    }
    circuit.read(Reading::Equality { own, other, scale }, scale.ring, scaled_bit(scale), variance)
}

/// `own` is packed, and `other` selectors or clear.
fn packed_related<'a>(
    circuit: &mut Circuit<'a>,
    (own, other): (Place<'a>, Symbol<'a>),
    relation: Relation,
    scale: Scale,
) -> Wire {
    let mut variance = f64::from(CODES * CODES) * FRESH_VARIANCE;
    if let Symbol::Stored(other) = other {
        variance += selectors_variance(other);
        circuit.stats.symbol_cmux += u64::from(CODES);
    }
    let reading = Reading::Related { own, other, relation, scale };
    circuit.read(reading, scale.ring, scaled_bit(scale), variance)
}

/// The equality that was computed ahead, if it was.
fn preprocessed(
    circuit: &mut Circuit,
    own: Place,
    code: u32,
    scale: Scale,
) -> Option<Result<Wire>> {
    let stored = own.store.preprocessed.as_ref()?;
    let (lwe, Scale { ring, unit }) = (stored.equality(own.index, code)?.clone(), stored.scale);
    let wire = circuit.admit(lwe, ring, Interval::new(0, unit), QUIET.variance());
    if (ring, unit) == (scale.ring, scale.unit.rem_euclid(scale.ring.into())) {
        return Some(Ok(wire.within(scaled_bit(scale))));
    }
    // Made for another recurrence: one bootstrap moves it to this one's ring.
    let moved = Table::fit(ring, scale.ring, &[(0, 0), (unit, scale.unit)])
        .map_err(|_| Error::damaged("its table cannot tell equal from unequal"))
        .and_then(|table| circuit.bootstrap(&wire, &table, Purpose::Equality));
    Some(moved.map(|wire| wire.within(scaled_bit(scale))))
}
