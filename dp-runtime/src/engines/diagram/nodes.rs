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
                Node::Leaf(_) => node,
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
