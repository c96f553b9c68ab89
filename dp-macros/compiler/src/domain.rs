//! Domains are small, so every check is an exact enumeration.

use dp_plan::Interval;
use std::collections::BTreeMap;

/// The most combinations of values that a check goes through.
pub const MAX_ROWS: usize = 1 << 14;

/// Every way to take one item from each choice, or `None` if there are too many.
pub fn product<T: Clone>(choices: &[Vec<T>]) -> Option<Vec<Vec<T>>> {
    let count = choices.iter().try_fold(1usize, |count, choice| count.checked_mul(choice.len()))?;
    if count > MAX_ROWS {
        return None;
    }
    let row = |mut index: usize| {
        let mut row = Vec::with_capacity(choices.len());
        for choice in choices {
            row.push(choice[index % choice.len()].clone());
            index /= choice.len();
        }
        row
    };
    Some((0..count).map(row).collect())
}

/// The values of a range; one too long for `product` is cut to where that still shows.
pub fn values(range: Interval) -> Vec<i64> {
    range.values().take(MAX_ROWS + 1).collect()
}

/// The greatest common divisor.
pub fn gcd(x: i64, y: i64) -> i64 {
    if y == 0 { x.abs() } else { gcd(y, x % y) }
}

/// A function, listed: distinct arguments, each with its value.
#[derive(Clone, Debug)]
pub struct Points(pub Vec<(Vec<i64>, i64)>);

impl Points {
    /// `None` if the same arguments come with two values.
    pub fn new(points: impl IntoIterator<Item = (Vec<i64>, i64)>) -> Option<Self> {
        let mut distinct = BTreeMap::new();
        for (arguments, value) in points {
            if *distinct.entry(arguments).or_insert(value) != value {
                return None;
            }
        }
        Some(Self(distinct.into_iter().collect()))
    }

    /// Drops, first to last, each argument that the function can do without, and its label.
    pub fn reduce<T>(mut self, labels: &mut Vec<T>) -> Self {
        let mut index = 0;
        while index < labels.len() {
            let without = self.0.iter().map(|(arguments, value)| {
                ([&arguments[..index], &arguments[index + 1..]].concat(), *value)
            });
            match Self::new(without) {
                Some(smaller) => {
                    self = smaller;
                    labels.remove(index);
                }
                None => index += 1,
            }
        }
        self
    }

    pub fn range(&self) -> Interval {
        Interval::hull(self.0.iter().map(|point| point.1))
    }
}

/// `dv = 1, dh = 0`.
pub fn show(names: &[String], values: &[i64]) -> String {
    let pairs = names.iter().zip(values).map(|(name, value)| format!("{name} = {value}"));
    pairs.collect::<Vec<_>>().join(", ")
}
