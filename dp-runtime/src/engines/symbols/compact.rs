//! Equality of symbols in digits, by the methods of the Leuvenshtein paper.

use crate::base::error::Result;
use crate::circuit::{Circuit, Purpose, Wire};
use crate::crypto::BLOCK_RING;
use crate::data::encoding::Equality;
use dp_plan::{Interval, Plan, Scale, Table};
use std::sync::LazyLock;

/// Compares two digits of four bits by their difference. That takes 31 slots, which fits as the
/// table is 0 wherever slots are opposite.
static DIFFERENCE_IS_ZERO: LazyLock<Table> = LazyLock::new(|| equality(15, -1));

/// Compares two of tfhe's own 2-bit blocks, side by side.
static BLOCKS_ARE_EQUAL: LazyLock<Table> = LazyLock::new(|| equality(3, 4));

/// Whether two values up to `max` are equal, with the key `first + weight * second`.
fn equality(max: i64, weight: i64) -> Table {
    let point = |(first, second)| (first + weight * second, i64::from(first == second));
    let points: Vec<_> = itertools::iproduct!(0..=max, 0..=max).map(point).collect();
    Table::fit(BLOCK_RING, BLOCK_RING, &points).expect("both tables fit their ring")
}

/// The answers that one bootstrap can join.
const FAN_IN: usize = 15;

pub struct Comparer<'a> {
    /// The plan's own tables for an inner digit and for the last, if it declares them.
    declared: Option<&'a [Table; 2]>,
}

impl<'a> Comparer<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { declared: plan.equality.as_ref() }
    }

    /// `scale.unit` if every pair of digits is equal, else 0.
    pub fn compare(
        &self,
        circuit: &mut Circuit,
        method: Equality,
        digits: &[[Wire; 2]],
        scale: Scale,
    ) -> Result<Wire> {
        let mut answers: Vec<Wire> = Vec::new();
        for (index, [own, other]) in digits.iter().enumerate() {
            let is_last = if method == Equality::Chained {
                index + 1 == digits.len()
            } else {
                digits.len() == 1
            };
            let scale = is_last.then_some(scale);
            let answer = match (method, answers.last()) {
                (Equality::TwoBit, _) => {
                    let key = circuit.sum(BLOCK_RING, 0, &[(1, own), (4, other)]);
                    bit(circuit, &key, &BLOCKS_ARE_EQUAL, scale)?
                }
                (Equality::Chained, Some(before)) => {
                    // Twice the difference is even, so the key is 0 only if both parts are.
                    let key = circuit.sum(BLOCK_RING, 1, &[(2, own), (-2, other), (-1, before)]);
                    answers.clear();
                    self.is_zero(circuit, &key, scale)?
                }
                _ => {
                    let key = circuit.sum(BLOCK_RING, 0, &[(1, own), (-1, other)]);
                    self.is_zero(circuit, &key, scale)?
                }
            };
            answers.push(answer);
        }
        self.all(circuit, answers, scale)
    }

    /// `scale.unit` if every answer is 1. A lone answer has that scale already.
    fn all(&self, circuit: &mut Circuit, mut answers: Vec<Wire>, scale: Scale) -> Result<Wire> {
        while answers.len() > 1 {
            let group = answers.split_off(answers.len().saturating_sub(FAN_IN));
            let terms: Vec<(i64, &Wire)> = group.iter().map(|answer| (-1, answer)).collect();
            let unequal = circuit.sum(BLOCK_RING, group.len() as i64, &terms);
            answers.push(self.is_zero(circuit, &unequal, answers.is_empty().then_some(scale))?);
        }
        Ok(answers.remove(0))
    }

    /// With a scale, this is the symbols' last bootstrap.
    fn is_zero(&self, circuit: &mut Circuit, key: &Wire, scale: Option<Scale>) -> Result<Wire> {
        match (self.declared, scale) {
            (Some([_, last]), Some(scale))
                if (last.at(0), last.output_ring) == (scale.unit, scale.ring) =>
            {
                Ok(circuit
                    .bootstrap(key, last, Purpose::Equality)?
                    .within(Interval::BIT.scaled(scale.unit)))
            }
            (Some([inner, _]), _) => bit(circuit, key, inner, scale),
            (None, _) => bit(circuit, key, &DIFFERENCE_IS_ZERO, scale),
        }
    }
}

/// Bootstraps with a table of truth values, scaled if asked.
fn bit(circuit: &mut Circuit, key: &Wire, table: &Table, scale: Option<Scale>) -> Result<Wire> {
    let Scale { ring, unit } = scale.unwrap_or(Scale { ring: BLOCK_RING, unit: 1 });
    let entries = table.entries.iter().map(|entry| entry * unit).collect();
    let table = Table { entries, offset: table.offset * unit, output_ring: ring };
    Ok(circuit.bootstrap(key, &table, Purpose::Equality)?.within(Interval::BIT.scaled(unit)))
}
