//! The result of a pair.

use super::encoding::{read, write};
use crate::base::error::Result;
use crate::data::score::{self, EncryptedScore};
use crate::data::trail;
use crate::format::wire;
use serde::{Deserialize, Serialize};

/// The same values, under stored fields for working ones or the other way round.
pub fn with_fields<F: Into<G>, G, T>(values: Vec<(F, T)>) -> Vec<(G, T)> {
    values.into_iter().map(|(field, value)| (field.into(), value)).collect()
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    score: wire::Digits,
    others: Vec<(wire::Field, wire::Digits)>,
}

impl Record {
    pub fn of(record: &score::Record<score::Digits>) -> Self {
        let score::Record { score, others } = record.map(wire::Digits::of);
        Self { score, others: with_fields(others) }
    }

    pub fn read(self) -> Result<score::Record<score::Digits>> {
        score::Record { score: self.score, others: with_fields(self.others) }
            .try_map(wire::Digits::read)
    }
}

#[derive(Serialize, Deserialize)]
struct Move {
    matrix: usize,
    branch: usize,
    is_pair: bool,
    /// A matrix, and the rows and columns back.
    from: Option<[usize; 3]>,
    question: Option<usize>,
}

impl Move {
    fn of(&dp_plan::Move { matrix, branch, is_pair, from, question }: &dp_plan::Move) -> Self {
        let from = from.map(|from| [from.state, from.up, from.left]);
        Self { matrix, branch, is_pair, from, question }
    }

    fn read(self) -> dp_plan::Move {
        let Self { matrix, branch, is_pair, from, question } = self;
        let from = from.map(|[state, up, left]| dp_plan::Read { state, up, left });
        dp_plan::Move { matrix, branch, is_pair, from, question }
    }
}

#[derive(Serialize, Deserialize)]
struct Trail {
    names: Vec<String>,
    moves: Vec<Move>,
    result: usize,
    rows: usize,
    columns: usize,
    has_one_index: bool,
    ring: u32,
    answers: wire::Positions,
}

impl Trail {
    fn of(trail::Trail { map, ring, answers }: &trail::Trail) -> Self {
        let trail::Map { names, moves, result, rows, columns, has_one_index } = map.clone();
        let (moves, answers) = (moves.iter().map(Move::of).collect(), wire::Positions::of(answers));
        Self { names, moves, result, rows, columns, has_one_index, ring: *ring, answers }
    }

    fn read(self) -> Result<trail::Trail> {
        let Self { names, moves, result, rows, columns, has_one_index, ring, answers } = self;
        let moves = moves.into_iter().map(Move::read).collect();
        let map = trail::Map { names, moves, result, rows, columns, has_one_index };
        Ok(trail::Trail { map, ring, answers: answers.read()? })
    }
}

#[derive(Serialize, Deserialize)]
struct Score {
    origin: wire::Origin,
    values: Record,
    has_value: bool,
    cutoff: Option<i64>,
    trail: Option<Trail>,
}

pub fn write_score(score: &EncryptedScore, bytes: &mut Vec<u8>) -> Result<()> {
    let stored = Score {
        origin: (&score.origin).into(),
        values: Record::of(&score.values),
        has_value: score.telling.has_value,
        cutoff: score.telling.cutoff,
        trail: score.trail.as_ref().map(Trail::of),
    };
    write(&stored, bytes)
}

pub fn score(payload: &[u8]) -> Result<EncryptedScore> {
    let Score { origin, values, has_value, cutoff, trail } = read(payload)?;
    let values = values.read()?;
    Ok(EncryptedScore {
        origin: origin.into(),
        known_range: values.score.range,
        values,
        telling: score::Telling { has_value, cutoff },
        trail: trail.map(Trail::read).transpose()?,
    })
}
