//! Finds the parts of an expression that depend on the strings or the position alone. The runtime
//! supplies those without a bootstrap, so they become the cell's inputs.

use crate::diagnostics::{Checked, Place, all};
use crate::expr::{Expr, Fault, Operator, Side, small};
use crate::resolve::scope::{MAX_OFFSET, Scope};
use dp_plan::{Input, Linear};

#[derive(Default)]
pub struct Inputs(pub Vec<Input>);

impl Inputs {
    /// Replaces every symbol and position in `expr` by variables.
    pub fn extract(&mut self, expr: &mut Expr, scope: &Scope) -> Checked<()> {
        if let Some(form) = self.of_position(expr).or(self.of_symbols(expr, scope)?) {
            *expr = Expr::from_linear(&form);
            return Ok(());
        }
        match *expr {
            Expr::Position(_, place) => Err(scope.errors.error(
                place,
                "a cell cannot compute with its position",
                format!("it can compare it with a number up to {MAX_OFFSET}, as in `i > 1`"),
            )),
            Expr::Symbol(_, _, place) => Err(scope.errors.error(
                place,
                "this symbol has no value, as no alphabet is declared",
                "compare it with the other string, as in `a[i] == b[j]`, or add `symbols \"ACGT\";` or `symbols 0..=15;`",
            )),
            _ if scope.symbols.is_none() => {
                expr.children_mut().iter_mut().try_for_each(|child| self.extract(child, scope))
            }
            _ => all(expr.children_mut().iter_mut().map(|child| self.extract(child, scope)))
                .map(drop),
        }
    }

    /// A name for each input, as the user would have written it.
    pub fn names(&self, one_index: bool) -> Vec<String> {
        let j = if one_index { "i" } else { "j" };
        let name = |(index, input): (usize, &Input)| match *input {
            Input::Equal { a: 0, b: 0 } => "eq".to_owned(),
            Input::Equal { a, b } => format!("(a[{}] == b[{}])", back("i", a), back(j, b)),
            Input::Matrix { .. } => format!("cost{index}"),
            Input::Past { row, column: 0 } => format!("(i > {row})"),
            Input::Past { column, .. } => format!("(j > {column})"),
        };
        self.0.iter().enumerate().map(name).collect()
    }

    fn variable(&mut self, input: Input) -> Linear {
        let known = self.0.iter().position(|own| *own == input);
        Linear::variable(known.unwrap_or_else(|| {
            self.0.push(input);
            self.0.len() - 1
        }))
    }

    /// A comparison of `i` or `j` with a constant, as a sum of steps.
    fn of_position(&mut self, expr: &Expr) -> Option<Linear> {
        let Expr::Binary(operator, operands) = expr else { return None };
        let ([Expr::Position(side, _), Expr::Constant(bound)]
        | [Expr::Constant(bound), Expr::Position(side, _)]) = **operands
        else {
            return None;
        };
        if !operator.compares() || bound > MAX_OFFSET as i64 {
            return None;
        }
        let at = |position: usize| expr.evaluate(&|_| Some(position as i64)).ok();
        let mut form = Linear::constant(at(1)?);
        for last in 1..=MAX_OFFSET {
            let step = at(last + 1)? - at(last)?;
            if step != 0 {
                let (row, column) = if side == Side::A { (last, 0) } else { (0, last) };
                form = form.plus(step, &self.variable(Input::Past { row, column }));
            }
        }
        Some(form)
    }

    /// A function of at most one symbol of each string.
    fn of_symbols(&mut self, expr: &Expr, scope: &Scope) -> Checked<Option<Linear>> {
        let Some(([a, b], place)) = lone_symbols(expr) else { return Ok(None) };
        let value = |x: usize, y: usize| {
            let symbol = |leaf: &Expr| match leaf {
                Expr::Symbol(side, ..) => Some([x, y][*side as usize] as i64),
                _ => None,
            };
            expr.evaluate(&symbol).and_then(small)
        };
        let count = match &scope.symbols {
            _ if only_compares(expr) => 2,
            Some(symbols) => symbols.count(),
            None => return Ok(None),
        };

        let side = |offset: Option<usize>| 0..if offset.is_some() { count } else { 1 };
        let values: Result<Vec<Vec<i64>>, Fault> =
            side(a).map(|x| side(b).map(|y| value(x, y)).collect()).collect();
        let values = match values {
            Ok(values) => values,
            Err(Fault::TooLarge) if !expr.children().is_empty() => return Ok(None),
            Err(fault) => {
                let message = format!("for some symbols, the expression around this {fault}");
                let help = "an array needs one element for each symbol";
                return Err(scope.errors.error(place, message, help));
            }
        };

        let (same, other) = (values[0][0], *values[0].last().unwrap_or(&0));
        let is_equality = (values.iter().enumerate()).all(|(x, row)| {
            row.iter().enumerate().all(|(y, &value)| value == if x == y { same } else { other })
        });
        Ok(Some(match (a, b) {
            (Some(a), Some(b)) if is_equality => {
                Linear::constant(other).plus(same - other, &self.variable(Input::Equal { a, b }))
            }
            _ => self.variable(Input::Matrix { a, b, values }),
        }))
    }
}

/// `i` or `i-2`.
pub fn back(letter: &str, offset: usize) -> String {
    if offset == 0 { letter.to_owned() } else { format!("{letter}-{offset}") }
}

/// `expr` with a variable for each part that becomes an equality. Only those have a value before a
/// string's start.
pub fn without_equalities(mut expr: Expr) -> Expr {
    fn hide(expr: &mut Expr) {
        match lone_symbols(expr) {
            Some(_) if only_compares(expr) => *expr = Expr::Variable(0),
            Some(_) => {}
            None => expr.children_mut().iter_mut().for_each(hide),
        }
    }
    hide(&mut expr);
    expr
}

/// The offset read in each string, if `expr` depends on nothing else.
fn lone_symbols(expr: &Expr) -> Option<([Option<usize>; 2], Place)> {
    let (mut offsets, mut first) = ([None; 2], None);
    for node in expr.nodes() {
        match *node {
            Expr::Symbol(side, offset, place) => {
                first.get_or_insert(place);
                if *offsets[side as usize].get_or_insert(offset) != offset {
                    return None;
                }
            }
            Expr::Variable(_) | Expr::Position(..) | Expr::Read(..) => return None,
            _ => {}
        }
    }
    Some((offsets, first?))
}

/// Whether symbols occur only as in `a[i] == b[j]`.
fn only_compares(expr: &Expr) -> bool {
    match (expr, expr.children()) {
        (
            Expr::Binary(Operator::Equal | Operator::Unequal, _),
            [Expr::Symbol(x, ..), Expr::Symbol(y, ..)],
        ) => x != y,
        (Expr::Symbol(..), _) => false,
        (_, children) => children.iter().all(only_compares),
    }
}
