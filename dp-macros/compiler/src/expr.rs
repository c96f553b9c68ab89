//! Expressions with their names resolved, and what they evaluate to.

use crate::diagnostics::Place;
use dp_plan::{Extreme, INFINITY, Interval, Linear, is_infinite};
use std::rc::Rc;

/// The greatest magnitude of a written number, a weight or a table's value.
pub const MAX_CONSTANT: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    And,
    Or,
}

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Fault {
    #[error("divides by zero")]
    DivisionByZero,
    #[error("reads element {0} of an array of {1}")]
    OutOfBounds(i64, usize),
    #[error("is infinite or too large")]
    TooLarge,
    #[error("is not a constant")]
    NotConstant,
}

impl Operator {
    pub fn apply(self, x: i64, y: i64) -> Result<i64, Fault> {
        let value = match self {
            Self::Add => dp_plan::add(x, y),
            Self::Subtract => dp_plan::add(x, -y),
            Self::Multiply => dp_plan::multiply(x, y),
            Self::Divide | Self::BitAnd | Self::BitOr | Self::BitXor
                if is_infinite(x) || (is_infinite(y) && self != Self::Divide) =>
            {
                return Err(Fault::TooLarge);
            }
            Self::BitAnd => x & y,
            Self::BitOr => x | y,
            Self::BitXor => x ^ y,
            Self::Divide => x.checked_div(y).ok_or(Fault::DivisionByZero)?,
            Self::Remainder => x.checked_rem(y).ok_or(Fault::DivisionByZero)?,
            Self::Equal => (x == y).into(),
            Self::Unequal => (x != y).into(),
            Self::Less => (x < y).into(),
            Self::AtMost => (x <= y).into(),
            Self::Greater => (x > y).into(),
            Self::AtLeast => (x >= y).into(),
            Self::And => (x != 0 && y != 0).into(),
            Self::Or => (x != 0 || y != 0).into(),
        };
        // Only a written `inf` may give an infinite result; saturation must not.
        let overflow = value.abs() >= 1 << 40 && x.abs().max(y.abs()) < INFINITY;
        if overflow { Err(Fault::TooLarge) } else { Ok(value) }
    }

    fn range(self, x: Interval, y: Interval) -> Interval {
        /// The most values of an operand that are gone through one by one.
        const FEW: i64 = 64;
        match self {
            _ if self >= Self::Equal => Interval::BIT,
            Self::Add => x.plus(y),
            Self::Subtract => x.minus(y),
            Self::Multiply => x.times(y),
            _ if x.span().max(y.span()) < FEW => {
                let pairs = itertools::iproduct!(x.values(), y.values());
                Interval::hull(pairs.filter_map(|(x, y)| self.apply(x, y).ok()))
            }
            _ => Interval::ALL,
        }
    }

    pub fn compares(self) -> bool {
        (Self::Equal..=Self::AtLeast).contains(&self)
    }
}

/// The first string and `i`, or the second and `j`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    A,
    B,
}

/// A constant array, row by row.
#[derive(Debug)]
pub struct Array {
    pub shape: Vec<usize>,
    pub values: Vec<i64>,
}

/// `matrix[i - up][j - left]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Neighbour {
    pub matrix: usize,
    pub up: usize,
    pub left: usize,
}

#[derive(Clone, Debug)]
pub enum Expr {
    Constant(i64),
    /// An input, a state or a table, numbered as in a `Cell`.
    Variable(usize),
    /// The symbol this many steps back.
    Symbol(Side, usize, Place),
    Position(Side, Place),
    Read(Neighbour, Place),
    Binary(Operator, Box<[Expr; 2]>),
    Best(Extreme, Vec<Expr>),
    If(Box<[Expr; 3]>),
    Index(Rc<Array>, Vec<Expr>),
}

impl Expr {
    pub fn binary(operator: Operator, x: Self, y: Self) -> Self {
        Self::Binary(operator, [x, y].into())
    }

    pub fn from_linear(form: &Linear) -> Self {
        let mut terms = form.terms.iter().map(|&(variable, weight)| match weight {
            1 => Self::Variable(variable),
            _ => Self::binary(Operator::Multiply, Self::Constant(weight), Self::Variable(variable)),
        });
        let first = if form.constant == 0 { terms.next() } else { None };
        let first = first.unwrap_or(Self::Constant(form.constant));
        terms.fold(first, |sum, term| Self::binary(Operator::Add, sum, term))
    }

    pub fn children(&self) -> &[Self] {
        match self {
            Self::Binary(_, operands) => &operands[..],
            Self::If(parts) => &parts[..],
            Self::Best(_, items) | Self::Index(_, items) => items,
            _ => &[],
        }
    }

    pub fn children_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Binary(_, operands) => &mut operands[..],
            Self::If(parts) => &mut parts[..],
            Self::Best(_, items) | Self::Index(_, items) => items,
            _ => &mut [],
        }
    }

    /// Replaces the outermost nodes for which `replacement` gives one.
    pub fn replace(&mut self, replacement: &mut dyn FnMut(&Self) -> Option<Self>) {
        match replacement(self) {
            Some(new) => *self = new,
            None => self.children_mut().iter_mut().for_each(|child| child.replace(replacement)),
        }
    }

    /// Itself and everything below it.
    pub fn nodes(&self) -> Vec<&Self> {
        let mut nodes = vec![self];
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            nodes.extend(node.children());
            next += 1;
        }
        nodes
    }

    pub fn variables(&self) -> Vec<usize> {
        let variable = |node| if let &Self::Variable(index) = node { Some(index) } else { None };
        let mut variables: Vec<usize> = self.nodes().into_iter().filter_map(variable).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    pub fn reads(&self) -> Vec<(Neighbour, Place)> {
        let read = |node| if let &Self::Read(at, place) = node { Some((at, place)) } else { None };
        self.nodes().into_iter().filter_map(read).collect()
    }

    /// Whether `inf` or `-inf` stands anywhere in it.
    pub fn holds_infinity(&self) -> bool {
        self.nodes().iter().any(|node| matches!(node, Self::Constant(value) if is_infinite(*value)))
    }

    /// Whether a condition in it reads a matrix.
    pub fn chooses_by_value(&self) -> bool {
        let chooses =
            |node: &&Self| matches!(node, Self::If(parts) if !parts[0].reads().is_empty());
        self.nodes().iter().any(chooses)
    }

    /// Whether the two are written alike, wherever they stand.
    pub fn is_like(&self, other: &Self) -> bool {
        let is_same_node = match (self, other) {
            (Self::Constant(x), Self::Constant(y)) => x == y,
            (Self::Variable(x), Self::Variable(y)) => x == y,
            (Self::Read(x, _), Self::Read(y, _)) => x == y,
            (Self::Binary(x, _), Self::Binary(y, _)) => x == y,
            (Self::Best(x, _), Self::Best(y, _)) => x == y,
            (Self::If(_), Self::If(_)) => true,
            _ => false,
        };
        let (own, others) = (self.children(), other.children());
        is_same_node
            && own.len() == others.len()
            && own.iter().zip(others).all(|(x, y)| x.is_like(y))
    }

    /// Turns each `if x < y { x } else { y }` into the `min` or the `max` that it is. Its operands
    /// keep the order of the arms. The first of those wins a tie, so where a path must tell which
    /// arm was taken, a strict comparison stays as it is.
    pub fn find_extremes(&mut self, has_path: bool) {
        self.children_mut().iter_mut().for_each(|child| child.find_extremes(has_path));
        let (Self::If(_), [Self::Binary(operator, compared), yes, no]) = (&*self, self.children())
        else {
            return;
        };
        let extreme = match operator {
            Operator::Less | Operator::Greater if has_path => return,
            Operator::Less | Operator::AtMost => Extreme::Min,
            Operator::Greater | Operator::AtLeast => Extreme::Max,
            _ => return,
        };
        let [x, y] = &**compared;
        if yes.is_like(x) && no.is_like(y) {
            *self = Self::Best(extreme, compared.to_vec());
        } else if yes.is_like(y) && no.is_like(x) {
            *self = Self::Best(extreme.opposite(), vec![y.clone(), x.clone()]);
        }
    }

    /// A range that holds its value, given one for each variable, symbol, position and read.
    pub fn range(&self, leaf: &dyn Fn(&Self) -> Interval) -> Interval {
        let ranges: Vec<Interval> = self.children().iter().map(|child| child.range(leaf)).collect();
        match (self, &ranges[..]) {
            (&Self::Constant(value), _) => Interval::point(value),
            (&Self::Binary(operator, _), &[x, y]) => operator.range(x, y),
            (&Self::Best(extreme, _), _) => (ranges.iter())
                .fold(Interval::point(extreme.worst()), |best, &own| best.best(extreme, own)),
            (Self::If(_), &[_, yes, no]) => yes.join(no),
            (Self::Index(array, _), _) => Interval::hull(array.values.iter().copied()),
            _ => leaf(self),
        }
    }

    /// Its value, given the value of each variable, symbol, position and read.
    pub fn evaluate(&self, leaf: &dyn Fn(&Self) -> Option<i64>) -> Result<i64, Fault> {
        match self {
            Self::Constant(value) => Ok(*value),
            Self::Binary(operator, operands) => {
                match (operator, operands[0].evaluate(leaf), operands[1].evaluate(leaf)) {
                    // Either side decides, so that a guard may stand before or after its subject.
                    (Operator::And, Ok(0), _) | (Operator::And, _, Ok(0)) => Ok(0),
                    (Operator::Or, Ok(x), _) | (Operator::Or, _, Ok(x)) if x != 0 => Ok(1),
                    (_, x, y) => operator.apply(x?, y?),
                }
            }
            Self::Best(extreme, items) => (items.iter())
                .try_fold(extreme.worst(), |best, item| Ok(extreme.of(best, item.evaluate(leaf)?))),
            Self::If(parts) => {
                parts[if parts[0].evaluate(leaf)? != 0 { 1 } else { 2 }].evaluate(leaf)
            }
            Self::Index(array, indices) => {
                let mut offset = 0;
                for (index, &length) in indices.iter().zip(&array.shape) {
                    let index = index.evaluate(leaf)?;
                    if !(0..length as i64).contains(&index) {
                        return Err(Fault::OutOfBounds(index, length));
                    }
                    offset = offset * length + index as usize;
                }
                Ok(array.values[offset])
            }
            _ => leaf(self).ok_or(Fault::NotConstant),
        }
    }

    /// Its value, given the value of each variable.
    pub fn at(&self, value: impl Fn(usize) -> i64) -> Result<i64, Fault> {
        self.evaluate(&|leaf| if let Self::Variable(v) = leaf { Some(value(*v)) } else { None })
    }

    pub fn constant(&self) -> Result<i64, Fault> {
        self.evaluate(&|_| None)
    }

    /// It as a weighted sum of variables, if it is one. A position counts as variable 0 or 1.
    pub fn linear(&self) -> Option<Linear> {
        let form = match self {
            Self::Variable(index) => Linear::variable(*index),
            Self::Position(side, _) => Linear::variable(*side as usize),
            Self::Binary(Operator::Add, parts) => parts[0].linear()?.plus(1, &parts[1].linear()?),
            Self::Binary(Operator::Subtract, parts) => {
                parts[0].linear()?.plus(-1, &parts[1].linear()?)
            }
            Self::Binary(Operator::Multiply, parts) => {
                scaled(parts[0].linear()?, parts[1].linear()?)?
            }
            _ => Linear::constant(self.constant().ok()?),
        };
        let small = |value: i64| value.unsigned_abs() <= MAX_CONSTANT;
        let constant_fits = small(form.constant) || self.constant().is_ok_and(is_infinite);
        (constant_fits && form.terms.iter().all(|term| small(term.1))).then_some(form)
    }
}

/// The product of two forms, if one is a constant.
pub fn scaled(x: Linear, y: Linear) -> Option<Linear> {
    let (factor, form) = if x.terms.is_empty() { (x, y) } else { (y, x) };
    factor.terms.is_empty().then(|| Linear::default().plus(factor.constant, &form))
}

/// Names an operation on infinity that has a value here, but none in arithmetic.
pub fn meaningless(operator: Operator, x: i64, y: i64) -> Option<&'static str> {
    let (is_any, are_both) = (is_infinite(x) || is_infinite(y), is_infinite(x) && is_infinite(y));
    match operator {
        Operator::Add | Operator::Subtract
            if are_both && (x == y) != (operator == Operator::Add) =>
        {
            Some("`inf - inf`, which gives the first of the two")
        }
        Operator::Multiply if is_any && (x == 0 || y == 0) => Some("`0 * inf`, which gives 0"),
        Operator::Remainder if is_infinite(x) => {
            Some("a remainder of `inf`, which is taken as 2^60")
        }
        _ => None,
    }
}

/// Refuses a value that no table could hold.
pub fn small(value: i64) -> Result<i64, Fault> {
    if value.unsigned_abs() <= MAX_CONSTANT { Ok(value) } else { Err(Fault::TooLarge) }
}
