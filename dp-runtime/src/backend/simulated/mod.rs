//! The simulator: every value is a clear phase.
//!
//! Sums and bootstraps use the rings and accumulators of an encrypted run. Symbols are read from
//! their clear codes, diagrams are walked along one path, and wide integers are machine integers
//! whose bootstraps are estimated.

mod integers;

use super::interface::{Backend, Bootstrap, Chooser, Give, Integers, Phases, Reading, Width};
use super::network::{Network, Node, Ref, Test};
use super::value::Value;
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::crypto::{BLOCK_RING, Glwe, Lwe, N, SparseGlwe, Switched, phase};
use crate::data::store::{Contents, Place, Symbol};
use dp_plan::Kernel;
use std::collections::BTreeMap;
use std::time::Duration;

pub struct Simulated<'a> {
    meter: &'a Meter,
    share: f64,
}

impl<'a> Simulated<'a> {
    pub fn new(meter: &'a Meter) -> Self {
        Self { meter, share: 0.0 }
    }
}

const OWN_DATA: &str = "key identities keep real ciphertexts from the simulator";

fn code(place: Place) -> u32 {
    let Contents::Clear(codes) = &place.store.contents else { unreachable!("{OWN_DATA}") };
    codes[place.index]
}

fn code_of(symbol: Symbol) -> u32 {
    match symbol {
        Symbol::Clear(code) => code,
        Symbol::Stored(place) => code(place),
    }
}

fn clear(value: &Value) -> u32 {
    value.as_clear().expect(OWN_DATA)
}

impl<'a> Backend<'a> for Simulated<'a> {
    /// It stands for a key made today.
    fn runs(&self, _: Kernel) -> bool {
        true
    }

    fn admit(&self, lwe: Lwe) -> Value {
        Value::Clear(lwe.body())
    }

    fn read(&mut self, reading: Reading<'a>) -> Value {
        Value::Clear(match reading {
            Reading::Equality { own, other, scale } => {
                phase(scale.unit * i64::from(code(own) == code_of(other)), scale.ring)
            }
            Reading::Related { own, other, relation, scale } => {
                phase(scale.unit * i64::from(relation.holds(code(own), code_of(other))), scale.ring)
            }
            Reading::Digit { place, field, .. } => phase(field.of(code(place)).into(), BLOCK_RING),
            Reading::Choice { places, phases } => {
                let append =
                    |index: u32, place: &Place| index << place.store.alphabet.bits() | code(*place);
                phases[places.iter().rfold(0, append) as usize]
            }
        })
    }

    fn sum(&mut self, constant: u32, terms: &mut dyn Iterator<Item = (i64, &Value)>) -> Value {
        let products = terms.map(|(weight, value)| clear(value).wrapping_mul(weight as u32));
        Value::Clear(products.fold(constant, u32::wrapping_add))
    }

    fn bootstrap(&mut self, input: &Value, how: Bootstrap) -> Value {
        self.resume(&input.small(), how)
    }

    fn resume(&mut self, digit: &Switched, how: Bootstrap) -> Value {
        Value::looked_up(how.table, digit)
    }

    fn release(&mut self, value: &Value) -> Value {
        value.clone()
    }

    fn freshen(&mut self, _: &mut [Glwe]) {}

    fn chooser(&mut self, symbols: &[Place<'a>]) -> Box<dyn Chooser + 'a> {
        Box::new(ClearWords(
            symbols.iter().map(|&place| place.store.spelling.word(code(place))).collect(),
        ))
    }

    fn integers(&mut self, width: Width) -> Box<dyn Integers + 'a> {
        Box::new(integers::Machine::new(width))
    }

    fn credit(&mut self, share: f64) {
        self.share += share;
    }

    fn flush(&mut self) -> Result<()> {
        self.meter.advance(std::mem::take(&mut self.share));
        self.meter.check()
    }

    fn time_on_keys(&self) -> Duration {
        Duration::ZERO
    }
}

/// Each symbol's selectors, the first one lowest.
struct ClearWords(Vec<u64>);

impl ClearWords {
    /// The leaves that a root is the sum of, each with its turn and its weight.
    fn walk(&self, network: &Network, root: Ref) -> Vec<(i64, usize, i32)> {
        let (mut waiting, mut leaves) = (BTreeMap::from([((root, 0), 1i32)]), Vec::new());
        while let Some(((at, turned), factor)) = waiting.pop_last() {
            let mut go = |child: Ref, by: u32, weight: i32| {
                let sum = waiting.entry((child, (turned + by as usize) % (2 * N))).or_default();
                *sum = sum.wrapping_add(factor.wrapping_mul(weight));
            };
            match network.nodes[at as usize] {
                _ if factor == 0 => {}
                Node::Zero => {}
                Node::Leaf(value) => leaves.push((value, turned, factor)),
                Node::Turn { by, child, .. } => go(child, by, 1),
                Node::Branch { level, no, yes } => {
                    go(if self.holds(network.tests[level as usize]) { yes } else { no }, 0, 1);
                }
                Node::Sum { first, weight, second, .. } => {
                    go(first, 0, 1);
                    go(second, 0, weight);
                }
            }
        }
        leaves
    }

    fn holds(&self, test: Test) -> bool {
        match test {
            Test::Selector { symbol, index } => self.0[symbol] >> index & 1 == 1,
            Test::NoneOf { symbol, selectors } => {
                self.0[symbol] >> selectors.low & u64::from(selectors.max()) == 0
            }
            Test::Equal { first, second } => self.0[first] == self.0[second],
        }
    }

    fn evaluate<const SPACING: usize>(
        &self,
        network: &Network,
        leaf: Phases,
        give: Give<Glwe<SPACING>>,
    ) {
        for (index, &root) in network.roots.iter().enumerate() {
            let mut value = Glwe::clear(&[]);
            for (reached, turned, weight) in self.walk(network, root) {
                let own = Glwe::clear(&leaf(reached));
                value.add_scaled(weight, &if turned == 0 { own } else { own.rotated_down(turned) });
            }
            give(index, &value);
        }
    }
}

impl Chooser for ClearWords {
    fn pick(&self, network: &Network, leaf: Phases, give: Give<Glwe>) {
        self.evaluate(network, leaf, give);
    }

    fn pick_sparse(&self, network: &Network, leaf: Phases, give: Give<SparseGlwe>) {
        self.evaluate(network, leaf, give);
    }
}
