//! One pair by diagram. A long clear text is cut into windows, and their least result is taken.

use super::diagram::{Entry, Query};
use super::survey::Survey;
use super::{Job, interval};
use crate::circuit::{Number, Purpose, Wire};
use crate::crypto::{BLOCK_RING, Glwe, Lwe, phase};
use crate::error::Result;
use dp_plan::{Extreme, Reach, noise};
use std::collections::VecDeque;

/// A long text is searched in windows that start this far apart, so that diagrams stay narrow.
const WINDOW_STRIDE: usize = 128;

impl Job<'_> {
    /// How long a stretch of the clear text a match within the cutoff can cover, if the result is
    /// the best match that starts and ends anywhere.
    fn longest_match(&self, query_length: usize) -> Option<usize> {
        let program = &self.plan.program;
        let bounds = self.plan.bounds.filter(|bounds| bounds.cap && bounds.right > 0)?;
        // Windows must not see where they start: no lookback, and the same border everywhere.
        let free_start =
            matches!(&program.matrices[..], [only] if only.border.row == (only.border.origin, 0));
        let local = program.depth() == (1, 1)
            && self.plan.inputs.iter().all(|input| {
                input.known_at(1, 1).is_none() && !matches!(input, dp_plan::Input::Past { .. })
            });
        let gaps = (self.options.cutoff? / bounds.right) as usize;
        // Each window starts from the first column, so going straight down must cost no more.
        let mut values = vec![(0, 0); program.ops.len()];
        let any_input = interval::any_input(self.plan);
        let is_reachable = |i: usize| {
            let border = |i| interval::beyond(self.plan, 0, i, 0);
            let read =
                |_, _, left| [if left == 0 { border(i - 1) } else { dp_plan::INFINITY }; 2].into();
            interval::evaluate(&program.ops, &mut values, |index| any_input(index, i, 1), read);
            values[program.matrices[0].value].1 <= border(i)
        };
        let free_start = free_start && (1..=query_length).all(is_reachable);
        (program.reach == Reach::LastRow(Extreme::Min) && free_start && local)
            .then_some(query_length + gaps)
    }

    /// The clear text in overlapping windows, where their least result is the whole text's.
    pub fn windows<'c>(&self, query: &Query, codes: &'c [u32], survey: &Survey) -> Vec<&'c [u32]> {
        let (low, high) = self.capped_range(survey.range);
        // The difference of two results must fit a bootstrap.
        let comparable = !query.transposed && high.saturating_sub(low) < i64::from(BLOCK_RING / 4);
        match self.longest_match(survey.geometry.m).filter(|_| comparable) {
            Some(overlap) if codes.len() > WINDOW_STRIDE + overlap => (0..codes.len() - overlap)
                .step_by(WINDOW_STRIDE)
                .map(|start| &codes[start..codes.len().min(start + WINDOW_STRIDE + overlap)])
                .collect(),
            _ => vec![codes],
        }
    }

    /// A diagram's value as a wire, or `None` if a bootstrap could not read it safely.
    pub fn wire_variance(&mut self, query: &Query) -> Option<f64> {
        Some(query.variance() / noise::BOOTSTRAP)
            .filter(|&variance| variance <= self.circuit.budget(BLOCK_RING))
    }

    pub fn extractor(&self) -> impl Fn(usize, &Glwe) -> Lwe + Sync + use<> {
        let simulated = self.circuit.key.is_simulated();
        move |_, glwe| {
            if simulated { Lwe::clear(glwe.polynomials()[1][0]) } else { glwe.extract(0) }
        }
    }

    pub fn by_diagram(
        &mut self,
        query: &Query,
        codes: &[u32],
        survey: &Survey,
        share: f64,
    ) -> Result<Option<Number>> {
        let range @ (low, high) = self.capped_range(survey.range);
        let Some(variance) = self
            .wire_variance(query)
            .filter(|_| high.saturating_sub(low) < i64::from(BLOCK_RING / 2))
        else {
            return Ok(None);
        };
        let windows = self.windows(query, codes, survey);
        if windows.len() > 1 && 4.0 * variance > self.circuit.budget(BLOCK_RING) {
            return Ok(None);
        }
        let cells = survey.geometry.cells().div_ceil(windows.len() as u64);
        let entries: Vec<Entry> = windows.iter().map(|codes| Entry { codes, cells }).collect();
        let extract = self.extractor();
        let values = query.evaluate(
            self,
            &entries,
            share,
            &|value| phase(value.clamp(low, high), BLOCK_RING),
            &extract,
        );
        let Some(values) = values.into_iter().collect::<Option<Vec<Lwe>>>() else {
            return Ok(None);
        };

        let mut wires: VecDeque<Wire> =
            values.into_iter().map(|lwe| Wire::known(lwe, BLOCK_RING, range, variance)).collect();
        while let Some(x) = wires.pop_front() {
            let Some(y) = wires.pop_front() else {
                self.diagrams += 1;
                return Ok(Some(Number::of_wire(&mut self.circuit, &x)));
            };
            let difference = self.circuit.sum(BLOCK_RING, 0, &[(1, &x), (-1, &y)]);
            let gain =
                self.circuit.apply(&difference, BLOCK_RING, Purpose::Result, |difference| {
                    difference.min(0)
                })?;
            let least = self.circuit.sum(BLOCK_RING, 0, &[(1, &y), (1, &gain)]).within(range);
            let is_noisy = 4.0 * least.variance() > self.circuit.budget(BLOCK_RING);
            wires.push_back(if is_noisy { self.circuit.refresh(&least)? } else { least });
        }
        Ok(None)
    }
}
