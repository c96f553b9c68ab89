//! Inclusive ranges of integers.

use crate::program::{Extreme, INFINITY, add, is_infinite, multiply};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::RangeInclusive;

/// The integers from `low` to `high`. Either end may be infinite, and arithmetic saturates there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Interval {
    /// The least value.
    pub low: i64,
    /// The greatest value.
    pub high: i64,
}

impl Interval {
    /// Every value.
    pub const ALL: Self = Self::new(-INFINITY, INFINITY);
    /// False and true.
    pub const BIT: Self = Self::new(0, 1);

    /// From `low` to `high`.
    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    /// One value alone.
    pub const fn point(value: i64) -> Self {
        Self::new(value, value)
    }

    /// The least interval that holds these values, or 0 alone if there are none.
    pub fn hull(values: impl IntoIterator<Item = i64>) -> Self {
        values.into_iter().map(Self::point).reduce(Self::join).unwrap_or(Self::point(0))
    }

    /// The least interval that holds both.
    pub fn join(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The values in both, or the nearest end of `other` if there are none.
    pub fn within(self, other: Self) -> Self {
        Self::new(other.clamp(self.low), other.clamp(self.high))
    }

    /// Its value nearest to `value`.
    pub fn clamp(self, value: i64) -> i64 {
        value.max(self.low).min(self.high)
    }

    /// `high - low`.
    pub fn span(self) -> i64 {
        self.high.saturating_sub(self.low)
    }

    /// Its one value, if it has only one.
    pub fn known(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    /// Whether neither end is infinite.
    pub fn is_finite(self) -> bool {
        !is_infinite(self.low) && !is_infinite(self.high)
    }

    /// Whether it holds `value`.
    pub fn contains(self, value: i64) -> bool {
        self.values().contains(&value)
    }

    /// Whether it holds all of `other`.
    pub fn covers(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// Its values, in order.
    pub fn values(self) -> RangeInclusive<i64> {
        self.low..=self.high
    }

    /// The range of a sum.
    pub fn plus(self, other: Self) -> Self {
        Self::new(add(self.low, other.low), add(self.high, other.high))
    }

    /// The range of a difference.
    pub fn minus(self, other: Self) -> Self {
        self.plus(other.scaled(-1))
    }

    /// Each value plus a constant.
    pub fn shifted(self, by: i64) -> Self {
        self.plus(Self::point(by))
    }

    /// The range of a product.
    pub fn times(self, other: Self) -> Self {
        self.scaled(other.low).join(self.scaled(other.high))
    }

    /// Each value times a constant.
    pub fn scaled(self, factor: i64) -> Self {
        Self::hull([multiply(self.low, factor), multiply(self.high, factor)])
    }

    /// The range of the lesser or the greater of two values.
    pub fn best(self, extreme: Extreme, other: Self) -> Self {
        Self::new(extreme.of(self.low, other.low), extreme.of(self.high, other.high))
    }
}

impl From<(i64, i64)> for Interval {
    fn from((low, high): (i64, i64)) -> Self {
        Self::new(low, high)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |value: i64| match value {
            INFINITY.. => "inf".to_owned(),
            _ if is_infinite(value) => "-inf".to_owned(),
            _ => value.to_string(),
        };
        write!(f, "{}..={}", show(self.low), show(self.high))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_saturates_at_infinity() {
        let large = Interval::new(-3, INFINITY - 1);
        assert_eq!(large.times(large), Interval::ALL);
        assert_eq!(large.shifted(5), Interval::new(2, INFINITY));
        assert_eq!(Interval::new(1, 2).minus(Interval::new(-3, 5)), Interval::new(-4, 5));
        assert_eq!(Interval::ALL.to_string(), "-inf..=inf");
    }
}
