//! How far apart the values of nearby cells can be, whatever the size of the costs.
//!
//! A *claim* is an upper bound on one value less another. Replacing either value by its definition
//! turns the claim into claims about earlier values: `max(x, y) - z` is at most the greater of
//! `x - z` and `y - z`, and `z - max(x, y)` at most the lesser of `z - x` and `z - y`. Every such
//! step goes back in the grid, so any bounds that satisfy all the steps hold by induction.

use super::path::{Path, Reader};
use super::positions::{Position, Positions};
use crate::expr::Neighbour;
use crate::resolve::system::System;
use dp_plan::{Extreme, INFINITY, Interval, Shape, add, is_infinite};
use indexmap::IndexSet;
use std::collections::HashMap;
use std::rc::Rc;

/// The claims that one proof may make. Any further one has no bound.
const MAX_CLAIMS: usize = 1 << 14;
/// A bound that has risen this often is taken to rise for ever.
const MAX_RISES: usize = 24;
/// The rounds that win back bounds which were given up too early.
const TIGHTENINGS: usize = 4;

/// A matrix's value in a cell at or before some position, or else the number 0.
pub type Value = Option<Neighbour>;

/// The range of `value - less` in the cells inside any grid.
#[derive(Clone, Copy)]
pub struct Question {
    pub value: Neighbour,
    pub less: Value,
}

/// Answers each question. A range with finite ends also says that both values are finite or
/// neither is.
pub fn prove(system: &System, questions: &[Question]) -> Vec<Interval> {
    let window = system.depth();
    let positions = Positions::of(system, window);
    let mut prover =
        Prover { system, positions, window, claims: IndexSet::new(), paths: HashMap::new() };
    let mut anywhere = |value: Value, less: Value| {
        let each = positions.inside().map(|at| prover.claim(at, value, less));
        Formula::Best(Extreme::Max, each.collect())
    };
    let ends: Vec<[Formula; 2]> = (questions.iter())
        .map(|&Question { value, less }| [anywhere(less, Some(value)), anywhere(Some(value), less)])
        .collect();

    let mut formulas = Vec::new();
    while let Some(&claim) = prover.claims.get_index(formulas.len()) {
        formulas.push(prover.justify(claim));
    }
    let bounds = solve(&formulas);
    let range = |[below, above]: &[Formula; 2]| {
        Interval::new(-below.evaluate(&bounds), above.evaluate(&bounds))
    };
    ends.iter().map(range).collect()
}

/// The bound on `value - less`, where `at` is the first cell that is not before either.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Claim {
    at: Position,
    value: Value,
    less: Value,
}

/// A bound in terms of other claims' bounds.
enum Formula {
    Constant(i64),
    Claim(usize),
    Sum(Vec<Formula>),
    Best(Extreme, Vec<Formula>),
}

const UNBOUNDED: Formula = Formula::Constant(INFINITY);

impl Formula {
    fn evaluate(&self, bounds: &[i64]) -> i64 {
        match self {
            Self::Constant(value) => *value,
            Self::Claim(claim) => bounds[*claim],
            Self::Sum(terms) => terms.iter().fold(0, |sum, term| match term.evaluate(bounds) {
                INFINITY => INFINITY,
                own => add(sum, own),
            }),
            Self::Best(extreme, items) => (items.iter())
                .fold(extreme.worst(), |best, item| extreme.of(best, item.evaluate(bounds))),
        }
    }

    fn collect_claims(&self, claims: &mut Vec<usize>) {
        match self {
            Self::Constant(_) => {}
            Self::Claim(claim) => claims.push(*claim),
            Self::Sum(items) | Self::Best(_, items) => {
                items.iter().for_each(|item| item.collect_claims(claims));
            }
        }
    }
}

/// Raises the bounds from nothing until each is at least its formula.
fn solve(formulas: &[Formula]) -> Vec<i64> {
    let mut readers = vec![Vec::new(); formulas.len()];
    for (index, formula) in formulas.iter().enumerate() {
        let mut claims = Vec::new();
        formula.collect_claims(&mut claims);
        claims.into_iter().for_each(|claim| readers[claim].push(index));
    }
    let mut bounds = vec![-INFINITY; formulas.len()];
    let mut rises = vec![0; formulas.len()];
    let mut is_stale = vec![true; formulas.len()];
    while is_stale.contains(&true) {
        // Later claims tend to be about earlier cells.
        for index in (0..formulas.len()).rev() {
            if !std::mem::take(&mut is_stale[index]) {
                continue;
            }
            let bound = formulas[index].evaluate(&bounds);
            if bound > bounds[index] {
                rises[index] += 1;
                bounds[index] = if rises[index] > MAX_RISES { INFINITY } else { bound };
                readers[index].iter().for_each(|&reader| is_stale[reader] = true);
            }
        }
    }
    for index in (0..TIGHTENINGS).flat_map(|_| (0..formulas.len()).rev()) {
        bounds[index] = bounds[index].min(formulas[index].evaluate(&bounds));
    }
    bounds
}

struct Prover<'a> {
    system: &'a System,
    positions: Positions,
    /// The most rows and columns that the two values of a claim may be apart.
    window: usize,
    claims: IndexSet<Claim>,
    paths: HashMap<(Position, usize), Rc<Path>>,
}

/// Which value of a claim is replaced by its definition.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Value,
    Less,
}

impl Prover<'_> {
    /// The bound on `value - less`, both seen from `at`.
    fn claim(&mut self, at: Position, value: Value, less: Value) -> Formula {
        if value == less {
            return Formula::Constant(0);
        }
        let cells = || [value, less].into_iter().flatten();
        let up = cells().map(|cell| cell.up).min().unwrap_or(0);
        let left = cells().map(|cell| cell.left).min().unwrap_or(0);
        let is_apart = |cell: Neighbour| (cell.up - up).max(cell.left - left) > self.window;
        let is_outside = |cell: Neighbour| cell.up > at.i || cell.left > at.j;
        if cells().any(|cell| is_apart(cell) || is_outside(cell)) {
            return UNBOUNDED;
        }
        let [value, less] = [value, less].map(|cell| {
            cell.map(|cell| Neighbour { up: cell.up - up, left: cell.left - left, ..cell })
        });
        let each = self.positions.before(at, up, left).into_iter().map(|at| {
            let claim = Claim { at, value, less };
            match self.claims.len() < MAX_CLAIMS || self.claims.contains(&claim) {
                true => Formula::Claim(self.claims.insert_full(claim).0),
                false => UNBOUNDED,
            }
        });
        Formula::Best(Extreme::Max, each.collect())
    }

    fn justify(&mut self, claim: Claim) -> Formula {
        let mut ways = Vec::new();
        for (side, cell) in [(Side::Value, claim.value), (Side::Less, claim.less)] {
            let Some(cell) = cell else { continue };
            let at = Position { i: claim.at.i - cell.up, j: claim.at.j - cell.left };
            let path = self.definition(at, cell.matrix);
            ways.push(self.replace(claim, side, cell, &path));
        }
        ways.extend(self.by_detour(claim));
        Formula::Best(Extreme::Min, ways)
    }

    /// Two values of which neither comes before the other, through the last cell before both.
    fn by_detour(&mut self, Claim { at, value, less }: Claim) -> Option<Formula> {
        let (x, y) = value.zip(less)?;
        let (up, left) = (x.up.max(y.up), x.left.max(y.left));
        let between = Some(Neighbour { matrix: self.system.result, up, left });
        let is_new = [x, y].iter().all(|cell| (cell.up, cell.left) != (up, left));
        is_new.then(|| {
            Formula::Sum(vec![self.claim(at, value, between), self.claim(at, between, less)])
        })
    }

    /// A border is defined by its step from the value before.
    fn definition(&mut self, at: Position, matrix: usize) -> Rc<Path> {
        let system = self.system;
        let definition = &system.matrices[matrix];
        let path = self.paths.entry((at, matrix)).or_insert_with(|| {
            if !at.is_border() {
                return Reader { inputs: &system.inputs, at: Some(at) }
                    .path(&definition.cell)
                    .into();
            }
            let own = definition.border.at(at.i, at.j);
            if at.i + at.j < 2 || is_infinite(own) || system.shape != Shape::Grid {
                return Path::Step(None, Interval::point(own)).into();
            }
            let (up, left) = (at.i.min(1), at.j.min(1));
            let slope = own - definition.border.at(at.i - up, at.j - left);
            Path::Step(Some(Neighbour { matrix, up, left }), Interval::point(slope)).into()
        });
        path.clone()
    }

    /// The claim, with `path` for the value in `cell`.
    fn replace(&mut self, claim: Claim, side: Side, cell: Neighbour, path: &Path) -> Formula {
        let mut each = |items: &[Path]| {
            items.iter().map(|item| self.replace(claim, side, cell, item)).collect()
        };
        match *path {
            Path::Unknown => UNBOUNDED,
            Path::Either(ref items) => Formula::Best(Extreme::Max, each(items)),
            Path::Best(extreme, ref items) => {
                let extreme = if side == Side::Value { extreme } else { extreme.opposite() };
                Formula::Best(extreme, each(items))
            }
            Path::Step(from, cost) => {
                let from = from.map(|from| Neighbour {
                    up: from.up + cell.up,
                    left: from.left + cell.left,
                    ..from
                });
                let (cost, value, less) = match side {
                    Side::Value => (cost.high, from, claim.less),
                    Side::Less => (-cost.low, claim.value, from),
                };
                if is_infinite(cost) {
                    return Formula::Constant(cost);
                }
                Formula::Sum(vec![Formula::Constant(cost), self.claim(claim.at, value, less)])
            }
        }
    }
}
