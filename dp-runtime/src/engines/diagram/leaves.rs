//! What the leaves of a diagram stand for, and the digits that they hold.

use crate::circuit::{Flag, Number, Wire};
use crate::data::score::Field;
use crate::engines::outlet::Resolution;
use dp_plan::Interval;

/// The bits of a column, which is at most the longest string.
const COLUMN_BITS: u32 = 21;

/// The class of a result, and where it was found.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub class: i64,
    pub mirrored: bool,
    pub column: i64,
}

impl Leaf {
    /// As one number, so that the least of two is the one that counts.
    pub fn code(resolution: Resolution, result: i64, mirrored: bool, column: i64) -> i64 {
        let class = resolution.class(result);
        if !resolution.tells_ties {
            return class;
        }
        let tags = i64::from(mirrored) << COLUMN_BITS | column;
        class << (COLUMN_BITS + 1) | if resolution.finds(result) { tags } else { 0 }
    }

    pub fn of_code(resolution: Resolution, code: i64) -> Self {
        if !resolution.tells_ties {
            return Self { class: code, mirrored: false, column: 0 };
        }
        Self {
            class: code >> (COLUMN_BITS + 1),
            mirrored: code >> COLUMN_BITS & 1 == 1,
            column: code & ((1 << COLUMN_BITS) - 1),
        }
    }

    pub fn tags(self, fields: &[Field]) -> impl Iterator<Item = i64> {
        let tag =
            move |&field| if field == Field::Mirrored { self.mirrored.into() } else { self.column };
        fields.iter().map(tag)
    }
}

/// What the leaves of a group hold.
#[derive(Clone)]
pub enum Leaves {
    /// What the outlet's tray takes.
    Tray,
    /// The shown value and then the tags, laid out for these ranges.
    Shown(Vec<Interval>),
    /// The class and then the tags, likewise.
    Class(Vec<Interval>),
    /// For each result in this range, whether the leaf's is at most that.
    Thresholds(Interval),
    /// Those; how many of them it is past; and a column in the second range, in [`Self::end_digits`].
    Ends(Interval, Interval),
}

impl Leaves {
    /// The digits of a column in this range, in the base that a flag can mask.
    pub fn end_digits(ends: Interval) -> u32 {
        ends.span().max(1).ilog(Flag::SET) + 1
    }

    /// The greatest value of each digit.
    pub fn tops(&self) -> Vec<i64> {
        match self {
            Self::Tray => Vec::new(),
            Self::Shown(ranges) | Self::Class(ranges) => {
                let tops = |&range| vec![Number::top_digit(range); count(range)];
                ranges.iter().flat_map(tops).collect()
            }
            Self::Thresholds(thresholds) => thresholds.values().map(|_| 1).collect(),
            &Self::Ends(thresholds, ends) => {
                let end = vec![Flag::SET - 1; Self::end_digits(ends) as usize];
                [Self::Thresholds(thresholds).tops(), vec![thresholds.span() + 1], end].concat()
            }
        }
    }

    /// A leaf that no real symbols lead to may lie outside a range, and is moved into it.
    pub fn digits(&self, leaf: Leaf, resolution: Resolution, fields: &[Field]) -> Vec<i64> {
        let numbers = |first: i64, ranges: &[Interval]| {
            let values = std::iter::once(first).chain(leaf.tags(fields)).zip(ranges);
            values
                .flat_map(|(value, &range)| Number::digits_of(range.clamp(value), range))
                .collect()
        };
        let within = |thresholds: Interval| {
            thresholds.values().map(move |threshold| i64::from(leaf.class <= threshold))
        };
        match *self {
            Self::Tray => Vec::new(),
            Self::Shown(ref ranges) => numbers(resolution.shown(leaf.class), ranges),
            Self::Class(ref ranges) => numbers(leaf.class, ranges),
            Self::Thresholds(thresholds) => within(thresholds).collect(),
            Self::Ends(thresholds, ends) => {
                let (past, end) = (within(thresholds).map(|bit| 1 - bit), ends.clamp(leaf.column));
                let digit = |place| (end - ends.low) / Flag::SET.pow(place) % Flag::SET;
                let end = (0..Self::end_digits(ends)).map(digit);
                within(thresholds).chain([past.sum()]).chain(end).collect()
            }
        }
    }
}

fn count(range: Interval) -> usize {
    Number::digits_of(range.low, range).len()
}

/// The value and the tags that these digits spell.
pub fn numbers(ranges: &[Interval], digits: Vec<Wire>) -> (Number, Vec<Number>) {
    let mut digits = digits.into_iter();
    let mut numbers = ranges.iter().map(|&range| Number {
        offset: range.low,
        digits: digits.by_ref().take(count(range)).collect(),
        range,
    });
    (numbers.next().expect("a leaf has a value"), numbers.collect())
}
