//! The grid: a plan's tables, cell by cell, with refreshes wherever the noise asks for them.

use super::geometry::{Frontier, Geometry};
use super::operand::{Operand, Pair, Symbol};
use super::survey::Survey;
use super::{Job, interval};
use crate::alphabet::PADDING;
use crate::circuit::{Adder, Noise, Number, Purpose, Wire};
use crate::error::Result;
use crate::stats::CellNoise;
use dp_plan::{Cell, Extreme, Linear, Read, Scale, TotalKind};

/// The result before any cutoff, or a value past the cutoff where the true one is.
/// `share` is this pair's part of all the work.
pub fn run<'a>(
    job: &mut Job<'a>,
    cell: &'a Cell,
    pair: &Pair<'a>,
    survey: &Survey,
    share: f64,
) -> Result<Number> {
    let geometry = survey.geometry;
    let depth = cell.reads.iter().map(|read| read.up + read.left).max().unwrap_or(1);
    let mut grid = Grid { job, cell, pair, geometry, frontier: Frontier::new(depth) };
    let mut adder = grid.start_sum()?;
    let mut last_row = Vec::new();
    let share = share / geometry.cells().max(1) as f64;

    for (sum, rows) in geometry.wavefronts() {
        let mut front = Vec::new();
        for (i, j) in rows.clone().map(|i| (i, sum - i)) {
            let variables = grid.cell(i, j)?;
            let mut form = |form, ring, range| grid.form(form, ring, &variables).within(range);
            front.push(
                cell.states
                    .iter()
                    .map(|state| form(&state.next, state.ring, state.range))
                    .collect(),
            );
            let mut term = || form(&cell.total.term, cell.total.ring, cell.total.range);
            match cell.total.kind {
                TotalKind::LastRow(_) if i == geometry.m => last_row.push(term()),
                TotalKind::Diagonal if j as i64 - i as i64 != geometry.corner() => {}
                TotalKind::LastRow(_) => {}
                TotalKind::Diagonal | TotalKind::Everywhere => {
                    let term = term();
                    adder.add(&mut grid.job.circuit, &term)?;
                }
            }
            grid.job.circuit.credit(share);
        }
        grid.frontier.push(sum, *rows.start(), front);
    }
    match cell.total.kind {
        TotalKind::LastRow(best) => grid.best_of_row(best, &last_row, survey),
        _ => adder.finish(&mut job.circuit),
    }
}

struct Grid<'g, 'a> {
    job: &'g mut Job<'a>,
    cell: &'a Cell,
    pair: &'g Pair<'a>,
    geometry: Geometry,
    /// Each cell's states.
    frontier: Frontier<Vec<Wire>>,
}

impl<'a> Grid<'_, 'a> {
    /// The value of each variable in cell `(i, j)`.
    fn cell(&mut self, i: usize, j: usize) -> Result<Vec<Wire>> {
        let mut variables = Vec::with_capacity(self.cell.names.len());
        for (input, scale) in self.job.plan.inputs.iter().zip(&self.cell.inputs) {
            let Job { circuit, symbols, .. } = &mut *self.job;
            variables.push(match (scale, input.known_at(i, j)) {
                (None, _) => Wire::constant(0, self.cell.total.ring),
                (Some(scale), Some(value)) => Wire::constant(value * scale.unit, scale.ring),
                (Some(scale), None) => {
                    symbols.input(circuit, input, self.pair.symbols(input, i, j), *scale)?
                }
            });
        }
        for read in &self.cell.reads {
            variables.push(self.read(read, i, j)?);
        }
        let refreshes = self.refresh(&mut variables, i, j)?;

        let mut noise =
            CellNoise { row: i, column: j, variance: 0.0, budget: f64::INFINITY, refreshes };
        for lookup in &self.cell.lookups {
            let key = self.form(&lookup.key, lookup.table.ring(), &variables);
            let (variance, budget) = (key.variance(), self.job.circuit.budget(key.ring));
            if variance / budget >= noise.variance / noise.budget {
                noise = CellNoise { variance, budget, ..noise };
            }
            variables.push(self.job.circuit.bootstrap(&key, &lookup.table, Purpose::Cell)?);
        }
        let stats = &mut self.job.circuit.stats;
        stats.cells += 1;
        stats.trace.extend(self.job.options.trace.then_some(noise));
        Ok(variables)
    }

    /// An input's wire holds its unit already.
    fn weight(&self, variable: usize, weight: i64) -> i64 {
        weight / self.cell.inputs.get(variable).copied().flatten().map_or(1, |scale| scale.unit)
    }

    fn form(&mut self, form: &Linear, ring: u32, variables: &[Wire]) -> Wire {
        let terms: Vec<_> =
            form.terms.iter().map(|&(v, weight)| (self.weight(v, weight), &variables[v])).collect();
        self.job.circuit.sum(ring, form.constant, &terms)
    }

    fn read(&mut self, read: &Read, i: usize, j: usize) -> Result<Wire> {
        let state = &self.cell.states[read.state];
        let (i, j) = (i.saturating_sub(read.up), j.saturating_sub(read.left));
        if i == 0 || j == 0 {
            let (operand, position) = if j == 0 { (&self.pair.a, i) } else { (&self.pair.b, j) };
            return self.unless_padding(state.edge.at(i, j), state.ring, operand, position);
        }
        let computed = self.frontier.get(i, j).map(|states| states[read.state].clone());
        Ok(computed.unwrap_or_else(|| Wire::constant(state.edge.outside, state.ring)))
    }

    /// `value`, or an encrypted 0 where the symbol at `position` is padding.
    fn unless_padding(
        &mut self,
        value: i64,
        ring: u32,
        operand: &Operand<'a>,
        position: usize,
    ) -> Result<Wire> {
        if !operand.is_padded() || value == 0 {
            return Ok(Wire::constant(value, ring));
        }
        let Job { circuit, symbols, .. } = &mut *self.job;
        let padding = symbols.equal(
            circuit,
            operand.symbol(position),
            Symbol::Clear(PADDING),
            Scale { ring, unit: value },
        )?;
        Ok(circuit.sum(ring, value, &[(-1, &padding)]))
    }

    /// Refreshes the noisiest state that a form reads, until every key, every next state and the
    /// result's term are in budget. The compiler proved that refreshing all of them is enough.
    fn refresh(&mut self, variables: &mut [Wire], i: usize, j: usize) -> Result<u64> {
        let cell = self.cell;
        if cell.refresh_period.is_none() || self.job.plan.policy.max_length.is_some() {
            return Ok(0);
        }
        let keys = cell.lookups.iter().map(|lookup| (&lookup.key, lookup.table.ring()));
        let states = cell.states.iter().map(|state| (&state.next, state.ring));
        let (first, mut refreshed) = (cell.inputs.len(), Vec::new());
        // A refresh can undo a cancellation in a form checked before it, so start again after each.
        'check: loop {
            for (form, ring) in
                keys.clone().chain(states.clone()).chain([(&cell.total.term, cell.total.ring)])
            {
                let budget = self.job.circuit.budget(ring);
                if self.is_within(form, variables, budget) {
                    continue;
                }
                let reads = form.terms.iter().filter(|(v, _)| {
                    (first..variables.len()).contains(v) && !refreshed.contains(v)
                });
                let share = |&&(v, weight): &&(usize, i64)| {
                    (weight * weight) as f64 * variables[v].variance()
                };
                let Some(&(variable, _)) = reads.max_by(|x, y| share(x).total_cmp(&share(y)))
                else {
                    continue;
                };
                variables[variable] = self.job.circuit.refresh(&variables[variable])?;
                refreshed.push(variable);
                let read = cell.reads[variable - first];
                if let (Some(i @ 1..), Some(j @ 1..)) =
                    (i.checked_sub(read.up), j.checked_sub(read.left))
                    && let Some(states) = self.frontier.get_mut(i, j)
                {
                    states[read.state] = variables[variable].clone();
                }
                continue 'check;
            }
            return Ok(refreshed.len() as u64);
        }
    }

    /// Variables past `variables` are this cell's tables, which will be fresh.
    fn is_within(&self, form: &Linear, variables: &[Wire], budget: f64) -> bool {
        let (known, tables) =
            form.terms.split_at(form.terms.partition_point(|term| term.0 < variables.len()));
        let left = budget - tables.iter().map(|term| (term.1 * term.1) as f64).sum::<f64>();
        let parts = known.iter().map(|&(v, weight)| (self.weight(v, weight), variables[v].noise()));
        let at_worst: f64 = parts
            .clone()
            .map(|(weight, noise)| weight.abs() as f64 * noise.variance().sqrt())
            .sum();
        at_worst * at_worst < left || Noise::sum(parts).variance() <= left
    }

    /// The sum starts from the border, where the corner's diagonal meets it.
    fn start_sum(&mut self) -> Result<Adder> {
        let (total, corner) = (&self.cell.total, self.geometry.corner());
        let border = |i, j| interval::beyond(self.job.plan, self.job.plan.program.result, i, j);
        let length = corner.unsigned_abs() as usize;
        let (operand, start, step) = match corner {
            ..0 => (&self.pair.a, border(length, 0), border(1, 0) - border(0, 0)),
            _ => (&self.pair.b, border(0, length), border(0, 1) - border(0, 0)),
        };
        let cap = self.job.options.cutoff.map(|cutoff| cutoff + 1);
        if total.kind != TotalKind::Diagonal {
            return Ok(Adder::new(0, total.ring).saturating(cap, total.range));
        }
        if !operand.is_padded() {
            return Ok(Adder::new(start, total.ring).saturating(cap, total.range));
        }
        let mut adder = Adder::new(border(0, 0), total.ring)
            .saturating(cap, interval::join(total.range, (0, step)));
        for position in 1..=length {
            let term = self.unless_padding(step, total.ring, operand, position)?;
            adder.add(&mut self.job.circuit, &term)?;
        }
        Ok(adder)
    }

    /// From the right, `gain = max(0, gain + step)` is how much better the row still gets.
    fn best_of_row(&mut self, best: Extreme, steps: &[Wire], survey: &Survey) -> Result<Number> {
        let (plan, circuit) = (self.job.plan, &mut self.job.circuit);
        let (low, high) = survey.walk.as_ref().expect("a survey walks all but corners").candidates;
        let sign = if best == Extreme::Max { 1 } else { -1 };
        let mut gain = Number::constant(0);
        for step in steps.iter().rev() {
            let step = circuit.sum(step.ring, 0, &[(sign, step)]);
            gain = gain.add_above_zero(circuit, &step, high - low)?;
        }
        let gain = if best == Extreme::Max { gain } else { gain.negated(circuit) };
        Ok(gain.plus(interval::beyond(plan, plan.program.result, self.geometry.m, 0)))
    }
}
