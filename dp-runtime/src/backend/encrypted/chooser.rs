//! Evaluates networks from the leaves up, with one CMux for each test of a selector.
//!
//! It goes level by level, so that one selector stays in the cache, and keeps a value only until
//! its last reader.

use crate::backend::interface::Chooser;
use crate::backend::network::{Network, Node, Test};
use crate::crypto::kernel::Workspace;
use crate::crypto::{Glwe, Selector};
use crate::data::encoding::BitField;
use crate::data::store::Place;
use rayon::prelude::*;
use std::cell::RefCell;
use std::cmp::Reverse;
use std::sync::OnceLock;

/// The nodes computed at once. Their children's memory then serves the next ones.
const BURST: usize = 32;
const READY: &str = "a child is evaluated before its readers, and kept until the last";

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::new(Workspace::new());
}

/// A symbol, whose selectors are expanded when they are first needed.
struct Symbol<'a> {
    place: Place<'a>,
    selectors: Vec<OnceLock<Selector>>,
    /// "None of these", for the slots' selectors and for the groups'.
    none_of: [OnceLock<Selector>; 2],
}

impl Symbol<'_> {
    fn selector(&self, index: u32, workspace: &mut Workspace) -> &Selector {
        let index = index as usize;
        self.selectors[index]
            .get_or_init(|| self.place.selectors()[index].expand_selector(workspace))
    }

    fn none_of(&self, BitField { low, width }: BitField, workspace: &mut Workspace) -> &Selector {
        self.none_of[usize::from(low > 0)].get_or_init(|| {
            let mut any = self.selector(low, workspace).clone();
            (low + 1..low + width).for_each(|index| any.add(self.selector(index, workspace)));
            any.complement(workspace)
        })
    }
}

pub struct Selectors<'a>(Vec<Symbol<'a>>);

struct Branch {
    level: u32,
    index: usize,
    no: usize,
    yes: usize,
}

impl<'a> Selectors<'a> {
    pub fn new(symbols: &[Place<'a>]) -> Self {
        let symbol = |&place: &Place<'a>| {
            let selectors = place.selectors().iter().map(|_| OnceLock::new()).collect();
            Symbol { place, selectors, none_of: Default::default() }
        };
        Self(symbols.iter().map(symbol).collect())
    }

    fn choose(&self, test: Test, no: &Glwe, yes: &Glwe, workspace: &mut Workspace) -> Glwe {
        let selector = match test {
            Test::Selector { symbol, index } => self.0[symbol].selector(index, workspace),
            Test::NoneOf { symbol, selectors } => self.0[symbol].none_of(selectors, workspace),
            Test::Equal { first, second } => {
                return if_equal([&self.0[first], &self.0[second]], no, yes, workspace);
            }
        };
        let mut value = no.clone();
        value.select(selector, yes, workspace);
        value
    }
}

fn if_equal(symbols: [&Symbol; 2], no: &Glwe, yes: &Glwe, workspace: &mut Workspace) -> Glwe {
    let mut value = yes.clone();
    value.subtract(no);
    for index in 0..symbols[0].selectors.len() as u32 {
        let [first, second] = symbols.map(|symbol| symbol.selector(index, workspace));
        value.keep_if_equal(first, second, workspace);
    }
    value.add_shifted(no, 0);
    value
}

/// The branches, last level first, and how often each node is read.
fn order(network: &Network) -> (Vec<Branch>, Vec<u32>) {
    let (mut branches, mut uses) = (Vec::new(), vec![0; network.nodes.len()]);
    network.roots.iter().for_each(|&root| uses[root as usize] += 1);
    for (index, node) in network.nodes.iter().enumerate() {
        if let Some((level, [no, yes])) = node.parts() {
            uses[no as usize] += 1;
            uses[yes as usize] += 1;
            branches.push(Branch { level, index, no: no as usize, yes: yes as usize });
        }
    }
    branches.sort_by_key(|branch| Reverse(branch.level));
    (branches, uses)
}

impl Chooser for Selectors<'_> {
    fn evaluate(
        &self,
        network: &Network,
        leaf: &dyn Fn(i64) -> Vec<u32>,
        give: &mut dyn FnMut(usize, &Glwe),
    ) {
        let (branches, mut uses) = order(network);
        let start = |node: &Node| {
            if let Node::Leaf(value) = *node { Some(Glwe::clear(&leaf(value))) } else { None }
        };
        let mut values: Vec<Option<Glwe>> = network.nodes.iter().map(start).collect();
        let levels = branches.chunk_by(|first, second| first.level == second.level);
        for burst in levels.flat_map(|level| level.chunks(BURST)) {
            let test = network.tests[burst[0].level as usize];
            let compute = |branch: &Branch| {
                let [no, yes] =
                    [branch.no, branch.yes].map(|child| values[child].as_ref().expect(READY));
                match network.nodes[branch.index] {
                    Node::Turn { by, .. } => no.rotated_down(by as usize),
                    _ => {
                        WORKSPACE.with_borrow_mut(|workspace| self.choose(test, no, yes, workspace))
                    }
                }
            };
            // A few CMux are not worth handing to another thread.
            let least = if matches!(test, Test::Equal { .. }) { 1 } else { 8 };
            let computed: Vec<Glwe> = burst.par_iter().with_min_len(least).map(compute).collect();
            for (branch, value) in burst.iter().zip(computed) {
                values[branch.index] = Some(value);
                for child in [branch.no, branch.yes] {
                    uses[child] -= 1;
                    values[child].take_if(|_| uses[child] == 0);
                }
            }
        }
        for (index, &root) in network.roots.iter().enumerate() {
            give(index, values[root as usize].as_ref().expect(READY));
        }
    }
}
