//! A cell as linear forms over atoms: its variables, then its non-linear parts. Each atom has its
//! value on every reachable row, so questions about it are answered by looking.

use crate::domain::Points;
use crate::expr::{Expr, Operator, scaled, small};
use dp_plan::{Extreme, INFINITY, Linear, is_infinite};
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Best(Extreme),
    If,
    Binary(Operator),
}

pub struct Atoms {
    rows: usize,
    variables: usize,
    nodes: Vec<(Operation, Vec<Linear>)>,
    columns: Vec<Vec<i64>>,
}

impl Atoms {
    pub fn new(rows: &[&Vec<i64>], variables: usize) -> Self {
        let columns = (0..variables).map(|v| rows.iter().map(|row| row[v]).collect()).collect();
        Self { rows: rows.len(), variables, nodes: Vec::new(), columns }
    }

    /// The operation and arguments of an atom, unless it is a variable.
    pub fn node(&self, atom: usize) -> Option<&(Operation, Vec<Linear>)> {
        self.nodes.get(atom.checked_sub(self.variables)?)
    }

    pub fn is_finite(&self, atom: usize) -> bool {
        !self.columns[atom].iter().any(|&value| is_infinite(value))
    }

    pub fn is_finite_form(&self, form: &Linear) -> bool {
        !is_infinite(form.constant) && form.variables().all(|atom| self.is_finite(atom))
    }

    fn column(&self, form: &Linear) -> Vec<i64> {
        (0..self.rows).map(|row| form.evaluate(|atom| self.columns[atom][row])).collect()
    }

    /// `value` as a function of `leaves`, if it is one and all are small.
    pub fn points(&self, leaves: &[Linear], value: &Linear) -> Option<Points> {
        let leaves: Vec<Vec<i64>> = leaves.iter().map(|leaf| self.column(leaf)).collect();
        let values = self.column(value);
        leaves.iter().chain([&values]).flatten().try_for_each(|&v| small(v).map(drop)).ok()?;
        Points::new(
            (0..self.rows).map(|row| (leaves.iter().map(|leaf| leaf[row]).collect(), values[row])),
        )
    }

    /// The first variables, or atoms that `stop` accepts, on each way down from `forms`.
    pub fn frontier(&self, forms: &[Linear], stop: &dyn Fn(usize) -> bool) -> Vec<Linear> {
        let mut open: BTreeSet<usize> = forms.iter().flat_map(Linear::variables).collect();
        let mut found = Vec::new();
        while let Some(atom) = open.pop_last() {
            match self.node(atom).filter(|_| !stop(atom)) {
                Some((_, arguments)) => open.extend(arguments.iter().flat_map(Linear::variables)),
                None => found.insert(0, Linear::variable(atom)),
            }
        }
        found
    }

    /// `matrices` holds the forms of the matrices that this cell has computed so far.
    pub fn lower(&mut self, expr: &Expr, matrices: &[Linear]) -> Linear {
        let arguments: Vec<Linear> =
            expr.children().iter().map(|child| self.lower(child, matrices)).collect();
        match (expr, &arguments[..]) {
            (Expr::Constant(value), _) => Linear::constant(*value),
            (Expr::Variable(variable), _) => Linear::variable(*variable),
            (Expr::Read(at, _), _) => matrices[at.matrix].clone(),
            (Expr::Binary(Operator::Add, _), [x, y]) => x.clone().plus(1, y),
            (Expr::Binary(Operator::Subtract, _), [x, y]) => x.clone().plus(-1, y),
            (Expr::Binary(operator, _), [x, y]) => {
                let product =
                    scaled(x.clone(), y.clone()).filter(|_| *operator == Operator::Multiply);
                product.unwrap_or_else(|| self.apply(Operation::Binary(*operator), arguments))
            }
            (Expr::Best(extreme, _), _) => self.apply(Operation::Best(*extreme), arguments),
            (Expr::If(_), _) => self.apply(Operation::If, arguments),
            _ => unreachable!("inputs are extracted, and the program is emitted, before this"),
        }
    }

    /// The form for an operation: a new atom, unless something linear does as well.
    pub fn apply(&mut self, operation: Operation, arguments: Vec<Linear>) -> Linear {
        let columns: Vec<Vec<i64>> =
            arguments.iter().map(|argument| self.column(argument)).collect();
        let value = |row: usize| match operation {
            Operation::Best(best) => {
                columns.iter().fold(best.worst(), |x, column| best.of(x, column[row]))
            }
            Operation::If => columns[if columns[0][row] != 0 { 1 } else { 2 }][row],
            // A fault can only lie in a branch that is not taken on this row.
            Operation::Binary(operator) => {
                operator.apply(columns[0][row], columns[1][row]).unwrap_or(INFINITY)
            }
        };
        let column: Vec<i64> = (0..self.rows).map(value).collect();

        if column.iter().all(|&value| value == column[0]) {
            return Linear::constant(column[0]);
        }
        if let Some(same) = columns.iter().position(|own| *own == column) {
            return arguments[same].clone();
        }
        let line = |atom| self.line_through(atom, &column);
        if let Some(line) = arguments.iter().flat_map(Linear::variables).find_map(line) {
            return line;
        }
        let node = (operation, arguments);
        let index = self.nodes.iter().position(|own| *own == node).unwrap_or_else(|| {
            self.nodes.push(node);
            self.columns.push(column);
            self.nodes.len() - 1
        });
        Linear::variable(self.variables + index)
    }

    /// `column` as a linear function of one atom, if it is one.
    fn line_through(&self, atom: usize, column: &[i64]) -> Option<Linear> {
        let own = &self.columns[atom];
        own.iter().chain(column).try_for_each(|&value| small(value).map(drop)).ok()?;
        let other = own.iter().position(|&value| value != own[0])?;
        let slope = (column[other] - column[0]) / (own[other] - own[0]);
        let line =
            Linear::constant(column[0] - slope * own[0]).plus(slope, &Linear::variable(atom));
        (self.column(&line) == column).then_some(line)
    }
}
