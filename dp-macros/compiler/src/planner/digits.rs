//! Chooses a form and a style for a recurrence in digits, by building its cells and counting.

use crate::analyse::factor::Reduced;
use crate::lower::digits::{self, Outline};
use crate::resolve::settings::Settings;
use crate::resolve::system::System;
use dp_plan::digits::{Cells, Cost, Digits, Form, Layout, Machine, Role, Start, Stored, Style};
use dp_plan::{Input, Kernel, Policy, Reach, Shape, Table, noise};
use std::collections::BTreeMap;

/// The least budget with which every gadget can be built.
const MIN_BUDGET: f64 = 16.0;
/// The rings that are tried, from the largest down. Smaller ones have more digits, but need fewer
/// refreshes.
const RINGS: usize = 3;
/// Stands for the cost of a form whose first cell is too large already. No run of it goes ahead.
const UNCOUNTED: f64 = 1e6;
/// A cost is taken to grow unless the cells of a grid this large have come to repeat.
const SETTLED: usize = 12;

/// `reason` says why tables would not do. Only plain values tell where a result lies and how it
/// came about, so a plan that `tells_ties` gets those.
pub fn plan(
    reduced: &Reduced,
    has_band: bool,
    tells_ties: bool,
    reason: String,
    settings: &Settings,
) -> Digits {
    let (system, policy) = (&reduced.system, settings.policy);
    let relative = if tells_ties { None } else { digits::relative(system) };
    let outlines: Vec<Outline> = relative.into_iter().chain([digits::absolute(system)]).collect();
    let mut whole: Vec<Form> = Vec::new();
    for kernel in Kernel::ALL {
        let mut forms = Vec::new();
        for style in styles(policy, kernel) {
            let slices = digits::slices(system, style.narrow() / 2).filter(|_| !tells_ties);
            forms.extend(outlines.iter().chain(&slices).map(|outline| outline.in_style(style)));
        }
        // What suits one kernel suits another, and counting takes time.
        forms.retain(|form| whole.first().is_none_or(|main| main.summary == form.summary));
        let form = cheapest(forms, system).map(|form| with_most(form, system));
        whole.extend(form.filter(|form| whole.is_empty() || settings.admits(form.cost.most)));
    }

    warn_if_short(&whole[0], system, settings);

    let mut banded = Vec::new();
    if has_band {
        let outline = digits::absolute_in_band(system);
        for kernel in Kernel::ALL {
            let forms = styles(policy, kernel).map(|style| outline.in_style(style));
            banded.extend(cheapest(forms.collect(), system));
        }
    }
    Digits { reason, factor: reduced.factor, whole, banded }
}

fn warn_if_short(form: &Form, system: &System, settings: &Settings) {
    if has_fixed_states(form) || estimate(form, system).is_ok_and(|own| own.1 == Cost::LENGTH) {
        return;
    }
    let message = format!(
        "this runs only on short strings: the bound on its values is past the limit before length {}",
        Cost::LENGTH
    );
    let help = "a bound multiplies in each cell that adds, subtracts or scales earlier values; \
                where such terms cancel, declare their difference as a matrix of its own";
    settings.scope.errors.warn(system.matrices[system.result].place, message, help);
}

fn styles(policy: Policy, kernel: Kernel) -> impl Iterator<Item = Style> {
    let style = move |ring: u32| Style {
        ring,
        kernel,
        budget: (noise::budget(ring, policy.failure_bits) / kernel.variance()).floor(),
        hands_on_fresh: policy.max_length.is_some(),
    };
    let rings = (4..=noise::MAX_RING / 4).rev().map(|quarter| 4 * quarter);
    rings.map(style).filter(|style| style.budget >= MIN_BUDGET).take(RINGS)
}

/// A form whose cost does not grow comes before any other.
fn cheapest(mut forms: Vec<Form>, system: &System) -> Option<Form> {
    // The best of all cells costs more on longer strings in any form.
    if !matches!(system.reach, Reach::Everywhere(_)) && forms.iter().any(has_fixed_states) {
        forms.retain(has_fixed_states);
    }
    for form in &mut forms {
        let uncounted = Cost { states: UNCOUNTED, ..form.cost };
        form.cost = estimate(form, system).map_or(uncounted, |(cost, _)| cost);
    }
    forms.into_iter().min_by(|x, y| x.cost.total().total_cmp(&y.cost.total()))
}

fn with_most(mut form: Form, system: &System) -> Form {
    if has_fixed_states(&form) {
        form.cost.most = most(&form, system).ok().flatten();
    }
    form
}

/// Whether every state that a cell reads has a finite range and borders that do not drift.
fn has_fixed_states(form: &Form) -> bool {
    form.handed_on().iter().all(|state| {
        let drifts = matches!(state.start, Start::Matrix(border) if border.column.step != 0 || border.row.step != 0);
        state.range.is_finite() && !drifts
    })
}

struct TooLarge;

/// Counts bootstraps. A wire is its variance, and all wires are taken to be independent.
struct Counter<'a> {
    inputs: &'a [Input],
    kernel: Kernel,
    cell: usize,
    refreshes: usize,
    result: usize,
}

impl<'a> Counter<'a> {
    fn new(form: &Form, system: &'a System) -> Self {
        Self { inputs: &system.inputs, kernel: form.style.kernel, cell: 0, refreshes: 0, result: 0 }
    }
}

impl Machine for Counter<'_> {
    type Wire = f64;
    type Error = TooLarge;

    fn too_large(&self) -> TooLarge {
        TooLarge
    }

    fn input(
        &mut self,
        input: usize,
        _: (usize, usize),
        _: &dyn Fn(i64) -> i64,
    ) -> Result<f64, TooLarge> {
        // A score is read from selectors, which are all but silent.
        Ok(if matches!(self.inputs[input], Input::Matrix { .. }) { 0.0 } else { 1.0 })
    }

    fn sum(&mut self, _: i64, terms: &[(i64, &f64)]) -> f64 {
        self.variance(terms)
    }

    fn variance(&self, terms: &[(i64, &f64)]) -> f64 {
        terms.iter().map(|&(weight, variance)| (weight as f64).powi(2) * variance).sum()
    }

    fn lookup(&mut self, _: &f64, _: &Table, role: Role) -> Result<f64, TooLarge> {
        *match role {
            Role::Cell => &mut self.cell,
            Role::Refresh => &mut self.refreshes,
            Role::Result => &mut self.result,
        } += 1;
        Ok(self.kernel.variance())
    }
}

/// Walks down the diagonal, taking every neighbour of a cell to be like the cell before it. Also
/// gives the length that it reached.
fn estimate(form: &Form, system: &System) -> Result<(Cost, usize), TooLarge> {
    let (mut cells, mut counter) = (Cells::new(form, &system.inputs), Counter::new(form, system));
    let (mut states, mut best): (Vec<Stored<f64>>, Option<Stored<f64>>) = (Vec::new(), None);
    let mut length = 0;
    while length < Cost::LENGTH {
        let at = length + 1;
        let operand =
            |read: &dp_plan::Read| match (at.saturating_sub(read.up), at.saturating_sub(read.left))
            {
                (1.., 1..) => states[read.state].clone(),
                (i, j) => cells.absent(read.state, i, j),
            };
        let mut operands: Vec<Stored<f64>> = cells.reads().iter().map(operand).collect();
        states = match cells.run(&mut counter, (at, at), &mut operands, true) {
            Ok(states) => states,
            // Values that explode still work on short strings.
            Err(TooLarge) if length > 0 => break,
            Err(error) => return Err(error),
        };
        if let (Reach::LastRow(extreme) | Reach::Everywhere(extreme), Some(own)) =
            (system.reach, states.last())
        {
            best = Some(match best {
                Some(best) => cells.better(&mut counter, extreme, &mut [best, own.clone()])?,
                None => own.clone(),
            });
        }
        length += 1;
    }
    let each = |count: usize| count as f64 / length as f64;
    let is_rare = system.shape == Shape::Grid && !matches!(system.reach, Reach::Everywhere(_));
    let result = each(counter.result) / if is_rare { Cost::LENGTH as f64 } else { 1.0 };
    let (states, refreshes) = (each(counter.cell), each(counter.refreshes));
    Ok((Cost { most: None, states, refreshes, result }, length))
}

/// The bootstraps of the dearest cell of any grid. A cell's block follows from the layouts that it
/// reads, so once the last rows of a grid are alike, and its last columns, all further ones are.
fn most(form: &Form, system: &System) -> Result<Option<usize>, TooLarge> {
    let mut cells = Cells::new(form, &system.inputs);
    let mut grid = BTreeMap::<(usize, usize), Vec<Stored<f64>>>::new();
    let mut most = 0;
    let all = itertools::iproduct!(1..=SETTLED, 1..=SETTLED);
    for (i, j) in all.filter(|(i, j)| system.shape == Shape::Grid || i == j) {
        let operand = |read: &dp_plan::Read| {
            let (i, j) = (i.saturating_sub(read.up), j.saturating_sub(read.left));
            let computed = grid.get(&(i, j)).and_then(|states| states.get(read.state));
            computed.cloned().unwrap_or_else(|| cells.absent(read.state, i, j))
        };
        let mut operands: Vec<Stored<f64>> = cells.reads().iter().map(operand).collect();
        let mut counter = Counter::new(form, system);
        grid.insert((i, j), cells.run(&mut counter, (i, j), &mut operands, false)?);
        most = most.max(counter.cell);
    }

    let layouts = |i: usize, j: usize| -> Vec<Layout> {
        grid[&(i, j)].iter().map(|state| state.layout).collect()
    };
    let first = SETTLED - system.depth();
    let repeats = grid.keys().all(|&(i, j)| layouts(i, j) == layouts(i.min(first), j.min(first)));
    Ok(repeats.then_some(most))
}
