//! Decides which diagrams a task takes, builds them, and counts their cost.

use super::cap::Cap;
use super::cells::Cells;
use super::group::{self, Built, Form, Group, Kind, MAX_COST, Piece, Subject};
use super::leaves::Leaves;
use super::strings::Strings;
use super::weights::{can_be_weighted, outputs_a_pass};
use super::windows::{self, Window};
use crate::backend::network::Network;
use crate::circuit::{Number, QUIET};
use crate::data::stats::Decline;
use crate::engines::engine::{Bid, Cost, cost_of};
use crate::engines::operand::Operand;
use crate::engines::task::{Case, Setting, Task};
use rayon::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A result with more values than this has too many states to be worth a try.
const MAX_SPAN: i64 = 256;
/// Windows start one of these distances apart.
const STRIDES: [usize; 7] = [2, 4, 8, 16, 32, 64, 128];
/// The same where an end is wanted, which costs a few bootstraps a window.
const STRIDES_FOR_ENDS: [usize; 9] = [2, 4, 8, 16, 32, 56, 128, 256, 480];
/// A text that may be cut into windows is cut if it is longer or dearer than this.
const UNCUT_LENGTH: usize = 160;
const UNCUT_COST: Cost = 1 << 14;
/// The pieces that are built together. More share more nodes, but their values outgrow the cache.
const PIECES_A_GROUP: usize = 256;
/// The nodes that are kept from counting to running: 128 MB.
const KEPT_NODES: usize = 1 << 23;
/// Weighted diagrams cannot be packed, so they serve only this many tasks at once.
const MAX_WEIGHTED: usize = 64;
/// The windows' bits that one bootstrap joins, roughly.
const FAN_IN: f64 = 13.0;
/// The bootstraps that choose between a task's two sides, roughly.
const CHOOSING_A_SIDE: f64 = 8.0;

/// A task that may go by diagram, or one of its sides.
struct Candidate<'t, 'a> {
    index: usize,
    task: &'t Task<'a>,
    /// Those that read the same strings.
    cases: &'t [Case<'a>],
    strings: Strings<'a>,
    /// The lowest bid of the other engines.
    rival: Cost,
    /// The longest match, if the clear text may be cut into windows.
    overlap: Option<usize>,
    /// How it is computed if it is not cut.
    kind: Kind,
}

struct Draft<'s, 'a> {
    setting: &'s Setting<'a>,
    bids: Vec<Result<Bid, Decline>>,
    groups: Vec<Group<'a>>,
    kept_nodes: AtomicUsize,
}

/// A bid for each task, and the groups that compute them.
pub fn draft<'a>(
    setting: &Setting<'a>,
    tasks: &[Task<'a>],
    rivals: &[Option<Cost>],
) -> (Vec<Result<Bid, Decline>>, Vec<Group<'a>>) {
    let bids = vec![Err(Decline::Dearer); tasks.len()];
    let mut draft = Draft { setting, bids, groups: Vec::new(), kept_nodes: AtomicUsize::new(0) };
    let may_weigh = tasks.len() <= MAX_WEIGHTED
        && !setting.is_packed
        && Cap::of(setting).is_none()
        && can_be_weighted(setting.plan)
        && !setting.resolution.tells_ties;
    let mut candidates = Vec::new();
    for (index, (task, rival)) in tasks.iter().zip(rivals).enumerate() {
        let candidate = |cases| Candidate::new(setting, (index, task), cases, *rival, may_weigh);
        match sides(task).map(candidate).collect::<Result<Vec<_>, _>>() {
            Ok(own) => candidates.extend(own),
            Err(decline) => draft.bids[index] = Err(decline),
        }
    }
    candidates.sort_by_key(|candidate| candidate.cases[0].pair.mirrored);
    let uncut: Vec<&Candidate> =
        candidates.iter().filter(|candidate| !candidate.is_long()).collect();
    draft.open(&uncut);
    for alike in uncut.chunk_by(|first, second| first.kind == second.kind) {
        draft.build(alike, alike[0].kind, |candidate| vec![candidate.whole()]);
    }

    let is_left = |candidate: &&Candidate| {
        candidate.overlap.is_some() && draft.bids[candidate.index].is_err()
    };
    let cut: Vec<&Candidate> = candidates.iter().filter(is_left).collect();
    if let Some(longest) = cut.iter().max_by_key(|candidate| candidate.longest_form()) {
        let stride = cheapest_stride(setting, longest);
        draft.open(&cut);
        draft.build(&cut, Kind::Windows, |candidate| candidate.windows(stride));
    }
    (draft.bids, draft.groups)
}

/// A task's cases, apart by the direction in which they read an encrypted string.
fn sides<'t, 'a>(task: &'t Task<'a>) -> impl Iterator<Item = &'t [Case<'a>]> {
    task.cases.chunk_by(|first, second| first.pair.is_reversed() == second.pair.is_reversed())
}

fn clear_codes(case: &Case) -> Option<Arc<[u32]>> {
    match (&case.pair.a, &case.pair.b) {
        (_, Operand::Clear(codes)) | (Operand::Clear(codes), _) => Some(codes.clone()),
        _ => None,
    }
}

impl<'t, 'a> Candidate<'t, 'a> {
    fn new(
        setting: &Setting<'a>,
        (index, task): (usize, &'t Task<'a>),
        cases: &'t [Case<'a>],
        rival: Option<Cost>,
        may_weigh: bool,
    ) -> Result<Self, Decline> {
        let case = &cases[0];
        let strings = Strings::of(setting, &case.pair)?;
        let overlap = match strings {
            Strings::One { stretch, transposed: false, .. } => {
                windows::longest_match(setting, stretch.length)
            }
            Strings::One { .. } => None,
            Strings::Two(_) => Cells::new(setting, case.survey.geometry)
                .map(|_| None)
                .ok_or(Decline::BothEncrypted)?,
        };
        let is_weighted = may_weigh
            && task.cases.len() == 1
            && task.settled.is_none()
            && outputs_a_pass(task.range) > 0;
        let kind = match is_weighted {
            true => Kind::Weighted(task.range),
            false if cases.len() < task.cases.len() => Kind::Side,
            false => Kind::Whole,
        };
        if !is_weighted
            && rival.is_some()
            && setting.resolution.classes(task.range).span() > MAX_SPAN
        {
            return Err(Decline::TooLarge);
        }
        Ok(Self { index, task, cases, strings, rival: rival.unwrap_or(Cost::MAX), overlap, kind })
    }

    fn forms(&self) -> impl Iterator<Item = Form> {
        self.cases.iter().filter_map(|case| {
            let (codes, relation, mirrored) =
                (clear_codes(case)?, case.pair.relation, case.pair.mirrored);
            Some(Form { window: Window::whole(codes.len()), codes, relation, mirrored })
        })
    }

    fn longest_form(&self) -> usize {
        self.forms().map(|form| form.codes.len()).max().unwrap_or(0)
    }

    fn is_long(&self) -> bool {
        self.overlap.is_some() && self.longest_form() > UNCUT_LENGTH
    }

    fn whole(&self) -> Piece {
        let subject = match self.strings {
            Strings::One { .. } => Subject::Forms(self.forms().collect(), self.task.settled),
            Strings::Two(_) => Subject::Cells(self.task.cases[0].survey.geometry),
        };
        let uncut = UNCUT_COST << usize::from(self.cases.iter().any(|case| case.pair.mirrored));
        let most = self.rival.min(if self.overlap.is_some() { uncut } else { MAX_COST });
        Piece { task: self.index, subject, most, fraction: self.fraction() }
    }

    /// Its part of the task's work.
    fn fraction(&self) -> f64 {
        self.cases.len() as f64 / self.task.cases.len() as f64
    }

    fn windows(&self, stride: usize) -> Vec<Piece> {
        let mut forms = Vec::new();
        for form in self.forms() {
            let length = form.codes.len();
            let windows = windows::cut(length, stride, self.overlap.unwrap_or(length));
            forms.extend(windows.into_iter().map(|window| Form { window, ..form.clone() }));
        }
        // A window may take a few times its share, as others take less.
        let (most, fraction) = (
            (self.rival / forms.len() as Cost).saturating_mul(4).min(MAX_COST),
            self.fraction() / forms.len() as f64,
        );
        let piece = |form| Piece {
            task: self.index,
            subject: Subject::Forms(vec![form], self.task.settled),
            most,
            fraction,
        };
        forms.into_iter().map(piece).collect()
    }
}

/// The cost of tallying one window's result.
fn tally_cost(setting: &Setting, strings: Strings, window: &Window) -> Cost {
    let mut bootstraps = (windows::thresholds(setting).span() + 1) as f64 / FAN_IN;
    if setting.wants_position() {
        let ends = windows::ends(setting, strings, window.range.len());
        bootstraps += f64::from(1 + Leaves::end_digits(ends));
    }
    cost_of(bootstraps, QUIET)
}

/// The cost of a piece's nodes in every pass, and of making a result of its value.
fn full_cost(setting: &Setting, group: &Group, Built { piece, cost, .. }: &Built) -> Cost {
    match group.kind {
        Kind::Whole => *cost,
        Kind::Side => cost + cost_of(CHOOSING_A_SIDE / 2.0, QUIET),
        Kind::Windows => cost + tally_cost(setting, group.strings, &piece.form().window),
        Kind::Weighted(totals) => {
            let digits = Number::digits_of(totals.low, totals).len();
            cost * digits.div_ceil(outputs_a_pass(totals)) as Cost
        }
    }
}

/// Building a state takes about as long as a CMux, and as another for each 128 places that it has.
fn building_cost(groups: &[Group], stride: usize) -> f64 {
    groups.iter().map(|group| group.states).sum::<usize>() as f64 * (1.0 + stride as f64 / 128.0)
}

/// Narrow windows have fewer states for each symbol, and more results to tally. This counts both
/// on a sample from the middle of the text, until wider windows only cost more.
fn cheapest_stride<'a>(setting: &Setting<'a>, candidate: &Candidate<'_, 'a>) -> usize {
    const SAMPLE: usize = 32;
    let mut best = (STRIDES[0], f64::INFINITY);
    let strides = if setting.wants_position() { &STRIDES_FOR_ENDS[..] } else { &STRIDES };
    for &stride in strides {
        let windows = candidate.windows(stride);
        let count = (SAMPLE / stride).clamp(1, windows.len());
        let sample = &windows[(windows.len() - count) / 2..][..count];
        let (groups, failures) = group::build(setting, candidate.strings, Kind::Windows, sample);
        let nodes: Cost =
            groups.iter().flat_map(|group| &group.pieces).map(|built| built.cost).sum();
        let tally = tally_cost(setting, candidate.strings, &sample[0].form().window);
        let each = (nodes as f64 + building_cost(&groups, stride)) / count as f64;
        let total = (each + tally as f64) * windows.len() as f64;
        if !failures.is_empty() || total >= best.1 {
            break;
        }
        best = (stride, total);
    }
    best.0
}

impl<'a> Draft<'_, 'a> {
    /// Starts the bids of these tasks anew, and drops any side that one of them has already.
    fn open(&mut self, candidates: &[&Candidate]) {
        for group in self.groups.iter_mut().filter(|group| group.kind == Kind::Side) {
            let before = group.pieces.len();
            group.pieces.retain(|built| self.bids[built.piece.task].is_ok());
            group.network.take_if(|_| group.pieces.len() < before);
        }
        for candidate in candidates {
            self.bids[candidate.index] = Ok(Bid { cost: 0, kernel: None });
        }
    }

    fn build(
        &mut self,
        candidates: &[&Candidate<'_, 'a>],
        kind: Kind,
        pieces_of: impl Fn(&Candidate) -> Vec<Piece>,
    ) {
        let mut batches: Vec<(Strings, Vec<Piece>)> = Vec::new();
        for alike in candidates.chunk_by(|first, second| first.strings.is(&second.strings)) {
            let pieces = alike.iter().flat_map(|candidate| pieces_of(candidate)).collect();
            batches.extend(in_batches(self.setting, alike[0].strings, kind, pieces));
        }
        let build = |(strings, pieces): &(Strings<'a>, Vec<Piece>)| {
            let (mut groups, failures) = group::build(self.setting, *strings, kind, pieces);
            groups.iter_mut().for_each(|group| self.keep_within_memory(group));
            (groups, failures)
        };
        let (groups, failures): (Vec<_>, Vec<_>) =
            batches.par_iter().with_max_len(1).map(build).unzip();
        let mut groups: Vec<Group> = groups.into_iter().flatten().collect();

        for (group, built) in groups.iter().flat_map(|own| std::iter::repeat(own).zip(&own.pieces))
        {
            if let Ok(bid) = &mut self.bids[built.piece.task] {
                bid.cost += full_cost(self.setting, group, built);
            }
        }
        for (task, decline) in failures.into_iter().flatten() {
            self.bids[task] = Err(decline);
        }
        self.groups.append(&mut groups);
    }

    fn keep_within_memory(&self, group: &mut Group) {
        let size = |network: &Network| network.nodes.len() + network.tests.len();
        group.network.take_if(|(network, _)| {
            self.kept_nodes.fetch_add(size(network), Ordering::Relaxed) > KEPT_NODES
        });
    }
}

/// Pieces that end alike share the nodes nearest the leaves, so they go together. Windows with
/// ends stay in order, as each waits in memory for its neighbours.
fn in_batches<'a>(
    setting: &Setting,
    strings: Strings<'a>,
    kind: Kind,
    mut pieces: Vec<Piece>,
) -> Vec<(Strings<'a>, Vec<Piece>)> {
    fn ending(piece: &Piece) -> impl Iterator<Item = &u32> {
        piece.forms().iter().take(1).flat_map(|form| form.clear().codes.iter().rev())
    }
    if kind != Kind::Windows || !setting.wants_position() {
        pieces.sort_by(|first, second| ending(first).cmp(ending(second)));
    }
    let size = match strings {
        Strings::One { .. } => pieces.len().div_ceil(8).min(PIECES_A_GROUP),
        Strings::Two(_) => 1,
    };
    pieces.chunks(size).map(|batch| (strings, batch.to_vec())).collect()
}
