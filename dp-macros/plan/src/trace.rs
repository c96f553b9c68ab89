//! What a declaration gives beside one value, and how a path is walked back.
//!
//! A *token* marks the cell that the path is in. It starts where the result is read, and each cell
//! hands it to the neighbour that it chose. A token is 0 or [`TOKEN`], so that one bootstrap can
//! give a token and, in the half of the ring that doubling drops, a second bit.

use crate::cell::{Linear, Read};
use crate::noise;
use crate::program::Program;
use crate::table::Table;
use serde::{Deserialize, Serialize};

/// A token where the path is.
pub const TOKEN: i64 = 2;

/// What a run gives of the cells that a plan's result comes from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Results {
    /// Their value.
    pub value: bool,
    /// Where the best of them lies.
    pub position: bool,
    /// The path to it.
    pub trace: Option<Trace>,
}

impl Default for Results {
    fn default() -> Self {
        Self { value: true, position: false, trace: None }
    }
}

impl Results {
    /// Whether ties between cells or branches show.
    pub fn tell_ties(&self) -> bool {
        self.position || self.trace.is_some()
    }

    /// The questions that a path asks in each cell.
    pub fn questions(&self) -> usize {
        self.trace.iter().flat_map(|trace| &trace.moves).filter_map(|own| own.question).count()
    }
}

/// The choices that cells make.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trace {
    /// The name of each matrix.
    pub names: Vec<String>,
    /// Matrix by matrix, each before those that it reads in the same cell.
    pub moves: Vec<Move>,
    /// The recurrence, with a further matrix for each question: its answer in that cell.
    pub program: Program,
    /// If the branch that wins ties always goes down the diagonal, the most that it costs.
    pub straight: Option<i64>,
}

/// One branch of a matrix, or two that come from the same neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Move {
    /// The matrix.
    pub matrix: usize,
    /// The branch's place among the matrix's finite branches, as written.
    pub branch: usize,
    /// Whether it also stands for the next branch.
    pub is_pair: bool,
    /// The neighbour, whose `state` is a matrix. Without one, the path starts here.
    pub from: Option<Read>,
    /// What is asked if no earlier move of the matrix is taken. The answer is 0 to go on, 1 for the
    /// branch and 2 for the next. A matrix's last move has no question.
    pub question: Option<usize>,
}

/// A question, as a cell of tables answers it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Question {
    /// Over the cell's variables.
    pub form: Linear,
    /// How a token meets it.
    pub switch: Switch,
}

/// One bootstrap that lets a token through if a question is answered with more than 0.
///
/// It gives 0 or a token. For a pair of branches it gives 0, half a token, or half a token plus
/// half the ring.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Switch {
    /// The key is the question's value plus this many tokens.
    pub weight: i64,
    /// The table.
    pub table: Table,
}

impl Switch {
    /// The most that a token weighs in a key.
    const MAX_WEIGHT: i64 = 2;

    /// Whether a ring has the slots and the noise budget for any question of three values.
    pub fn suits(ring: u32, failure_bits: u32) -> bool {
        ring >= 10 && noise::budget(ring, failure_bits) >= 16.0
    }

    /// For a question with these values, each with its answer unless no token can meet it.
    pub fn fit(ring: u32, values: &[(i64, Option<i64>)], is_pair: bool) -> Option<Self> {
        let output = |answer: i64| match answer {
            0 => 0,
            _ if !is_pair => TOKEN,
            _ => TOKEN / 2 + (answer - 1) * i64::from(ring / 2),
        };
        (1..=Self::MAX_WEIGHT).flat_map(|size| [size, -size]).find_map(|weight| {
            let idle = values.iter().map(|&(value, _)| (value, 0));
            let met = |&(value, answer): &(i64, Option<i64>)| {
                Some((value + weight * TOKEN, output(answer?)))
            };
            let points: Vec<(i64, i64)> = idle.chain(values.iter().filter_map(met)).collect();
            Some(Self { weight, table: Table::fit(ring, ring, &points).ok()? })
        })
    }

    /// The answer that an output in this slot stands for, if it is one.
    pub fn answer(slot: u32, ring: u32, is_pair: bool) -> Option<i64> {
        match (i64::from(slot), is_pair) {
            (0, _) => Some(0),
            (TOKEN, false) | (1, true) => Some(1),
            _ => (is_pair && slot == 1 + ring / 2).then_some(2),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_switch_passes_a_token_and_keeps_the_answer() {
        let values = [0, 1, 2].map(|value| (value, Some(value)));
        for ring in (2..=noise::MAX_RING).step_by(2).filter(|&ring| Switch::suits(ring, 128)) {
            let Switch { weight, table } = Switch::fit(ring, &values, true).unwrap();
            for (answer, token) in (0..=2).flat_map(|answer| [(answer, 0), (answer, TOKEN)]) {
                let output = table.at(answer + weight * token);
                let passed = (2 * output).rem_euclid(ring.into());
                assert_eq!(passed, if answer > 0 { token } else { 0 });
                assert_eq!(Switch::answer(output as u32, ring, true), Some(answer * token / TOKEN));
            }
        }
    }
}
