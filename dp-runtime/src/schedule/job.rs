//! What the tasks of one run share.

use super::budget::Budget;
use super::choose::{ENGINES, choose};
use super::report::Report;
use crate::base::error::{Result, same_key};
use crate::base::identity::KeyId;
use crate::base::meter::Meter;
use crate::circuit::Circuit;
use crate::data::keys::ServerKey;
use crate::data::options::Options;
use crate::data::stats::Stats;
use crate::data::store::Store;
use crate::engines::execution::Execution;
use crate::engines::operand::{Operand, Pair};
use crate::engines::outlet::Outlet;
use crate::engines::survey::{Sizes, Survey};
use crate::engines::symbols::Reader;
use crate::engines::task::{Case, Setting, Task};
use dp_plan::{Kernel, Plan};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub struct Job<'a> {
    pub setting: Setting<'a>,
    pub circuit: Circuit<'a>,
    pub reader: Reader<'a>,
    /// The weight of all its tasks, for the progress reported.
    pub total_weight: f64,
    pub budget: Budget,
    surveys: FxHashMap<Sizes, Arc<Survey>>,
    report: Report,
}

/// The one pair of keys that the server's key and all these stores belong to.
pub fn key_of<'s>(
    key: &ServerKey,
    stores: impl IntoIterator<Item = Option<&'s Store>>,
) -> Result<KeyId> {
    stores
        .into_iter()
        .flatten()
        .try_fold(key.id(), |id, store| same_key(id, store.key, "an encrypted input"))
}

impl<'a> Job<'a> {
    pub fn new(plan: &'a Plan, key: &'a ServerKey, options: &'a Options, meter: &'a Meter) -> Self {
        let circuit = Circuit::new(key, plan.policy.failure_bits, meter);
        let kernels =
            Kernel::ALL.into_iter().filter(|&kernel| circuit.backend.runs(kernel)).collect();
        Self {
            setting: Setting::new(plan, options, meter, kernels),
            circuit,
            reader: Reader::new(plan, options),
            total_weight: 0.0,
            surveys: FxHashMap::default(),
            report: Report::default(),
            budget: Budget::new(options.budget),
        }
    }

    /// Goes on in the same circuit with another plan.
    pub fn turn_to(&mut self, plan: &'a Plan, options: &'a Options) {
        let kernels = std::mem::take(&mut self.setting.kernels);
        self.setting = Setting::new(plan, options, self.setting.meter, kernels);
        self.reader = Reader::new(plan, options);
        self.surveys.clear();
    }

    /// The task of finding the least result of these pairs.
    pub fn task(&mut self, slot: usize, pairs: Vec<Pair<'a>>) -> Result<Task<'a>> {
        let cases = pairs.into_iter().map(|pair| self.case(pair)).collect::<Result<_>>()?;
        Ok(Task::new(slot, cases, self.setting.options.cutoff))
    }

    /// A pair with its survey, which is made once for each two lengths.
    fn case(&mut self, pair: Pair<'a>) -> Result<Case<'a>> {
        let sizes = Sizes::of(&pair);
        if !self.surveys.contains_key(&sizes) {
            self.setting.meter.check()?;
            self.surveys
                .insert(sizes, Survey::new(self.setting.plan, sizes, self.setting.options)?.into());
        }
        Ok(Case { pair, survey: self.surveys[&sizes].clone() })
    }

    /// The greatest variance with which any engine picks values by this string, if any can.
    pub fn pick_variance(&self, operand: &Operand) -> Option<f64> {
        ENGINES
            .iter()
            .filter_map(|engine| engine.pick_variance(&self.setting, operand))
            .reduce(f64::max)
    }

    /// Decides how to compute some tasks, and gives their results to the outlet.
    pub fn compute(&mut self, tasks: Vec<Task<'a>>, outlet: &mut dyn Outlet) -> Result<()> {
        let (settled, open): (Vec<Task>, Vec<Task>) =
            tasks.into_iter().partition(|task| task.cases.is_empty());
        self.budget.check_sample(&self.setting, &open)?;
        let assignments = choose(&self.setting, &open)?;
        self.budget.spend(&assignments)?;
        for task in settled {
            let known = task.settled.expect("a task has a case");
            outlet.take_known(&mut self.circuit, task.slot, task.range, known)?;
        }
        let Self { setting, circuit, reader, total_weight, report, .. } = self;
        let mut execution =
            Execution { setting, circuit, reader, outlet, total_weight: *total_weight };
        for assignment in assignments {
            report.add(&assignment);
            (assignment.offer.work)(&mut execution, &open, &assignment.taken)?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Stats> {
        let counts = self.circuit.finish()?;
        self.setting.meter.advance(1.0);
        Ok(self.report.complete(counts))
    }
}
