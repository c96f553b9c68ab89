//! What an engine finds for one case, and the best of a task's findings.

use super::trace::Choices;
use crate::base::error::Result;
use crate::circuit::{Circuit, Number};
use crate::data::score::Field;

pub struct Finding {
    /// The result, or a value past the cutoff where the true one is.
    pub value: Number,
    pub mirrored: bool,
    /// If the result has one, the first best cell: its row where that is open, and its column.
    pub position: Vec<Number>,
    /// If the result has a path, what the cells chose.
    pub choices: Option<Choices>,
}

impl From<Number> for Finding {
    fn from(value: Number) -> Self {
        Self { value, mirrored: false, position: Vec::new(), choices: None }
    }
}

/// A value, and a tag for each field of the result.
pub struct Entrant {
    pub value: Number,
    pub tags: Vec<Number>,
}

impl Finding {
    pub fn entrant(&self, fields: &[Field]) -> Entrant {
        let mirrored = fields.contains(&Field::Mirrored).then_some(i64::from(self.mirrored));
        let tags = mirrored.map(Number::constant).into_iter().chain(self.position.clone());
        Entrant { value: self.value.clone(), tags: tags.collect() }
    }
}

impl Entrant {
    /// The first with the least value. A tournament, so that its bootstraps can run side by side.
    pub fn best(circuit: &mut Circuit, mut entrants: Vec<Self>) -> Result<Self> {
        while entrants.len() > 1 {
            let mut round = std::mem::take(&mut entrants).into_iter();
            while let Some(earlier) = round.next() {
                entrants.push(match round.next() {
                    Some(later) => earlier.against(circuit, later)?,
                    None => earlier,
                });
            }
        }
        Ok(entrants.pop().expect("a task has a case"))
    }

    fn against(mut self, circuit: &mut Circuit, later: Self) -> Result<Self> {
        if !self.tags.is_empty() {
            let loses = later.value.is_less(circuit, &self.value)?;
            for (own, other) in self.tags.iter_mut().zip(&later.tags) {
                *own = Number::select(circuit, &loses, other, own)?;
            }
        }
        Ok(Self { value: self.value.least(circuit, later.value)?, tags: self.tags })
    }
}
