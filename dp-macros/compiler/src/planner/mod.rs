//! Gives a cell its rings and keys, and proves that its noise stays in budget.

pub mod digits;
mod fit;
mod growth;
mod kernels;
pub mod questions;
mod rings;

pub use fit::{fit, over_budget};
pub use rings::candidates;

use crate::diagnostics::{Place, Problem};
use crate::domain::gcd;
use crate::lower::draft::{Draft, DraftTotal};
use crate::lower::search::Effort;
use crate::resolve::settings::Settings;
use dp_plan::{Cell, Interval, Kernel, Linear, Lookup, Scale, State, Total, noise};
use growth::Growth;
use rings::Rings;

/// A finished cell and its rank among the others.
pub struct Candidate {
    cell: Cell,
    breaks_promise: bool,
    bootstraps: f64,
    /// The largest share of its budget that a key takes.
    noise: f64,
}

/// Why a ring does not do.
pub struct Rejection {
    /// Tables fit, so the problems are about noise or range, and tell the user more.
    tables_fit: bool,
    pub problems: Vec<Problem>,
}

/// The cheapest cell over all rings, or the most telling rejection.
pub fn cheapest(
    outcomes: impl Iterator<Item = Result<Candidate, Rejection>>,
) -> Result<Candidate, Vec<Problem>> {
    let rank = |c: &Candidate| (c.breaks_promise, c.bootstraps, c.noise);
    let (mut best, mut rejection) = (None::<Candidate>, None::<Rejection>);
    for outcome in outcomes {
        match outcome {
            Ok(new) if best.as_ref().is_none_or(|old| rank(&new) < rank(old)) => best = Some(new),
            Ok(_) => {}
            Err(new) => {
                let distance = |r: &Rejection| (!r.tables_fit, r.problems.len());
                if rejection.as_ref().is_none_or(|old| distance(&new) <= distance(old)) {
                    rejection = Some(new);
                }
            }
        }
    }
    best.ok_or_else(|| rejection.map_or(Vec::new(), |rejection| rejection.problems))
}

/// Plans a draft whose structure is fixed.
pub fn plan(draft: &Draft, settings: &Settings) -> Result<Cell, Vec<Problem>> {
    let rings = Rings::unify(draft).map_err(|problem| vec![problem])?;
    let mut open = candidates(settings.policy);
    if !rings.any_open() {
        open.truncate(1);
    }
    let effort = Effort::thorough();
    let outcomes = open.into_iter().map(|ring| on_rings(draft, &rings, ring, settings, &effort));
    cheapest(outcomes)?.finish(settings).map_err(|problem| vec![problem])
}

/// Plans a draft with no written ring on this one.
pub fn on_ring(
    draft: &Draft,
    ring: u32,
    settings: &Settings,
    effort: &Effort,
) -> Result<Candidate, Rejection> {
    let rings =
        Rings::unify(draft).map_err(|p| Rejection { tables_fit: false, problems: vec![p] })?;
    on_rings(draft, &rings, ring, settings, effort)
}

fn on_rings(
    draft: &Draft,
    rings: &Rings,
    open: u32,
    settings: &Settings,
    effort: &Effort,
) -> Result<Candidate, Rejection> {
    let bits = settings.policy.failure_bits;
    let states = draft.states.iter().enumerate().map(|(index, state)| State {
        name: state.name.clone(),
        range: state.range,
        ring: rings.of_state(index, open),
        next: state.next.clone(),
        edge: state.edge,
    });
    let DraftTotal { kind, term, range, .. } = draft.total.clone();
    let mut cell = Cell {
        names: draft.names.clone(),
        inputs: vec![None; draft.inputs],
        reads: draft.reads.clone(),
        lookups: Vec::new(),
        states: states.collect(),
        total: Total { kind, term, range, ring: rings.of_total(open), factor: 1 },
        padding: false,
        refresh_period: None,
        refreshes_per_cell: 0.0,
        kernels: Vec::new(),
    };

    let (mut lookups, mut problems) = (Vec::new(), Vec::new());
    for (index, table) in draft.tables.iter().enumerate() {
        let prices = Growth::new(&cell).prices(&table.leaves, |input| draft.uses(input) == 1);
        match fit(table, rings.of_table(index, open), bits, &prices, effort) {
            Ok(Lookup { key, table: fitted }) => {
                let key = key.substitute(|leaf| table.leaves[leaf].clone());
                lookups.push(Lookup { key, table: fitted });
            }
            Err(problem) => problems.push(problem),
        }
    }
    if !problems.is_empty() {
        return Err(Rejection { tables_fit: false, problems });
    }
    cell.lookups = lookups;
    cell.inputs = (0..draft.inputs)
        .map(|input| scale(&cell, input, rings.of_variable(input, open)))
        .collect();

    let growth = Growth::new(&cell);
    let (period, noise) = growth.estimate(settings.policy);
    let problems = check(draft, &cell, settings, period.is_some());
    if !problems.is_empty() {
        return Err(Rejection { tables_fit: true, problems });
    }
    let refreshes = period.map_or(0.0, |period| growth.refreshes_per_cell(period));
    // About three bootstraps take a full ring of terms into the sum's digits.
    let terms_at_once = (i64::from(cell.total.ring) / 2 - 1) / range.span().max(1);
    let sum = if draft.sums_every_cell { 3.0 / terms_at_once.max(1) as f64 } else { 0.0 };
    let promised = settings.policy.max_length;
    let breaks_promise =
        promised.zip(period).is_some_and(|(length, period)| period < length as f64);
    let bootstraps = match (promised, breaks_promise) {
        (Some(_), true) => refreshes,
        (Some(_), false) => cell.lookups.len() as f64 + sum,
        (None, _) => cell.lookups.len() as f64 + sum + refreshes,
    };
    Ok(Candidate { cell, breaks_promise, bootstraps, noise })
}

/// The greatest unit that divides every weight of an input.
fn scale(cell: &Cell, input: usize, ring: u32) -> Option<Scale> {
    let keys = cell.lookups.iter().map(|lookup| &lookup.key);
    let forms = keys.chain(cell.states.iter().map(|s| &s.next)).chain([&cell.total.term]);
    let weights = forms.flat_map(|form| &form.terms).filter(|term| term.0 == input);
    let unit = weights.fold(0, |unit, term| gcd(unit, term.1));
    (unit != 0).then_some(Scale { ring, unit })
}

/// With every state just refreshed, each value that meets a bootstrap must be in budget and fit
/// half its ring. The runtime can then always refresh its way back to this case.
fn check(draft: &Draft, cell: &Cell, settings: &Settings, grows: bool) -> Vec<Problem> {
    let bits = settings.policy.failure_bits;
    let growth = Growth::new(cell);
    let too_noisy = |what: &str, form: &Linear, ring: u32, place: Place| {
        let (variance, budget) = (growth.fresh(form), noise::budget(ring, bits));
        (variance > budget).then(|| fit::over_budget(what, variance, ring, bits, place))
    };
    let too_wide = |what: &str, range: Interval, ring: u32, place: Place| {
        (range.span() >= i64::from(ring / 2)).then(|| {
            let message = format!(
                "{what} spans {} values, but a bootstrap on ring {ring} tells only {} apart",
                range.span() + 1,
                ring / 2
            );
            Problem::new(place, message, "narrow its range, or use a larger ring")
        })
    };

    let mut problems = Vec::new();
    for (table, lookup) in draft.tables.iter().zip(&cell.lookups) {
        let place = table.key.as_ref().map_or(table.place, |key| key.1);
        let what = format!("the key of `{}`", table.name);
        problems.extend(too_noisy(&what, &lookup.key, lookup.table.ring(), place));
    }
    let refreshed = grows && settings.policy.max_length.is_none() && problems.is_empty();
    for (source, state) in draft.states.iter().zip(&cell.states).filter(|_| refreshed) {
        let what = format!("`{}`, which needs refreshes,", state.name);
        let wide = too_wide(&what, source.range, state.ring, source.place);
        problems.extend(wide.or_else(|| too_noisy(&what, &state.next, state.ring, source.place)));
    }
    if problems.is_empty() {
        let (what, total, place) = ("a term of the result", &cell.total, draft.total.place);
        let wide = too_wide(what, draft.total.range, total.ring, place);
        problems.extend(wide.or_else(|| too_noisy(what, &total.term, total.ring, place)));
    }
    problems
}

impl Candidate {
    pub fn cell(&self) -> &Cell {
        &self.cell
    }

    /// Replaces the estimate of the refresh period by the exact one, and checks the promise.
    pub fn finish(self, settings: &Settings) -> Result<Cell, Problem> {
        let mut cell = self.cell;
        let growth = Growth::new(&cell);
        let limit = growth.limit(settings.policy);
        if let (Some(promised), Some(limit)) = (settings.policy.max_length, &limit)
            && limit.length < promised
        {
            let longest = limit.length;
            let cause = match limit.excess {
                Some((variance, budget)) => format!(
                    "at cell ({0}, {0}) a key has variance {variance}, over its budget of {1}",
                    longest + 1,
                    budget.floor()
                ),
                None => "the proof grows too long".to_owned(),
            };
            let message = format!("strings of {promised} cannot go without a refresh: {cause}");
            let help = format!(
                "the longest length that works is {longest}; without this clause, refreshes are \
                 planned for any length"
            );
            return Err(Problem::new(settings.promise, message, help));
        }
        let one_bit = kernels::certificate(&cell, Kernel::OneBit, limit, settings.policy);
        cell.refresh_period = one_bit.refresh_period;
        cell.refreshes_per_cell = one_bit.refreshes_per_cell;
        let others = Kernel::ALL.into_iter().filter(|&kernel| kernel != Kernel::OneBit);
        let others = others.filter_map(|kernel| kernels::certify(&cell, kernel, settings.policy));
        cell.kernels = [one_bit].into_iter().chain(others).collect();
        Ok(cell)
    }
}
