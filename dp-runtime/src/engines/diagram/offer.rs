//! Decides which diagrams a task takes, builds them, and counts their cost.

use super::cap::Cap;
use super::cells::Cells;
use super::group::{self, Form, Group, Kind, MAX_COST, Piece, Subject};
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

/// A task that may go by diagram.
struct Candidate<'t, 'a> {
    index: usize,
    task: &'t Task<'a>,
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
    let may_weigh =
        tasks.len() <= MAX_WEIGHTED && Cap::of(setting).is_none() && can_be_weighted(setting.plan);
    let mut candidates = Vec::new();
    for (index, (task, rival)) in tasks.iter().zip(rivals).enumerate() {
        match Candidate::new(setting, index, task, *rival, may_weigh) {
            Ok(candidate) => candidates.push(candidate),
            Err(decline) => draft.bids[index] = Err(decline),
        }
    }
    let uncut: Vec<&Candidate> =
        candidates.iter().filter(|candidate| !candidate.is_long()).collect();
    for alike in uncut.chunk_by(|first, second| first.kind == second.kind) {
        draft.build(alike, alike[0].kind, |candidate| vec![candidate.whole()]);
    }

    let is_left = |candidate: &&Candidate| {
        candidate.overlap.is_some() && draft.bids[candidate.index].is_err()
    };
    let cut: Vec<&Candidate> = candidates.iter().filter(is_left).collect();
    if let Some(longest) = cut.iter().max_by_key(|candidate| candidate.longest_form()) {
        let stride = cheapest_stride(setting, longest);
        draft.build(&cut, Kind::Windows, |candidate| candidate.windows(stride));
    }
    (draft.bids, draft.groups)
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
        index: usize,
        task: &'t Task<'a>,
        rival: Option<Cost>,
        may_weigh: bool,
    ) -> Result<Self, Decline> {
        let case = &task.cases[0];
        let strings = Strings::of(setting, &case.pair)?;
        let overlap = match strings {
            Strings::One { stretch, transposed: false } => {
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
        let kind = if is_weighted { Kind::Weighted(task.range) } else { Kind::Whole };
        if !is_weighted
            && rival.is_some()
            && setting.resolution.classes(task.range).span() > MAX_SPAN
        {
            return Err(Decline::TooLarge);
        }
        Ok(Self { index, task, strings, rival: rival.unwrap_or(Cost::MAX), overlap, kind })
    }

    fn forms(&self) -> impl Iterator<Item = Arc<[u32]>> {
        self.task.cases.iter().filter_map(clear_codes)
    }

    fn longest_form(&self) -> usize {
        self.forms().map(|codes| codes.len()).max().unwrap_or(0)
    }

    fn is_long(&self) -> bool {
        self.overlap.is_some() && self.longest_form() > UNCUT_LENGTH
    }

    fn whole(&self) -> Piece {
        let form = |codes: Arc<[u32]>| Form { window: Window::whole(codes.len()), codes };
        let subject = match self.strings {
            Strings::One { .. } => {
                Subject::Forms(self.forms().map(form).collect(), self.task.settled)
            }
            Strings::Two(_) => Subject::Cells(self.task.cases[0].survey.geometry),
        };
        let most = self.rival.min(if self.overlap.is_some() { UNCUT_COST } else { MAX_COST });
        Piece { task: self.index, subject, most, fraction: 1.0 }
    }

    fn windows(&self, stride: usize) -> Vec<Piece> {
        let mut forms = Vec::new();
        for codes in self.forms() {
            let windows = windows::cut(codes.len(), stride, self.overlap.unwrap_or(codes.len()));
            forms.extend(windows.into_iter().map(|window| Form { codes: codes.clone(), window }));
        }
        // A window may take a few times its share, as others take less.
        let (most, fraction) = (
            (self.rival / forms.len() as Cost).saturating_mul(4).min(MAX_COST),
            1.0 / forms.len() as f64,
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
fn tally_cost(setting: &Setting) -> Cost {
    let resolution = setting.resolution;
    let thresholds = if resolution.only_matches { 1 } else { resolution.cutoff.unwrap_or(0) + 1 };
    cost_of(thresholds as f64 / FAN_IN, QUIET)
}

/// Narrow windows have fewer states for each symbol, and more results to tally. This counts both
/// on a sample from the middle of the text, until wider windows only cost more.
fn cheapest_stride<'a>(setting: &Setting<'a>, candidate: &Candidate<'_, 'a>) -> usize {
    const SAMPLE: usize = 128;
    let mut best = (STRIDES[0], f64::INFINITY);
    for stride in STRIDES {
        let windows = candidate.windows(stride);
        let count = (SAMPLE / stride).min(windows.len());
        let sample = &windows[(windows.len() - count) / 2..][..count];
        let (groups, failures) = group::build(setting, candidate.strings, Kind::Windows, sample);
        let nodes: Cost =
            groups.iter().flat_map(|group| &group.pieces).map(|built| built.cost).sum();
        let total =
            (nodes as f64 / count as f64 + tally_cost(setting) as f64) * windows.len() as f64;
        if !failures.is_empty() || total >= best.1 {
            break;
        }
        best = (stride, total);
    }
    best.0
}

impl<'a> Draft<'_, 'a> {
    fn build(
        &mut self,
        candidates: &[&Candidate<'_, 'a>],
        kind: Kind,
        pieces_of: impl Fn(&Candidate) -> Vec<Piece>,
    ) {
        let mut batches: Vec<(Strings, Vec<Piece>)> = Vec::new();
        for alike in candidates.chunk_by(|first, second| first.strings.is(&second.strings)) {
            let pieces = alike.iter().flat_map(|candidate| pieces_of(candidate)).collect();
            batches.extend(in_batches(alike[0].strings, pieces));
        }
        let build = |(strings, pieces): &(Strings<'a>, Vec<Piece>)| {
            let (mut groups, failures) = group::build(self.setting, *strings, kind, pieces);
            groups.iter_mut().for_each(|group| self.keep_within_memory(group));
            (groups, failures)
        };
        let (groups, failures): (Vec<_>, Vec<_>) =
            batches.par_iter().with_max_len(1).map(build).unzip();
        let mut groups: Vec<Group> = groups.into_iter().flatten().collect();

        for candidate in candidates {
            self.bids[candidate.index] = Ok(Bid { cost: 0, kernel: None });
        }
        let (passes, tally) = match kind {
            Kind::Whole => (1, 0),
            Kind::Windows => (1, tally_cost(self.setting)),
            Kind::Weighted(totals) => (
                Number::digits_of(totals.low, totals).len().div_ceil(outputs_a_pass(totals))
                    as Cost,
                0,
            ),
        };
        for built in groups.iter().flat_map(|group| &group.pieces) {
            if let Ok(bid) = &mut self.bids[built.piece.task] {
                bid.cost += passes * built.cost + tally;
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

/// Pieces that end alike share the nodes nearest the leaves, so they go together.
fn in_batches(strings: Strings, mut pieces: Vec<Piece>) -> Vec<(Strings, Vec<Piece>)> {
    fn ending(piece: &Piece) -> impl Iterator<Item = &u32> {
        let form = if let Subject::Forms(forms, _) = &piece.subject { forms.first() } else { None };
        form.into_iter().flat_map(|form| form.clear().codes.iter().rev())
    }
    pieces.sort_by(|first, second| ending(first).cmp(ending(second)));
    let size = match strings {
        Strings::One { .. } => pieces.len().div_ceil(8).min(PIECES_A_GROUP),
        Strings::Two(_) => 1,
    };
    pieces.chunks(size).map(|batch| (strings, batch.to_vec())).collect()
}
