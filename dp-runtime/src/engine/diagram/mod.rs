//! Decision diagrams: with one string clear, the result is a function of the other's bits alone.
//!
//! The function is built in the clear, as a reduced ordered diagram, and evaluated from the leaves
//! up with one CMux a node. There is no bootstrap, and noise grows only along one path. Running
//! automata on GGSW bits goes back to the TFHE papers of Chillotti, Gama, Georgieva and
//! Izabachène, and to HomFA by Banno and others.

mod automaton;
mod forest;

use super::Job;
use super::operand::{Operand, Symbol};
use crate::crypto::kernel::Workspace;
use crate::crypto::{Glwe, SMALL, Selector};
use crate::encoding::Form;
use crate::store::{Padding, Store};
use automaton::Automaton;
use dp_plan::noise;
use forest::Forest;
use rayon::prelude::*;

/// A bootstrap is `SMALL` CMux. A diagram must cost half as many as the grid, as one diagram
/// keeps only one thread busy.
const NODES_A_BOOTSTRAP: u64 = SMALL as u64 / 2;
/// The bootstraps that a cell of wide integers costs, roughly.
const WIDE_CELL: u64 = 32;
/// Bounds the memory of one entry's evaluation, with `automaton::MAX_STATES`.
const MAX_NODES: u64 = 1 << 18;
/// A forest with more nodes than this is evaluated before it grows further.
const FOREST: usize = 1 << 15;
/// The expanded selectors of a query take at most 512 MB.
const MAX_SELECTORS: usize = 1 << 13;

/// An encrypted string, ready to meet clear ones.
pub struct Query<'a> {
    store: &'a Store,
    /// Whether it is the recurrence's second string.
    pub transposed: bool,
    length: usize,
    /// Each symbol's bits, highest first: expanded, or in the simulator clear.
    selectors: Vec<Selector>,
    clear_bits: Vec<bool>,
}

/// A clear string, and the cells that the grid would take for it.
pub struct Entry<'e> {
    pub codes: &'e [u32],
    pub cells: u64,
}

impl<'a> Query<'a> {
    /// Why this string cannot drive a diagram, if it cannot.
    pub fn obstacle(operand: &Operand) -> Option<&'static str> {
        match operand {
            Operand::Stored { store, .. } if store.form != Form::Selectors => {
                Some("a diagram needs selectors")
            }
            Operand::Stored { store, length, .. } if store.padding != Padding::End => {
                (length * store.alphabet.bits() as usize > MAX_SELECTORS)
                    .then_some("the encrypted string is too long for a diagram")
            }
            _ => Some("a diagram needs an encrypted string"),
        }
    }

    pub fn new(operand: &Operand<'a>, transposed: bool) -> Option<Self> {
        let &Operand::Stored { store, length, .. } = operand else { return None };
        let bits = store.alphabet.bits() as usize;
        let places: Vec<(usize, usize)> = (1..=length)
            .filter_map(|position| {
                if let Symbol::Stored(_, at) = operand.symbol(position) { Some(at) } else { None }
            })
            .flat_map(|at| (0..bits).rev().map(move |bit| (at, bit)))
            .collect();
        let clear_bits = places
            .iter()
            .filter_map(|&(at, bit)| Some(store.clear_code(at)? >> bit & 1 == 1))
            .collect();
        let seeded = places.par_iter().filter_map(|&(at, bit)| store.seeded.get(at * bits + bit));
        let selectors = seeded
            .map_init(Workspace::new, |workspace, seeded| seeded.expand_selector(workspace))
            .collect();
        Some(Self { store, transposed, length, selectors, clear_bits })
    }

    /// A bound on the variance of a diagram's value, on the torus: one CMux for each bit.
    pub fn variance(&self) -> f64 {
        (self.length as f64 * f64::from(self.store.alphabet.bits())).max(1.0) * noise::CMUX
    }

    /// Gives `sink` the encrypted `leaf(result)`, in coefficient 0, of each entry for which a
    /// diagram is cheaper than the grid. Returns what it gave back, and `None` for the others.
    pub fn evaluate<T: Send>(
        &self,
        job: &mut Job,
        entries: &[Entry],
        share: f64,
        leaf: &(dyn Fn(i64) -> u32 + Sync),
        sink: &(dyn Fn(usize, &Glwe) -> T + Sync),
    ) -> Vec<Option<T>> {
        let (plan, meter) = (job.plan, job.meter);
        let automaton = Automaton::new(plan, self, job.options.cutoff);
        let per_cell = plan.cell().map_or(WIDE_CELL, |cell| cell.lookups.len().max(1) as u64);

        // Where the grid would refuse the padding, a diagram is worth any cost.
        let is_only_way = self.store.padding != Padding::None && !plan.grid_takes_padding();

        // Entries that end alike share the nodes nearest the leaves.
        let mut order: Vec<usize> = (0..entries.len()).collect();
        order.sort_by(|&x, &y| entries[x].codes.iter().rev().cmp(entries[y].codes.iter().rev()));
        let group = entries.len().div_ceil(8 * rayon::current_num_threads()).clamp(1, 128);

        let run_group = |workspace: &mut Workspace, group: &[usize]| {
            let (mut outputs, mut nodes) = (Vec::new(), 0);
            let mut rest = group;
            while !rest.is_empty() {
                let (mut forest, mut roots) = (Forest::new(&self.store.alphabet), Vec::new());
                while !rest.is_empty() && forest.len() < FOREST {
                    let entry = &entries[rest[0]];
                    let copies;
                    (copies, rest) = rest.split_at(
                        rest.iter().take_while(|&&own| entries[own].codes == entry.codes).count(),
                    );
                    let grid = entry.cells * per_cell * NODES_A_BOOTSTRAP;
                    let most = if is_only_way { MAX_NODES } else { grid.min(MAX_NODES) };
                    if let Some(root) = automaton.build(entry.codes, most as usize, &mut forest) {
                        roots.extend(copies.iter().map(|&index| (root, index)));
                    }
                }
                let mut give = |index: usize, glwe: &Glwe| outputs.push((index, sink(index, glwe)));
                nodes += match self.clear_bits.is_empty() {
                    true => forest.evaluate(&roots, &self.selectors, leaf, workspace, &mut give),
                    false => forest.simulate(&roots, &self.clear_bits, leaf, &mut give),
                };
                meter.advance(share * roots.len() as f64 / entries.len() as f64);
            }
            (outputs, nodes)
        };
        let groups: Vec<_> =
            order.par_chunks(group).with_max_len(1).map_init(Workspace::new, run_group).collect();

        let mut results: Vec<Option<T>> = entries.iter().map(|_| None).collect();
        for (outputs, nodes) in groups {
            job.circuit.stats.nodes += nodes;
            outputs.into_iter().for_each(|(index, output)| results[index] = Some(output));
        }
        results
    }
}
