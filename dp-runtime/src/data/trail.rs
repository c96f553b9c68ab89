//! A path as it leaves the server: what it answered on each wavefront, and how to read that.

use super::outcome::{Path, Step};
use crate::base::error::{Result, ensure};
use crate::base::limit::Limit;
use crate::crypto::Switched;
use dp_plan::noise::MAX_RING;
use dp_plan::{Move, Plan, Shape};

/// The moves of a recurrence on strings of two lengths. It is public.
#[derive(Clone)]
pub struct Map {
    /// The name of each matrix.
    pub names: Vec<String>,
    pub moves: Vec<Move>,
    /// The matrix in which a path ends.
    pub result: usize,
    pub rows: usize,
    pub columns: usize,
    pub has_one_index: bool,
}

/// A path meets each matrix at most once on a wavefront, so one answer to each question there
/// tells what it did. A question that it did not meet is answered with 0.
#[derive(Clone)]
pub struct Trail {
    pub map: Map,
    pub ring: u32,
    /// In the order of [`Map::place`]. There are none if the lengths put the result past the cutoff.
    pub answers: Vec<Switched>,
}

impl Map {
    /// `None` unless the plan has a path.
    pub fn of(plan: &Plan, rows: usize, columns: usize) -> Option<Self> {
        let trace = plan.results.trace.as_ref()?;
        Some(Self {
            names: trace.names.clone(),
            moves: trace.moves.clone(),
            result: plan.program.result,
            rows,
            columns,
            has_one_index: plan.shape != Shape::Grid,
        })
    }

    pub fn questions(&self) -> usize {
        self.moves.iter().filter(|own| own.question.is_some()).count()
    }

    /// Where the answer of a path through cell `(i, j)` goes.
    pub fn place(&self, (i, j): (usize, usize), question: usize) -> usize {
        (if self.has_one_index { i - 1 } else { i + j - 2 }) * self.questions() + question
    }

    /// The number of places.
    pub fn places(&self) -> usize {
        match self.rows.min(self.columns) {
            0 => 0,
            _ => self.place((self.rows, self.columns), self.questions()),
        }
    }

    /// The cell in which a path ends, given what the result says of its position.
    pub fn end(&self, row: Option<usize>, column: Option<usize>) -> (usize, usize) {
        let j = column.unwrap_or(self.columns);
        (if self.has_one_index { j } else { row.unwrap_or(self.rows) }, j)
    }

    /// Walks back from `end`. `answer` gives a cell's answer to a move's question. `None` if it has
    /// none, or the answers lead nowhere.
    pub fn follow(
        &self,
        end: (usize, usize),
        answer: impl Fn((usize, usize), &Move, usize) -> Option<i64>,
    ) -> Option<Path> {
        let (mut cell, mut matrix, mut steps) = (Some(end), self.result, Vec::new());
        (end.0 <= self.rows && end.1 <= self.columns).then_some(())?;
        while let Some((i, j)) = cell.filter(|&(i, j)| i > 0 && j > 0) {
            let answered = |own: &Move| own.question.map_or(Some(1), |at| answer((i, j), own, at));
            let moves = self.moves.iter().filter(|own| own.matrix == matrix);
            let (taken, given) =
                moves.map(|own| (own, answered(own))).find(|(_, given)| *given != Some(0))?;
            let branch = taken.branch + usize::from(given? == 2);
            steps.push(Step { matrix: self.names[matrix].clone(), i, j, branch });
            cell = None;
            if let Some(from) = taken.from {
                cell = Some((i.checked_sub(from.up)?, j.checked_sub(from.left)?));
                matrix = from.state;
            }
        }
        steps.reverse();
        Some(Path { border: cell, steps })
    }

    /// Every move names what exists, and leads to an earlier cell or a later matrix in the list.
    fn is_sound(&self) -> bool {
        let (matrices, questions) = (self.names.len(), self.questions());
        let is_sound = |(index, own): (usize, &Move)| {
            let leads_on = |from: dp_plan::Read| {
                let is_later = self.moves[..=index].iter().all(|met| met.matrix != from.state);
                from.state < matrices && (from.up > 0 || from.left > 0 || is_later)
            };
            own.matrix < matrices
                && own.branch < 2 * self.moves.len()
                && own.question.is_none_or(|question| question < questions)
                && own.from.is_none_or(leads_on)
        };
        self.rows.max(self.columns) as u64 <= Limit::LENGTH.most
            && self.moves.len() <= 1 << 10
            && self.result < matrices
            && self.moves.iter().enumerate().all(is_sound)
    }
}

impl Trail {
    pub fn validate(&self) -> Result<()> {
        let is_ring = (2..=MAX_RING).contains(&self.ring) && self.ring.is_multiple_of(2);
        ensure(is_ring && self.map.is_sound(), "path's moves")?;
        ensure([0, self.map.places()].contains(&self.answers.len()), "path and lengths")
    }
}
