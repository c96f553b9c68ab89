//! Where the language looks like Rust and is not. Whether the two readings differ often depends on
//! ranges that are known only later, so such places are noted first and judged at the end.

use crate::diagnostics::{Diagnostics, Place};
use crate::expr::{Expr, Operator};
use crate::syntax::Spelling;
use dp_plan::{Interval, Symbols};
use std::cell::RefCell;
use std::rc::Rc;

/// An operand that Rust would read the same way only if it is 0 or 1.
struct Doubt {
    usage: Usage,
    place: Place,
    operands: Vec<Expr>,
}

#[derive(Clone, Copy)]
pub enum Usage {
    And,
    Or,
    Not,
    Condition,
}

/// The doubts of one scope and of its copies.
#[derive(Clone, Default)]
pub struct Doubts(Rc<RefCell<Vec<Doubt>>>);

impl Doubts {
    pub fn note(&self, usage: Usage, place: Place, operands: &[Expr]) {
        self.0.borrow_mut().push(Doubt { usage, place, operands: operands.to_vec() });
    }

    /// Notes an operator, if it takes its operands as true or false.
    pub fn note_operator(&self, operator: Operator, spelling: Spelling, operands: &[Expr; 2]) {
        let usage = match (spelling.text, operator) {
            ("&", _) => Usage::And,
            ("|", _) => Usage::Or,
            ("!", _) => Usage::Not,
            (_, Operator::And | Operator::Or) => Usage::Condition,
            _ => return,
        };
        self.note(usage, spelling.place, operands);
    }

    /// Warns wherever an operand can be other than 0 or 1. `leaf` bounds variables and reads.
    pub fn judge(
        &self,
        symbols: Option<&Symbols>,
        leaf: &dyn Fn(&Expr) -> Interval,
        errors: &Diagnostics,
    ) {
        let range_of = |expr: &Expr| match (expr, symbols) {
            (Expr::Symbol(..), Some(symbols)) => Interval::new(0, symbols.count() as i64 - 1),
            (Expr::Symbol(..) | Expr::Position(..), _) => Interval::ALL,
            _ => leaf(expr),
        };
        let is_bit = |operand: &Expr| Interval::BIT.covers(operand.range(&range_of));
        for doubt in self.0.take() {
            if !doubt.operands.iter().all(is_bit) {
                let (message, help) = doubt.usage.warning();
                errors.warn(doubt.place, message, help);
            }
        }
    }
}

impl Usage {
    fn warning(self) -> (&'static str, &'static str) {
        match self {
            Self::And => (
                "`&` is logical here, not bitwise: it gives 1 if neither side is 0",
                "write `bitand(x, y)` for Rust's meaning, or `x != 0 && y != 0` for this one",
            ),
            Self::Or => (
                "`|` is logical here, not bitwise: it gives 1 unless both sides are 0",
                "write `bitor(x, y)` for Rust's meaning, or `x != 0 || y != 0` for this one",
            ),
            Self::Not => (
                "`!` is logical here, not bitwise: it gives 1 for 0, and 0 for anything else",
                "write `-1 - x` for Rust's meaning, or `x == 0` for this one",
            ),
            Self::Condition => (
                "this condition is a number, and anything but 0 counts as true",
                "compare it, as in `x != 0` or `x > 0`",
            ),
        }
    }
}

/// A letter's value is its place in `symbols`, where Rust's is its code point. Warns if that
/// changes what an operator gives.
pub fn check_letters(
    operator: Operator,
    place: Place,
    are_letters: [bool; 2],
    letters: &str,
    errors: &Diagnostics,
) {
    let codes: Vec<u32> = letters.chars().map(u32::from).collect();
    let rises_by = |test: fn(u32, u32) -> bool| codes.windows(2).all(|pair| test(pair[0], pair[1]));
    let is_alike = match (operator, are_letters) {
        (_, [false, false]) | (Operator::Equal | Operator::Unequal, [true, true]) => true,
        (Operator::Subtract, [true, true]) => rises_by(|code, next| code + 1 == next),
        (_, [true, true]) if operator.compares() => rises_by(|code, next| code < next),
        _ => false,
    };
    if !is_alike {
        let message = "a letter stands for its place in `symbols`, from 0, not for its code point";
        let help = "compare letters with `==`, or give each its number, as in `VALUE[a[i]]`";
        errors.warn(place, message, help);
    }
}
