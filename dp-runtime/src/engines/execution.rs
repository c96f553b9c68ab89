//! What an engine runs with.

use super::outlet::Outlet;
use super::symbols::Reader;
use super::task::{Setting, Task};
use crate::base::error::Result;
use crate::circuit::{Circuit, Number};
use std::collections::VecDeque;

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

    /// Hands the outlet the least of some results, and of the task's settled cases.
    pub fn deliver_least(&mut self, task: &Task<'a>, mut results: Vec<Number>) -> Result<()> {
        let resolution = self.setting.resolution;
        results.extend(task.settled.map(|known| Number::constant(resolution.class(known))));
        let least = self.least(results)?;
        self.outlet.take(self.circuit, task.slot, task.range, least)
    }

    /// A tournament, so that its bootstraps can run side by side.
    fn least(&mut self, mut results: Vec<Number>) -> Result<Number> {
        if let (Some(cutoff), 2..) = (self.setting.resolution.cutoff, results.len()) {
            let capped = results.into_iter().map(|result| result.capped(self.circuit, cutoff + 1));
            results = capped.collect::<Result<_>>()?;
        }
        let mut waiting = VecDeque::from(results);
        loop {
            let first = waiting.pop_front().expect("a task has a case");
            let Some(second) = waiting.pop_front() else { return Ok(first) };
            waiting.push_back(first.least(self.circuit, second)?);
        }
    }
}
