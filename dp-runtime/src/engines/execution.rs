//! What an engine runs with.

use super::finding::{Entrant, Finding};
use super::outlet::{Details, Outlet};
use super::symbols::Reader;
use super::task::{Setting, Task};
use super::trace::{self, Walker};
use crate::base::error::Result;
use crate::circuit::{Circuit, Flag, Number, Purpose, Wire};
use crate::crypto::BLOCK_RING;
use crate::data::score::{BEYOND, Field};
use crate::data::trail::Map;
use dp_plan::Interval;

pub struct Execution<'e, 'a> {
    pub setting: &'e Setting<'a>,
    pub circuit: &'e mut Circuit<'a>,
    pub reader: &'e mut Reader<'a>,
    pub outlet: &'e mut dyn Outlet,
    /// The weight of all the run's tasks.
    pub total_weight: f64,
}

impl<'a> Execution<'_, 'a> {
    /// The part of all the work that this weight is.
    pub fn share_of(&self, weight: f64) -> f64 {
        weight / self.total_weight
    }

    /// Hands the outlet the least of some findings, and of the task's settled cases. Of equal ones
    /// the first counts.
    pub fn deliver_least(&mut self, task: &Task<'a>, findings: Vec<Finding>) -> Result<()> {
        let Entrant { value, mut tags } = self.least(task, &findings)?;
        if !self.setting.resolution.tells_ties {
            let details = Details::default();
            return self.outlet.take(self.circuit, task.slot, task.range, value, details);
        }
        let found = self.is_found(&value)?;
        let answers = self.path(task, findings, &found, &tags)?;
        if !tags.is_empty() {
            let found = Flag::test(self.circuit, &found, |bit| bit == 1)?;
            for tag in &mut tags {
                *tag = Number::select(self.circuit, &found, tag, &Number::constant(0))?;
            }
        }
        let details = Details { tags, answers };
        if self.setting.plan.results.value {
            return self.outlet.take(self.circuit, task.slot, task.range, value, details);
        }
        let found = Number::of_wire(self.circuit, &found);
        self.outlet.take_shown(self.circuit, task.slot, task.range, found, details)
    }

    fn least(&mut self, task: &Task, findings: &[Finding]) -> Result<Entrant> {
        let Setting { resolution, fields, .. } = self.setting;
        let settled = task.settled.map(|known| Number::constant(resolution.class(known)).into());
        let mut entrants: Vec<Entrant> =
            settled.iter().chain(findings).map(|own: &Finding| own.entrant(fields)).collect();
        if let (Some(cutoff), 2..) = (resolution.cutoff, entrants.len()) {
            for entrant in &mut entrants {
                entrant.value = entrant.value.clone().capped(self.circuit, cutoff + 1)?;
            }
        }
        Entrant::best(self.circuit, entrants)
    }

    /// Whether a result is finite and within the cutoff. Of any other, nothing more is told.
    fn is_found(&mut self, value: &Number) -> Result<Wire> {
        let within = value.at_most(self.circuit, self.setting.resolution.greatest())?;
        let below = value.at_most(self.circuit, -BEYOND)?;
        let found = self.circuit.sum(BLOCK_RING, 0, &[(1, &within), (-1, &below)]);
        let range = found.range.within(Interval::BIT);
        Ok(found.within(range))
    }

    /// The answers of the best finding's path, if the result has one. `tags` are that finding's.
    fn path(
        &mut self,
        task: &Task,
        findings: Vec<Finding>,
        found: &Wire,
        tags: &[Number],
    ) -> Result<Vec<Wire>> {
        let Some(first) = findings.first().and_then(|own| own.choices.as_ref()) else {
            return Ok(Vec::new());
        };
        let map = Map::of(self.setting.plan, first.geometry.rows, first.geometry.columns);
        let keeps = match self.setting.fields.first() {
            Some(Field::Mirrored) => self.by_side(found, &tags[0])?,
            _ => [found.clone(), found.clone()],
        };
        let share = trace::SHARE * self.share_of(task.weight()) / findings.len() as f64;
        let mut walker = Walker::new(self.circuit, map.expect("cells chose for a path"), first);
        for Finding { mirrored, position, choices, .. } in findings {
            let choices = choices.expect("one engine has all cases");
            walker.walk(choices, &position, &keeps[usize::from(mirrored)], share)?;
        }
        Ok(walker.answers)
    }

    /// Whether the result was found as given, and whether in the mirror.
    fn by_side(&mut self, found: &Wire, mirrored: &Number) -> Result<[Wire; 2]> {
        let circuit = &mut *self.circuit;
        let side = mirrored.laid_out(circuit, Interval::BIT)?.digits.remove(0);
        let key = circuit.sum(BLOCK_RING, 0, &[(2, found), (1, &side)]);
        let mut is = |wanted| {
            circuit.apply(&key, BLOCK_RING, Purpose::Result, |key| i64::from(key == wanted))
        };
        Ok([is(2)?, is(3)?])
    }
}
