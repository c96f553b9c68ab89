//! A diagram as sums, which cost no CMux.
//!
//! A choice by symbol is its default, plus for each exception the target less the default, *kept*
//! only if the symbol has that code. Keeping is linear. So where that difference is a sum of others
//! that are kept already, it needs no CMux of its own. That is common where a state stands for
//! several runs of the automaton, of which at most one can succeed.

use super::forest::{Choice, Forest, Tree};
use super::spell::Speller;
use crate::backend::network::Ref;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cmp::Reverse;

/// Parts with their weights, in the order of the parts.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Sum(Vec<(usize, i32)>);

impl Sum {
    fn of(part: usize) -> Self {
        Self(vec![(part, 1)])
    }

    /// `None` if a weight overflows.
    fn plus(&self, factor: i32, other: &Self) -> Option<Self> {
        let mut terms = Vec::with_capacity(self.0.len() + other.0.len());
        for pair in self.0.iter().merge_join_by(&other.0, |own, other| own.0.cmp(&other.0)) {
            let (own, other) = pair.left_and_right();
            let [first, second] = [own, other].map(|term| term.map_or(0, |term| term.1));
            let weight = first.checked_add(factor.checked_mul(second)?)?;
            terms.extend(own.or(other).filter(|_| weight != 0).map(|term| (term.0, weight)));
        }
        Some(Self(terms))
    }
}

enum Part {
    Leaf(i64),
    /// The sum if the symbol at `position` has this code, and else 0.
    Kept {
        position: usize,
        code: u32,
        sum: Sum,
    },
}

/// What a tree's own symbol adds to its default, and the trees that it chooses among.
struct Step {
    added: Sum,
    children: Vec<usize>,
}

/// One tree as a sum. It depends on nothing else in the forest, so it is the same in any group.
#[derive(Default)]
pub struct Sums {
    /// Each reads only parts before it.
    parts: Vec<Part>,
    /// The kept parts of the current position, by their code and their sum's last part.
    kept: FxHashMap<(u32, usize), Vec<usize>>,
    /// For the tree and each below it, the root last.
    steps: Vec<Step>,
    values: Vec<Sum>,
}

type Trees = IndexSet<Tree, FxBuildHasher>;

/// The trees from `root` down, children before parents.
fn below(forest: &Forest, root: Tree) -> Trees {
    let (mut found, mut next) = (Trees::from_iter([root]), 0);
    while let Some(&tree) = found.get_index(next) {
        found.extend(forest.get(tree).children());
        next += 1;
    }
    found.sort_by_cached_key(|&tree| Reverse(forest.position(tree)));
    found
}

impl Sums {
    /// `None` for a weighted diagram, or if weights grow too large.
    pub fn of(forest: &Forest, root: Tree) -> Option<Self> {
        let (trees, mut sums) = (below(forest, root), Self::default());
        for (position, alike) in &trees.iter().chunk_by(|&&tree| forest.position(tree)) {
            let choices = alike.map(|&tree| forest.get(tree)).collect_vec();
            sums.add_position(position, &choices, &trees)?;
        }
        Some(sums)
    }

    fn add_position(&mut self, position: usize, choices: &[&Choice], trees: &Trees) -> Option<()> {
        let place = |tree: Tree| trees.get_index_of(&tree).expect("it is below the root");
        let (first, mut differences) = (self.steps.len(), Vec::new());
        for choice in choices {
            let value = match choice {
                Choice::Raised { .. } => return None,
                Choice::Leaf(value) => self.new_part(Part::Leaf(*value)),
                Choice::Symbol { exceptions, default, .. } => {
                    let default = &self.values[place(*default)];
                    for own in exceptions {
                        let difference = self.values[place(own.target)].plus(-1, default)?;
                        differences.push((self.steps.len(), own.code, difference));
                    }
                    default.clone()
                }
            };
            self.values.push(value);
            let children = choice.children().map(place).collect();
            self.steps.push(Step { added: Sum::default(), children });
        }

        // Short differences first, so that long ones can be made of them.
        differences.sort_by_key(|(_, _, difference)| difference.0.len());
        self.kept.clear();
        for (index, code, difference) in differences {
            let kept = self.keep(position, code, difference)?;
            self.steps[index].added = self.steps[index].added.plus(1, &kept)?;
        }
        for (value, step) in self.values.iter_mut().zip(&self.steps).skip(first) {
            *value = value.plus(1, &step.added)?;
        }
        Some(())
    }

    fn new_part(&mut self, part: Part) -> Sum {
        self.parts.push(part);
        Sum::of(self.parts.len() - 1)
    }

    /// `sum` if the symbol has this code: earlier parts, and a new one for what they leave.
    fn keep(&mut self, position: usize, code: u32, sum: Sum) -> Option<Sum> {
        let (mut kept, mut rest) = (Sum::default(), sum.clone());
        while let Some((part, factor, shorter)) = self.shorten(code, &rest) {
            (kept, rest) = (kept.plus(factor, &Sum::of(part))?, shorter);
        }
        if rest.0.is_empty() {
            return Some(kept);
        }
        // Weights would grow from symbol to symbol, and noise with their squares.
        if kept.0.iter().any(|term| term.1.unsigned_abs() > 1) {
            (kept, rest) = (Sum::default(), sum);
        }
        self.kept.entry((code, rest.0.last()?.0)).or_default().push(self.parts.len());
        kept.plus(1, &self.new_part(Part::Kept { position, code, sum: rest }))
    }

    /// A kept part and a factor that leave fewer terms of `sum`, and those terms.
    fn shorten(&self, code: u32, sum: &Sum) -> Option<(usize, i32, Sum)> {
        sum.0.iter().rev().find_map(|&(last, weight)| {
            self.kept.get(&(code, last))?.iter().find_map(|&part| {
                let Part::Kept { sum: known, .. } = &self.parts[part] else { return None };
                let factor = weight.checked_div(known.0.last()?.1)?;
                let rest = sum.plus(factor.checked_neg()?, known)?;
                (rest.0.len() < sum.0.len()).then_some((part, factor, rest))
            })
        })
    }

    /// The tree's node, and a bound on its variance on the torus.
    ///
    /// Under encryption too, a kept part is its sum or 0, plus the noise of its own CMux. So a tree
    /// is the one child that the symbol chooses, plus that noise for each part that its step adds.
    pub fn spell(&self, speller: &mut Speller) -> (Ref, f64) {
        let (mut nodes, mut fresh) = (Vec::new(), Vec::new());
        let terms = |sum: &Sum, nodes: &[Ref]| {
            sum.0.iter().map(|&(part, weight)| (weight, nodes[part])).collect_vec()
        };
        for part in &self.parts {
            let (node, variance) = match part {
                Part::Leaf(value) => (speller.nodes.leaf(*value), 0.0),
                Part::Kept { position, code, sum } => {
                    speller.keep(*position, *code, &terms(sum, &nodes))
                }
            };
            nodes.push(node);
            fresh.push(variance);
        }

        let mut variances: Vec<f64> = Vec::new();
        for Step { added, children } in &self.steps {
            let own = added.0.iter().map(|&(part, weight)| f64::from(weight).powi(2) * fresh[part]);
            let chosen = children.iter().map(|&child| variances[child]).fold(0.0, f64::max);
            variances.push(chosen + own.sum::<f64>());
        }
        let root = self.values.len() - 1;
        (speller.nodes.sum(0, &terms(&self.values[root], &nodes)), variances[root])
    }
}
