//! One value of a circuit.

use super::noise::Noise;
use crate::backend::Value;
use crate::crypto::{Lwe, phase};
use dp_plan::Interval;
use std::rc::Rc;

/// An integer on a ring, encrypted or not, computed yet or not.
#[derive(Clone)]
pub struct Wire {
    pub(super) value: Value,
    pub(super) noise: Rc<Noise>,
    /// The bootstraps on the longest way here.
    pub(super) depth: u64,
    pub ring: u32,
    pub range: Interval,
}

impl Wire {
    pub fn constant(value: i64, ring: u32) -> Self {
        Self::input(Value::Clear(phase(value, ring)), ring, Interval::point(value), 0.0)
    }

    /// A value that no bootstrap of this circuit made, with at most this variance.
    pub(super) fn input(value: Value, ring: u32, range: Interval, variance: f64) -> Self {
        Self { value, noise: Noise::of_input(variance).into(), depth: 0, ring, range }
    }

    /// The same value, known to lie in `range`.
    pub fn within(self, range: impl Into<Interval>) -> Self {
        Self { range: range.into(), ..self }
    }

    pub fn noise(&self) -> &Noise {
        &self.noise
    }

    pub fn variance(&self) -> f64 {
        self.noise.variance()
    }

    /// Its phase, if that follows from clear data alone.
    pub(super) fn as_constant(&self) -> Option<u32> {
        self.value.as_clear().filter(|_| self.variance() == 0.0)
    }

    /// Its ciphertext, after the circuit is flushed.
    pub fn lwe(&self) -> Lwe {
        self.value.large()
    }
}
