//! A cell's inputs, from whichever forms its two symbols are in.

use super::compact::Comparer;
use super::expansions::Expansions;
use super::operand::{Symbol, clear_input};
use crate::alphabet::UNKNOWN;
use crate::circuit::{Circuit, Purpose, Wire, hull};
use crate::crypto::{BLOCK_RING, FRESH_VARIANCE, Glwe, Lwe, N, Seeded, phase};
use crate::encoding::{Equality, Form};
use crate::error::{Error, Result};
use crate::store::{DIGITS_A_SEED, Store, Unseeded, digit};
use dp_plan::{Input, Plan, Scale, noise};
use rustc_hash::FxHashMap;

/// The variance of one product with a selector, in bootstrap outputs.
const CMUX: f64 = noise::CMUX / noise::BOOTSTRAP;
/// The most comparisons with clear symbols that are remembered: 128 MB.
const MAX_REMEMBERED: usize = 1 << 14;

/// A stored symbol: its store and its place.
type Place<'a> = (&'a Store, usize);

pub struct Symbols<'a> {
    comparer: Comparer<'a>,
    expansions: Expansions<'a>,
    /// Equalities with clear symbols that cost bootstraps. This is the paper's preprocessing
    /// table, built only as far as it is read: never dearer than the table or than comparing anew.
    remembered: FxHashMap<(*const Store, usize, u32, u32, i64), Wire>,
}

impl<'a> Symbols<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self {
            comparer: Comparer::new(plan),
            expansions: Expansions::default(),
            remembered: FxHashMap::default(),
        }
    }

    /// `scale.unit` times the input, on `scale.ring`.
    pub fn input(
        &mut self,
        circuit: &mut Circuit<'a>,
        input: &Input,
        symbols: [Option<Symbol<'a>>; 2],
        scale: Scale,
    ) -> Result<Wire> {
        let [x, y] = symbols.map(|symbol| symbol.unwrap_or(Symbol::Clear(1)));
        match input {
            Input::Matrix { .. } => self
                .matrix(circuit, [x, y], scale.ring, &|x, y| scale.unit * clear_input(input, x, y)),
            _ => self.equal(circuit, x, y, scale),
        }
    }

    pub fn equal(
        &mut self,
        circuit: &mut Circuit<'a>,
        x: Symbol<'a>,
        y: Symbol<'a>,
        scale: Scale,
    ) -> Result<Wire> {
        let (x, y) = match (x, y) {
            (Symbol::Clear(UNKNOWN), _) | (_, Symbol::Clear(UNKNOWN)) => {
                return Ok(Wire::constant(0, scale.ring));
            }
            (Symbol::Clear(x), Symbol::Clear(y)) => {
                return Ok(Wire::constant(scale.unit * i64::from(x == y), scale.ring));
            }
            (Symbol::Stored(store, at), Symbol::Stored(other, other_at))
                if store.form == Form::Selectors =>
            {
                ((other, other_at), Symbol::Stored(store, at))
            }
            (Symbol::Stored(store, at), other) | (other, Symbol::Stored(store, at)) => {
                ((store, at), other)
            }
        };
        match (x.0.form, y) {
            (Form::Compact(_), Symbol::Clear(code)) => {
                self.compact_with_clear(circuit, x, code, scale)
            }
            (
                Form::Selectors | Form::Packed,
                Symbol::Clear(_) | Symbol::Stored(Store { form: Form::Selectors, .. }, _),
            ) => Ok(self.without_bootstraps(circuit, x, y, scale)),
            _ => self.by_digits(circuit, x, y, scale),
        }
    }

    /// `x` is selectors or packed, and `y` selectors or clear.
    fn without_bootstraps(
        &mut self,
        circuit: &mut Circuit<'a>,
        x: Place<'a>,
        y: Symbol<'a>,
        Scale { ring, unit }: Scale,
    ) -> Wire {
        let (bits, range) = (x.0.alphabet.bits(), hull([0, unit]));
        let (code, y_bits) = match y {
            Symbol::Clear(code) => (Some(code), 0),
            Symbol::Stored(store, at) => (store.clear_code(at), bits),
        };
        let products = y_bits + if x.0.form == Form::Selectors { bits } else { 0 };
        let variance = FRESH_VARIANCE + f64::from(products) * CMUX;
        if let Some(own) = x.0.clear_code(x.1) {
            return Wire::simulated(unit * i64::from(Some(own) == code), ring, range, variance);
        }

        let others = if let Symbol::Stored(store, at) = y {
            self.expansions.selectors(store, at)
        } else {
            Vec::new()
        };
        if x.0.form == Form::Packed {
            let (window, start) = self.expansions.window(x.0, x.1);
            return circuit.input(ring, range, variance, move |workspace| {
                let mut glwe =
                    Glwe::scaled(window.get(workspace), Seeded::one_hot_factor(unit, ring));
                let others: Vec<_> = others.iter().map(|bit| bit.get(workspace)).collect();
                glwe.rotate_down(&others, workspace);
                glwe.extract(start + code.unwrap_or(0) as usize)
            });
        }
        let own = self.expansions.selectors(x.0, x.1);
        circuit.input(ring, range, variance, move |workspace| {
            let mut glwe = Glwe::clear(&[phase(unit, ring)]);
            for (place, bit) in own.iter().enumerate() {
                let bit = bit.get(workspace);
                match code {
                    Some(code) => glwe.keep_if(bit, code >> place & 1 == 1, workspace),
                    None => glwe.keep_if_equal(bit, others[place].get(workspace), workspace),
                }
            }
            glwe.extract(0)
        })
    }

    fn compact_with_clear(
        &mut self,
        circuit: &mut Circuit<'a>,
        x: Place<'a>,
        code: u32,
        scale: Scale,
    ) -> Result<Wire> {
        let key = (std::ptr::from_ref(x.0), x.1, code, scale.ring, scale.unit);
        if let Some(known) = self.remembered.get(&key) {
            return Ok(known.clone());
        }
        let wire = match x.0.table.as_ref().and_then(|table| table.entry(x.1, code)) {
            None => self.by_digits(circuit, x, Symbol::Clear(code), scale)?,
            Some((entry, own)) => {
                let entry = Wire::known(entry.clone(), own.ring, (0, own.unit), 1.0);
                if (own.ring, own.unit) == (scale.ring, scale.unit.rem_euclid(scale.ring.into())) {
                    return Ok(entry.within(hull([0, scale.unit])));
                }
                // Made for another recurrence: one bootstrap moves it to this one's ring.
                let table =
                    dp_plan::Table::fit(own.ring, scale.ring, &[(0, 0), (own.unit, scale.unit)]);
                let table = table
                    .map_err(|_| Error::damaged("its table cannot tell equal from unequal"))?;
                circuit.bootstrap(&entry, &table, Purpose::Equality)?.within(hull([0, scale.unit]))
            }
        };
        if self.remembered.len() >= MAX_REMEMBERED {
            self.remembered.clear();
        }
        self.remembered.insert(key, wire.clone());
        Ok(wire)
    }

    /// Any form can give digits, so this compares any two.
    fn by_digits(
        &mut self,
        circuit: &mut Circuit<'a>,
        x: Place<'a>,
        y: Symbol<'a>,
        scale: Scale,
    ) -> Result<Wire> {
        let bits = x.0.alphabet.bits();
        let other = if let Symbol::Stored(store, _) = y { store.form } else { x.0.form };
        let method = match (x.0.form, other) {
            (Form::Compact(own), Form::Compact(other))
                if own.digits(bits) != other.digits(bits) =>
            {
                let cause =
                    format!("one text is cut into digits as {own:?}, the other as {other:?}");
                return Err(Error::unsupported(
                    cause,
                    "encrypt both with the same equality method",
                ));
            }
            (Form::Compact(method), _) | (_, Form::Compact(method)) => method,
            _ => Equality::cheapest(bits),
        };
        let layout = method.digits(bits);
        let digits: Vec<[Wire; 2]> = (0..layout.len())
            .map(|index| {
                [Symbol::Stored(x.0, x.1), y]
                    .map(|symbol| self.digit(circuit, symbol, &layout, index))
            })
            .collect();
        self.comparer.compare(circuit, method, &digits, scale)
    }

    fn digit(
        &mut self,
        circuit: &mut Circuit<'a>,
        symbol: Symbol<'a>,
        layout: &[(u32, u32)],
        index: usize,
    ) -> Wire {
        let place @ (low, width) = layout[index];
        let (store, at) = match symbol {
            Symbol::Clear(code) => return Wire::constant(digit(code, place).into(), BLOCK_RING),
            Symbol::Stored(store, at) => (store, at),
        };
        let (range, serial) = ((0, (1 << width) - 1), at * layout.len() + index);
        let variance = match store.form {
            Form::Selectors => f64::from(width) * CMUX,
            // Every coefficient of the window adds its rounding, times up to 15.
            Form::Packed => 64.0 * FRESH_VARIANCE,
            Form::Compact(_) => FRESH_VARIANCE,
        };
        match (&store.unseeded, store.form) {
            (Unseeded::Clear(codes), _) => {
                Wire::simulated(digit(codes[at], place).into(), BLOCK_RING, range, variance)
            }
            (Unseeded::Digits(digits), _) => {
                Wire::known(digits[serial].clone(), BLOCK_RING, range, 1.0)
            }
            (_, Form::Compact(_)) => {
                let digits = self.expansions.digits(store, serial / DIGITS_A_SEED);
                circuit.input(BLOCK_RING, range, variance, move |workspace| {
                    digits.get(workspace)[serial % DIGITS_A_SEED].clone()
                })
            }
            (_, Form::Packed) => {
                let (window, start) = self.expansions.window(store, at);
                circuit.input(BLOCK_RING, range, variance, move |workspace| {
                    let glwe =
                        Glwe::scaled(window.get(workspace), Seeded::one_hot_factor(1, BLOCK_RING));
                    let codes = 0..1 << store.alphabet.bits();
                    let hot: Vec<(i64, Lwe)> = codes
                        .map(|code| {
                            (digit(code, place).into(), glwe.extract(start + code as usize))
                        })
                        .collect();
                    Lwe::sum(0, hot.iter().map(|(weight, lwe)| (*weight, lwe)))
                })
            }
            (_, Form::Selectors) => {
                let bits =
                    self.expansions.selectors(store, at)[low as usize..][..width as usize].to_vec();
                circuit.input(BLOCK_RING, range, variance, move |workspace| {
                    let mut glwe = Glwe::clear(
                        &(0..=range.1).map(|value| phase(value, BLOCK_RING)).collect::<Vec<_>>(),
                    );
                    glwe.rotate_down(
                        &bits.iter().map(|bit| bit.get(workspace)).collect::<Vec<_>>(),
                        workspace,
                    );
                    glwe.extract(0)
                })
            }
        }
    }

    /// Any function of two codes: a polynomial of its values, rotated by the encrypted ones.
    pub fn matrix(
        &mut self,
        circuit: &mut Circuit<'a>,
        symbols: [Symbol<'a>; 2],
        ring: u32,
        value: &dyn Fn(u32, u32) -> i64,
    ) -> Result<Wire> {
        let stored: Vec<Place> = (symbols.iter())
            .filter_map(|symbol| {
                if let Symbol::Stored(store, at) = *symbol { Some((store, at)) } else { None }
            })
            .collect();
        if stored.iter().any(|place| place.0.form != Form::Selectors) {
            return Err(Error::unsupported(
                "this recurrence reads the values of symbols",
                "encrypt its strings as selectors",
            ));
        }
        let bits = stored.first().map_or(0, |place| place.0.alphabet.bits());
        let products = bits * stored.len() as u32;
        debug_assert!(1 << products <= N, "declared alphabets have at most five bits");
        // An index holds the codes of the encrypted symbols, the first one lowest.
        let at = |mut index: u32| {
            let [x, y] = symbols.map(|symbol| match symbol {
                Symbol::Clear(code) => code,
                Symbol::Stored(..) => {
                    let code = digit(index, (0, bits));
                    index >>= bits;
                    code
                }
            });
            value(x, y)
        };
        let values: Vec<i64> = (0..1 << products).map(at).collect();
        let (range, variance) = (hull(values.iter().copied()), f64::from(products) * CMUX);
        if range.0 == range.1 {
            return Ok(Wire::constant(range.0, ring));
        }
        let codes: Option<Vec<u32>> =
            stored.iter().map(|(store, at)| store.clear_code(*at)).collect();
        if let Some(codes) = codes {
            let index = codes.iter().rfold(0, |index, code| index << bits | code);
            return Ok(Wire::simulated(values[index as usize], ring, range, variance));
        }
        let selectors: Vec<_> =
            stored.iter().flat_map(|&(store, at)| self.expansions.selectors(store, at)).collect();
        Ok(circuit.input(ring, range, variance, move |workspace| {
            let mut glwe =
                Glwe::clear(&values.iter().map(|&value| phase(value, ring)).collect::<Vec<_>>());
            glwe.rotate_down(
                &selectors.iter().map(|bit| bit.get(workspace)).collect::<Vec<_>>(),
                workspace,
            );
            glwe.extract(0)
        }))
    }
}
