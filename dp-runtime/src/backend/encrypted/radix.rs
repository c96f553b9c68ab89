//! Wide integers as tfhe's radix integers.

use crate::backend::interface::{Integer, Integers, Width};
use crate::crypto::Lwe;
use dp_plan::Extreme;
use std::marker::PhantomData;
use std::sync::Arc;
use tfhe::integer::prelude::*;
use tfhe::integer::{
    BooleanBlock, IntegerRadixCiphertext, RadixCiphertext, ServerKey, SignedRadixCiphertext,
};
use tfhe::shortint::ciphertext::Degree;

pub fn integers(key: &ServerKey, Width { digits, signed }: Width) -> Box<dyn Integers + '_> {
    match signed {
        true => Box::new(Radix::<SignedRadixCiphertext> { key, digits, kind: PhantomData }),
        false => Box::new(Radix::<RadixCiphertext> { key, digits, kind: PhantomData }),
    }
}

struct Radix<'a, T> {
    key: &'a ServerKey,
    digits: usize,
    kind: PhantomData<fn() -> T>,
}

impl<T: IntegerRadixCiphertext + 'static> Radix<'_, T> {
    fn own(integer: &Integer) -> &T {
        integer.downcast_ref().expect("this backend made it")
    }

    fn bits(&self, value: i64) -> u64 {
        value as u64 & ((1 << (2 * self.digits)) - 1)
    }

    fn truth(integer: &Integer) -> BooleanBlock {
        let mut block = Self::own(integer).blocks()[0].clone();
        block.degree = Degree::new(1);
        BooleanBlock::new_unchecked(block)
    }

    fn widen(&self, truth: BooleanBlock) -> Integer {
        Arc::new(truth.into_radix::<T>(self.digits, self.key))
    }
}

impl<T: IntegerRadixCiphertext + 'static> Integers for Radix<'_, T> {
    fn bootstraps(&self) -> u64 {
        tfhe::get_pbs_count()
    }

    fn constant(&self, value: i64) -> Integer {
        Arc::new(self.key.create_trivial_radix::<_, T>(self.bits(value), self.digits))
    }

    fn join(&self, digits: &[(Lwe, i64)]) -> Integer {
        Arc::new(T::from_blocks(
            digits.iter().map(|(lwe, max)| lwe.to_block(*max as u64)).collect(),
        ))
    }

    fn split(&self, value: &Integer) -> Vec<(Lwe, f64)> {
        let mut value = Self::own(value).clone();
        if !value.block_carries_are_empty() {
            self.key.full_propagate_parallelized(&mut value);
        }
        value
            .blocks()
            .iter()
            .map(|block| Lwe::from_block(block).expect("the key made it"))
            .collect()
    }

    fn add(&self, left: &Integer, right: &Integer) -> Integer {
        Arc::new(self.key.add_parallelized(Self::own(left), Self::own(right)))
    }

    fn add_constant(&self, left: &Integer, right: i64) -> Integer {
        Arc::new(self.key.scalar_add_parallelized(Self::own(left), self.bits(right)))
    }

    fn subtract(&self, left: &Integer, right: &Integer) -> Integer {
        Arc::new(self.key.sub_parallelized(Self::own(left), Self::own(right)))
    }

    fn multiply(&self, left: &Integer, right: &Integer) -> Integer {
        Arc::new(self.key.mul_parallelized(Self::own(left), Self::own(right)))
    }

    fn best(&self, extreme: Extreme, left: &Integer, right: &Integer, are_bits: bool) -> Integer {
        let key = self.key;
        match (extreme, are_bits) {
            (Extreme::Min, true) => {
                self.widen(key.boolean_bitand(&Self::truth(left), &Self::truth(right)))
            }
            (Extreme::Max, true) => {
                self.widen(key.boolean_bitor(&Self::truth(left), &Self::truth(right)))
            }
            (Extreme::Min, false) => {
                Arc::new(key.min_parallelized(Self::own(left), Self::own(right)))
            }
            (Extreme::Max, false) => {
                Arc::new(key.max_parallelized(Self::own(left), Self::own(right)))
            }
        }
    }

    fn less(&self, left: &Integer, right: &Integer) -> Integer {
        self.widen(self.key.lt_parallelized(Self::own(left), Self::own(right)))
    }

    fn equal(&self, left: &Integer, right: &Integer) -> Integer {
        self.widen(self.key.eq_parallelized(Self::own(left), Self::own(right)))
    }

    fn not(&self, truth: &Integer) -> Integer {
        self.widen(self.key.boolean_bitnot(&Self::truth(truth)))
    }

    fn select(&self, condition: &Integer, yes: &Integer, no: &Integer) -> Integer {
        let condition = Self::truth(condition);
        Arc::new(self.key.if_then_else_parallelized(&condition, Self::own(yes), Self::own(no)))
    }
}
