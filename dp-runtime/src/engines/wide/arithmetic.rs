//! A program's operations on wide integers.
//!
//! Where symbols decide whether a value is infinite, a number just past all finite ones stands for
//! it. Comparisons, minima and choices are then right as they are; sums and products are mended.

use crate::backend::{Integer, Integers};
use crate::engines::ranges::Possible;
use dp_plan::{Extreme, INFINITY, Interval, Op, Reach, is_infinite};

/// What a value can be, and its integer unless it is known in the clear.
#[derive(Clone)]
pub struct Value {
    pub possible: Possible,
    pub integer: Option<Integer>,
}

impl Value {
    pub fn clear(value: i64) -> Self {
        Self { possible: Possible::point(value), integer: None }
    }

    fn known(&self) -> Option<i64> {
        self.possible.known()
    }
}

pub struct Arithmetic<'i> {
    pub integers: &'i dyn Integers,
    /// All finite values lie inside. Its ends stand for the infinities, if those can occur.
    pub bounds: Interval,
}

impl Arithmetic<'_> {
    pub fn integer(&self, value: &Value) -> Integer {
        value.integer.clone().unwrap_or_else(|| self.constant(value.possible.hull().low))
    }

    pub fn constant(&self, value: i64) -> Integer {
        self.integers.constant(if is_infinite(value) { self.bounds.clamp(value) } else { value })
    }

    /// The lesser or the greater.
    pub fn best(&self, extreme: Extreme, left: &Value, right: &Value) -> Value {
        let is_below =
            |lower: &Value, upper: &Value| lower.possible.hull().high <= upper.possible.hull().low;
        for (lower, upper) in [(left, right), (right, left)] {
            if is_below(lower, upper) {
                return if extreme == Extreme::Min { lower } else { upper }.clone();
            }
        }
        let are_bits = left.possible.join(right.possible).hull() == Interval::BIT;
        let integer =
            self.integers.best(extreme, &self.integer(left), &self.integer(right), are_bits);
        Value {
            possible: left.possible.better(Reach::Everywhere(extreme), right.possible),
            integer: Some(integer),
        }
    }

    /// An operation whose result is not known in the clear.
    pub fn apply(&self, op: &Op, values: &[Value]) -> Integer {
        let (integers, get) = (self.integers, |index: usize| self.integer(&values[index]));
        match *op {
            Op::Add(left, right) => self.add(&values[left], &values[right], 1),
            Op::Subtract(left, right) => self.add(&values[left], &values[right], -1),
            Op::Multiply(left, right) => self.multiply(&values[left], &values[right]),
            Op::Best(extreme, left, right) => {
                self.integer(&self.best(extreme, &values[left], &values[right]))
            }
            Op::Less(left, right) => integers.less(&get(left), &get(right)),
            Op::Equal(left, right)
                if values[left].possible.hull() == Interval::BIT
                    && values[right].known() == Some(0) =>
            {
                integers.not(&get(left))
            }
            Op::Equal(left, right) => integers.equal(&get(left), &get(right)),
            Op::Select(condition, yes, no) => match values[condition].known() {
                Some(truth) => get(if truth == 0 { no } else { yes }),
                None => integers.select(&get(condition), &get(yes), &get(no)),
            },
            Op::Constant(_) | Op::Input(_) | Op::Read { .. } | Op::Lookup(..) | Op::Within(..) => {
                unreachable!("equations give these no ciphertext of their own")
            }
        }
    }

    /// `left + sign * right`. Of two infinities, the left one prevails.
    fn add(&self, left: &Value, right: &Value, sign: i64) -> Integer {
        let shift = |value: &Value, by: i64| match by {
            0 => self.integer(value),
            _ => self.integers.add_constant(&self.integer(value), by),
        };
        let sum = match (left.known(), right.known()) {
            (_, Some(constant)) => shift(left, sign * constant),
            (Some(constant), _) if sign == 1 => shift(right, constant),
            _ if sign == 1 => self.integers.add(&self.integer(left), &self.integer(right)),
            _ => self.integers.subtract(&self.integer(left), &self.integer(right)),
        };
        let sum = self.where_infinite(right, sum, |infinity| self.constant(sign * infinity));
        self.where_infinite(left, sum, |infinity| self.constant(infinity))
    }

    fn multiply(&self, left: &Value, right: &Value) -> Integer {
        let integers = self.integers;
        let infinity_times = |factor: &Value, infinity: i64| {
            let (factor, zero) = (self.integer(factor), integers.constant(0));
            let if_not_positive =
                integers.select(&integers.less(&factor, &zero), &self.constant(-infinity), &zero);
            integers.select(
                &integers.less(&zero, &factor),
                &self.constant(infinity),
                &if_not_positive,
            )
        };
        let product = integers.multiply(&self.integer(left), &self.integer(right));
        let product =
            self.where_infinite(right, product, |infinity| infinity_times(left, infinity));
        self.where_infinite(left, product, |infinity| infinity_times(right, infinity))
    }

    /// `otherwise`, or what `instead` gives for the infinity that `operand` is.
    fn where_infinite(
        &self,
        operand: &Value,
        mut otherwise: Integer,
        instead: impl Fn(i64) -> Integer,
    ) -> Integer {
        let Possible { infinite, minus_infinite, .. } = operand.possible;
        for (is_possible, infinity) in [(infinite, INFINITY), (minus_infinite, -INFINITY)] {
            if is_possible {
                let is_it = self.integers.equal(&self.integer(operand), &self.constant(infinity));
                otherwise = self.integers.select(&is_it, &instead(infinity), &otherwise);
            }
        }
        otherwise
    }
}
