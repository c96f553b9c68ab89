//! The work that engines are offered. All of it is known in the clear.

use super::operand::Pair;
use super::outlet::Resolution;
use super::survey::Survey;
use crate::base::meter::Meter;
use crate::data::options::{Options, Reveal};
use crate::data::score::Field;
use dp_plan::{Extreme, INFINITY, Interval, Kernel, Plan, Reach, Shape};
use std::sync::Arc;

/// What all tasks of a run share.
#[derive(Clone)]
pub struct Setting<'a> {
    pub plan: &'a Plan,
    pub options: &'a Options,
    pub meter: &'a Meter,
    /// The kernels that the key can run.
    pub kernels: Vec<Kernel>,
    pub resolution: Resolution,
    /// The tags of each result.
    pub fields: Vec<Field>,
    /// Whether results share packs, so that one which is sent on its own stands out.
    pub is_packed: bool,
}

impl<'a> Setting<'a> {
    pub fn new(
        plan: &'a Plan,
        options: &'a Options,
        meter: &'a Meter,
        kernels: Vec<Kernel>,
    ) -> Self {
        let (reach, has_rows) = (plan.program.reach, options.reveal != Reveal::Any);
        let has_position = has_rows && plan.results.tell_ties() && reach != Reach::Corner;
        let is_open = plan.shape == Shape::Grid && matches!(reach, Reach::Everywhere(_));
        let fields = [
            (has_rows && options.mirror.is_some()).then_some(Field::Mirrored),
            (has_position && is_open).then_some(Field::Row),
            has_position.then_some(Field::Column),
        ];
        let fields: Vec<Field> = fields.into_iter().flatten().collect();
        let resolution = Resolution {
            cutoff: options.cutoff,
            only_matches: options.reveal != Reveal::Score || !plan.results.value,
            tells_ties: !fields.is_empty() || plan.results.trace.is_some(),
        };
        Self { plan, options, meter, kernels, resolution, fields, is_packed: false }
    }

    pub fn wants_position(&self) -> bool {
        self.fields.contains(&Field::Column)
    }
}

/// Two strings, and what follows from their lengths.
#[derive(Clone)]
pub struct Case<'a> {
    pub pair: Pair<'a>,
    pub survey: Arc<Survey>,
}

/// One result to compute: the least of its cases' results. It is a pair, or a row of a list with
/// a case for each form. A mirror doubles the cases.
pub struct Task<'a> {
    /// Where the result goes.
    pub slot: usize,
    /// The cases that lengths do not settle.
    pub cases: Vec<Case<'a>>,
    /// The least result of the other cases, if it can matter.
    pub settled: Option<i64>,
    /// The range of the result, before any cutoff. Its ends may be infinite.
    pub range: Interval,
}

impl<'a> Task<'a> {
    /// The least of no cases is infinite, and so past any cutoff.
    pub fn new(slot: usize, mut cases: Vec<Case<'a>>, cutoff: Option<i64>) -> Self {
        if cases.is_empty() {
            let far = cutoff.map_or(INFINITY, |cutoff| cutoff + 1);
            return Self { slot, cases, settled: Some(far), range: Interval::new(far, far) };
        }
        let settled = cases.iter().filter_map(|case| case.survey.known).min();
        let ranges = cases.iter().map(|case| case.survey.range);
        let range = ranges
            .reduce(|first, second| first.best(Extreme::Min, second))
            .expect("there is a case");
        cases.retain(|case| case.survey.known.is_none());
        // A settled case past the cutoff cannot lower what the others give.
        let settled = settled
            .filter(|&known| cases.is_empty() || cutoff.is_none_or(|cutoff| known <= cutoff));
        Self { slot, cases, settled, range }
    }

    /// Its share of the work, for the progress reported.
    pub fn weight(&self) -> f64 {
        self.cases.iter().map(|case| case.survey.weight()).sum()
    }
}
