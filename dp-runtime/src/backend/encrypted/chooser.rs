//! Evaluates networks from the leaves up, with one CMux for each test of a selector.
//!
//! It goes symbol by symbol, and through each symbol's nodes in blocks, level by level. So a
//! selector stays in the cache while it is used, and a block's values until they are read. A value
//! is kept only until its last reader, and its memory then serves the next.

use crate::backend::interface::{Chooser, Give, Phases};
use crate::backend::network::{Network, Node, Test};
use crate::crypto::kernel::Workspace;
use crate::crypto::{Glwe, Selector, SparseGlwe};
use crate::data::encoding::BitField;
use crate::data::store::Place;
use rayon::prelude::*;
use std::cell::RefCell;
use std::cmp::Reverse;
use std::sync::OnceLock;

/// The nodes of one symbol that go through its levels together.
const BLOCK: usize = 256;
/// The nodes computed at once.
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

/// A node that is not a leaf.
struct Step {
    level: u32,
    index: usize,
    children: [usize; 2],
}

impl<'a> Selectors<'a> {
    pub fn new(symbols: &[Place<'a>]) -> Self {
        let symbol = |&place: &Place<'a>| {
            let selectors = place.selectors().iter().map(|_| OnceLock::new()).collect();
            Symbol { place, selectors, none_of: Default::default() }
        };
        Self(symbols.iter().map(symbol).collect())
    }

    /// Overwrites `value` with one of two choices. `next` has those of the node after it.
    fn choose<const SPACING: usize>(
        &self,
        test: Test,
        value: &mut Glwe<SPACING>,
        [no, yes]: [&Glwe<SPACING>; 2],
        next: [&Glwe<SPACING>; 2],
    ) {
        WORKSPACE.with_borrow_mut(|workspace| {
            let selector = match test {
                Test::Selector { symbol, index } => self.0[symbol].selector(index, workspace),
                Test::NoneOf { symbol, selectors } => self.0[symbol].none_of(selectors, workspace),
                Test::Equal { first, second } => {
                    return if_equal(
                        [&self.0[first], &self.0[second]],
                        value,
                        [no, yes],
                        workspace,
                    );
                }
            };
            value.clone_from(no);
            value.select_before(selector, yes, next, workspace);
        });
    }

    /// Overwrites `outputs` with the values of steps on one level, none of which reads another.
    fn compute<const SPACING: usize>(
        &self,
        network: &Network,
        steps: &[Step],
        values: &Values<SPACING>,
        outputs: &mut [Glwe<SPACING>],
    ) {
        let test = network.tests[steps[0].level as usize];
        let compute = |(place, value): (usize, &mut Glwe<SPACING>)| {
            let children = values.children(&steps[place]);
            if let Node::Turn { by, .. } = network.nodes[steps[place].index] {
                *value = children[0].rotated_down(by as usize);
            } else {
                let next = steps.get(place + 1).map_or(children, |next| values.children(next));
                self.choose(test, value, children, next);
            }
        };
        // A few CMux are not worth handing to another thread.
        let least = if matches!(test, Test::Equal { .. }) { 1 } else { 8 };
        outputs.par_iter_mut().enumerate().with_min_len(least).for_each(compute);
    }

    fn evaluate<const SPACING: usize>(
        &self,
        network: &Network,
        leaf: Phases,
        give: Give<Glwe<SPACING>>,
    ) {
        let steps = order(network);
        let mut values = Values::of_leaves(network, &steps, leaf);
        // Only a sum can read its own level, so each goes alone.
        let is_sum = |step: &Step| matches!(network.nodes[step.index], Node::Sum { .. });
        let levels = steps.chunk_by(|first, second| {
            first.level == second.level && !is_sum(first) && !is_sum(second)
        });
        for burst in levels.flat_map(|level| level.chunks(BURST)) {
            if let Node::Sum { weight, .. } = network.nodes[burst[0].index] {
                values.sum(&burst[0], weight);
                continue;
            }
            let mut outputs: Vec<_> = burst.iter().map(|_| values.buffer()).collect();
            self.compute(network, burst, &values, &mut outputs);
            burst.iter().zip(outputs).for_each(|(step, value)| values.put(step, value));
        }
        for (index, &root) in network.roots.iter().enumerate() {
            give(index, values.get(root as usize));
        }
    }
}

impl Chooser for Selectors<'_> {
    fn pick(&self, network: &Network, leaf: Phases, give: Give<Glwe>) {
        self.evaluate(network, leaf, give);
    }

    fn pick_sparse(&self, network: &Network, leaf: Phases, give: Give<SparseGlwe>) {
        self.evaluate(network, leaf, give);
    }
}

fn if_equal<const SPACING: usize>(
    symbols: [&Symbol; 2],
    value: &mut Glwe<SPACING>,
    [no, yes]: [&Glwe<SPACING>; 2],
    workspace: &mut Workspace,
) {
    value.clone_from(yes);
    value.subtract(no);
    for index in 0..symbols[0].selectors.len() as u32 {
        let [first, second] = symbols.map(|symbol| symbol.selector(index, workspace));
        value.keep_if_equal(first, second, workspace);
    }
    value.add_scaled(1, no);
}

/// The steps, each after its children. Within a level they keep the order of the nodes.
fn order(network: &Network) -> Vec<Step> {
    let step = |(index, node): (usize, &Node)| {
        let (level, children) = node.parts()?;
        Some(Step { level, index, children: children.map(|child| child as usize) })
    };
    let symbol = |step: &Step| match network.tests[step.level as usize] {
        Test::Selector { symbol, .. } | Test::NoneOf { symbol, .. } => symbol,
        Test::Equal { .. } => step.level as usize,
    };
    let mut steps: Vec<Step> = network.nodes.iter().enumerate().filter_map(step).collect();
    steps.sort_by_key(|step| Reverse(symbol(step)));
    for alike in steps.chunk_by_mut(|first, second| symbol(first) == symbol(second)) {
        alike.chunks_mut(BLOCK).for_each(|block| block.sort_by_key(|step| Reverse(step.level)));
    }
    steps
}

/// The values that are still to be read.
struct Values<const SPACING: usize> {
    of_nodes: Vec<Option<Glwe<SPACING>>>,
    readers_left: Vec<u32>,
    /// Memory to use again, the most recently read last.
    spare: Vec<Glwe<SPACING>>,
}

impl<const SPACING: usize> Values<SPACING> {
    fn of_leaves(network: &Network, steps: &[Step], leaf: Phases) -> Self {
        let mut readers_left = vec![0; network.nodes.len()];
        let roots = network.roots.iter().map(|&root| root as usize);
        steps
            .iter()
            .flat_map(|step| step.children)
            .chain(roots)
            .for_each(|node| readers_left[node] += 1);
        let start = |node: &Node| match *node {
            Node::Leaf(value) => Some(Glwe::clear(&leaf(value))),
            Node::Zero => Some(Glwe::clear(&[])),
            _ => None,
        };
        Self {
            of_nodes: network.nodes.iter().map(start).collect(),
            readers_left,
            spare: Vec::new(),
        }
    }

    fn get(&self, node: usize) -> &Glwe<SPACING> {
        self.of_nodes[node].as_ref().expect(READY)
    }

    fn children(&self, step: &Step) -> [&Glwe<SPACING>; 2] {
        step.children.map(|child| self.get(child))
    }

    fn buffer(&mut self) -> Glwe<SPACING> {
        self.spare.pop().unwrap_or_else(|| Glwe::clear(&[]))
    }

    /// In the memory of the first child, if nothing else reads that.
    fn sum(&mut self, step: &Step, weight: i32) {
        let [first, second] = step.children;
        let own = self.of_nodes[first].take_if(|_| self.readers_left[first] == 1);
        let mut value = own.unwrap_or_else(|| {
            let mut copy = self.buffer();
            copy.clone_from(self.get(first));
            copy
        });
        value.add_scaled(weight, self.get(second));
        self.put(step, value);
    }

    fn put(&mut self, step: &Step, value: Glwe<SPACING>) {
        self.of_nodes[step.index] = Some(value);
        for child in step.children {
            self.readers_left[child] -= 1;
            self.spare.extend(self.of_nodes[child].take_if(|_| self.readers_left[child] == 0));
        }
    }
}
