//! A factor common to all costs and borders. Dividing it out makes every value that much smaller.

use crate::domain::gcd;
use crate::expr::{Expr, Operator};
use crate::resolve::system::System;
use dp_plan::{Input, is_infinite, multiply};
use itertools::Itertools;

/// Equations whose every value is `factor` times smaller than the declaration's.
pub struct Reduced {
    pub system: System,
    pub factor: i64,
}

impl Reduced {
    pub fn of(system: &System) -> Self {
        let mut system = system.clone();
        let factor = common_factor(&mut system).filter(|&factor| factor > 1);
        if let Some(factor) = factor {
            for input in scaled_inputs(&mut system).unwrap_or_default() {
                if let Input::Matrix { values, .. } = &mut system.inputs[input] {
                    values.iter_mut().flatten().for_each(|value| *value /= factor);
                }
            }
            constants(&mut system).into_iter().for_each(|constant| *constant /= factor);
        }
        Self { system, factor: factor.unwrap_or(1) }
    }

    /// The equations at their declared size, over the reduced inputs.
    pub fn restored(&self) -> System {
        let mut system = self.system.clone();
        if self.factor > 1 {
            for matrix in &mut system.matrices {
                enlarge(&mut matrix.cell, self.factor);
            }
            for value in border_values(&mut system) {
                *value = multiply(*value, self.factor);
            }
        }
        system
    }
}

fn common_factor(system: &mut System) -> Option<i64> {
    let mut factor = constants(system).into_iter().fold(0, |factor, value| gcd(factor, *value));
    for input in scaled_inputs(system)? {
        factor = system.inputs[input].values().into_iter().fold(factor, gcd);
    }
    Some(factor)
}

/// The inputs that are costs. `None` if one has another use too, or the cell does not scale.
fn scaled_inputs(system: &mut System) -> Option<Vec<usize>> {
    let variable = |expr: &Expr| if let Expr::Variable(input) = *expr { Some(input) } else { None };
    let (mut uses, mut costs) = (Vec::new(), Vec::new());
    for matrix in &mut system.matrices {
        uses.extend(matrix.cell.nodes().into_iter().filter_map(variable));
        for leaf in amounts(&mut matrix.cell)? {
            match leaf {
                Expr::Constant(_) => {}
                _ => costs.push(variable(leaf)?),
            }
        }
    }
    let (uses, costs) = (uses.into_iter().counts(), costs.into_iter().counts());
    costs.iter().all(|(input, count)| uses[input] == *count).then(|| costs.into_keys().collect())
}

/// The finite constants that scale with the values.
fn constants(system: &mut System) -> Vec<&mut i64> {
    let mut constants = Vec::new();
    for matrix in &mut system.matrices {
        let border = &mut matrix.border;
        constants.extend([&mut border.origin, &mut border.column.start, &mut border.column.step]);
        constants.extend([&mut border.row.start, &mut border.row.step]);
        for leaf in amounts(&mut matrix.cell).unwrap_or_default() {
            if let Expr::Constant(value) = leaf {
                constants.push(value);
            }
        }
    }
    constants.retain(|value| !is_infinite(**value));
    constants
}

fn border_values(system: &mut System) -> impl Iterator<Item = &mut i64> {
    system.matrices.iter_mut().flat_map(|matrix| {
        let dp_plan::Border { origin, column, row } = &mut matrix.border;
        [origin, &mut column.start, &mut column.step, &mut row.start, &mut row.step]
    })
}

fn enlarge(cell: &mut Expr, factor: i64) {
    for leaf in amounts(cell).expect("a reduced cell scales") {
        *leaf = match *leaf {
            Expr::Constant(value) => Expr::Constant(multiply(value, factor)),
            _ => Expr::binary(Operator::Multiply, Expr::Constant(factor), leaf.clone()),
        };
    }
}

/// The parts that must be multiplied along with the matrices for `expr` to be. None reads a matrix.
fn amounts(expr: &mut Expr) -> Option<Vec<&mut Expr>> {
    fn of_each(items: &mut [Expr]) -> Option<Vec<&mut Expr>> {
        joined(items.iter_mut().map(amounts))
    }
    match expr {
        Expr::Read(..) => Some(Vec::new()),
        Expr::Best(..) | Expr::Binary(Operator::Add | Operator::Subtract, _) => {
            of_each(expr.children_mut())
        }
        Expr::Binary(Operator::Multiply, parts) => {
            let [x, y] = &mut **parts;
            match (x.reads().is_empty(), y.reads().is_empty()) {
                (true, true) if matches!(y, Expr::Constant(_)) => amounts(y),
                (_, true) => amounts(x),
                (true, false) => amounts(y),
                (false, false) => None,
            }
        }
        Expr::If(parts) => {
            let (condition, branches) = parts.split_first_mut()?;
            joined([compared_amounts(condition), of_each(branches)])
        }
        _ if expr.reads().is_empty() => Some(vec![expr]),
        _ => None,
    }
}

/// Likewise, for a condition to stay as it is.
fn compared_amounts(condition: &mut Expr) -> Option<Vec<&mut Expr>> {
    match *condition {
        _ if condition.reads().is_empty() => Some(Vec::new()),
        Expr::Binary(Operator::And | Operator::Or, _) => {
            joined(condition.children_mut().iter_mut().map(compared_amounts))
        }
        Expr::Binary(operator, _) if operator.compares() => {
            joined(condition.children_mut().iter_mut().map(amounts))
        }
        _ => amounts(condition),
    }
}

fn joined<T>(lists: impl IntoIterator<Item = Option<Vec<T>>>) -> Option<Vec<T>> {
    let lists: Option<Vec<Vec<T>>> = lists.into_iter().collect();
    Some(lists?.into_iter().flatten().collect())
}
