//! Evaluates groups of diagrams, and hands their values to the outlet.

use super::group::{Built, Group, Kind, Piece};
use super::leaves::{self, Leaf, Leaves};
use super::strings::Strings;
use super::tally::{HEAT, Tally};
use super::weights::outputs_a_pass;
use super::windows;
use crate::backend::Chooser;
use crate::backend::network::Network;
use crate::base::error::Result;
use crate::circuit::{Circuit, Number, Wire};
use crate::crypto::{BLOCK_RING, Glwe, Lwe, SparseGlwe, phase};
use crate::data::score::Field;
use crate::engines::engine::Cost;
use crate::engines::execution::Execution;
use crate::engines::finding::Finding;
use crate::engines::outlet::{Details, Tray};
use crate::engines::task::{Setting, Task};
use dp_plan::Interval;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::iter::zip;
use std::sync::Arc;

/// The groups that each thread evaluates before their values are handed on.
const GROUPS_A_THREAD: usize = 16;

struct Job<'a> {
    group: Group<'a>,
    chooser: Arc<dyn Chooser + 'a>,
    leaves: Leaves,
    /// The coefficients of each piece's value, unless that went to the tray.
    values: Vec<Vec<Lwe>>,
    cost: Cost,
}

/// A task, whether these are its mirror images, and a heat of their windows. Ties go by this order.
type Part = (usize, bool, usize);

/// What is gathered of the tasks that have more than one diagram.
#[derive(Default)]
struct Gathered {
    tallies: BTreeMap<Part, Tally>,
    findings: BTreeMap<Part, Finding>,
}

pub fn run<'a>(
    execution: &mut Execution<'_, 'a>,
    tasks: &[Task<'a>],
    taken: &[usize],
    mut groups: Vec<Group<'a>>,
) -> Result<()> {
    let mut is_taken = vec![false; tasks.len()];
    taken.iter().for_each(|&index| is_taken[index] = true);
    groups.retain(|group| group.pieces.iter().any(|built| is_taken[built.piece.task]));

    let (mut groups, mut gathered, mut last) =
        (groups.into_iter().peekable(), Gathered::default(), None);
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
            job.deliver(execution, tasks, &mut gathered)?;
        }
    }
    gathered.deliver(execution, tasks)
}

fn leaves_of(execution: &Execution, tasks: &[Task], group: &Group) -> Leaves {
    let Execution { setting, outlet, .. } = execution;
    let pieces = || group.pieces.iter().map(|built| &built.piece);
    let longest = || pieces().map(|piece| piece.columns(&tasks[piece.task])).max().unwrap_or(0);
    let widest = |of_task: &dyn Fn(&Task) -> Vec<Interval>| {
        let join =
            |all: Vec<Interval>, own| zip(all, own).map(|(all, own)| all.join(own)).collect();
        pieces().map(|piece| of_task(&tasks[piece.task])).reduce(join).unwrap_or_default()
    };
    match (group.kind, outlet.tray()) {
        (Kind::Windows, _) if setting.wants_position() => {
            let ends = windows::ends(setting, group.strings, longest());
            Leaves::Ends(windows::thresholds(setting), ends)
        }
        (Kind::Windows, _) => Leaves::Thresholds(windows::thresholds(setting)),
        (Kind::Side, _) => {
            let most = |&field| if field == Field::Mirrored { 1 } else { longest() as i64 };
            let tags = setting.fields.iter().map(|field| Interval::new(0, most(field)));
            let classes = widest(&|task| vec![setting.resolution.classes(task.range)]);
            Leaves::Class(classes.into_iter().chain(tags).collect())
        }
        (Kind::Whole, Some(_)) => Leaves::Tray,
        _ => Leaves::Shown(widest(&|task| {
            [vec![outlet.layout(task.slot, task.range)], outlet.tag_layouts(task.slot)].concat()
        })),
    }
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
        let leaves = leaves_of(execution, tasks, &group);
        Self { group, chooser, leaves, values: Vec::new(), cost: 0 }
    }

    fn deliver(
        self,
        execution: &mut Execution<'_, 'a>,
        tasks: &[Task],
        gathered: &mut Gathered,
    ) -> Result<()> {
        let Execution { circuit, outlet, .. } = execution;
        circuit.stats.nodes += self.cost;
        let tops = self.leaves.tops();
        for (Built { piece, variance, .. }, values) in self.group.pieces.iter().zip(self.values) {
            // No value passes for a constant, whose noise and cost would depend on the backend.
            let variance = variance.max(f64::MIN_POSITIVE);
            let admit = |(lwe, &top)| circuit.admit(lwe, BLOCK_RING, (0, top).into(), variance);
            let digits: Vec<Wire> = values.into_iter().zip(&tops).map(admit).collect();
            match &self.leaves {
                Leaves::Tray => {}
                Leaves::Shown(ranges) => {
                    let (task, (shown, tags)) =
                        (&tasks[piece.task], leaves::numbers(ranges, digits));
                    let details = Details { tags, ..Details::default() };
                    outlet.take_shown(circuit, task.slot, task.range, shown, details)?;
                }
                Leaves::Class(ranges) => {
                    let (value, mut tags) = leaves::numbers(ranges, digits);
                    // A side's first tag, if it has any, is whether it is the mirrored one.
                    gathered.add(
                        (piece.task, piece.form().mirrored, 0),
                        value,
                        tags.split_off(tags.len().min(1)),
                    );
                }
                &Leaves::Thresholds(thresholds) => {
                    let part = (piece.task, piece.form().mirrored, 0);
                    let tally = gathered.tallies.entry(part).or_default();
                    tally.add(circuit, &piece.form().window, thresholds, digits)?;
                }
                &Leaves::Ends(thresholds, ends) => {
                    gathered.add_end(circuit, piece, (thresholds, ends), digits)?
                }
            }
        }
        Ok(())
    }
}

impl Gathered {
    fn add(&mut self, part: Part, value: Number, position: Vec<Number>) {
        self.findings.insert(part, Finding { mirrored: part.1, position, ..value.into() });
    }

    fn add_end(
        &mut self,
        circuit: &mut Circuit,
        piece: &Piece,
        (thresholds, ends): (Interval, Interval),
        digits: Vec<Wire>,
    ) -> Result<()> {
        let window = &piece.form().window;
        let part = (piece.task, piece.form().mirrored, window.index / HEAT);
        let mut tally = self.tallies.remove(&part).unwrap_or_default();
        tally.add(circuit, window, thresholds, digits)?;
        if !tally.has_heat_of(window) {
            self.tallies.insert(part, tally);
            return Ok(());
        }
        let past = tally.past(circuit)?;
        let end = tally.first_end(circuit, &past, window.stride)?.plus(ends.low);
        self.add(part, Number::of_wire(circuit, &past).plus(thresholds.low), vec![end]);
        Ok(())
    }

    /// The least result is past as many thresholds as no window is within.
    fn deliver<'a>(mut self, execution: &mut Execution<'_, 'a>, tasks: &[Task<'a>]) -> Result<()> {
        let Execution { setting, circuit, outlet, .. } = execution;
        for (part, mut tally) in std::mem::take(&mut self.tallies) {
            let (task, past) = (&tasks[part.0], tally.past(circuit)?);
            if setting.resolution.only_matches && setting.options.mirror.is_none() {
                let within = circuit.sum(BLOCK_RING, 1, &[(-1, &past)]);
                let shown = Number::of_wire(circuit, &within);
                outlet.take_shown(circuit, task.slot, task.range, shown, Details::default())?;
            } else {
                let least = Number::of_wire(circuit, &past).plus(windows::thresholds(setting).low);
                self.add(part, least, Vec::new());
            }
        }
        let mut findings = self.findings.into_iter().peekable();
        while let Some(&((task, ..), _)) = findings.peek() {
            let own = std::iter::from_fn(|| findings.next_if(|(part, _)| part.0 == task));
            execution.deliver_least(&tasks[task], own.map(|(_, finding)| finding).collect())?;
        }
        Ok(())
    }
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
            Kind::Whole | Kind::Side | Kind::Windows => {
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
        let leaf = &|code| self.phases(leaves, code);
        let slot = |root: usize| self.tasks[group.pieces[root].piece.task].slot;
        match self.tray.filter(|_| matches!(leaves, Leaves::Tray)) {
            Some(tray) if tray.is_sparse() => {
                let give = &mut |root, picked: &SparseGlwe| tray.put(slot(root), &picked.spread());
                chooser.pick_sparse(network, leaf, give);
            }
            Some(tray) => {
                chooser.pick(network, leaf, &mut |root, picked| tray.put(slot(root), picked))
            }
            None => {
                let outputs = leaves.tops().len();
                chooser.pick_sparse(network, leaf, &mut |root, picked| {
                    values[root].extend((0..outputs).map(|index| picked.extract(index)));
                });
            }
        }
    }

    /// Evaluates a weighted network as often as its outputs' lists need, and says how often.
    fn turn(&self, job: &mut Job, network: &Network, totals: Interval) -> Cost {
        let by_total: Vec<Vec<u32>> =
            totals.values().map(|total| self.phases(&job.leaves, total)).collect();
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
            job.chooser.pick(network, &lists, &mut give);
        }
        passes.len() as Cost
    }

    fn phases(&self, leaves: &Leaves, code: i64) -> Vec<u32> {
        let Setting { resolution, ref fields, .. } = *self.setting;
        let leaf = Leaf::of_code(resolution, code);
        if let (Leaves::Tray, Some(tray)) = (leaves, self.tray) {
            return tray.phases(resolution.shown(leaf.class), &Vec::from_iter(leaf.tags(fields)));
        }
        let digits = leaves.digits(leaf, resolution, fields);
        digits.into_iter().map(|digit| phase(digit, BLOCK_RING)).collect()
    }
}
