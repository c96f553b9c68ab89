//! The operations of a circuit, each with its account of noise and cost.

use super::noise::Noise;
use super::wire::Wire;
use crate::backend::{self, Backend, Bootstrap, Reading, Value};
use crate::base::error::{Error, Result};
use crate::base::meter::Meter;
use crate::base::refusal::Refusal;
use crate::crypto::fresh::ZERO_VARIANCE;
use crate::crypto::{Lwe, Switched, phase};
use crate::data::keys::ServerKey;
use crate::data::stats::Stats;
use dp_plan::{Interval, Kernel, Table, noise as model};
use std::time::Instant;

/// The kernel of everything but cells and their refreshes. Every key runs it, and its output is
/// as quiet as tfhe's blocks and ring 32 need.
pub const QUIET: Kernel = Kernel::OneBit;

/// What a bootstrap is for, which decides its kernel and how it is counted.
#[derive(Clone, Copy)]
pub enum Purpose {
    Cell(Kernel),
    Refresh(Kernel),
    Equality,
    Result,
}

impl Purpose {
    fn kernel(self) -> Kernel {
        match self {
            Self::Cell(kernel) | Self::Refresh(kernel) => kernel,
            Self::Equality | Self::Result => QUIET,
        }
    }
}

pub struct Circuit<'a> {
    pub backend: Box<dyn Backend<'a> + 'a>,
    pub stats: Stats,
    /// The values that will be decrypted, each of which can fail like a bootstrap.
    pub decryptions: u64,
    failure_bits: u32,
    budgets: Vec<Option<f64>>,
    /// The serial number of the next bootstrap.
    serial: u64,
    meter: &'a Meter,
    started: Instant,
}

impl<'a> Circuit<'a> {
    pub fn new(key: &'a ServerKey, failure_bits: u32, meter: &'a Meter) -> Self {
        Self {
            backend: backend::open(key, meter),
            stats: Stats {
                kernel: "none".into(),
                kernel_reason: "no cell takes a bootstrap".into(),
                ..Stats::default()
            },
            decryptions: 0,
            failure_bits,
            budgets: vec![None; model::MAX_RING as usize + 1],
            serial: 0,
            meter,
            started: Instant::now(),
        }
    }

    /// The greatest variance that a bootstrap on `ring` can read.
    pub fn budget(&mut self, ring: u32) -> f64 {
        *self.budgets[ring as usize].get_or_insert_with(|| model::budget(ring, self.failure_bits))
    }

    /// Counts a share of all work as done once the gates made so far have run.
    pub fn credit(&mut self, share: f64) {
        self.backend.credit(share);
    }

    /// A ciphertext that exists already, with at most this variance.
    pub fn admit(&self, lwe: Lwe, ring: u32, range: Interval, variance: f64) -> Wire {
        Wire::input(self.backend.admit(lwe), ring, range, variance)
    }

    /// A function of symbols, with at most this variance.
    pub fn read(
        &mut self,
        reading: Reading<'a>,
        ring: u32,
        range: Interval,
        variance: f64,
    ) -> Wire {
        Wire::input(self.backend.read(reading), ring, range, variance)
    }

    /// `constant` plus weighted wires, all on `ring`.
    pub fn sum(&mut self, ring: u32, constant: i64, terms: &[(i64, &Wire)]) -> Wire {
        if let (0, [(1, only)]) = (constant, terms) {
            return (*only).clone();
        }
        let (mut range, mut depth) = (Interval::point(constant), 0);
        for &(weight, wire) in terms {
            assert_eq!(wire.ring, ring, "the compiler puts values that are added on one ring");
            range = range.plus(wire.range.scaled(weight));
            depth = depth.max(wire.depth);
        }
        let noise = Noise::sum(terms.iter().map(|(weight, wire)| (*weight, wire.noise())));
        let mut values = terms.iter().map(|(weight, wire)| (*weight, &wire.value));
        let value = self.backend.sum(phase(constant, ring), &mut values);
        let mut sum = Wire { value, noise: noise.into(), depth, ring, range };
        // Phases are rounded. Nothing refreshes a constant, so its rounding must not grow.
        if let Some(rounded) = sum.as_constant() {
            let slot = (u64::from(rounded) * u64::from(ring) + (1 << 31)) >> 32;
            sum.value = Value::Clear(phase(slot as i64, ring));
        }
        sum
    }

    /// Whether a bootstrap could read the sum of two wires.
    pub fn can_add(&mut self, first: &Wire, second: &Wire) -> bool {
        Noise::sum([(1, first.noise()), (1, second.noise())]).variance() <= self.budget(first.ring)
    }

    /// Refuses a value that a bootstrap or a decryption could misread.
    fn check(&mut self, ring: u32, variance: f64) -> Result<()> {
        let budget = self.budget(ring);
        // Written so that a variance that is not a number is refused too.
        if variance <= budget {
            self.stats.noise = self.stats.noise.max(variance / budget);
            return self.meter.check();
        }
        Err(Error::Noise { ring, variance, budget })
    }

    pub fn bootstrap(&mut self, key: &Wire, table: &Table, purpose: Purpose) -> Result<Wire> {
        assert_eq!(key.ring, table.ring(), "a key is on its table's ring");
        self.check(key.ring, key.variance())?;
        let how = Bootstrap { table, kernel: purpose.kernel(), salt: self.serial };
        let value = self.backend.bootstrap(&key.value, how);
        if key.as_constant().is_some() {
            return Ok(Wire::input(value, table.output_ring, range_of(table), 0.0));
        }
        Ok(self.count(value, table, key.depth, purpose))
    }

    /// A function of a result's digit, whose noise was checked when it was released.
    pub fn resume(
        &mut self,
        digit: &Switched,
        from: (u32, Interval),
        ring: u32,
        function: impl Fn(i64) -> i64,
    ) -> Result<Wire> {
        let (table, range) = tabulate(from.0, from.1, ring, function)?;
        let value = self
            .backend
            .resume(digit, Bootstrap { table: &table, kernel: QUIET, salt: self.serial });
        Ok(self.count(value, &table, 0, Purpose::Result).within(range))
    }

    fn count(&mut self, value: Value, table: &Table, depth: u64, purpose: Purpose) -> Wire {
        let stats = &mut self.stats;
        stats.bootstraps += 1;
        stats.depth = stats.depth.max(depth + 1);
        match purpose {
            Purpose::Cell(_) => {}
            Purpose::Refresh(_) => stats.refreshes += 1,
            Purpose::Equality => stats.equality_bootstraps += 1,
            Purpose::Result => stats.result_bootstraps += 1,
        }
        let noise = Noise::of_bootstrap(self.serial, purpose.kernel().variance()).into();
        self.serial += 1;
        Wire { value, noise, depth: depth + 1, ring: table.output_ring, range: range_of(table) }
    }

    /// Any function of a narrow wire, one whose range fits half its ring, onto `ring`.
    pub fn apply(
        &mut self,
        wire: &Wire,
        ring: u32,
        purpose: Purpose,
        function: impl Fn(i64) -> i64,
    ) -> Result<Wire> {
        let (table, range) = tabulate(wire.ring, wire.range, ring, function)?;
        match range.known() {
            Some(value) => Ok(Wire::constant(value, ring)),
            None => Ok(self.bootstrap(wire, &table, purpose)?.within(range)),
        }
    }

    pub fn refresh(&mut self, wire: &Wire, kernel: Kernel) -> Result<Wire> {
        self.apply(wire, wire.ring, Purpose::Refresh(kernel), |value| value)
    }

    /// The wire, refreshed if its variance passes that of this many bootstraps.
    pub fn quieten(&mut self, wire: &Wire, bootstraps: f64) -> Result<Wire> {
        if wire.variance() > bootstraps * QUIET.variance() {
            self.refresh(wire, QUIET)
        } else {
            Ok(wire.clone())
        }
    }

    /// Makes a wire ready to leave the server: fresh, and under the small key.
    pub fn release(&mut self, wire: &Wire) -> Result<Value> {
        if wire.variance() + ZERO_VARIANCE > self.budget(wire.ring) {
            let refreshed = self.refresh(wire, QUIET)?;
            return self.release_quiet(&refreshed);
        }
        self.release_quiet(wire)
    }

    fn release_quiet(&mut self, wire: &Wire) -> Result<Value> {
        self.check(wire.ring, wire.variance() + ZERO_VARIANCE)?;
        self.decryptions += 1;
        Ok(self.backend.release(&wire.value))
    }

    /// Runs every waiting gate.
    pub fn flush(&mut self) -> Result<()> {
        self.backend.flush()
    }

    /// Runs what is left, and gives the totals.
    pub fn finish(mut self) -> Result<Stats> {
        self.flush()?;
        let chances = (self.stats.bootstraps + self.decryptions).max(1) as f64;
        // Wide integers fail at tfhe's own rate, which is below any that can be declared.
        self.stats.log2_failure = chances.log2() - f64::from(self.failure_bits);
        self.stats.seconds =
            self.started.elapsed().saturating_sub(self.backend.time_on_keys()).as_secs_f64();
        Ok(self.stats)
    }
}

fn range_of(table: &Table) -> Interval {
    Interval::hull(table.entries.iter().copied())
}

/// The table of a function on a range of `ring`, and the range of its values.
fn tabulate(
    ring: u32,
    range: Interval,
    output_ring: u32,
    function: impl Fn(i64) -> i64,
) -> Result<(Table, Interval)> {
    let Interval { low, high } = range;
    let too_wide = || {
        let cause = format!("a value from {low} to {high} does not fit a bootstrap on ring {ring}");
        Error::refused(Refusal::RingTooSmall, cause)
    };
    if range.span() >= i64::from(ring) {
        return Err(too_wide());
    }
    let points: Vec<(i64, i64)> = (low..=high).map(|value| (value, function(value))).collect();
    let table = Table::fit(ring, output_ring, &points).map_err(|_| too_wide())?;
    Ok((table, Interval::hull(points.iter().map(|&(_, value)| value))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::identity::KeyId;

    /// Hands `test` a simulated circuit, and a maker of bits with a given variance.
    fn with_circuit(test: impl FnOnce(&mut Circuit, &dyn Fn(f64) -> Wire)) {
        let (key, meter) = (ServerKey { id: KeyId::SIMULATED, material: None }, Meter::default());
        let bit = |variance| Wire::input(Value::Clear(0), 32, Interval::BIT, variance);
        test(&mut Circuit::new(&key, 128, &meter), &bit);
    }

    #[test]
    fn a_key_past_its_budget_is_refused() {
        with_circuit(|circuit, bit| {
            assert!(circuit.refresh(&bit(40.0), QUIET).is_ok());
            assert!(matches!(circuit.refresh(&bit(41.0), QUIET), Err(Error::Noise { .. })));
            assert!(matches!(circuit.release(&bit(41.0)), Err(Error::Noise { .. })));
        });
    }

    #[test]
    fn a_released_value_has_room_for_its_fresh_zero() {
        with_circuit(|circuit, bit| {
            let budget = circuit.budget(32);
            circuit.release(&bit(budget - 2.0 * ZERO_VARIANCE)).unwrap();
            assert_eq!(circuit.stats.refreshes, 0);
            circuit.release(&bit(budget)).unwrap();
            assert_eq!(circuit.stats.refreshes, 1);
        });
    }

    #[test]
    fn an_output_has_its_kernels_variance() {
        with_circuit(|circuit, bit| {
            for kernel in Kernel::ALL {
                let output = circuit.refresh(&bit(1.0), kernel).unwrap();
                let tripled = circuit.sum(32, 0, &[(3, &output)]);
                assert!((tripled.variance() - 9.0 * kernel.variance()).abs() < 1e-9);
            }
        });
    }
}
