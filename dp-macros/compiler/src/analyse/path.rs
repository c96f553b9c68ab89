//! A cell as a choice among steps, each a neighbour plus a cost.

use super::positions::Position;
use crate::domain;
use crate::expr::{Expr, Neighbour, Operator};
use dp_plan::{Extreme, Input, Interval};

#[derive(Clone, Debug)]
pub enum Path {
    /// A neighbour, or else 0, plus a cost in this range.
    Step(Option<Neighbour>, Interval),
    Best(Extreme, Vec<Path>),
    /// One of these, for reasons that are not followed.
    Either(Vec<Path>),
    /// Something that is no choice among steps.
    Unknown,
}

/// Reads expressions as paths, in one cell or in any.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub inputs: &'a [Input],
    pub at: Option<Position>,
}

impl Reader<'_> {
    pub fn path(self, expr: &Expr) -> Path {
        self.signed(expr, 1, Interval::point(0))
    }

    /// `sign * expr + cost`.
    fn signed(self, expr: &Expr, sign: i64, cost: Interval) -> Path {
        if let Some(own) = self.costs(expr) {
            return Path::Step(None, own.scaled(sign).plus(cost));
        }
        let each =
            |items: &[Expr]| items.iter().map(|item| self.signed(item, sign, cost)).collect();
        match (expr, expr.children()) {
            (&Expr::Constant(infinity), _) => Path::Step(None, Interval::point(sign * infinity)),
            (&Expr::Read(from, _), _) if sign == 1 => Path::Step(Some(from), cost),
            (&Expr::Best(extreme, _), items) => {
                Path::Best(if sign == 1 { extreme } else { extreme.opposite() }, each(items))
            }
            (Expr::If(_), [condition, yes, no]) => match self.decide(condition) {
                Some(truth) => self.signed(if truth { yes } else { no }, sign, cost),
                None => Path::Either(each(&expr.children()[1..])),
            },
            (&Expr::Binary(operator @ (Operator::Add | Operator::Subtract), _), [x, y]) => {
                let y_sign = if operator == Operator::Add { sign } else { -sign };
                match (self.costs(x), self.costs(y)) {
                    (Some(own), _) => self.signed(y, y_sign, own.scaled(sign).plus(cost)),
                    (_, Some(own)) => self.signed(x, sign, own.scaled(y_sign).plus(cost)),
                    _ => Path::Unknown,
                }
            }
            (Expr::Binary(Operator::Multiply, _), [Expr::Constant(factor @ (1 | -1)), x])
            | (Expr::Binary(Operator::Multiply, _), [x, Expr::Constant(factor @ (1 | -1))]) => {
                self.signed(x, sign * factor, cost)
            }
            _ => Path::Unknown,
        }
    }

    fn known(self, input: usize) -> Option<i64> {
        self.at.and_then(|at| self.inputs[input].known_at(at.i, at.j))
    }

    /// A condition that the position settles.
    pub fn decide(self, condition: &Expr) -> Option<bool> {
        let leaf = |leaf: &Expr| match *leaf {
            Expr::Variable(input) => self.known(input),
            _ => None,
        };
        condition.evaluate(&leaf).ok().map(|value| value != 0)
    }

    /// The range of an expression over the inputs alone, if it is finite.
    pub fn costs(self, expr: &Expr) -> Option<Interval> {
        if !expr.reads().is_empty() {
            return None;
        }
        let used = expr.variables();
        let values = |&input: &usize| match self.known(input) {
            Some(value) => vec![value],
            None => self.inputs[input].values(),
        };
        let rows = domain::product(&used.iter().map(values).collect::<Vec<_>>())?;
        let value =
            |row: &Vec<i64>| expr.at(|input| row[used.partition_point(|&own| own < input)]).ok();
        let values: Option<Vec<i64>> = rows.iter().map(value).collect();
        Some(Interval::hull(values?)).filter(|range| range.is_finite())
    }
}
