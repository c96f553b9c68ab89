//! The cheapest kernel that the plan can afford and the key can run.

use crate::data::options::Shortcut;
use crate::engines::engine::{Cost, KernelChoice, cost_of};
use crate::engines::survey::Survey;
use crate::engines::task::Setting;
use dp_plan::{Cell, Certificate};

/// The bootstraps that it takes to add a cell with no table to the result, roughly.
const SUMMING: f64 = 0.3;

/// The kernel, and the cost of the cells on it.
pub fn choose(setting: &Setting, cell: &Cell, survey: &Survey) -> (KernelChoice, Cost) {
    let cost = |certificate: &Certificate| {
        let longest = survey.geometry.rows.max(survey.geometry.columns);
        let needs_refreshes = certificate.refresh_period.is_some_and(|period| longest > period);
        let refreshes = if needs_refreshes { certificate.refreshes_per_cell } else { 0.0 };
        let bootstraps = (cell.lookups.len() as f64).max(SUMMING) + refreshes;
        cost_of(bootstraps * survey.cells as f64, certificate.kernel)
    };
    let (quietest, others) =
        cell.kernels.split_first().expect("every plan affords the one-bit kernel");
    let fastest = others
        .iter()
        .filter(|other| setting.kernels.contains(&other.kernel))
        .min_by_key(|other| cost(other));
    let (chosen, reason) = match fastest {
        _ if !setting.options.takes(Shortcut::FastKernel) => (quietest, "the options ask for it"),
        _ if others.is_empty() => (quietest, "the plan cannot afford a faster kernel's noise"),
        None => (quietest, "the server key has no faster one; new keys do"),
        Some(fastest) if cost(fastest) < cost(quietest) => {
            (fastest, "it is the fastest that the plan can afford")
        }
        Some(_) => (quietest, "a faster kernel's refreshes would cost more than it saves"),
    };
    (KernelChoice { kernel: chosen.kernel, reason }, cost(chosen))
}
