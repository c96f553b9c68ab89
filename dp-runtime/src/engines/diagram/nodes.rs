//! The nodes of a network while it grows: each exists once, and has its cost and noise.

use crate::backend::network::{Network, Node, Ref, Test};
use crate::crypto::N;
use crate::engines::engine::Cost;
use dp_plan::noise::{CMUX, cmux_by_sum};
use rustc_hash::FxHashMap;

pub struct Nodes {
    tests: Vec<Test>,
    /// The selectors of one symbol.
    selectors: u32,
    nodes: Vec<Node>,
    /// For each node, the variance along its noisiest path, on the torus.
    variances: Vec<f64>,
    unique: FxHashMap<Node, Ref>,
    /// Of all nodes so far.
    pub cost: Cost,
}

/// The products that a test takes.
pub fn cost_of(test: Test, selectors: u32) -> Cost {
    if matches!(test, Test::Equal { .. }) { 2 * Cost::from(selectors) } else { 1 }
}

/// The variance that a test adds.
pub fn variance_of(test: Test, selectors: u32) -> f64 {
    match test {
        Test::NoneOf { selectors, .. } => cmux_by_sum(selectors.width),
        _ => cost_of(test, selectors) as f64 * CMUX,
    }
}

impl Nodes {
    pub fn new(tests: Vec<Test>, selectors: u32) -> Self {
        Self {
            tests,
            selectors,
            nodes: Vec::new(),
            variances: Vec::new(),
            unique: FxHashMap::default(),
            cost: 0,
        }
    }

    /// The same levels, with no nodes yet.
    pub fn blank(&self) -> Self {
        Self::new(self.tests.clone(), self.selectors)
    }

    /// The cost with that of sums and turns, each of which takes about an eighth of a CMux.
    pub fn full_cost(&self) -> Cost {
        let is_linear = |node: &&Node| matches!(node, Node::Sum { .. } | Node::Turn { .. });
        self.cost + self.nodes.iter().filter(is_linear).count() as Cost / 8
    }

    /// Adds a level after all others.
    pub fn add_level(&mut self, test: Test) -> u32 {
        self.tests.push(test);
        self.tests.len() as u32 - 1
    }

    fn intern(&mut self, node: Node, cost: Cost, variance: f64) -> Ref {
        *self.unique.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.variances.push(variance);
            self.cost += cost;
            (self.nodes.len() - 1) as Ref
        })
    }

    pub fn leaf(&mut self, value: i64) -> Ref {
        self.intern(Node::Leaf(value), 0, 0.0)
    }

    pub fn zero(&mut self) -> Ref {
        self.intern(Node::Zero, 0, 0.0)
    }

    /// Its terms' noise may cancel, so its variance is left for the caller to bound.
    pub fn sum(&mut self, level: u32, terms: &[(i32, Ref)]) -> Ref {
        let start = terms.iter().position(|term| term.0 == 1);
        let mut first = start.map_or_else(|| self.zero(), |index| terms[index].1);
        for (index, &(weight, second)) in terms.iter().enumerate() {
            if Some(index) != start {
                first = self.intern(Node::Sum { level, first, weight, second }, 0, 0.0);
            }
        }
        first
    }

    pub fn branch(&mut self, level: u32, no: Ref, yes: Ref) -> Ref {
        if no == yes {
            return no;
        }
        let test = self.tests[level as usize];
        let variance =
            variance_of(test, self.selectors) + self.variance(no).max(self.variance(yes));
        self.intern(Node::Branch { level, no, yes }, cost_of(test, self.selectors), variance)
    }

    /// The child, rotated so that its list of outputs starts `by` totals later.
    pub fn turn(&mut self, level: u32, by: i64, child: Ref) -> Ref {
        let by = by.rem_euclid(2 * N as i64) as u32;
        self.intern(Node::Turn { level, by, child }, 0, self.variance(child))
    }

    pub fn variance(&self, node: Ref) -> f64 {
        self.variances[node as usize]
    }

    /// The network of these roots, and its cost.
    pub fn finish(self, roots: &[Ref]) -> (Network, Cost) {
        let mut is_needed = vec![false; self.nodes.len()];
        roots.iter().for_each(|&root| is_needed[root as usize] = true);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let (true, Some((_, [no, yes]))) = (is_needed[index], node.parts()) {
                is_needed[no as usize] = true;
                is_needed[yes as usize] = true;
            }
        }
        let (mut nodes, mut renamed, mut cost) = (Vec::new(), vec![0; self.nodes.len()], 0);
        for (index, &node) in self.nodes.iter().enumerate().filter(|(index, _)| is_needed[*index]) {
            renamed[index] = nodes.len() as Ref;
            nodes.push(match node {
                Node::Leaf(_) | Node::Zero => node,
                Node::Sum { level, first, weight, second } => {
                    let [first, second] = [first, second].map(|child| renamed[child as usize]);
                    Node::Sum { level, first, weight, second }
                }
                Node::Turn { level, by, child } => {
                    Node::Turn { level, by, child: renamed[child as usize] }
                }
                Node::Branch { level, no, yes } => {
                    cost += cost_of(self.tests[level as usize], self.selectors);
                    Node::Branch { level, no: renamed[no as usize], yes: renamed[yes as usize] }
                }
            });
        }
        let roots = roots.iter().map(|&root| renamed[root as usize]).collect();
        (Network { tests: self.tests, nodes, roots }, cost)
    }
}
