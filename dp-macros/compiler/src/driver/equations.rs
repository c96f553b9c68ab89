//! The stages for equations, from which the compiler derives states and tables.

use crate::analyse::bounds::{self, Gaps};
use crate::analyse::differences::Differences;
use crate::analyse::factor::Reduced;
use crate::analyse::{canonical, finite, padding, tabulation};
use crate::diagnostics::{Checked, Diagnostics, Place, Problem};
use crate::lower::emit;
use crate::lower::search::Effort;
use crate::lower::split::Splitter;
use crate::planner;
use crate::resolve::settings::Settings;
use crate::resolve::system::System;
use crate::syntax::Declaration;
use dp_plan::{Bounds, Cell, Lowering, Plan};

pub fn compile(
    declaration: &Declaration,
    settings: &Settings,
    errors: &Diagnostics,
) -> Checked<Plan> {
    refuse_table_form(declaration, errors)?;
    let written = System::read(declaration, settings)?;
    // Rewriting could hide a cell that the language does not allow.
    emit::program(&written, errors)?;
    let place = written.matrices[written.result].place;
    finite::check(&written, declaration.result.as_ref().map_or(place, |term| term.place), errors)?;

    let (system, bounds, lowering) = match declaration.wide {
        Some(_) => {
            let reason = "the declaration asks for them".to_owned();
            let bounds = bounds::of_system(&written);
            (written, bounds, Lowering::Wide { reason })
        }
        None => {
            let Attempt { reduced, bounds, cell } = best_attempt(&written, settings);
            let lowering = match cell {
                Ok(cell) => Lowering::Tables(cell.into()),
                Err(NoTables::Because(reason)) => {
                    let has_band = bounds.is_some_and(|bounds| bounds.band);
                    Lowering::Digits(
                        planner::digits::plan(&reduced, has_band, reason, settings).into(),
                    )
                }
                Err(NoTables::BrokenPromise(problem)) => return Err(errors.report(problem)),
            };
            (reduced.restored(), bounds, lowering)
        }
    };
    Ok(Plan {
        name: declaration.name.to_string(),
        shape: system.shape,
        symbols: settings.scope.symbols.clone(),
        program: emit::program(&system, errors)?,
        inputs: system.inputs,
        bounds,
        lowering,
        equality: None,
        policy: settings.policy,
    })
}

/// What came of one spelling of the equations.
struct Attempt {
    reduced: Reduced,
    bounds: Option<Bounds>,
    cell: Result<Cell, NoTables>,
}

enum NoTables {
    Because(String),
    BrokenPromise(Problem),
}

/// The canonical spelling, unless the search happens to do better with the written one.
fn best_attempt(written: &System, settings: &Settings) -> Attempt {
    let reduced = Reduced::of(written);
    let Some(system) = canonical::rewrite(&reduced.system) else {
        return Attempt::new(reduced, settings);
    };
    let canonical = Attempt::new(Reduced { system, factor: reduced.factor }, settings);
    // Failing to find tables is slow, so it is repeated only to keep a promise.
    let is_settled =
        canonical.lookups() <= 1 || (canonical.cell.is_err() && !settings.limits_cost());
    if is_settled && canonical.proofs() >= proofs(bounds::of_system(written)) {
        return canonical;
    }
    let written = Attempt::new(reduced, settings);
    let is_better =
        written.lookups() < canonical.lookups() || written.proofs() > canonical.proofs();
    if is_better { written } else { canonical }
}

/// How many of a cap and a band are proved.
fn proofs(bounds: Option<Bounds>) -> usize {
    bounds.map_or(0, |bounds| usize::from(bounds.cap) + usize::from(bounds.band))
}

impl Attempt {
    fn new(reduced: Reduced, settings: &Settings) -> Self {
        let mut bounds = bounds::of_system(&reduced.restored());
        let cell = cheapest_cell(&reduced, settings, &mut bounds);
        Self { reduced, bounds, cell }
    }

    fn lookups(&self) -> usize {
        self.cell.as_ref().map_or(usize::MAX, |cell| cell.lookups.len())
    }

    fn proofs(&self) -> usize {
        proofs(self.bounds)
    }
}

/// Gives up the band if the cell's states have no values outside one.
fn cheapest_cell(
    &Reduced { ref system, factor }: &Reduced,
    settings: &Settings,
    bounds: &mut Option<Bounds>,
) -> Result<Cell, NoTables> {
    let banded = bounds.filter(|bounds| bounds.band);
    let gaps = banded.and_then(|_| bounds::plain_gaps(system));
    let differences = Differences::derive(system, gaps).map_err(NoTables::Because)?;
    let rows = tabulation::tabulate(&differences, system).map_err(NoTables::Because)?;
    let covers_zero = rows.covers_zero;

    let effort = Effort::quick();
    let mut splitter = Splitter::new(&differences, rows, system);
    let outcomes = planner::candidates(settings.policy).into_iter().filter_map(|ring| {
        let draft = splitter.draft(ring, settings.policy, &effort)?;
        Some(planner::on_ring(&draft, ring, settings, &effort))
    });
    let too_wide = "its differences are too wide for any table within the noise budget";
    let candidate = planner::cheapest(outcomes).map_err(|_| NoTables::Because(too_wide.into()))?;
    let mut cell = candidate.finish(settings).map_err(NoTables::BrokenPromise)?;

    cell.total.factor = factor;
    if let Some(bounds) = bounds {
        bounds.band &= differences.banded;
        let least = Gaps { down: bounds.down / factor, right: bounds.right / factor };
        cell.padding = bounds.band
            && covers_zero
            && gaps == Some(least)
            && padding::is_neutral(&cell, &system.inputs, least, system.matrices[0].border);
    }
    Ok(cell)
}

fn refuse_table_form(declaration: &Declaration, errors: &Diagnostics) -> Checked<()> {
    let Declaration { inputs, states, tables, updates, allow, equality, .. } = declaration;
    let mut names = (inputs.iter().map(|input| &input.name))
        .chain(states.iter().map(|state| &state.name))
        .chain(tables.iter().map(|table| &table.name))
        .chain(updates.iter().map(|update| &update.0))
        .chain(allow)
        .chain(equality.iter().flatten());
    names.next().map_or(Ok(()), |name| {
        let help = "equations need no `input`, `state`, `table`, `next`, `allow` or `equality`: \
                    the compiler derives them";
        Err(errors.error(Place::from(name), "this belongs to the table form", help))
    })
}
