//! Arithmetic on finite numbers. Choices come down to two gadgets: the positive part of a number,
//! and a number times a bit.

use super::block::Gate;
use super::builder::{Builder, Key};
use super::carry::Carried;
use super::number::Number;
use crate::cell::Linear;
use crate::interval::Interval;
use crate::program::{Extreme, INFINITY, multiply};

/// How much noisier than a bootstrap's output a given digit is taken to be, when choosing.
const GIVEN_VARIANCE: f64 = 16.0;

impl Builder<'_> {
    /// An operand's digits, from `first` on, as a number.
    pub fn given(&mut self, operand: usize, first: usize, range: Interval) -> Number {
        let digits = (first..).zip(self.style.digits(range));
        let columns =
            digits.map(|(digit, range)| self.gate(Gate::Given { operand, digit, range }, range));
        Number::of_columns(range.low, columns.collect(), range)
    }

    /// The digits of a number that lies in `range`, as `Style::digits` lays them out: forms over
    /// gates that are in budget.
    pub fn hand_on(&mut self, number: &Number, range: Interval) -> Vec<Linear> {
        let number = number.clone().within(range).shifted(-range.low);
        let keys = match self.style.digits(range).len() {
            0 => Vec::new(),
            1 => vec![self.as_narrow_key(&number)],
            places => self.digits(&number, places),
        };
        let mut forms = Vec::new();
        for key in keys {
            let atom = self.seal(&key);
            forms.push(match atom.terms[..] {
                [(atom, _)] if self.style.hands_on_fresh => self.fresh(atom),
                _ => self.quieten(&atom),
            });
        }
        forms
    }

    /// The digits of a number that is never negative, and that has no more than these.
    fn digits(&mut self, number: &Number, places: usize) -> Vec<Key> {
        let Carried { mut digits, top } = self.carry(number, places - 1);
        digits.push(top);
        digits.truncate(places);
        digits
    }

    /// A narrow number that is never negative, as one key.
    fn as_narrow_key(&mut self, number: &Number) -> Key {
        self.as_key(number).unwrap_or_else(|| {
            let base = self.style.base();
            let [low, mut high] = self.digits(number, 2).try_into().ok().expect("there are two");
            high.range = high.range.within(Interval::new(0, number.range.high / base));
            let high = self.lookup(&high, |digit| base * digit);
            Key { form: low.form.plus(1, &high), range: number.range }
        })
    }

    pub fn add(&self, x: &Number, weight: i64, y: &Number) -> Number {
        self.tighten(x.plus(weight, y))
    }

    /// A function with narrow values, if symbols or one table give it.
    fn at_once(&mut self, number: &Number, function: impl Fn(i64) -> i64) -> Option<Number> {
        if let Some(value) = number.known() {
            return Some(Number::constant(function(value)));
        }
        if let Some((input, values)) = number.as_symbols() {
            return Some(Number::of_symbols(input, values.into_iter().map(function).collect()));
        }
        let key = self.as_key(number).filter(|key| self.fits(key, &function))?;
        let range = Interval::hull(key.range.values().map(&function));
        (range.span() <= self.style.narrow()).then(|| self.tabulate(&key, function))
    }

    /// 1 where `x < y`, else 0.
    pub fn less(&mut self, x: &Number, y: &Number) -> Number {
        let difference = self.add(x, -1, y);
        let is_negative = |value: i64| i64::from(value < 0);
        if is_negative(difference.range.low) == is_negative(difference.range.high) {
            return Number::constant(is_negative(difference.range.low));
        }
        self.at_once(&difference, is_negative).unwrap_or_else(|| {
            let top = self.carry(&difference, 0).top;
            self.tabulate(&top, is_negative)
        })
    }

    /// 1 where `x == y`, else 0.
    pub fn equal(&mut self, x: &Number, y: &Number) -> Number {
        let difference = self.add(x, -1, y);
        match difference.range {
            range if !range.contains(0) => return Number::constant(0),
            Interval::BIT => return Number::constant(1).plus(-1, &difference),
            _ => {}
        }
        self.at_once(&difference, |value| (value == 0).into()).unwrap_or_else(|| {
            let at_most = self.less(x, &y.shifted(1));
            at_most.plus(-1, &self.less(x, y)).within(Interval::BIT)
        })
    }

    /// `max(number, 0)`: the top's sign keeps the digits, or clears them.
    fn positive_part(&mut self, number: &Number) -> Number {
        match number.range {
            Interval { low: 0.., .. } => return number.clone(),
            Interval { high: ..=0, .. } => return Number::constant(0),
            _ => {}
        }
        if let Some(part) = self.at_once(number, |value| value.max(0)) {
            return part;
        }
        let base = self.style.base();
        let Carried { digits, top } = self.carry(number, 0);
        let flag = self.lookup(&top, |top| if top < 0 { 0 } else { base });
        let (mut most, mut columns) = (number.range.high, Vec::new());
        for digit in &digits {
            columns.push(self.keep_if(&flag, digit, most));
            most /= base;
        }
        columns.push(self.lookup(&top, |top| top.max(0)));
        self.tighten(
            Number::constant(0)
                .plus(1, &Number::of_columns(0, columns, Interval::new(0, number.range.high))),
        )
    }

    /// The digit where `flag` is the base, and 0 where it is 0. A kept digit is at most `most`.
    fn keep_if(&mut self, flag: &Linear, digit: &Key, most: i64) -> Linear {
        let base = self.style.base();
        let range = self.key(flag.clone()).range.plus(digit.range);
        let mut form = digit.form.clone().plus(1, flag);
        if !self.can_be_quiet(&form) {
            form = self.seal(digit).plus(1, flag);
        }
        self.lookup(&Key { form, range }, |key| (key - base).clamp(0, most))
    }

    /// Either operand plus its distance from the other, whichever is cheaper and then quieter.
    pub fn best(&mut self, extreme: Extreme, x: &Number, y: &Number) -> Number {
        let sign = if extreme == Extreme::Max { 1 } else { -1 };
        // The greater of two is at least their mean, which shows that `abs` is never negative.
        let sum = self.add(x, 1, y).range;
        let past_mean = match extreme {
            Extreme::Max => Interval::new(sum.low.div_euclid(2), INFINITY),
            Extreme::Min => Interval::new(-INFINITY, sum.high.div_euclid(2)),
        };
        let range = x.range.best(extreme, y.range).within(past_mean);
        let attempt = |start: &Number, other: &Number| {
            let mut builder = self.clone();
            let gain = builder.positive_part(&builder.add(other, -1, start).scaled(sign));
            let best = builder.add(start, sign, &gain).within(range);
            let noise = best.columns.iter().map(|column| builder.variance(column, GIVEN_VARIANCE));
            ((builder.lookups(), noise.sum::<f64>()), builder, best)
        };
        let (first, second) = (attempt(x, y), attempt(y, x));
        let (_, builder, best) = if second.0 < first.0 { second } else { first };
        *self = builder;
        best
    }

    /// `yes` where the bit is 1, else `no`.
    pub fn select(&mut self, bit: &Number, yes: &Number, no: &Number) -> Number {
        let change = self.times_bit(&self.add(yes, -1, no), bit);
        self.add(no, 1, &change).within(yes.range.join(no.range))
    }

    fn times_bit(&mut self, number: &Number, bit: &Number) -> Number {
        if let Some(product) = free_product(number, bit) {
            return product;
        }
        let (range, base) = (number.range, self.style.base());
        let shifted = number.shifted(-range.low);
        let places = (1..).find(|&places| base.saturating_pow(places) > range.span());
        let flag = self.flag(bit);
        let digits = self.digits(&shifted, places.expect("powers grow") as usize);
        let columns = digits.iter().map(|digit| self.keep_if(&flag, digit, base)).collect();
        let kept = Number::of_columns(0, columns, Interval::new(0, range.span()));
        self.add(&kept, range.low, bit).within(range.join(Interval::point(0)))
    }

    /// The base times a bit, as an atom.
    fn flag(&mut self, bit: &Number) -> Linear {
        let base = self.style.base();
        if let Some((input, values)) = bit.as_symbols() {
            return self.of_input(input, values.into_iter().map(|bit| base * bit.clamp(0, 1)));
        }
        let key = self.as_narrow_key(bit);
        self.lookup(&key, |bit| base * bit)
    }

    /// Long multiplication, by the bits of each digit of the narrower factor.
    pub fn multiply(&mut self, x: &Number, y: &Number) -> Number {
        let (wide, narrow) = if x.range.span() < y.range.span() { (y, x) } else { (x, y) };
        if let Some(product) = free_product(wide, narrow) {
            return product;
        }
        let Carried { digits, top } = self.carry(&narrow.shifted(-narrow.range.low), 0);
        let (mut product, mut power) = (wide.scaled(narrow.range.low), 1);
        for digit in digits.iter().chain([&top]) {
            for place in (0..).take_while(|place| digit.range.high >> place > 0) {
                let bit = self.tabulate(digit, |digit| digit >> place & 1);
                let term = self.times_bit(wide, &bit);
                product = product.plus(multiply(power, 1 << place), &term);
            }
            power = multiply(power, self.style.base());
        }
        self.tighten(product).within(x.range.times(y.range))
    }
}

/// A product with a constant, or of two functions of one input.
fn free_product(x: &Number, y: &Number) -> Option<Number> {
    match (x.known(), y.known()) {
        (Some(factor), _) => return Some(y.scaled(factor)),
        (_, Some(factor)) => return Some(x.scaled(factor)),
        _ => {}
    }
    let ((input, own), (other_input, others)) = x.as_symbols().zip(y.as_symbols())?;
    let products = own.into_iter().zip(others).map(|(x, y)| multiply(x, y));
    (input == other_input).then(|| Number::of_symbols(input, products.collect()))
}
