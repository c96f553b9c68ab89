//! Finds the state to refresh before a cell.

use crate::circuit::{Circuit, Noise, Wire};
use dp_plan::{Cell, Kernel, Linear, Policy};

/// A variable's weight in a form. An input's wire holds its unit already.
pub fn weight(cell: &Cell, variable: usize, weight: i64) -> i64 {
    weight / cell.inputs.get(variable).copied().flatten().map_or(1, |scale| scale.unit)
}

/// The noisiest state in the first form that is past its budget, other than those in `refreshed`.
/// `variables` has the cell's inputs and reads. The compiler proved that refreshing all states is
/// enough.
pub fn next(
    circuit: &mut Circuit,
    cell: &Cell,
    kernel: Kernel,
    policy: Policy,
    variables: &[Wire],
    refreshed: &[usize],
) -> Option<usize> {
    let can_refresh = |variable| {
        (cell.inputs.len()..variables.len()).contains(&variable) && !refreshed.contains(&variable)
    };
    let share = |&(variable, weight): &(usize, i64)| {
        (weight as f64).powi(2) * variables[variable].variance()
    };
    policy.watched(cell).find_map(|(form, ring)| {
        if is_within(cell, kernel, form, variables, circuit.budget(ring)) {
            return None;
        }
        let states = form.terms.iter().copied().filter(|&(variable, _)| can_refresh(variable));
        states
            .max_by(|first, second| share(first).total_cmp(&share(second)))
            .map(|(variable, _)| variable)
    })
}

/// Variables past `variables` are this cell's lookups, which will be fresh.
fn is_within(cell: &Cell, kernel: Kernel, form: &Linear, variables: &[Wire], budget: f64) -> bool {
    let (known, lookups) =
        form.terms.split_at(form.terms.partition_point(|term| term.0 < variables.len()));
    let from_lookups: f64 =
        lookups.iter().map(|&(_, weight)| (weight as f64).powi(2) * kernel.variance()).sum();
    let parts = known
        .iter()
        .map(|&(variable, own)| (weight(cell, variable, own), variables[variable].noise()));
    let at_worst: f64 =
        parts.clone().map(|(weight, noise)| weight.abs() as f64 * noise.variance().sqrt()).sum();
    at_worst * at_worst + from_lookups < budget
        || Noise::sum(parts).variance() + from_lookups <= budget
}
