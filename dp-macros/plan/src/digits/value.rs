//! Values that may be infinite. No digit holds an infinity, so a second number says whether there
//! is one. It is nearly always known in the clear, and then costs nothing.

use super::block::{Layout, Stored};
use super::builder::Builder;
use super::number::Number;
use crate::cell::Linear;
use crate::interval::Interval;
use crate::program::Extreme;

#[derive(Clone)]
pub struct Value {
    /// Where the value is infinite, this is any number in its range.
    pub finite: Number,
    /// 1 for `inf`, -1 for `-inf`, and otherwise 0.
    pub infinity: Number,
}

impl Value {
    pub fn constant(value: i64) -> Self {
        let Layout { finite, infinity } = Layout::constant(value);
        Self { finite: Number::constant(finite.low), infinity: Number::constant(infinity.low) }
    }

    pub fn of(finite: Number) -> Self {
        Self { finite, infinity: Number::constant(0) }
    }

    pub fn is_finite(&self) -> bool {
        self.infinity.known() == Some(0)
    }

    /// The sign of the infinity that it is known to be.
    fn known_infinity(&self) -> Option<i64> {
        self.infinity.known().filter(|&sign| sign != 0)
    }

    pub fn negated(&self) -> Self {
        Self { finite: self.finite.scaled(-1), infinity: self.infinity.scaled(-1) }
    }

    /// The same value, which lies in `range` if it is surely finite.
    pub fn within(self, range: Interval) -> Self {
        if self.is_finite() { Self::of(self.finite.within(range)) } else { self }
    }
}

impl Builder<'_> {
    pub fn operand(&mut self, operand: usize, layout: Layout) -> Value {
        let places = self.style.digits(layout.finite).len();
        Value {
            finite: self.given(operand, 0, layout.finite),
            infinity: self.given(operand, places, layout.infinity),
        }
    }

    /// A value that is proved to lie in `range`. Where that is finite, it alone sets the layout.
    pub fn store(&mut self, value: &Value, range: Interval) -> Stored<Linear> {
        let Value { finite, infinity } = value.clone().within(range);
        let finite = if value.known_infinity().is_some() { Number::constant(0) } else { finite };
        let is_fixed = range.is_finite() && value.is_finite();
        let layout = Layout {
            finite: if is_fixed { range } else { finite.range },
            infinity: infinity.range,
        };
        let wires =
            [self.hand_on(&finite, layout.finite), self.hand_on(&infinity, layout.infinity)];
        Stored { layout, wires: wires.concat() }
    }

    /// Of two infinities, the first stands.
    pub fn add_values(&mut self, x: &Value, y: &Value) -> Value {
        let is_finite = self.is_finite(x);
        let infinity = if y.is_finite() {
            x.infinity.clone()
        } else {
            self.choose(&is_finite, &y.infinity, &x.infinity)
        };
        Value { finite: self.add(&x.finite, 1, &y.finite), infinity }
    }

    /// An infinity times 0 is 0.
    pub fn multiply_values(&mut self, x: &Value, y: &Value) -> Value {
        let finite = self.multiply(&x.finite, &y.finite);
        if x.is_finite() && y.is_finite() {
            return Value::of(finite);
        }
        let [x_sign, y_sign] = [x, y].map(|value| self.sign(value));
        let sign = self.multiply(&x_sign, &y_sign);
        let [x_finite, y_finite] = [x, y].map(|value| self.is_finite(value));
        let are_finite = self.best(Extreme::Min, &x_finite, &y_finite);
        Value { finite, infinity: self.choose(&are_finite, &Number::constant(0), &sign) }
    }

    fn sign(&mut self, value: &Value) -> Number {
        let zero = Value::constant(0);
        self.less_values(&zero, value).plus(-1, &self.less_values(value, &zero))
    }

    fn is_finite(&mut self, value: &Value) -> Number {
        self.equal(&value.infinity, &Number::constant(0))
    }

    pub fn best_value(&mut self, extreme: Extreme, x: &Value, y: &Value) -> Value {
        let worst = extreme.worst().signum();
        match (x.known_infinity(), y.known_infinity()) {
            (Some(sign), _) => return if sign == worst { y.clone() } else { x.clone() },
            (_, Some(sign)) => return if sign == worst { x.clone() } else { y.clone() },
            _ => {}
        }
        let [x_rank, y_rank] = [x, y].map(|value| value.infinity.scaled(worst));
        let (x_wins, y_wins) = (self.less(&x_rank, &y_rank), self.less(&y_rank, &x_rank));
        let finite = self.best(extreme, &x.finite, &y.finite);
        let finite = self.choose(&x_wins, &x.finite, &finite);
        Value {
            finite: self.choose(&y_wins, &y.finite, &finite),
            infinity: self.best(extreme, &x.infinity, &y.infinity),
        }
    }

    pub fn less_values(&mut self, x: &Value, y: &Value) -> Number {
        let (by_infinity, by_value) =
            (self.less(&x.infinity, &y.infinity), self.less(&x.finite, &y.finite));
        let [x_finite, y_finite] = [x, y].map(|value| self.is_finite(value));
        let are_finite = self.best(Extreme::Min, &x_finite, &y_finite);
        self.choose(&are_finite, &by_value, &by_infinity)
    }

    pub fn equal_values(&mut self, x: &Value, y: &Value) -> Number {
        let (is_finite, by_value) = (self.is_finite(x), self.equal(&x.finite, &y.finite));
        let by_value = self.choose(&is_finite, &by_value, &Number::constant(1));
        let by_infinity = self.equal(&x.infinity, &y.infinity);
        self.best(Extreme::Min, &by_infinity, &by_value)
    }

    pub fn select_value(&mut self, bit: &Number, yes: &Value, no: &Value) -> Value {
        let finite = match (yes.known_infinity(), no.known_infinity()) {
            (Some(_), _) => no.finite.clone(),
            (_, Some(_)) => yes.finite.clone(),
            _ => self.choose(bit, &yes.finite, &no.finite),
        };
        Value { finite, infinity: self.choose(bit, &yes.infinity, &no.infinity) }
    }

    fn choose(&mut self, bit: &Number, yes: &Number, no: &Number) -> Number {
        match bit.known() {
            Some(0) => no.clone(),
            Some(_) => yes.clone(),
            None => self.select(bit, yes, no),
        }
    }
}
