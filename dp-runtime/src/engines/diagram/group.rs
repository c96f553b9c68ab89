//! Builds diagrams in groups that share their nodes.

use super::cells::Cells;
use super::forest::{Forest, Tree};
use super::leaves::Leaf;
use super::lines::{Clear, Lines};
use super::nodes::{Nodes, cost_of};
use super::spell::Speller;
use super::strings::Strings;
use super::sums::Sums;
use super::windows::Window;
use crate::backend::network::{Network, Ref, Test};
use crate::crypto::BLOCK_RING;
use crate::data::options::Shortcut;
use crate::data::relation::Relation;
use crate::data::stats::Decline;
use crate::data::store::Stretch;
use crate::engines::engine::Cost;
use crate::engines::geometry::Geometry;
use crate::engines::task::{Setting, Task};
use dp_plan::{Interval, noise};
use std::sync::Arc;

/// Bounds the memory and the time of one diagram.
pub const MAX_COST: Cost = 1 << 18;
/// A group that costs more than this takes no further piece.
const GROUP_COST: Cost = 1 << 15;

/// Taking the least of two diagrams recurses once a symbol, which the stack must hold.
const MAX_JOINED_LENGTH: usize = 1 << 10;

/// A window of a clear string.
#[derive(Clone)]
pub struct Form {
    pub codes: Arc<[u32]>,
    pub window: Window,
    pub relation: Option<Relation>,
    pub mirrored: bool,
}

impl Form {
    pub fn clear(&self) -> Clear<'_> {
        let Self { codes, window, relation, mirrored } = self;
        let codes = &codes[window.range.clone()];
        Clear { codes, starts: window.starts, relation: relation.as_ref(), mirrored: *mirrored }
    }
}

#[derive(Clone)]
pub enum Subject {
    /// The least result over these clear strings, and a settled one.
    Forms(Vec<Form>, Option<i64>),
    /// These cells of two encrypted strings.
    Cells(Geometry),
}

/// One diagram: all of a task, or one of its windows.
#[derive(Clone)]
pub struct Piece {
    pub task: usize,
    pub subject: Subject,
    /// It is not worth more.
    pub most: Cost,
    /// Its part of the task's work.
    pub fraction: f64,
}

impl Piece {
    pub fn forms(&self) -> &[Form] {
        if let Subject::Forms(forms, _) = &self.subject { forms } else { &[] }
    }

    /// The form of a window, or the first of a side.
    pub fn form(&self) -> &Form {
        &self.forms()[0]
    }

    /// The last column that its result can lie in.
    pub fn columns(&self, task: &Task) -> usize {
        let pair = &task.cases[0].pair;
        if pair.b.store().is_some() { pair.b.len() } else { self.form().window.range.len() }
    }
}

/// A piece that has a root in its group's network.
pub struct Built {
    pub piece: Piece,
    /// Of the nodes that no earlier piece has.
    pub cost: Cost,
    /// In bootstrap outputs.
    pub variance: f64,
}

/// What the pieces of a group are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Each is all of its task.
    Whole,
    /// Each is the mirror images of its task, or its other cases, which read the string in another
    /// direction.
    Side,
    /// Each is a window, whose result is tallied with its task's others.
    Windows,
    /// Each is a weighted diagram, with a result in this range.
    Weighted(Interval),
}

pub struct Group<'a> {
    pub strings: Strings<'a>,
    pub kind: Kind,
    pub pieces: Vec<Built>,
    /// The automaton's states that were told apart on the way.
    pub states: usize,
    /// With its cost. It is dropped where too many are kept, and then built again.
    pub network: Option<(Network, Cost)>,
}

/// A piece's task, and why the piece has no diagram.
pub type Failure = (usize, Decline);

/// The nodes of a group while it grows.
enum Grower<'a> {
    One { lines: Box<Lines<'a>>, forest: Forest, speller: Speller<'a>, may_sum: bool },
    Two { nodes: Nodes, test_cost: Cost },
}

impl<'a> Grower<'a> {
    fn new(setting: &Setting<'a>, strings: Strings<'a>, kind: Kind) -> Self {
        match strings {
            Strings::One { stretch, transposed, reversed } => {
                let least = if let Kind::Weighted(totals) = kind { Some(totals.low) } else { None };
                let lines = Lines::new(setting, stretch, (transposed, reversed), least).into();
                // A pack is laid out for the noise of chains, and windows are never packed.
                let may_sum = kind == Kind::Windows && setting.options.takes(Shortcut::Sums);
                Self::One {
                    lines,
                    forest: Forest::default(),
                    speller: Speller::new(stretch),
                    may_sum,
                }
            }
            Strings::Two([Stretch { store, .. }, _]) => {
                let selectors = store.spelling.selectors();
                let test_cost = cost_of(Test::Equal { first: 0, second: 0 }, selectors);
                Self::Two { nodes: Nodes::new(Vec::new(), selectors), test_cost }
            }
        }
    }

    fn nodes(&self) -> &Nodes {
        match self {
            Self::One { speller, .. } => &speller.nodes,
            Self::Two { nodes, .. } => nodes,
        }
    }

    fn finish(self, roots: &[Ref]) -> (Network, Cost) {
        match self {
            Self::One { speller, .. } => speller.nodes.finish(roots),
            Self::Two { nodes, .. } => nodes.finish(roots),
        }
    }

    /// A piece's root, and its variance on the torus.
    fn grow(&mut self, setting: &Setting<'a>, piece: &Piece) -> Option<(Ref, f64)> {
        match (self, &piece.subject) {
            (Self::One { lines, forest, speller, may_sum }, Subject::Forms(forms, settled)) => {
                let leaf = |known| forest.leaf(Leaf::code(setting.resolution, known, false, 0));
                let settled = settled.map(leaf);
                let tree = least_of_forms(lines, forms, settled, piece.most, forest)?;
                if *may_sum && let Some(sums) = cheaper_sums(setting, speller, forest, tree) {
                    return Some(sums.spell(speller));
                }
                let root = speller.spell(forest, tree);
                Some((root, speller.nodes.variance(root)))
            }
            (Self::Two { nodes, test_cost }, Subject::Cells(geometry)) => {
                let root = Cells::new(setting, *geometry)?.build(piece.most, *test_cost, nodes)?;
                Some((root, nodes.variance(root)))
            }
            _ => unreachable!("a piece's subject follows from its strings"),
        }
    }
}

/// In bootstrap outputs. A bootstrap must be able to read a diagram's value together with one of
/// its own outputs.
fn allowed_variance(setting: &Setting) -> f64 {
    noise::budget(BLOCK_RING, setting.plan.policy.failure_bits) - 2.0
}

/// A tree as sums, if that costs less by itself, and a bootstrap can still read two such values.
fn cheaper_sums(setting: &Setting, like: &Speller, forest: &Forest, tree: Tree) -> Option<Sums> {
    let (sums, mut summed, mut chained) = (Sums::of(forest, tree)?, like.blank(), like.blank());
    let (_, variance) = sums.spell(&mut summed);
    chained.spell(forest, tree);
    let is_quiet = 4.0 * variance / noise::BOOTSTRAP <= allowed_variance(setting);
    (is_quiet && summed.nodes.full_cost() < chained.nodes.full_cost()).then_some(sums)
}

fn least_of_forms(
    lines: &Lines,
    forms: &[Form],
    mut least: Option<Tree>,
    most: Cost,
    forest: &mut Forest,
) -> Option<Tree> {
    if lines.length() > MAX_JOINED_LENGTH && (least.is_some() || forms.len() > 1) {
        return None;
    }
    let limit = forest.len() + 4 * most as usize;
    for form in forms {
        let tree = lines.build(form.clear(), most, forest)?;
        least = Some(match least {
            Some(earlier) => forest.least(earlier, tree, limit)?,
            None => tree,
        });
    }
    least
}

/// Builds pieces that have the same strings, into as few groups as their size allows.
pub fn build<'a>(
    setting: &Setting<'a>,
    strings: Strings<'a>,
    kind: Kind,
    pieces: &[Piece],
) -> (Vec<Group<'a>>, Vec<Failure>) {
    let allowed = allowed_variance(setting);
    let (mut groups, mut failures, mut rest) = (Vec::new(), Vec::new(), pieces.iter().peekable());
    while rest.peek().is_some() {
        let (mut grower, mut built, mut roots) =
            (Grower::new(setting, strings, kind), Vec::new(), Vec::new());
        while let Some(piece) = rest.next_if(|_| grower.nodes().cost < GROUP_COST) {
            let before = grower.nodes().cost;
            let root =
                if setting.meter.is_cancelled() { None } else { grower.grow(setting, piece) };
            let cost = grower.nodes().cost - before;
            let variance = root.map_or(0.0, |(_, variance)| variance / noise::BOOTSTRAP);
            match root.filter(|_| cost <= piece.most && variance <= allowed) {
                Some((root, _)) => {
                    roots.push(root);
                    built.push(Built { piece: piece.clone(), cost, variance });
                }
                None if piece.most < MAX_COST && variance <= allowed => {
                    failures.push((piece.task, Decline::Dearer))
                }
                None => failures.push((piece.task, Decline::TooLarge)),
            }
        }
        let states = if let Grower::One { forest, .. } = &grower { forest.len() } else { 0 };
        groups.push(Group {
            strings,
            kind,
            pieces: built,
            states,
            network: Some(grower.finish(&roots)),
        });
    }
    (groups, failures)
}

impl<'a> Group<'a> {
    /// Its network, with a root for each piece of these tasks alone, and its cost.
    pub fn take_network(&mut self, setting: &Setting<'a>, is_taken: &[bool]) -> (Network, Cost) {
        let before = self.pieces.len();
        self.pieces.retain(|built| is_taken[built.piece.task]);
        if let Some(kept) = self.network.take().filter(|_| self.pieces.len() == before) {
            return kept;
        }
        let mut grower = Grower::new(setting, self.strings, self.kind);
        let again = |built: &Built| {
            let piece = Piece { most: Cost::from(u32::MAX), ..built.piece.clone() };
            grower.grow(setting, &piece).expect("it was built before, under a tighter limit").0
        };
        let roots: Vec<Ref> = self.pieces.iter().map(again).collect();
        grower.finish(&roots)
    }
}
