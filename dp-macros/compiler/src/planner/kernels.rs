//! Which kernels a finished cell can afford. Keys and rings are chosen for the quietest kernel;
//! a noisier one is certified only if the same proof goes through with its variance.

use super::growth::{Growth, Limit};
use dp_plan::{Cell, Certificate, Kernel, Linear, Policy, noise};

/// `None` if a key could pass its budget on this kernel, or a promise of no refresh would break.
pub fn certify(cell: &Cell, kernel: Kernel, policy: Policy) -> Option<Certificate> {
    let growth = Growth::on(cell, kernel);
    let budget = |ring: u32| noise::budget(ring, policy.failure_bits);
    let fits = |form: &Linear, ring: u32| growth.fresh(form) <= budget(ring);

    let keys_fit = cell.lookups.iter().all(|lookup| fits(&lookup.key, lookup.table.ring()));
    // The result's sum adds a term, refreshed if need be, to an output of its own.
    let total = &cell.total;
    let total_fits = fits(&total.term, total.ring) && kernel.variance() + 1.0 <= budget(total.ring);
    if !keys_fit || !total_fits {
        return None;
    }

    let limit = growth.limit(policy);
    let holds = match (&limit, policy.max_length) {
        (None, _) => true,
        (Some(limit), Some(promised)) => limit.length >= promised,
        (Some(_), None) => cell.states.iter().all(|state| {
            let is_narrow = state.range.span() < i64::from(state.ring / 2);
            is_narrow && fits(&state.next, state.ring)
        }),
    };
    holds.then(|| certificate(cell, kernel, limit, policy))
}

/// The figures of a kernel that is known to be affordable.
pub fn certificate(
    cell: &Cell,
    kernel: Kernel,
    limit: Option<Limit>,
    policy: Policy,
) -> Certificate {
    let refresh_period = limit.map(|limit| limit.length);
    let refreshes_per_cell = match (refresh_period, policy.max_length) {
        (Some(period), None) => Growth::on(cell, kernel).refreshes_per_cell(period as f64),
        _ => 0.0,
    };
    Certificate { kernel, refresh_period, refreshes_per_cell }
}
