//! A plan's tables, cell by cell, with refreshes wherever the noise asks for them.

use super::total::{Collector, unless_padding};
use super::{questions, refresh};
use crate::base::error::Result;
use crate::circuit::{Purpose, Wire};
use crate::data::stats::CellNoise;
use crate::engines::execution::Execution;
use crate::engines::finding::Finding;
use crate::engines::geometry::Frontier;
use crate::engines::task::Case;
use crate::engines::trace::Choices;
use dp_plan::{Cell, Input, Kernel, Linear, Read, Scale, State};

pub fn run<'a>(
    execution: &mut Execution<'_, 'a>,
    cell: &'a Cell,
    kernel: Kernel,
    case: &Case<'a>,
    share: f64,
) -> Result<Finding> {
    let plan = execution.setting.plan;
    let switches = plan.questions.iter().map(|question| question.switch.clone());
    let mut choices = Choices::new(plan, case.survey.geometry, (cell.total.ring, kernel), switches);
    let mut collector = Collector::new(execution, &cell.total, case)?;
    let depth = cell.reads.iter().map(|read| read.up + read.left).max().unwrap_or(1);
    let mut grid = Grid { execution, cell, kernel, case, frontier: Frontier::new(depth) };

    for front in case.survey.geometry.wavefronts() {
        let mut cells = Vec::new();
        for (i, j) in front.cells() {
            let variables = grid.cell(i, j)?;
            let next =
                |state: &State| grid.form(&state.next, state.ring, &variables).within(state.range);
            cells.push(cell.states.iter().map(next).collect());
            if Collector::wants(&cell.total, case, i, j) {
                let term = grid.form(&cell.total.term, cell.total.ring, &variables);
                collector.add(grid.execution.circuit, term.within(cell.total.range))?;
            }
            if let Some(choices) = &mut choices {
                choices.asked.insert((i, j), grid.ask(i, j, &variables)?);
            }
            grid.execution.circuit.credit(share / case.survey.weight());
        }
        grid.frontier.push(&front, cells);
    }
    Ok(Finding { choices, ..collector.finish(execution, &cell.total, case)? })
}

struct Grid<'g, 'e, 'a> {
    execution: &'g mut Execution<'e, 'a>,
    cell: &'a Cell,
    kernel: Kernel,
    case: &'g Case<'a>,
    /// Each cell's states.
    frontier: Frontier<Vec<Wire>>,
}

impl Grid<'_, '_, '_> {
    /// The value of each variable in cell `(i, j)`.
    fn cell(&mut self, i: usize, j: usize) -> Result<Vec<Wire>> {
        let mut variables = Vec::with_capacity(self.cell.names.len());
        for (input, scale) in self.execution.setting.plan.inputs.iter().zip(&self.cell.inputs) {
            variables.push(self.input(input, *scale, i, j)?);
        }
        for read in &self.cell.reads {
            variables.push(self.read(read, i, j)?);
        }
        let refreshes = self.refresh(&mut variables, i, j)?;

        let mut noise =
            CellNoise { row: i, column: j, variance: 0.0, budget: f64::INFINITY, refreshes };
        for lookup in &self.cell.lookups {
            let key = self.form(&lookup.key, lookup.table.ring(), &variables);
            let circuit = &mut *self.execution.circuit;
            let (variance, budget) = (key.variance(), circuit.budget(key.ring));
            if variance / budget >= noise.variance / noise.budget {
                noise = CellNoise { variance, budget, ..noise };
            }
            variables.push(circuit.bootstrap(&key, &lookup.table, Purpose::Cell(self.kernel))?);
        }
        let stats = &mut self.execution.circuit.stats;
        stats.cells += 1;
        stats.trace.extend(self.execution.setting.options.trace.then_some(noise));
        Ok(variables)
    }

    /// The value of each of a path's questions in cell `(i, j)`.
    fn ask(&mut self, i: usize, j: usize, variables: &[Wire]) -> Result<Vec<Wire>> {
        let Self { execution, cell, kernel, case, .. } = self;
        let forms = execution.setting.plan.questions.iter().map(|question| &question.form);
        let ask = |form| questions::ask(execution, (cell, *kernel), case, (i, j), form, variables);
        forms.map(ask).collect()
    }

    /// An input with no scale is one that the cell does not use.
    fn input(&mut self, input: &Input, scale: Option<Scale>, i: usize, j: usize) -> Result<Wire> {
        let Execution { circuit, reader, .. } = &mut *self.execution;
        match scale {
            None => Ok(Wire::constant(0, self.cell.total.ring)),
            Some(scale) => reader.input(circuit, input, &self.case.pair, (i, j), scale),
        }
    }

    fn form(&mut self, form: &Linear, ring: u32, variables: &[Wire]) -> Wire {
        let term = |&(variable, weight): &(usize, i64)| {
            (refresh::weight(self.cell, variable, weight), &variables[variable])
        };
        let terms: Vec<_> = form.terms.iter().map(term).collect();
        self.execution.circuit.sum(ring, form.constant, &terms)
    }

    fn read(&mut self, read: &Read, i: usize, j: usize) -> Result<Wire> {
        let (state, pair) = (&self.cell.states[read.state], &self.case.pair);
        let (i, j) = (i.saturating_sub(read.up), j.saturating_sub(read.left));
        if i == 0 || j == 0 {
            let (operand, position) = if j == 0 { (&pair.a, i) } else { (&pair.b, j) };
            let border = Scale { ring: state.ring, unit: state.edge.at(i, j) };
            return unless_padding(self.execution, border, operand, position);
        }
        let computed = self.frontier.get(i, j).map(|states| states[read.state].clone());
        Ok(computed.unwrap_or_else(|| Wire::constant(state.edge.outside, state.ring)))
    }

    /// Refreshes states until every form of the cell is in budget, and gives their number.
    ///
    /// That none is needed is proved for whole grids with clear borders. A band's edge undoes
    /// cancellations and a padded border has noise, so this looks even then.
    fn refresh(&mut self, variables: &mut [Wire], i: usize, j: usize) -> Result<u64> {
        let (cell, circuit) = (self.cell, &mut *self.execution.circuit);
        let policy = self.execution.setting.plan.policy;
        let mut refreshed = Vec::new();
        // A refresh can undo a cancellation in a form checked before it, so each search starts anew.
        while let Some(variable) =
            refresh::next(circuit, cell, self.kernel, policy, variables, &refreshed)
        {
            variables[variable] = circuit.refresh(&variables[variable], self.kernel)?;
            refreshed.push(variable);
            // Other cells that read this state get the refreshed one too.
            let read = cell.reads[variable - cell.inputs.len()];
            if let Some(states) =
                self.frontier.get_mut(i.saturating_sub(read.up), j.saturating_sub(read.left))
            {
                states[read.state] = variables[variable].clone();
            }
        }
        Ok(refreshed.len() as u64)
    }
}
