//! Turns choices by symbol into tests of selectors.

use super::forest::{Choice, Exception, Forest, Tree};
use super::nodes::{Nodes, variance_of};
use crate::backend::network::{Ref, Test};
use crate::data::spelling::{Spelled, Spelling};
use crate::data::store::Stretch;

/// A symbol's levels, in order: its groups and none of them; its slots and none of them; a rare
/// symbol's bits, highest first; and one for turns and sums, whose test is not asked. A plain spelling has
/// only bits.
fn tests(spelling: &Spelling, symbol: usize) -> impl Iterator<Item = Test> {
    let selector = move |index| Test::Selector { symbol, index };
    let one_hot = [spelling.group_selectors(), spelling.slot_selectors()].into_iter().flat_map(
        move |selectors| {
            (selectors.low..selectors.low + selectors.width)
                .map(selector)
                .chain([Test::NoneOf { symbol, selectors }])
        },
    );
    one_hot.chain((0..spelling.width).rev().chain([0]).map(selector))
}

/// A bound on the variance that one symbol adds to any path, on the torus.
pub fn variance_a_symbol(spelling: &Spelling) -> f64 {
    // A path takes slots or bits, and the slots' tests are the noisier.
    let (groups, width) = (spelling.groups as usize + 1, spelling.width as usize);
    let (skipped, taken) =
        if spelling.groups == 0 { (groups + width + 1, width) } else { (0, groups + width + 1) };
    tests(spelling, 0)
        .skip(skipped)
        .take(taken)
        .map(|test| variance_of(test, spelling.selectors()))
        .sum()
}

pub struct Speller<'a> {
    pub nodes: Nodes,
    spelling: &'a Spelling,
    /// The bits of the rare symbols that can occur, in order, if not all can.
    rare_words: Option<Vec<u32>>,
    /// The node of each tree that has one.
    done: Vec<Option<Ref>>,
}

impl<'a> Speller<'a> {
    pub fn new(stretch: Stretch<'a>) -> Self {
        let spelling = &stretch.store.spelling;
        let rare =
            |code| if let Spelled::Rare(word) = spelling.place(code) { Some(word) } else { None };
        let rare_words = stretch
            .store
            .alphabet
            .sparse_codes()
            .map(|codes| codes.into_iter().filter_map(rare).collect());
        let tests = (0..stretch.length).flat_map(|symbol| tests(spelling, symbol)).collect();
        Self {
            nodes: Nodes::new(tests, spelling.selectors()),
            spelling,
            rare_words,
            done: Vec::new(),
        }
    }

    /// One for the same string, with no nodes yet.
    pub fn blank(&self) -> Self {
        let (nodes, rare_words) = (self.nodes.blank(), self.rare_words.clone());
        Self { nodes, spelling: self.spelling, rare_words, done: Vec::new() }
    }

    /// The node for a tree. Children go first, from a stack, as a diagram can be very deep.
    pub fn spell(&mut self, forest: &Forest, root: Tree) -> Ref {
        self.done.resize(forest.len(), None);
        let mut waiting = vec![root];
        while let Some(&tree) = waiting.last() {
            let before = waiting.len();
            waiting.extend(forest.get(tree).children().filter(|&own| self.done[own].is_none()));
            if waiting.len() == before {
                self.done[tree] =
                    self.done[tree].or_else(|| Some(self.spell_one(forest.get(tree))));
                waiting.pop();
            }
        }
        self.node_of(root)
    }

    fn first_level(&self, position: usize) -> u32 {
        position as u32 * (self.spelling.groups + 2 * self.spelling.width + 3)
    }

    fn node_of(&self, tree: Tree) -> Ref {
        self.done[tree].expect("children are spelled before their parents")
    }

    /// The level for what is done to a symbol's choices before any of its tests.
    fn last_level(&self, position: usize) -> u32 {
        self.first_level(position + 1) - 1
    }

    fn spell_one(&mut self, choice: &Choice) -> Ref {
        match choice {
            Choice::Leaf(value) => self.nodes.leaf(*value),
            &Choice::Raised { position, by, tree } => {
                self.nodes.turn(self.last_level(position), by, self.node_of(tree))
            }
            Choice::Symbol { position, exceptions, default } => {
                let place =
                    |own: &Exception| (self.spelling.place(own.code), self.node_of(own.target));
                self.choose(
                    *position,
                    exceptions.iter().map(place).collect(),
                    self.node_of(*default),
                )
            }
        }
    }

    /// The node that is this sum if a symbol has this code and else 0, and the variance that it adds.
    pub fn keep(&mut self, position: usize, code: u32, terms: &[(i32, Ref)]) -> (Ref, f64) {
        let (sum, zero) = (self.nodes.sum(self.last_level(position), terms), self.nodes.zero());
        let kept = self.choose(position, vec![(self.spelling.place(code), sum)], zero);
        (kept, self.nodes.variance(kept) - self.nodes.variance(sum))
    }

    fn choose(&mut self, position: usize, mut placed: Vec<(Spelled, Ref)>, default: Ref) -> Ref {
        let Spelling { groups, width, .. } = *self.spelling;
        let first_group = self.first_level(position);
        let (first_slot, first_bit) = (first_group + groups + 1, first_group + groups + width + 2);
        placed.sort_unstable();

        // At most one group and one slot is set, so each exception takes one test in a chain.
        let (mut in_groups, mut rare) = (vec![default; groups as usize], Vec::new());
        for &(place, target) in placed.iter().rev() {
            match place {
                Spelled::Frequent { group, slot } => {
                    let chain = &mut in_groups[group as usize];
                    *chain = self.nodes.branch(first_slot + slot, *chain, target);
                }
                Spelled::Rare(word) => rare.insert(0, (word, target)),
            }
        }
        let if_rare = self.by_bits(first_bit, 0, width, &rare, default);
        if groups == 0 {
            return if_rare;
        }
        let mut chain = self.nodes.branch(first_group + groups, default, if_rare);
        for (group, in_group) in
            in_groups.into_iter().enumerate().rev().filter(|&(_, node)| node != default)
        {
            chain = self.nodes.branch(first_group + group as u32, chain, in_group);
        }
        chain
    }

    /// Chooses among the `2^width` words from `start` on, with `level` the first still untested.
    fn by_bits(
        &mut self,
        level: u32,
        start: u64,
        width: u32,
        exceptions: &[(u32, Ref)],
        default: Ref,
    ) -> Ref {
        match exceptions {
            [] => return default,
            [(_, only)] if self.count(start, width) == 1 => return *only,
            _ => {}
        }
        let middle = start + (1 << (width - 1));
        let (low, high) =
            exceptions.split_at(exceptions.partition_point(|&(word, _)| u64::from(word) < middle));
        let no = self.by_bits(level + 1, start, width - 1, low, default);
        let yes = self.by_bits(level + 1, middle, width - 1, high, default);
        // A half that holds no word is never taken, so the bit needs no test.
        match (self.count(start, width - 1), self.count(middle, width - 1)) {
            (_, 0) => no,
            (0, _) => yes,
            _ => self.nodes.branch(level, no, yes),
        }
    }

    fn count(&self, start: u64, width: u32) -> u64 {
        let Some(words) = &self.rare_words else { return 1 << width };
        let below = |end: u64| words.partition_point(|&word| u64::from(word) < end) as u64;
        below(start + (1 << width)) - below(start)
    }
}
