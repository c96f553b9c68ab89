//! Circuits of sums and bootstraps, with the noise of every wire known exactly.
//!
//! Engines describe their work here, one value at a time. Gates pile up into a window, which the
//! scheduler then runs in any order and on all threads; a value lives only as long as a wire or a
//! waiting gate needs it. No bootstrap is made without its key's noise being checked.
//!
//! The simulator is the same circuit with no masks: every value is a clear phase on the same ring,
//! and a bootstrap reads the same accumulator.

mod any;
mod noise;
mod number;
mod schedule;

pub use any::Any;
pub use noise::Noise;
pub use number::{Adder, Number};

use crate::ServerKey;
use crate::crypto::kernel::Workspace;
use crate::crypto::{Lwe, Switched, accumulator, phase};
use crate::error::{Error, Result};
use crate::stats::{Meter, Stats};
use dp_plan::Table;
use dp_plan::noise as model;
use schedule::{Gate, Node, Output, Work};
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The gates in a window, for each thread.
const WINDOW: usize = 4096;

/// An integer on a ring, encrypted or not, computed yet or not.
#[derive(Clone)]
pub struct Wire {
    value: Value,
    noise: Rc<Noise>,
    /// The bootstraps on the longest way here.
    depth: u64,
    pub ring: u32,
    pub range: (i64, i64),
}

#[derive(Clone)]
enum Value {
    Clear(u32),
    Node(Arc<Node>),
}

impl Wire {
    pub fn constant(value: i64, ring: u32) -> Self {
        Self::simulated(value, ring, (value, value), 0.0)
    }

    /// The simulator's stand-in for an input.
    pub fn simulated(value: i64, ring: u32, range: (i64, i64), variance: f64) -> Self {
        Self::known(Lwe::clear(phase(value, ring)), ring, range, variance)
    }

    /// A ciphertext that exists already.
    pub fn known(lwe: Lwe, ring: u32, range: (i64, i64), variance: f64) -> Self {
        let value = lwe
            .as_clear()
            .map_or_else(|| Value::Node(Node::done(Output::Large(lwe))), Value::Clear);
        Self { value, noise: Noise::of_input(variance).into(), depth: 0, ring, range }
    }

    /// The same value, known to lie in `range`.
    pub fn within(self, range: (i64, i64)) -> Self {
        Self { range, ..self }
    }

    pub fn noise(&self) -> &Noise {
        &self.noise
    }

    pub fn variance(&self) -> f64 {
        self.noise.variance()
    }

    /// Its ciphertext, after the circuit is flushed.
    pub fn lwe(&self) -> Lwe {
        match &self.value {
            Value::Clear(phase) => Lwe::clear(*phase),
            Value::Node(node) => node.large().clone(),
        }
    }
}

/// A wire switched to the small key: a digit of a result.
pub struct Digit(Value);

impl Digit {
    /// Its ciphertext, after the circuit is flushed.
    pub fn switched(&self) -> Switched {
        match &self.0 {
            Value::Clear(phase) => Switched::clear(*phase),
            Value::Node(node) => node.small().clone(),
        }
    }
}

/// What a bootstrap is counted as.
#[derive(Clone, Copy)]
pub enum Purpose {
    Cell,
    Refresh,
    Equality,
    Result,
}

pub struct Circuit<'a> {
    pub key: &'a ServerKey,
    pub stats: Stats,
    /// The values that will be decrypted, each of which can fail like a bootstrap.
    pub decryptions: u64,
    failure_bits: u32,
    budgets: Vec<Option<f64>>,
    gates: Vec<Gate<'a>>,
    /// The serial number of the next gate or simulated bootstrap.
    serial: u64,
    meter: &'a Meter<'a>,
    /// The share of all work that the waiting gates stand for.
    share: f64,
    started: Instant,
    expanding_keys: Duration,
}

impl<'a> Circuit<'a> {
    pub fn new(key: &'a ServerKey, failure_bits: u32, meter: &'a Meter<'a>) -> Self {
        Self {
            key,
            stats: Stats::default(),
            decryptions: 0,
            failure_bits,
            budgets: vec![None; model::MAX_RING as usize + 1],
            gates: Vec::new(),
            serial: 0,
            meter,
            share: 0.0,
            started: Instant::now(),
            expanding_keys: Duration::ZERO,
        }
    }

    pub fn budget(&mut self, ring: u32) -> f64 {
        *self.budgets[ring as usize].get_or_insert_with(|| model::budget(ring, self.failure_bits))
    }

    /// Counts a share of all work as done once the gates made so far have run.
    pub fn credit(&mut self, share: f64) {
        self.share += share;
    }

    fn gate(&mut self, inputs: Vec<Arc<Node>>, work: Work<'a>) -> Value {
        if self.gates.len() >= WINDOW * rayon::current_num_threads() {
            self.flush();
        }
        let output = Node::waiting(self.gates.len());
        self.gates.push(Gate { inputs, work, output: output.clone() });
        Value::Node(output)
    }

    /// An input that `compute` will make, with at most this variance.
    pub fn input(
        &mut self,
        ring: u32,
        range: (i64, i64),
        variance: f64,
        compute: impl FnOnce(&mut Workspace) -> Lwe + Send + 'a,
    ) -> Wire {
        let value = self.gate(Vec::new(), Work::Input(Box::new(compute)));
        Wire { value, noise: Noise::of_input(variance).into(), depth: 0, ring, range }
    }

    /// `constant` plus weighted wires, all on `ring`.
    pub fn sum(&mut self, ring: u32, constant: i64, terms: &[(i64, &Wire)]) -> Wire {
        if let (0, [(1, only)]) = (constant, terms) {
            return (*only).clone();
        }
        let (mut clear, mut range, mut depth) = (phase(constant, ring), (constant, constant), 0);
        let (mut weights, mut nodes) = (Vec::new(), Vec::new());
        for &(weight, wire) in terms {
            assert_eq!(wire.ring, ring, "the compiler puts values that are added on one ring");
            let (x, y) = (weight * wire.range.0, weight * wire.range.1);
            (range, depth) = ((range.0 + x.min(y), range.1 + x.max(y)), depth.max(wire.depth));
            match &wire.value {
                Value::Clear(phase) => {
                    clear = clear.wrapping_add(phase.wrapping_mul(weight as u32))
                }
                Value::Node(node) => {
                    weights.push(weight);
                    nodes.push(node.clone());
                }
            }
        }
        let noise = Noise::sum(terms.iter().map(|(weight, wire)| (*weight, wire.noise())));
        let value = if noise.variance() == 0.0 && nodes.is_empty() {
            // Phases are rounded. Nothing refreshes a constant, so its rounding must not grow.
            let slot = (u64::from(clear) * u64::from(ring) + (1 << 31)) >> 32;
            Value::Clear(phase(slot as i64, ring))
        } else if nodes.is_empty() {
            Value::Clear(clear)
        } else {
            self.gate(nodes, Work::Sum(clear, weights))
        };
        Wire { value, noise: noise.into(), depth, ring, range }
    }

    /// Refuses a wire that a bootstrap or a decryption could misread.
    fn check(&mut self, wire: &Wire) -> Result<()> {
        let (variance, budget) = (wire.variance(), self.budget(wire.ring));
        // Written so that a variance that is not a number is refused too.
        if variance <= budget {
            self.stats.noise = self.stats.noise.max(variance / budget);
            return Ok(());
        }
        Err(Error::Noise { ring: wire.ring, variance, budget })
    }

    pub fn bootstrap(&mut self, key: &Wire, table: &Table, purpose: Purpose) -> Result<Wire> {
        assert_eq!(key.ring, table.ring(), "a key is on its table's ring");
        self.check(key)?;
        let value = match &key.value {
            Value::Node(node) => {
                self.gate(vec![node.clone()], Work::Bootstrap(table.clone(), self.serial))
            }
            Value::Clear(phase) => Value::Clear(read(table, &Switched::clear(*phase))),
        };
        // A true constant needs no bootstrap, under encryption or in the simulator.
        if matches!(value, Value::Clear(_)) && key.variance() == 0.0 {
            return Ok(Wire {
                value,
                ring: table.output_ring,
                range: range_of(table),
                ..key.clone()
            });
        }
        Ok(self.output(value, table, key.depth, purpose))
    }

    /// A bootstrap of a result's digit, whose noise was checked when it was switched.
    pub fn resume(&mut self, digit: &Switched, table: &Table) -> Wire {
        let value = match digit.is_whole() {
            true => self.gate(
                vec![Node::done(Output::Small(digit.clone()))],
                Work::Bootstrap(table.clone(), self.serial),
            ),
            false => Value::Clear(read(table, digit)),
        };
        self.output(value, table, 0, Purpose::Result)
    }

    fn output(&mut self, value: Value, table: &Table, depth: u64, purpose: Purpose) -> Wire {
        let stats = &mut self.stats;
        stats.bootstraps += 1;
        stats.depth = stats.depth.max(depth + 1);
        match purpose {
            Purpose::Cell => {}
            Purpose::Refresh => stats.refreshes += 1,
            Purpose::Equality => stats.equality_bootstraps += 1,
            Purpose::Result => stats.result_bootstraps += 1,
        }
        let noise = Noise::of_bootstrap(self.serial).into();
        self.serial += 1;
        Wire { value, noise, depth: depth + 1, ring: table.output_ring, range: range_of(table) }
    }

    /// Any function of a narrow wire, one whose range fits half its ring, onto `ring`.
    pub fn apply(
        &mut self,
        wire: &Wire,
        ring: u32,
        purpose: Purpose,
        f: impl Fn(i64) -> i64,
    ) -> Result<Wire> {
        let (table, range) = tabulate(wire.ring, wire.range, ring, f)?;
        if range.0 == range.1 {
            return Ok(Wire::constant(range.0, ring));
        }
        Ok(self.bootstrap(wire, &table, purpose)?.within(range))
    }

    pub fn refresh(&mut self, wire: &Wire) -> Result<Wire> {
        self.apply(wire, wire.ring, Purpose::Refresh, |value| value)
    }

    /// Makes a wire ready to leave the server.
    pub fn switch(&mut self, wire: &Wire) -> Result<Digit> {
        self.check(wire)?;
        self.decryptions += 1;
        Ok(Digit(match &wire.value {
            Value::Node(node) => self.gate(vec![node.clone()], Work::Switch),
            clear => clear.clone(),
        }))
    }

    /// Runs every waiting gate.
    pub fn flush(&mut self) {
        let (gates, share) = (std::mem::take(&mut self.gates), std::mem::take(&mut self.share));
        let needs = |wanted: fn(&Work) -> bool| gates.iter().any(|gate| wanted(&gate.work));
        let rotates = needs(|work| matches!(work, Work::Bootstrap(..)));
        let switches = rotates || needs(|work| matches!(work, Work::Switch));
        let keys = self.untimed(|key| {
            (switches.then(|| key.switch_key()), rotates.then(|| key.bootstrap_key()))
        });
        schedule::run(gates, keys, &|part| self.meter.advance(share * part));
    }

    /// Expands a part of the key, off the clock.
    pub fn untimed<T>(&mut self, expand: impl FnOnce(&'a ServerKey) -> T) -> T {
        let start = Instant::now();
        let part = expand(self.key);
        self.expanding_keys += start.elapsed();
        part
    }

    /// Runs what is left, and gives the totals.
    pub fn finish(mut self) -> Stats {
        self.flush();
        let chances = (self.stats.bootstraps + self.decryptions).max(1) as f64;
        // Wide integers fail at tfhe's own rate, which is below any that can be declared.
        self.stats.log2_failure = chances.log2() - f64::from(self.failure_bits);
        self.stats.seconds = (self.started.elapsed() - self.expanding_keys).as_secs_f64();
        self.stats
    }
}

/// What a blind rotation gives for a clear position.
fn read(table: &Table, input: &Switched) -> u32 {
    let (centred, offset) = accumulator(table, input.body());
    centred.wrapping_add(offset)
}

fn range_of(table: &Table) -> (i64, i64) {
    hull(table.entries.iter().copied())
}

/// The least and the greatest of some values.
pub fn hull(values: impl IntoIterator<Item = i64>) -> (i64, i64) {
    values
        .into_iter()
        .fold((i64::MAX, i64::MIN), |(low, high), value| (low.min(value), high.max(value)))
}

/// The table of `f` on a range of `ring`, and the range of its values.
pub fn tabulate(
    ring: u32,
    (low, high): (i64, i64),
    output_ring: u32,
    f: impl Fn(i64) -> i64,
) -> Result<(Table, (i64, i64))> {
    let too_wide = || {
        let cause = format!("a value from {low} to {high} does not fit a bootstrap on ring {ring}");
        Error::unsupported(cause, "declare a larger ring")
    };
    if high - low >= i64::from(ring) {
        return Err(too_wide());
    }
    let points: Vec<(i64, i64)> = (low..=high).map(|value| (value, f(value))).collect();
    let table = Table::fit(ring, output_ring, &points).map_err(|_| too_wide())?;
    Ok((table, hull(points.iter().map(|point| point.1))))
}
