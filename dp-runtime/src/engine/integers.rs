//! Wide integers: tfhe's radix integers, and the simulator's stand-in for them.

use crate::crypto::{BLOCK_RING, Lwe, phase};
use dp_plan::Extreme;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicU64, Ordering};
use tfhe::integer::prelude::*;
use tfhe::integer::{BooleanBlock, IntegerRadixCiphertext, ServerKey};
use tfhe::shortint::ciphertext::Degree;

/// Arithmetic at one width, in digits of two bits. Truth values are 0 and 1.
pub trait Integers: Sync {
    type Value: Send + Sync;

    /// A running count.
    fn bootstraps(&self) -> u64;
    fn constant(&self, value: i64) -> Self::Value;
    /// From digits on `BLOCK_RING`, each with its greatest value.
    fn join(&self, digits: &[(Lwe, i64)]) -> Self::Value;
    /// To digits on `BLOCK_RING`, each with its variance.
    fn split(&self, x: &Self::Value) -> Vec<(Lwe, f64)>;
    fn add(&self, x: &Self::Value, y: &Self::Value) -> Self::Value;
    fn add_constant(&self, x: &Self::Value, y: i64) -> Self::Value;
    fn subtract(&self, x: &Self::Value, y: &Self::Value) -> Self::Value;
    fn multiply(&self, x: &Self::Value, y: &Self::Value) -> Self::Value;
    fn best(
        &self,
        extreme: Extreme,
        x: &Self::Value,
        y: &Self::Value,
        are_bits: bool,
    ) -> Self::Value;
    fn less(&self, x: &Self::Value, y: &Self::Value) -> Self::Value;
    fn equal(&self, x: &Self::Value, y: &Self::Value) -> Self::Value;
    fn not(&self, x: &Self::Value) -> Self::Value;
    fn select(&self, condition: &Self::Value, yes: &Self::Value, no: &Self::Value) -> Self::Value;
}

pub struct Radix<'a, T> {
    key: &'a ServerKey,
    width: usize,
    kind: PhantomData<fn() -> T>,
}

impl<'a, T: IntegerRadixCiphertext> Radix<'a, T> {
    pub fn new(key: &'a ServerKey, width: usize) -> Self {
        Self { key, width, kind: PhantomData }
    }

    fn bits(&self, value: i64) -> u64 {
        value as u64 & ((1 << (2 * self.width)) - 1)
    }

    fn truth(x: &T) -> BooleanBlock {
        let mut block = x.blocks()[0].clone();
        block.degree = Degree::new(1);
        BooleanBlock::new_unchecked(block)
    }

    fn widen(&self, truth: BooleanBlock) -> T {
        truth.into_radix(self.width, self.key)
    }
}

impl<T: IntegerRadixCiphertext> Integers for Radix<'_, T> {
    type Value = T;

    fn bootstraps(&self) -> u64 {
        tfhe::get_pbs_count()
    }

    fn constant(&self, value: i64) -> T {
        self.key.create_trivial_radix(self.bits(value), self.width)
    }

    fn join(&self, digits: &[(Lwe, i64)]) -> T {
        T::from_blocks(digits.iter().map(|(lwe, max)| lwe.to_block(*max as u64)).collect())
    }

    fn split(&self, x: &T) -> Vec<(Lwe, f64)> {
        let mut x = x.clone();
        if !x.block_carries_are_empty() {
            self.key.full_propagate_parallelized(&mut x);
        }
        x.blocks().iter().map(|block| Lwe::from_block(block).expect("the key made it")).collect()
    }

    fn add(&self, x: &T, y: &T) -> T {
        self.key.add_parallelized(x, y)
    }

    fn add_constant(&self, x: &T, y: i64) -> T {
        self.key.scalar_add_parallelized(x, self.bits(y))
    }

    fn subtract(&self, x: &T, y: &T) -> T {
        self.key.sub_parallelized(x, y)
    }

    fn multiply(&self, x: &T, y: &T) -> T {
        self.key.mul_parallelized(x, y)
    }

    fn best(&self, extreme: Extreme, x: &T, y: &T, are_bits: bool) -> T {
        match (extreme, are_bits) {
            (Extreme::Min, true) => {
                self.widen(self.key.boolean_bitand(&Self::truth(x), &Self::truth(y)))
            }
            (Extreme::Max, true) => {
                self.widen(self.key.boolean_bitor(&Self::truth(x), &Self::truth(y)))
            }
            (Extreme::Min, false) => self.key.min_parallelized(x, y),
            (Extreme::Max, false) => self.key.max_parallelized(x, y),
        }
    }

    fn less(&self, x: &T, y: &T) -> T {
        self.widen(self.key.lt_parallelized(x, y))
    }

    fn equal(&self, x: &T, y: &T) -> T {
        self.widen(self.key.eq_parallelized(x, y))
    }

    fn not(&self, x: &T) -> T {
        self.widen(self.key.boolean_bitnot(&Self::truth(x)))
    }

    fn select(&self, condition: &T, yes: &T, no: &T) -> T {
        self.key.if_then_else_parallelized(&Self::truth(condition), yes, no)
    }
}

/// Wraps just as the real ones would, and estimates their bootstraps.
pub struct Simulated {
    width: u64,
    signed: bool,
    bootstraps: AtomicU64,
}

impl Simulated {
    pub fn new(width: usize, signed: bool) -> Self {
        Self { width: width as u64, signed, bootstraps: AtomicU64::new(0) }
    }

    fn costing(&self, bootstraps: u64, value: i64) -> i64 {
        self.bootstraps.fetch_add(bootstraps, Ordering::Relaxed);
        let unused = 64 - 2 * self.width;
        if self.signed {
            value << unused >> unused
        } else {
            ((value as u64) << unused >> unused) as i64
        }
    }
}

impl Integers for Simulated {
    type Value = i64;

    fn bootstraps(&self) -> u64 {
        self.bootstraps.load(Ordering::Relaxed)
    }

    fn constant(&self, value: i64) -> i64 {
        self.costing(0, value)
    }

    fn join(&self, digits: &[(Lwe, i64)]) -> i64 {
        let digit = |lwe: &Lwe| {
            i64::from(
                lwe.as_clear().unwrap_or(0).wrapping_add(phase(1, 2 * BLOCK_RING))
                    / phase(1, BLOCK_RING),
            )
        };
        self.costing(0, digits.iter().rfold(0, |value, (lwe, _)| 4 * value + digit(lwe)))
    }

    fn split(&self, x: &i64) -> Vec<(Lwe, f64)> {
        (0..self.width)
            .map(|place| (Lwe::clear(phase(x >> (2 * place) & 3, BLOCK_RING)), 1.0))
            .collect()
    }

    fn add(&self, x: &i64, y: &i64) -> i64 {
        self.costing(2 * self.width - 1, x + y)
    }

    fn add_constant(&self, x: &i64, y: i64) -> i64 {
        self.add(x, &y)
    }

    fn subtract(&self, x: &i64, y: &i64) -> i64 {
        self.add(x, &-y)
    }

    fn multiply(&self, x: &i64, y: &i64) -> i64 {
        self.costing(2 * self.width * self.width, x.wrapping_mul(*y))
    }

    fn best(&self, extreme: Extreme, x: &i64, y: &i64, are_bits: bool) -> i64 {
        self.costing(if are_bits { 1 } else { 4 * self.width }, extreme.of(*x, *y))
    }

    fn less(&self, x: &i64, y: &i64) -> i64 {
        self.costing(self.width, (x < y).into())
    }

    fn equal(&self, x: &i64, y: &i64) -> i64 {
        self.costing(self.width + 1, (x == y).into())
    }

    fn not(&self, x: &i64) -> i64 {
        1 - x
    }

    fn select(&self, condition: &i64, yes: &i64, no: &i64) -> i64 {
        self.costing(3 * self.width, if *condition == 1 { *yes } else { *no })
    }
}
