//! From a number's parts to keys that a bootstrap can read: one key if it is narrow, else digits.

use super::builder::{Builder, Key};
use super::number::{Number, add_to_column};
use crate::cell::Linear;
use crate::interval::Interval;
use crate::program::{add, multiply};

/// A number as `top * base^n` plus `n` digits from 0 to the base less 1, lowest first.
pub struct Carried {
    pub digits: Vec<Key>,
    pub top: Key,
}

impl Builder<'_> {
    /// The whole number as one key, if its range and its noise allow that.
    pub fn as_key(&mut self, number: &Number) -> Option<Key> {
        if number.range.span() >= i64::from(self.style.ring) {
            return None;
        }
        let base = self.style.base();
        let mut form = number
            .columns
            .iter()
            .rfold(Linear::default(), |higher, column| column.clone().plus(base, &higher));
        form.constant = add(form.constant, number.offset);
        for (&input, terms) in &number.symbols {
            if Interval::hull(terms.iter().copied()).span() > self.style.narrow() {
                return None;
            }
            form = form.plus(1, &self.of_input(input, terms.iter().copied()));
        }
        // Scaled digits would call for more refreshes than the carries that they save.
        let is_noisy =
            number.columns.len() > 1 && 2.0 * self.variance(&form, 4.0) > self.style.budget;
        (!is_noisy && self.can_be_quiet(&form)).then_some(Key { form, range: number.range })
    }

    /// Any function of a narrow key, with a bootstrap for each digit of its values.
    pub fn tabulate(&mut self, key: &Key, function: impl Fn(i64) -> i64) -> Number {
        let range = Interval::hull(key.range.values().map(&function));
        let (base, places) = (self.style.base(), self.style.digits(range).len());
        let column = |place: usize| {
            self.lookup(key, |value| digit(function(value) - range.low, base, place, places))
        };
        Number::of_columns(range.low, (0..places).map(column).collect(), range)
    }

    /// Carries a number into at least `places` digits, and into more until the top is narrow.
    pub fn carry(&mut self, number: &Number, places: usize) -> Carried {
        let (base, narrow) = (self.style.base(), self.style.narrow());
        let mut places = places;
        while top_range(number.range, base, places).span() > narrow {
            places += 1;
        }
        let mut columns = self.columns(number, places);
        let mut digits = Vec::new();
        loop {
            let place = digits.len();
            let column = columns.get(place).cloned().unwrap_or_default();
            let is_last = columns.iter().skip(place + 1).all(|higher| higher.terms.is_empty());
            let mut key = self.key(column);
            if is_last {
                let higher = columns
                    .iter()
                    .skip(place + 1)
                    .rfold(0, |sum, own| add(multiply(sum, base), own.constant));
                columns.truncate(place + 1);
                key = self.key(key.form.plus(base, &Linear::constant(higher)));
                key.range = key.range.within(top_range(number.range, base, place));
                if place >= places && self.can_be_quiet(&key.form) {
                    return Carried { digits, top: key };
                }
            }
            let (own, carries) = self.carry_column(key);
            add_to_column(&mut columns, place + 1, 1, &carries);
            digits.push(own);
        }
    }

    /// All parts of a number as columns of tame terms. Constants and inputs are cut for `places`
    /// digits and a top.
    fn columns(&mut self, number: &Number, places: usize) -> Vec<Linear> {
        let base = self.style.base();
        let mut columns = Vec::new();
        let mut constant = number.offset;
        for (place, column) in number.columns.iter().enumerate() {
            let power = base.saturating_pow(place as u32);
            constant = add(constant, multiply(column.constant, power));
            for &(atom, weight) in &column.terms {
                if self.is_tame(atom, weight) {
                    add_to_column(&mut columns, place, weight, &Linear::variable(atom));
                    continue;
                }
                let product = self
                    .tabulate(&self.key(Linear::variable(atom)), |value| multiply(weight, value));
                constant = add(constant, multiply(product.offset, power));
                for (higher, column) in product.columns.iter().enumerate() {
                    add_to_column(&mut columns, place + higher, 1, column);
                }
            }
        }
        // An input takes the constant in for nothing, which leaves a column that much narrower.
        for (&input, terms) in &number.symbols {
            let values: Vec<i64> = terms.iter().map(|&term| add(term, constant)).collect();
            let (range, mut count) = (Interval::hull(values.iter().copied()), places + 1);
            while top_range(range, base, count - 1).span() > self.style.narrow() {
                count += 1;
            }
            for place in 0..count {
                let digits = values.iter().map(|&value| digit(value, base, place, count));
                add_to_column(&mut columns, place, 1, &self.of_input(input, digits));
            }
            constant = 0;
        }
        add_to_column(&mut columns, 0, 1, &Linear::constant(constant));
        columns
    }

    /// A column's digit, and the sum of its carries. One that is too wide is carried in parts.
    fn carry_column(&mut self, mut column: Key) -> (Key, Linear) {
        let mut carries = Linear::default();
        while !self.can_split(&column) {
            let (part, (digit, carry)) = match self.heavy_term(&column.form) {
                Some((atom, weight)) => (self.term(atom, weight), self.split_term(atom, weight)),
                None => {
                    let part = self.widest_part(&column.form);
                    let split = self.split(&part);
                    (part, split)
                }
            };
            column = self.key(column.form.plus(-1, &part.form).plus(1, &digit.form));
            carries = carries.plus(1, &carry);
        }
        let (digit, carry) = self.split(&column);
        (digit, carries.plus(1, &carry))
    }

    /// As many of a column's terms as one carry can take, the widest first, shifted to start at 0.
    fn widest_part(&self, column: &Linear) -> Key {
        let mut terms: Vec<Key> =
            column.terms.iter().map(|&(atom, weight)| self.term(atom, weight)).collect();
        terms.sort_by_key(|term| -term.range.span());
        let mut part = self.key(Linear::default());
        for term in terms {
            let larger = self.key(part.form.clone().plus(1, &term.form));
            if self.can_split(&larger) {
                part = larger;
            }
        }
        part
    }

    /// One term of a column, shifted to start at 0.
    fn term(&self, atom: usize, weight: i64) -> Key {
        let term = self.key(Linear::default().plus(weight, &Linear::variable(atom)));
        self.key(term.form.plus(-1, &Linear::constant(term.range.low)))
    }

    /// A term that no carry can take, as tame terms of one atom have added up to it.
    fn heavy_term(&self, column: &Linear) -> Option<(usize, i64)> {
        let mut terms = column.terms.iter().copied();
        terms.find(|&(atom, weight)| !self.can_split(&self.term(atom, weight)))
    }

    /// The digit and the carry of such a term, from tables of its atom.
    fn split_term(&mut self, atom: usize, weight: i64) -> (Key, Linear) {
        let (key, base) = (self.key(Linear::variable(atom)), self.style.base());
        let low = key.range.scaled(weight).low;
        let product = self.tabulate(&key, |value| weight * value - low);
        let higher = product.columns.iter().skip(1);
        let carry = higher.rfold(Linear::default(), |higher, own| own.clone().plus(base, &higher));
        (self.key(product.columns[0].clone()), carry)
    }

    /// The digit and the carry of a sum whose carry fits a table.
    fn split(&mut self, sum: &Key) -> (Key, Linear) {
        let base = self.style.base();
        let carry = self.lookup(sum, |sum| sum.div_euclid(base));
        let range = Interval::hull(sum.range.values().map(|sum| sum.rem_euclid(base)));
        let digit = if carry.terms.is_empty() || self.style.scales_carries() {
            sum.form.clone().plus(-base, &carry)
        } else if sum.range.span() <= self.style.narrow() {
            self.lookup(sum, |sum| sum.rem_euclid(base))
        } else {
            sum.form.clone().plus(-1, &self.lookup(sum, |sum| base * sum.div_euclid(base)))
        };
        (Key { form: self.seal(&Key { form: digit, range }), range }, carry)
    }

    /// Whether one table gives a sum's carry, with room in the budget to take it from the sum.
    fn can_split(&self, sum: &Key) -> bool {
        self.fits(sum, |sum| sum.div_euclid(self.style.base())) && self.has_room(&sum.form)
    }
}

/// The range of what is left of a number above this many digits.
fn top_range(range: Interval, base: i64, places: usize) -> Interval {
    let power = base.saturating_pow(places as u32);
    Interval::new(range.low.div_euclid(power), range.high.div_euclid(power))
}

/// One of a value's digits. The last holds all that is left, with the sign.
fn digit(value: i64, base: i64, place: usize, places: usize) -> i64 {
    let rest = value.div_euclid(base.saturating_pow(place as u32));
    if place + 1 == places { rest } else { rest.rem_euclid(base) }
}
