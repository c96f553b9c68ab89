//! Weighted diagrams, after the weighted automata of the TFHE papers.
//!
//! If adding a constant to all values adds it to the result, a state need hold only differences.
//! What was subtracted goes on the edge, as a rotation of the polynomial that the diagram picks.
//! That polynomial lists the output for every total, so the rotations bring the right one to the
//! front. No cutoff is needed.

use crate::crypto::N;
use dp_plan::{Interval, Op, Plan, Shape, is_infinite};

/// How much a value grows when all that a cell reads grows by 1.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Growth {
    By(i64),
    /// An infinity, which stays what it is.
    Any,
}

impl Growth {
    /// That of either of two values, if they grow alike.
    fn common(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Any, either) | (either, Self::Any) => Some(either),
            _ => (self == other).then_some(self),
        }
    }

    fn plus(self, sign: i64, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::By(own), Self::By(other)) => own.checked_add(sign * other).map(Self::By),
            _ => Some(Self::Any),
        }
    }
}

/// Whether the plan has one index, and all its values grow with their neighbours. A grid gains
/// nothing: its first column ties the differences to the total.
pub fn can_be_weighted(plan: &Plan) -> bool {
    const FIXED: Growth = Growth::By(0);
    let mut growths: Vec<Growth> = Vec::new();
    for op in &plan.program.ops {
        let if_fixed = |index: usize| (growths[index] == FIXED).then_some(FIXED);
        let growth = match *op {
            Op::Constant(value) if is_infinite(value) => Some(Growth::Any),
            Op::Constant(_) | Op::Input(_) => Some(FIXED),
            Op::Read { .. } => Some(Growth::By(1)),
            Op::Add(left, right) => growths[left].plus(1, growths[right]),
            Op::Subtract(left, right) => growths[left].plus(-1, growths[right]),
            Op::Multiply(left, right) => if_fixed(left).and(if_fixed(right)),
            Op::Best(_, left, right) => growths[left].common(growths[right]),
            Op::Less(left, right) | Op::Equal(left, right) => {
                growths[left].common(growths[right]).and(Some(FIXED))
            }
            Op::Select(condition, yes, no) => {
                if_fixed(condition).and(growths[yes].common(growths[no]))
            }
            Op::Lookup(only, _) | Op::Within(only, ..) => if_fixed(only),
        };
        let Some(growth) = growth else { return false };
        growths.push(growth);
    }
    let follows = |index: usize| growths[index].common(Growth::By(1)).is_some();
    plan.shape != Shape::Grid && plan.program.matrices.iter().all(|matrix| follows(matrix.value))
}

/// Subtracts the least finite value from all finite ones, and gives it.
pub fn normalise<'v>(values: impl Iterator<Item = &'v mut i64>) -> i64 {
    let finite: Vec<&mut i64> = values.filter(|value| !is_infinite(**value)).collect();
    let least = finite.iter().map(|value| **value).min().unwrap_or(0);
    finite.into_iter().for_each(|value| *value -= least);
    least
}

/// The outputs whose lists for these totals fit one polynomial. It is 0 if the totals are too many.
pub fn outputs_a_pass(totals: Interval) -> usize {
    if totals.is_finite() { (N as i64 / (totals.span() + 1)) as usize } else { 0 }
}
