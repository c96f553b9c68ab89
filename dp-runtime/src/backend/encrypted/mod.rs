//! The backend that computes on ciphertexts.
//!
//! Gates pile up into a window, which then runs in any order and on all threads. A ciphertext
//! lives only as long as a value or a waiting gate needs it.

mod chooser;
mod expansions;
mod gate;
mod queue;
mod radix;
mod readings;
mod spelled;
mod window;

use super::interface::{Backend, Bootstrap, Chooser, Integers, Reading, Width};
use super::value::{Output, Slot, Value};
use crate::base::error::Result;
use crate::base::meter::Meter;
use crate::crypto::server::ServerMaterial;
use crate::crypto::{Glwe, Lwe, Switched};
use crate::data::store::Place;
use dp_plan::Kernel;
use expansions::Expansions;
use gate::{Gate, Work};
use rayon::prelude::*;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The gates in a window, for each thread.
const WINDOW: usize = 4096;

pub struct Encrypted<'a> {
    key: &'a ServerMaterial,
    meter: &'a Meter,
    gates: Vec<Gate<'a>>,
    expansions: Expansions<'a>,
    /// The share of all work that the waiting gates stand for.
    share: f64,
    time_on_keys: Duration,
}

impl<'a> Encrypted<'a> {
    pub fn new(key: &'a ServerMaterial, meter: &'a Meter) -> Self {
        let expansions = Expansions::default();
        Self { key, meter, gates: Vec::new(), expansions, share: 0.0, time_on_keys: Duration::ZERO }
    }

    fn gate(&mut self, inputs: Vec<Arc<Slot>>, work: Work<'a>) -> Value {
        if self.gates.len() >= WINDOW * rayon::current_num_threads() {
            self.run_window();
        }
        let output = Slot::waiting(self.gates.len());
        self.gates.push(Gate { inputs, work, output: output.clone() });
        Value::Pending(output)
    }

    /// Once the work is cancelled, gates are dropped and their slots stay empty.
    fn run_window(&mut self) {
        let (gates, share) = (std::mem::take(&mut self.gates), std::mem::take(&mut self.share));
        if !self.meter.is_cancelled() {
            self.untimed(|key| gates.iter().for_each(|gate| gate.work.prepare(key)));
            window::run(gates, self.key, self.meter, share);
        }
    }

    /// Expands a part of the key, off the clock.
    fn untimed<T>(&mut self, expand: impl FnOnce(&'a ServerMaterial) -> T) -> T {
        let start = Instant::now();
        let part = expand(self.key);
        self.time_on_keys += start.elapsed();
        part
    }
}

impl<'a> Backend<'a> for Encrypted<'a> {
    fn runs(&self, kernel: Kernel) -> bool {
        self.key.runs(kernel)
    }

    fn admit(&self, lwe: Lwe) -> Value {
        match lwe.as_clear() {
            Some(phase) => Value::Clear(phase),
            None => Value::Pending(Slot::filled(Output::Large(lwe))),
        }
    }

    fn read(&mut self, reading: Reading<'a>) -> Value {
        let compute = readings::compile(reading, &mut self.expansions);
        self.gate(Vec::new(), Work::Read(compute))
    }

    fn sum(&mut self, mut constant: u32, terms: &mut dyn Iterator<Item = (i64, &Value)>) -> Value {
        let (mut weights, mut inputs) = (Vec::new(), Vec::new());
        for (weight, value) in terms {
            match value {
                Value::Clear(phase) => {
                    constant = constant.wrapping_add(phase.wrapping_mul(weight as u32))
                }
                Value::Pending(slot) => {
                    weights.push(weight);
                    inputs.push(slot.clone());
                }
            }
        }
        if inputs.is_empty() {
            Value::Clear(constant)
        } else {
            self.gate(inputs, Work::Sum { constant, weights })
        }
    }

    fn bootstrap(&mut self, input: &Value, how: Bootstrap) -> Value {
        match input {
            Value::Clear(_) => Value::looked_up(how.table, &input.small()),
            Value::Pending(slot) => self.gate(vec![slot.clone()], how.into()),
        }
    }

    fn resume(&mut self, digit: &Switched, how: Bootstrap) -> Value {
        self.gate(vec![Slot::filled(Output::Small(digit.clone()))], how.into())
    }

    fn release(&mut self, value: &Value) -> Value {
        let zeros = self.untimed(ServerMaterial::zeros);
        let zero = self.gate(Vec::new(), Work::Read(Box::new(|_| zeros.draw().extract(0))));
        let Value::Pending(fresh) = self.sum(0, &mut [(1, value), (1, &zero)].into_iter()) else {
            unreachable!("a fresh zero is not clear")
        };
        self.gate(vec![fresh], Work::Switch)
    }

    fn freshen(&mut self, glwes: &mut [Glwe]) {
        let zeros = self.untimed(ServerMaterial::zeros);
        glwes.par_iter_mut().for_each(|glwe| glwe.add_shifted(&zeros.draw(), 0));
    }

    fn chooser(&mut self, symbols: &[Place<'a>]) -> Box<dyn Chooser + 'a> {
        Box::new(chooser::Selectors::new(symbols))
    }

    fn integers(&mut self, width: Width) -> Box<dyn Integers + 'a> {
        radix::integers(self.untimed(ServerMaterial::tfhe).as_ref(), width)
    }

    fn credit(&mut self, share: f64) {
        self.share += share;
    }

    fn flush(&mut self) -> Result<()> {
        self.run_window();
        self.meter.check()
    }

    fn time_on_keys(&self) -> Duration {
        self.time_on_keys
    }
}
