//! Evaluates groups of diagrams, and hands their values to the outlet.

use super::group::{Built, Group, Kind};
use super::strings::Strings;
use super::weights::outputs_a_pass;
use crate::backend::Chooser;
use crate::backend::network::Network;
use crate::base::error::Result;
use crate::circuit::{Any, Number, Wire};
use crate::crypto::{BLOCK_RING, Glwe, Lwe, phase};
use crate::engines::engine::Cost;
use crate::engines::execution::Execution;
use crate::engines::outlet::{Resolution, Tray};
use crate::engines::task::{Setting, Task};
use dp_plan::Interval;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The groups that each thread evaluates before their values are handed on.
const GROUPS_A_THREAD: usize = 16;

/// What the leaves of a group hold.
#[derive(Clone, Copy)]
enum Leaves {
    /// What the outlet's tray takes.
    Tray,
    /// The shown value's digits, laid out for this range.
    Digits(Interval),
    /// For each result in this range, whether the leaf's is at most that.
    Thresholds(Interval),
}

struct Job<'a> {
    group: Group<'a>,
    chooser: Arc<dyn Chooser + 'a>,
    leaves: Leaves,
    /// The coefficients of each piece's value, unless that went to the tray.
    values: Vec<Vec<Lwe>>,
    cost: Cost,
}

/// For each task in windows, and each threshold, whether any window is within it.
type Tallies = BTreeMap<usize, Vec<Any>>;

pub fn run<'a>(
    execution: &mut Execution<'_, 'a>,
    tasks: &[Task<'a>],
    taken: &[usize],
    mut groups: Vec<Group<'a>>,
) -> Result<()> {
    let mut is_taken = vec![false; tasks.len()];
    taken.iter().for_each(|&index| is_taken[index] = true);
    groups.retain(|group| group.pieces.iter().any(|built| is_taken[built.piece.task]));

    let (mut groups, mut tallies, mut last) = (groups.into_iter().peekable(), Tallies::new(), None);
    while groups.peek().is_some() {
        let wave = groups.by_ref().take(GROUPS_A_THREAD * rayon::current_num_threads());
        let mut jobs: Vec<Job> =
            wave.map(|group| Job::new(execution, tasks, group, &mut last)).collect();
        let evaluation = Evaluation {
            setting: execution.setting,
            tasks,
            is_taken: &is_taken,
            tray: execution.outlet.tray(),
            total_weight: execution.total_weight,
        };
        jobs.par_iter_mut().with_max_len(1).try_for_each(|job| evaluation.evaluate(job))?;
        for job in jobs {
            job.deliver(execution, tasks, &mut tallies)?;
        }
    }
    tallies
        .into_iter()
        .try_for_each(|(index, tally)| deliver_tally(execution, &tasks[index], tally))
}

/// The results that windows are tallied at.
fn thresholds(resolution: Resolution) -> Interval {
    let cutoff = resolution.cutoff.expect("only a cutoff allows windows");
    Interval::new(resolution.class(0), cutoff)
}

impl<'a> Job<'a> {
    /// `last` keeps a chooser, and so its expanded selectors, for the next group with its strings.
    fn new(
        execution: &mut Execution<'_, 'a>,
        tasks: &[Task],
        group: Group<'a>,
        last: &mut Option<(Strings<'a>, Arc<dyn Chooser + 'a>)>,
    ) -> Self {
        last.take_if(|(strings, _)| !strings.is(&group.strings));
        let open =
            || (group.strings, execution.circuit.backend.chooser(&group.strings.places()).into());
        let chooser = last.get_or_insert_with(open).1.clone();
        let layouts = group.pieces.iter().map(|built| &tasks[built.piece.task]);
        let layouts = layouts.map(|task| execution.outlet.layout(task.slot, task.range));
        let leaves = match (group.kind, execution.outlet.tray()) {
            (Kind::Windows, _) => Leaves::Thresholds(thresholds(execution.setting.resolution)),
            (Kind::Whole, Some(_)) => Leaves::Tray,
            _ => Leaves::Digits(layouts.reduce(Interval::join).expect("the group has a piece")),
        };
        Self { group, chooser, leaves, values: Vec::new(), cost: 0 }
    }

    fn deliver(
        self,
        execution: &mut Execution<'_, 'a>,
        tasks: &[Task],
        tallies: &mut Tallies,
    ) -> Result<()> {
        let Execution { circuit, outlet, .. } = execution;
        circuit.stats.nodes += self.cost;
        if let Leaves::Tray = self.leaves {
            return Ok(());
        }
        for (Built { piece, variance, .. }, values) in self.group.pieces.iter().zip(self.values) {
            // No value passes for a constant, whose noise and cost would depend on the backend.
            let variance = variance.max(f64::MIN_POSITIVE);
            let top =
                if let Leaves::Digits(range) = self.leaves { Number::top_digit(range) } else { 1 };
            let admit = |lwe| circuit.admit(lwe, BLOCK_RING, Interval::new(0, top), variance);
            let wires: Vec<Wire> = values.into_iter().map(admit).collect();
            if let Leaves::Digits(range) = self.leaves {
                let (task, shown) =
                    (&tasks[piece.task], Number { offset: range.low, digits: wires, range });
                outlet.take_shown(circuit, task.slot, task.range, shown)?;
            } else {
                let tally = tallies.entry(piece.task).or_default();
                tally.resize_with(wires.len(), Any::default);
                tally.iter_mut().zip(&wires).try_for_each(|(any, wire)| any.add(circuit, wire))?;
            }
        }
        Ok(())
    }
}

/// The least result is past as many thresholds as no window is within.
fn deliver_tally(execution: &mut Execution, task: &Task, tally: Vec<Any>) -> Result<()> {
    let Execution { setting, circuit, outlet, .. } = execution;
    let within: Vec<Wire> =
        tally.into_iter().map(|any| any.finish(circuit)).collect::<Result<_>>()?;
    let shown = match &within[..] {
        [only] if setting.resolution.only_matches => only.clone(),
        _ => circuit.sum(
            BLOCK_RING,
            within.len() as i64,
            &Vec::from_iter(within.iter().map(|wire| (-1, wire))),
        ),
    };
    let shown = Number::of_wire(circuit, &shown);
    outlet.take_shown(circuit, task.slot, task.range, shown)
}

/// What threads share while they evaluate.
struct Evaluation<'e, 'a> {
    setting: &'e Setting<'a>,
    tasks: &'e [Task<'a>],
    is_taken: &'e [bool],
    tray: Option<&'e dyn Tray>,
    total_weight: f64,
}

impl<'a> Evaluation<'_, 'a> {
    fn evaluate(&self, job: &mut Job<'a>) -> Result<()> {
        self.setting.meter.check()?;
        let (network, cost) = job.group.take_network(self.setting, self.is_taken);
        job.values = vec![Vec::new(); network.roots.len()];
        job.cost = match job.group.kind {
            Kind::Weighted(totals) => cost * self.turn(job, &network, totals),
            Kind::Whole | Kind::Windows => {
                self.pick(job, &network);
                cost
            }
        };
        let weight = |built: &Built| built.piece.fraction * self.tasks[built.piece.task].weight();
        self.setting
            .meter
            .advance(job.group.pieces.iter().map(weight).sum::<f64>() / self.total_weight);
        Ok(())
    }

    fn pick(&self, job: &mut Job, network: &Network) {
        let Job { group, chooser, leaves, values, .. } = job;
        let outputs = self.phases(*leaves, 0).len();
        let mut give = |root: usize, picked: &Glwe| match (*leaves, self.tray) {
            (Leaves::Tray, Some(tray)) => {
                tray.put(self.tasks[group.pieces[root].piece.task].slot, picked)
            }
            _ => values[root].extend((0..outputs).map(|index| picked.extract(index))),
        };
        chooser.evaluate(network, &|result| self.phases(*leaves, result), &mut give);
    }

    /// Evaluates a weighted network as often as its outputs' lists need, and says how often.
    fn turn(&self, job: &mut Job, network: &Network, totals: Interval) -> Cost {
        let by_total: Vec<Vec<u32>> =
            totals.values().map(|total| self.phases(job.leaves, total)).collect();
        let outputs: Vec<usize> = (0..by_total[0].len()).collect();
        let passes = outputs.chunks(outputs_a_pass(totals));
        for pass in passes.clone() {
            let lists = |_| {
                pass.iter()
                    .flat_map(|&output| by_total.iter().map(move |phases| phases[output]))
                    .collect()
            };
            let mut give = |root: usize, turned: &Glwe| {
                job.values[root]
                    .extend((0..pass.len()).map(|list| turned.extract(list * by_total.len())));
            };
            job.chooser.evaluate(network, &lists, &mut give);
        }
        passes.len() as Cost
    }

    /// A leaf that no real symbols lead to may lie outside the range, and is moved into it.
    fn phases(&self, leaves: Leaves, result: i64) -> Vec<u32> {
        let shown = self.setting.resolution.shown(result);
        let digits = match leaves {
            Leaves::Tray => return self.tray.map_or(Vec::new(), |tray| tray.phases(shown)),
            Leaves::Digits(range) => Number::digits_of(range.clamp(shown), range),
            Leaves::Thresholds(range) => {
                range.values().map(|threshold| (result <= threshold).into()).collect()
            }
        };
        digits.into_iter().map(|digit| phase(digit, BLOCK_RING)).collect()
    }
}
