//! Finds the states that the automaton of one clear string reaches, and makes a diagram of them.

use super::forest::{Exception, Forest, Tree};
use super::leaves::Leaf;
use super::lines::{BEST, Clear, HISTORY, Lines, READ, Scratch};
use super::weights::normalise;
use crate::data::alphabet::{PADDING, UNKNOWN};
use crate::data::store::Padding;
use crate::engines::engine::Cost;
use dp_plan::Reach;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// The states at one position. Each may hold a few ciphertexts of 16 KB while it is evaluated.
const MAX_STATES: usize = 1 << 12;
/// The words in the states at one position.
const MAX_WORDS: usize = 1 << 22;
/// Building may look at this many cells for each CMux allowed: about a fifth of their cost.
const CELLS_A_CMUX: u64 = 100;
/// Any encrypted symbol that the clear string does not hold.
const OTHER: u32 = UNKNOWN - 1;

type States = IndexSet<Vec<i64>, FxBuildHasher>;

/// The next states, and where the edges from one position's states lead.
#[derive(Default)]
struct Layer {
    found: States,
    /// In a weighted automaton, each next state with each weight that an edge has on the way there.
    /// Else targets are the states themselves.
    weighted: IndexSet<(usize, i64), FxBuildHasher>,
    transitions: Vec<Transitions>,
}

/// The target of each symbol that a state singles out, and of any other.
struct Transitions {
    exceptions: Vec<Exception>,
    default: usize,
}

fn number(states: &mut States, state: &[i64]) -> usize {
    states.get_index_of(state).unwrap_or_else(|| states.insert_full(state.to_vec()).0)
}

impl Lines<'_> {
    /// Adds the diagram for one clear string, unless it is far larger than `most` allows.
    pub fn build(&self, clear: Clear, most: Cost, forest: &mut Forest) -> Option<Tree> {
        let (layers, last_states) = self.explore(clear, most)?;
        let leaf = |state: &Vec<i64>| {
            let result = self.result(state, clear.codes);
            let column = self.column(state, clear.codes, result);
            let code = || Leaf::code(self.resolution, result, clear.mirrored, column);
            self.lowest.map_or_else(code, |lowest| result - lowest)
        };
        let results: Vec<i64> = last_states.iter().map(leaf).collect();
        Some(plant(layers, results, self.lowest.is_some(), forest))
    }

    /// Each position's transitions, and the states after the last.
    fn explore(&self, clear: Clear, most: Cost) -> Option<(Vec<Layer>, States)> {
        let values = vec![0; self.plan.program.ops.len()];
        let mut scratch = Scratch {
            clear: clear.codes,
            relation: clear.relation,
            next: Vec::new(),
            values,
            consulted: Vec::new(),
            cells_seen: 0,
        };
        let (mut states, mut layers, mut edges) =
            (States::from_iter([self.start(clear)]), Vec::new(), 0);
        for remaining in (0..self.stretch.length).rev() {
            let mut layer = Layer::default();
            for state in &states {
                let transitions = self.transitions(state, remaining, &mut layer, &mut scratch);
                edges += 1 + transitions.exceptions.len() as u64;
                layer.transitions.push(transitions);
                let is_wide =
                    layer.found.len() > MAX_STATES || layer.found.len() * state.len() > MAX_WORDS;
                if is_wide || edges > 16 * most || scratch.cells_seen > most * CELLS_A_CMUX {
                    return None;
                }
            }
            states = std::mem::take(&mut layer.found);
            layers.push(layer);
        }
        Some((layers, states))
    }

    fn transitions(
        &self,
        state: &[i64],
        remaining: usize,
        layer: &mut Layer,
        scratch: &mut Scratch,
    ) -> Transitions {
        let has_ended = (state[READ] as usize) + remaining + 1 < self.stretch.length;
        if self.ends_in_padding() && has_ended {
            return Transitions {
                exceptions: Vec::new(),
                default: number(&mut layer.found, state),
            };
        }
        self.step(state, self.codes.as_ref().map_or(OTHER, |codes| codes[0]), remaining, scratch);
        let default = self.target(&mut scratch.next, layer);
        // With no memory of symbols, one that no live cell looks at acts like any other.
        let mut singled = match &self.codes {
            Some(codes) => codes[1..].to_vec(),
            None if self.history > 0 => scratch.clear.to_vec(),
            None => scratch.consulted.clone(),
        };
        singled.sort_unstable();
        singled.dedup();
        if let Some(relation) = scratch.relation {
            singled = self.related(relation, &singled);
        }
        let mut exceptions = Vec::new();
        if self.stretch.store.padding == Padding::Front && (self.reversed || state[READ] == 0) {
            exceptions.push(Exception { code: PADDING, target: number(&mut layer.found, state) });
        }
        for code in singled.into_iter().filter(|&code| code != UNKNOWN) {
            self.step(state, code, remaining, scratch);
            exceptions.push(Exception { code, target: self.target(&mut scratch.next, layer) });
        }
        Transitions { exceptions, default }
    }

    fn target(&self, state: &mut [i64], layer: &mut Layer) -> usize {
        if self.lowest.is_none() {
            return number(&mut layer.found, state);
        }
        let (head, lines) = state.split_at_mut(HISTORY + self.history);
        let best = Some(&mut head[BEST]).filter(|_| self.plan.program.reach != Reach::Corner);
        let weight = normalise(lines.iter_mut().chain(best));
        layer.weighted.insert_full((number(&mut layer.found, state), weight)).0
    }
}

/// The diagram of an automaton whose last states have these results.
fn plant(layers: Vec<Layer>, results: Vec<i64>, is_weighted: bool, forest: &mut Forest) -> Tree {
    let mut trees: Vec<Tree> =
        results.iter().map(|&result| forest.leaf(if is_weighted { 0 } else { result })).collect();
    // A weighted automaton's results join the weights of the last edges.
    let mut due = if is_weighted { results } else { Vec::new() };
    for (position, layer) in layers.into_iter().enumerate().rev() {
        if is_weighted {
            let due = std::mem::take(&mut due);
            let raise = |&(state, weight): &(usize, i64)| {
                forest.raise(position, weight + due.get(state).unwrap_or(&0), trees[state])
            };
            trees = layer.weighted.iter().map(raise).collect();
        }
        let choose = |Transitions { mut exceptions, default }| {
            exceptions.iter_mut().for_each(|exception| exception.target = trees[exception.target]);
            forest.choose(position, exceptions, trees[default])
        };
        trees = layer.transitions.into_iter().map(choose).collect();
    }
    trees[0]
}
