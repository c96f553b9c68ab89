//! How noise grows over the grid, with correlation counted.
//!
//! Each value is a linear form over the outputs of earlier bootstraps, and its variance is the sum
//! of the squared coefficients. All cells are alike, so the form is found once, by following
//! states back from one cell; cell `(n, n)` sees the part that lies fewer than `n` steps back.
//!
//! An input counts as one bootstrap's output. Two inputs may be the same ciphertext, so their
//! deviations add, not their variances.

use crate::lower::search::Prices;
use dp_plan::{Cell, Kernel, Linear, Policy, noise};
use std::collections::BTreeMap;

/// The length at which keys are compared, and from which growth is extrapolated.
const PROBE: usize = 16;
/// The cells that one proof may visit.
const MAX_VISITS: usize = 1 << 15;

pub struct Growth<'a> {
    cell: &'a Cell,
    /// The variance of a lookup's or a refresh's output.
    output: f64,
}

/// The longest strings that need no refresh.
pub struct Limit {
    pub length: usize,
    /// The variance and the budget one step further, unless the proof stopped for its size.
    pub excess: Option<(f64, f64)>,
}

impl<'a> Growth<'a> {
    pub fn new(cell: &'a Cell) -> Self {
        Self::on(cell, Kernel::OneBit)
    }

    /// With the cell's lookups and refreshes on this kernel.
    pub fn on(cell: &'a Cell, kernel: Kernel) -> Self {
        Self { cell, output: kernel.variance() }
    }

    fn unit(&self, input: usize) -> f64 {
        self.cell.inputs[input].map_or(1.0, |scale| scale.unit as f64)
    }

    /// The variance of a form when every state has just been refreshed.
    pub fn fresh(&self, form: &Linear) -> f64 {
        let (mut inputs, mut rest) = (0.0, 0.0);
        for &(variable, weight) in &form.terms {
            if variable < self.cell.inputs.len() {
                inputs += (weight as f64 / self.unit(variable)).abs();
            } else {
                rest += (weight as f64).powi(2);
            }
        }
        rest * self.output + inputs * inputs
    }

    /// The variance of a form at cells `(1, 1)`, `(2, 2)` and on, until it stops changing.
    fn trace(&self, form: &Linear) -> Trace<'_> {
        let mut trace = Trace {
            growth: self,
            pending: BTreeMap::new(),
            shell: 0,
            outputs: 0.0,
            inputs: 0.0,
            visits: 0,
        };
        let mut weights = vec![0.0; self.cell.names.len()];
        form.terms.iter().for_each(|&(variable, weight)| weights[variable] = weight as f64);
        trace.pending.insert((0, 0, 0), weights);
        trace
    }

    /// What each leaf's weight costs a key. An input with no other use is scaled for nothing.
    pub fn prices(&self, leaves: &[Linear], used_once: impl Fn(usize) -> bool) -> Prices {
        let is_input = |variable: usize| variable < self.cell.inputs.len();
        let is_free =
            |leaf: &Linear| matches!(leaf.terms[..], [(v, _)] if is_input(v) && used_once(v));
        let probe = |form: &Linear| {
            let mut trace = self.trace(form);
            trace.nth(PROBE - 1);
            trace.outputs
        };
        let own: Vec<f64> = leaves.iter().map(probe).collect();
        let covariance = |k: usize, l: usize| match k == l {
            true => own[k],
            false => (probe(&leaves[k].clone().plus(1, &leaves[l])) - own[k] - own[l]) / 2.0,
        };
        let fresh = |leaf| if is_free(leaf) { 0.0 } else { self.fresh(leaf) };
        Prices {
            fresh: leaves.iter().map(fresh).collect(),
            grown: (0..leaves.len()).map(|k| (0..=k).map(|l| covariance(k, l)).collect()).collect(),
        }
    }

    /// Every form that must stay in budget, with that budget.
    fn watched(&self, policy: Policy) -> Vec<(&'a Linear, f64)> {
        policy
            .watched(self.cell)
            .map(|(form, ring)| (form, noise::budget(ring, policy.failure_bits)))
            .collect()
    }

    /// A quick estimate of the refresh period, and the largest share of a budget in use.
    pub fn estimate(&self, policy: Policy) -> (Option<f64>, f64) {
        let (mut period, mut share) = (None::<f64>, 0.0f64);
        for (form, budget) in self.watched(policy) {
            let variances: Vec<f64> = self.trace(form).take(PROBE).collect();
            let last = variances[variances.len() - 1];
            share = share.max(last / budget);
            let own = match variances.iter().position(|&variance| variance > budget) {
                Some(length) => length as f64,
                None if variances.len() < PROBE => continue,
                None => {
                    let slope = (last - variances[PROBE / 2 - 1]) / (PROBE / 2) as f64;
                    (PROBE as f64 + (budget - last) / slope.max(1e-9)).floor()
                }
            };
            period = Some(period.map_or(own, |period| period.min(own)));
        }
        (period, share)
    }

    /// The exact refresh period, or `None` if no length needs a refresh.
    pub fn limit(&self, policy: Policy) -> Option<Limit> {
        let mut limit = None::<Limit>;
        for (form, budget) in self.watched(policy) {
            let mut trace = self.trace(form);
            let mut length = 0;
            while limit.as_ref().is_none_or(|limit| length < limit.length)
                && let Some(variance) = trace.next()
            {
                if variance > budget || trace.visits > MAX_VISITS {
                    let excess = (variance > budget).then_some((variance, budget));
                    limit = Some(Limit { length, excess });
                }
                length += 1;
            }
        }
        limit
    }

    /// Each read that carries old noise is refreshed about once a period.
    pub fn refreshes_per_cell(&self, period: f64) -> f64 {
        let first = self.cell.inputs.len();
        let carries = |read: &usize| {
            self.trace(&Linear::variable(first + read))
                .take(PROBE)
                .any(|variance| variance > self.output)
        };
        (0..self.cell.reads.len()).filter(carries).count().max(1) as f64 / period.max(1.0)
    }
}

struct Trace<'a> {
    growth: &'a Growth<'a>,
    /// The weight of each variable of the cell `(up, left)` back, by `(max, up, left)`: an order in
    /// which every cell comes after all that read it.
    pending: BTreeMap<(usize, usize, usize), Vec<f64>>,
    shell: usize,
    outputs: f64,
    inputs: f64,
    visits: usize,
}

impl Iterator for Trace<'_> {
    type Item = f64;

    fn next(&mut self) -> Option<f64> {
        self.pending.first_key_value()?;
        let cell = self.growth.cell;
        while let Some(entry) = self.pending.first_entry().filter(|e| e.key().0 == self.shell) {
            let ((_, up, left), weights) = entry.remove_entry();
            self.visits += 1;
            for (variable, &weight) in weights.iter().enumerate().filter(|w| *w.1 != 0.0) {
                let Some(read) = variable.checked_sub(cell.inputs.len()) else {
                    self.inputs += (weight / self.growth.unit(variable)).abs();
                    continue;
                };
                let Some(read) = cell.reads.get(read) else {
                    self.outputs += weight * weight * self.growth.output;
                    continue;
                };
                let (up, left) = (up + read.up, left + read.left);
                let entry = self.pending.entry((up.max(left), up, left));
                let earlier = entry.or_insert_with(|| vec![0.0; weights.len()]);
                for &(variable, own) in &cell.states[read.state].next.terms {
                    earlier[variable] += weight * own as f64;
                }
            }
        }
        self.shell += 1;
        let variance = self.outputs + self.inputs * self.inputs;
        Some(if variance.is_nan() { f64::INFINITY } else { variance })
    }
}
