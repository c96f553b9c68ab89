//! The simulator's wide integers. They wrap as tfhe's do, and estimate their bootstraps.

use crate::backend::interface::{Integer, Integers, Width};
use crate::crypto::{BLOCK_RING, Lwe, phase};
use dp_plan::{Extreme, Kernel};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub struct Machine {
    digits: u64,
    signed: bool,
    bootstraps: AtomicU64,
}

impl Machine {
    pub fn new(width: Width) -> Self {
        Self { digits: width.digits as u64, signed: width.signed, bootstraps: AtomicU64::new(0) }
    }

    fn costing(&self, bootstraps: u64, value: i64) -> Integer {
        self.bootstraps.fetch_add(bootstraps, Ordering::Relaxed);
        let unused = 64 - 2 * self.digits;
        Arc::new(match self.signed {
            true => value << unused >> unused,
            false => ((value as u64) << unused >> unused) as i64,
        })
    }
}

fn own(integer: &Integer) -> i64 {
    *integer.downcast_ref().expect("this backend made it")
}

impl Integers for Machine {
    fn bootstraps(&self) -> u64 {
        self.bootstraps.load(Ordering::Relaxed)
    }

    fn constant(&self, value: i64) -> Integer {
        self.costing(0, value)
    }

    fn join(&self, digits: &[(Lwe, i64)]) -> Integer {
        let digit =
            |lwe: &Lwe| lwe.body().wrapping_add(phase(1, 2 * BLOCK_RING)) / phase(1, BLOCK_RING);
        self.costing(0, digits.iter().rfold(0, |value, (lwe, _)| 4 * value + i64::from(digit(lwe))))
    }

    fn split(&self, value: &Integer) -> Vec<(Lwe, f64)> {
        let digit = |place| Lwe::clear(phase(own(value) >> (2 * place) & 3, BLOCK_RING));
        (0..self.digits).map(|place| (digit(place), Kernel::OneBit.variance())).collect()
    }

    fn add(&self, left: &Integer, right: &Integer) -> Integer {
        self.add_constant(left, own(right))
    }

    fn add_constant(&self, left: &Integer, right: i64) -> Integer {
        self.costing(2 * self.digits - 1, own(left).wrapping_add(right))
    }

    fn subtract(&self, left: &Integer, right: &Integer) -> Integer {
        self.add_constant(left, -own(right))
    }

    fn multiply(&self, left: &Integer, right: &Integer) -> Integer {
        self.costing(2 * self.digits * self.digits, own(left).wrapping_mul(own(right)))
    }

    fn best(&self, extreme: Extreme, left: &Integer, right: &Integer, are_bits: bool) -> Integer {
        self.costing(if are_bits { 1 } else { 4 * self.digits }, extreme.of(own(left), own(right)))
    }

    fn less(&self, left: &Integer, right: &Integer) -> Integer {
        self.costing(self.digits, (own(left) < own(right)).into())
    }

    fn equal(&self, left: &Integer, right: &Integer) -> Integer {
        self.costing(self.digits + 1, (own(left) == own(right)).into())
    }

    fn not(&self, truth: &Integer) -> Integer {
        self.costing(0, 1 - own(truth))
    }

    fn select(&self, condition: &Integer, yes: &Integer, no: &Integer) -> Integer {
        self.costing(3 * self.digits, own(if own(condition) == 1 { yes } else { no }))
    }
}
