//! Builds a `Program`'s operations, each at most once.

use crate::diagnostics::{Checked, Diagnostics};
use crate::expr::{Expr, Operator};
use crate::resolve::system::System;
use dp_plan::{Extreme, Linear, Matrix, Op, Program};
use indexmap::IndexSet;

/// The equations over absolute values.
pub fn program(system: &System, errors: &Diagnostics) -> Checked<Program> {
    let mut code = Emitter::default();
    let mut cells = vec![0; system.matrices.len()];
    for &index in &system.order {
        let matrix = &system.matrices[index];
        cells[index] = code.expr(&matrix.cell, &cells).ok_or_else(|| {
            let message = "a division, a bitwise function or an array here reads a matrix, or two \
                           symbols of one string";
            let help = "on such values use sums, products, `min`, `max` and conditions";
            errors.error(matrix.place, message, help)
        })?;
    }
    let matrices = system.matrices.iter().zip(cells);
    let matrices =
        matrices.map(|(matrix, value)| Matrix { value, border: matrix.border }).collect();
    Ok(Program { ops: code.finish(), matrices, result: system.result, reach: system.reach })
}

#[derive(Default)]
pub struct Emitter {
    ops: IndexSet<Op>,
}

impl Emitter {
    pub fn push(&mut self, op: Op) -> usize {
        self.ops.insert_full(op).0
    }

    pub fn finish(self) -> Vec<Op> {
        self.ops.into_iter().collect()
    }

    /// `variables` holds the operation that gives each variable.
    pub fn linear(&mut self, form: &Linear, variables: &[usize]) -> usize {
        let mut sum = self.push(Op::Constant(form.constant));
        for &(variable, weight) in &form.terms {
            let weight = self.push(Op::Constant(weight));
            let term = self.push(Op::Multiply(weight, variables[variable]));
            sum = self.push(Op::Add(sum, term));
        }
        sum
    }

    /// For a rewritten form of equations that `program` has accepted.
    pub fn checked_expr(&mut self, expr: &Expr, cells: &[usize]) -> usize {
        self.expr(expr, cells).expect("rewriting adds only sums and choices")
    }

    /// `cells` holds the operation that gives each matrix in this cell, if it is emitted yet.
    /// `None` for what no engine does: division, bitwise functions, and arrays
    /// indexed by a computed value.
    pub fn expr(&mut self, expr: &Expr, cells: &[usize]) -> Option<usize> {
        let op = match expr {
            Expr::Constant(value) => Op::Constant(*value),
            Expr::Variable(input) => Op::Input(*input),
            Expr::Read(at, _) if (at.up, at.left) == (0, 0) => return Some(cells[at.matrix]),
            Expr::Read(at, _) => Op::Read { matrix: at.matrix, up: at.up, left: at.left },
            Expr::Binary(operator, operands) => return self.binary(*operator, operands, cells),
            Expr::Best(Extreme::Max, items) if is_abs(items) && !expr.reads().is_empty() => {
                // Ranges are followed operation by operation, and would not show that it is positive.
                let abs = Op::Best(
                    Extreme::Max,
                    self.expr(&items[0], cells)?,
                    self.expr(&items[1], cells)?,
                );
                Op::Best(Extreme::Max, self.push(abs), self.push(Op::Constant(0)))
            }
            Expr::Best(extreme, items) => {
                // Branches that may be infinite go last, where they have something to fall back on.
                let mut items: Vec<&Expr> = items.iter().collect();
                items.sort_by_key(|item| item.nodes().iter().any(|n| is_worst(n, *extreme)));
                let first = self.expr(items[0], cells)?;
                return items[1..]
                    .iter()
                    .try_fold(first, |best, item| self.best(*extreme, best, item, cells));
            }
            Expr::If(parts) => Op::Select(
                self.truth(&parts[0], cells)?,
                self.expr(&parts[1], cells)?,
                self.expr(&parts[2], cells)?,
            ),
            Expr::Index(..) | Expr::Symbol(..) | Expr::Position(..) => return None,
        };
        Some(self.push(op))
    }

    /// `min(x, if c { y } else { inf })` becomes `if c { min(x, y) } else { x }`, because no
    /// ciphertext can hold an infinity.
    fn best(
        &mut self,
        extreme: Extreme,
        best: usize,
        item: &Expr,
        cells: &[usize],
    ) -> Option<usize> {
        let op = match item {
            _ if is_worst(item, extreme) => return Some(best),
            Expr::If(parts) if item.nodes().iter().any(|node| is_worst(node, extreme)) => {
                Op::Select(
                    self.truth(&parts[0], cells)?,
                    self.best(extreme, best, &parts[1], cells)?,
                    self.best(extreme, best, &parts[2], cells)?,
                )
            }
            _ => Op::Best(extreme, best, self.expr(item, cells)?),
        };
        Some(self.push(op))
    }

    /// 1 where `expr` is not 0.
    fn truth(&mut self, expr: &Expr, cells: &[usize]) -> Option<usize> {
        let (value, zero) = (self.expr(expr, cells)?, self.push(Op::Constant(0)));
        if matches!(expr, Expr::Binary(operator, _) if *operator >= Operator::Equal) {
            return Some(value);
        }
        let is_zero = self.push(Op::Equal(value, zero));
        Some(self.push(Op::Equal(is_zero, zero)))
    }

    fn binary(&mut self, operator: Operator, [x, y]: &[Expr; 2], cells: &[usize]) -> Option<usize> {
        let (x, y) = match operator {
            Operator::And | Operator::Or => (self.truth(x, cells)?, self.truth(y, cells)?),
            _ => (self.expr(x, cells)?, self.expr(y, cells)?),
        };
        let (op, negated) = match operator {
            Operator::Add => (Op::Add(x, y), false),
            Operator::Subtract => (Op::Subtract(x, y), false),
            Operator::Multiply => (Op::Multiply(x, y), false),
            Operator::Divide | Operator::Remainder => return None,
            Operator::BitAnd | Operator::BitOr | Operator::BitXor => return None,
            Operator::Equal => (Op::Equal(x, y), false),
            Operator::Unequal => (Op::Equal(x, y), true),
            Operator::Less => (Op::Less(x, y), false),
            Operator::AtLeast => (Op::Less(x, y), true),
            Operator::Greater => (Op::Less(y, x), false),
            Operator::AtMost => (Op::Less(y, x), true),
            Operator::And => (Op::Best(Extreme::Min, x, y), false),
            Operator::Or => (Op::Best(Extreme::Max, x, y), false),
        };
        let value = self.push(op);
        if !negated {
            return Some(value);
        }
        let zero = self.push(Op::Constant(0));
        Some(self.push(Op::Equal(value, zero)))
    }
}

fn is_abs(items: &[Expr]) -> bool {
    let [value, negated] = items else { return false };
    negated.is_like(&Expr::binary(Operator::Subtract, Expr::Constant(0), value.clone()))
}

fn is_worst(expr: &Expr, extreme: Extreme) -> bool {
    matches!(*expr, Expr::Constant(value) if value == extreme.worst())
}
