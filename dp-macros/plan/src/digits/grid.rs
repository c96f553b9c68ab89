//! Runs a form cell by cell, and gathers the result.

use super::block::{Block, Layout, Machine, Stored};
use super::cell::{self, Situation};
use super::form::Form;
use crate::cell::Read;
use crate::program::{Extreme, INFINITY, Reach};
use crate::strings::{Input, Shape};
use std::collections::{BTreeMap, HashMap, VecDeque};

/// The most blocks that are remembered.
const MAX_BLOCKS: usize = 1 << 12;

type Outcome<M> = Result<Stored<<M as Machine>::Wire>, <M as Machine>::Error>;

/// Runs single cells of a form. Cells whose operands have the same layouts share one block.
pub struct Cells<'a> {
    form: &'a Form,
    inputs: &'a [Input],
    values: Vec<Vec<i64>>,
    reads: Vec<Read>,
    blocks: HashMap<Situation, Block>,
    choices: HashMap<([Layout; 2], bool), Block>,
}

impl<'a> Cells<'a> {
    /// For a form over these inputs.
    pub fn new(form: &'a Form, inputs: &'a [Input]) -> Self {
        let values = inputs.iter().map(Input::values).collect();
        Self {
            form,
            inputs,
            values,
            reads: cell::reads(form),
            blocks: HashMap::new(),
            choices: HashMap::new(),
        }
    }

    /// What a cell reads, in the order of its operands.
    pub fn reads(&self) -> &[Read] {
        &self.reads
    }

    /// What a read gives where no cell is computed: on a border, or else outside a band.
    pub fn absent<W>(&self, state: usize, i: usize, j: usize) -> Stored<W> {
        Stored::constant(if i > 0 && j > 0 {
            INFINITY
        } else {
            self.form.states[state].start.at(i, j)
        })
    }

    /// The states of cell `(i, j)`. A tally is left out unless the cell `is_counted`.
    pub fn run<M: Machine>(
        &mut self,
        machine: &mut M,
        (i, j): (usize, usize),
        operands: &mut [Stored<M::Wire>],
        is_counted: bool,
    ) -> Result<Vec<Stored<M::Wire>>, M::Error> {
        let situation = Situation {
            operands: operands.iter().map(|operand| operand.layout).collect(),
            known: self.inputs.iter().map(|input| input.known_at(i, j)).collect(),
            is_counted,
        };
        if !self.blocks.contains_key(&situation) {
            if self.blocks.len() >= MAX_BLOCKS {
                self.blocks.clear();
            }
            let block = cell::build(self.form, &self.values, &situation);
            self.blocks.insert(situation.clone(), block.map_err(|_| machine.too_large())?);
        }
        self.blocks[&situation].run(machine, (i, j), operands)
    }

    /// The better of two candidates for the result.
    pub fn better<M: Machine>(
        &mut self,
        machine: &mut M,
        extreme: Extreme,
        pair: &mut [Stored<M::Wire>; 2],
    ) -> Outcome<M> {
        Ok(self.choice(extreme, pair, false).run(machine, (0, 0), pair)?.remove(0))
    }

    /// The better of two candidates, and then whether the second is strictly better.
    pub fn duel<M: Machine>(
        &mut self,
        machine: &mut M,
        extreme: Extreme,
        pair: &mut [Stored<M::Wire>; 2],
    ) -> Result<[Stored<M::Wire>; 2], M::Error> {
        let mut outputs = self.choice(extreme, pair, true).run(machine, (0, 0), pair)?;
        Ok([outputs.remove(0), outputs.remove(0)])
    }

    fn choice<W>(&mut self, extreme: Extreme, pair: &[Stored<W>; 2], tells: bool) -> &Block {
        if self.choices.len() >= MAX_BLOCKS {
            self.choices.clear();
        }
        let layouts = [pair[0].layout, pair[1].layout];
        let build = || cell::better(self.form.style, extreme, layouts, tells);
        self.choices.entry((layouts, tells)).or_insert_with(build)
    }
}

/// One run of a form on two strings.
pub struct Grid<'a, W> {
    cells: Cells<'a>,
    shape: Shape,
    reach: Reach,
    /// The last cell.
    corner: (usize, usize),
    /// The states of the cells that can still be read, by `i + j` and then `i`.
    frontier: BTreeMap<(usize, usize), Vec<Stored<W>>>,
    /// The best candidate on each diagonal so far. Diagonals do not wait for each other.
    candidates: BTreeMap<i64, Stored<W>>,
}

impl<'a, W: Clone> Grid<'a, W> {
    /// For strings of these lengths.
    pub fn new(cells: Cells<'a>, shape: Shape, reach: Reach, corner: (usize, usize)) -> Self {
        Self { cells, shape, reach, corner, frontier: BTreeMap::new(), candidates: BTreeMap::new() }
    }

    /// Computes a cell. Cells must come in the order of `i + j`.
    pub fn cell<M: Machine<Wire = W>>(
        &mut self,
        machine: &mut M,
        i: usize,
        j: usize,
    ) -> Result<(), M::Error> {
        let sources: Vec<_> = (self.cells.reads().iter())
            .map(|read| (read.state, i.saturating_sub(read.up), j.saturating_sub(read.left)))
            .collect();
        let mut operands = Vec::new();
        for &(state, i, j) in &sources {
            let computed = self.frontier.get(&(i + j, i)).and_then(|states| states.get(state));
            operands.push(computed.cloned().unwrap_or_else(|| self.cells.absent(state, i, j)));
        }
        let is_counted = self.leads_to_result(i, j);
        let mut states = self.cells.run(machine, (i, j), &mut operands, is_counted)?;
        for (&(state, i, j), operand) in sources.iter().zip(operands) {
            if let Some(own) =
                self.frontier.get_mut(&(i + j, i)).and_then(|states| states.get_mut(state))
            {
                *own = operand;
            }
        }

        if self.is_candidate(i, j) {
            let diagonal =
                if matches!(self.reach, Reach::Everywhere(_)) { j as i64 - i as i64 } else { 0 };
            self.offer(machine, diagonal, states.last_mut().expect("a form has a result"))?;
        }
        let depth = self.cells.reads().iter().map(|read| read.up + read.left).max().unwrap_or(0);
        while self.frontier.first_key_value().is_some_and(|(key, _)| key.0 + depth < i + j) {
            self.frontier.pop_first();
        }
        self.frontier.insert((i + j, i), states);
        Ok(())
    }

    /// The states of the cell that was computed last.
    pub fn states(&self, i: usize, j: usize) -> &[Stored<W>] {
        &self.frontier[&(i + j, i)]
    }

    fn is_candidate(&self, i: usize, j: usize) -> bool {
        match self.reach {
            _ if self.shape != Shape::Grid && i != j => false,
            Reach::Corner => (i, j) == self.corner,
            Reach::LastRow(_) => i == self.corner.0,
            Reach::Everywhere(_) => true,
        }
    }

    /// A tally of the corner runs along its diagonal, and one of the last row along that row.
    fn leads_to_result(&self, i: usize, j: usize) -> bool {
        let (m, n) = self.corner;
        self.is_candidate(i, j) || (self.reach == Reach::Corner && i + n == j + m)
    }

    fn offer<M: Machine<Wire = W>>(
        &mut self,
        machine: &mut M,
        diagonal: i64,
        value: &mut Stored<W>,
    ) -> Result<(), M::Error> {
        let best = match (self.candidates.remove(&diagonal), self.reach) {
            (Some(earlier), Reach::LastRow(extreme) | Reach::Everywhere(extreme)) => {
                let mut pair = [earlier, value.clone()];
                let best = self.cells.better(machine, extreme, &mut pair)?;
                [_, *value] = pair;
                best
            }
            _ => value.clone(),
        };
        self.candidates.insert(diagonal, best);
        Ok(())
    }

    /// The result, once every cell is computed.
    pub fn finish<M: Machine<Wire = W>>(mut self, machine: &mut M) -> Outcome<M> {
        let (m, n) = self.corner;
        let result = self.cells.form.states.len() - 1;
        // Borders are lines, so their ends hold their extremes.
        let ends = [(0, 0), (m.min(1), 0), (m, 0), (0, n.min(1)), (0, n)];
        let borders = ends.into_iter().filter(|&(i, j)| self.is_candidate(i, j));
        let borders = borders.map(|(i, j)| self.cells.form.states[result].start.at(i, j));
        let extreme = match self.reach {
            Reach::LastRow(extreme) | Reach::Everywhere(extreme) => extreme,
            Reach::Corner => Extreme::Min,
        };
        let border = borders.fold(extreme.worst(), |best, value| extreme.of(best, value));

        // A knockout, so that its rounds can run side by side.
        let mut waiting: VecDeque<_> = std::mem::take(&mut self.candidates).into_values().collect();
        if border != extreme.worst() || waiting.is_empty() {
            waiting.push_back(Stored::constant(border));
        }
        loop {
            let first = waiting.pop_front().expect("one candidate is always left");
            let Some(second) = waiting.pop_front() else { return Ok(first) };
            waiting.push_back(self.cells.better(machine, extreme, &mut [first, second])?);
        }
    }
}
