//! An integer while a block is built. Adding is free: carries wait until digits must be read.

use crate::cell::Linear;
use crate::interval::Interval;
use crate::program::{add, multiply};
use std::collections::BTreeMap;

/// The sum of an offset, of functions of inputs, and of columns times powers of the base.
#[derive(Clone, Debug)]
pub struct Number {
    pub offset: i64,
    /// For each input, a term for each of its values. Symbols give any function of these without
    /// a bootstrap, so they are cut into digits only when the best cut is known.
    pub symbols: BTreeMap<usize, Vec<i64>>,
    /// Forms over the builder's atoms, lowest place first.
    pub columns: Vec<Linear>,
    /// It may be narrower than the parts suggest.
    pub range: Interval,
}

impl Number {
    pub fn constant(value: i64) -> Self {
        Self::of_columns(value, Vec::new(), Interval::point(value))
    }

    pub fn of_columns(offset: i64, columns: Vec<Linear>, range: Interval) -> Self {
        Self { offset, symbols: BTreeMap::new(), columns, range }
    }

    pub fn of_symbols(input: usize, terms: Vec<i64>) -> Self {
        let range = Interval::hull(terms.iter().copied());
        Self { symbols: [(input, terms)].into(), ..Self::constant(0) }.with_range(range)
    }

    /// Its input and its value for each of that input's, if it depends on nothing else.
    pub fn as_symbols(&self) -> Option<(usize, Vec<i64>)> {
        let (&input, terms) = self.symbols.first_key_value()?;
        let is_alone = self.symbols.len() == 1 && self.columns.is_empty();
        is_alone.then(|| (input, terms.iter().map(|&term| add(term, self.offset)).collect()))
    }

    pub fn known(&self) -> Option<i64> {
        self.range.known()
    }

    /// The same number, known also to lie in `range`.
    pub fn within(self, range: Interval) -> Self {
        let range = self.range.within(range);
        self.with_range(range)
    }

    fn with_range(self, range: Interval) -> Self {
        range.known().map_or(Self { range, ..self }, Self::constant)
    }

    pub fn shifted(&self, by: i64) -> Self {
        self.plus(1, &Self::constant(by))
    }

    pub fn scaled(&self, factor: i64) -> Self {
        Self::constant(0).plus(factor, self)
    }

    /// `self + weight * other`.
    pub fn plus(&self, weight: i64, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.offset = add(sum.offset, multiply(weight, other.offset));
        for (&input, terms) in &other.symbols {
            let own = sum.symbols.entry(input).or_insert_with(|| vec![0; terms.len()]);
            for (own, &term) in own.iter_mut().zip(terms) {
                *own = add(*own, multiply(weight, term));
            }
        }
        sum.symbols.retain(|_, terms| terms.iter().any(|&term| term != 0));
        for (place, column) in other.columns.iter().enumerate() {
            add_to_column(&mut sum.columns, place, weight, column);
        }
        while sum.columns.last().is_some_and(|column| column.terms.is_empty()) {
            sum.columns.pop();
        }
        sum.with_range(self.range.plus(other.range.scaled(weight)))
    }
}

pub fn add_to_column(columns: &mut Vec<Linear>, place: usize, weight: i64, form: &Linear) {
    if columns.len() <= place {
        columns.resize(place + 1, Linear::default());
    }
    columns[place] = std::mem::take(&mut columns[place]).plus(weight, form);
}
