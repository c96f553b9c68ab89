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

    let attempt = match declaration.wide {
        Some(_) => Attempt::wide(written),
        None => best_attempt(written, settings),
    };
    let lowering = match attempt.cell {
        Ok(cell) => Lowering::Tables(cell.into()),
        Err(NoTables::Because(reason)) => Lowering::Wide { reason },
        Err(NoTables::BrokenPromise(problem)) => return Err(errors.report(problem)),
    };
    Ok(Plan {
        name: declaration.name.to_string(),
        shape: attempt.system.shape,
        symbols: settings.scope.symbols.clone(),
        program: emit::program(&attempt.system, errors)?,
        inputs: attempt.system.inputs,
        bounds: attempt.bounds,
        lowering,
        equality: None,
        policy: settings.policy,
    })
}

/// What came of one spelling of the equations.
struct Attempt {
    system: System,
    bounds: Option<Bounds>,
    cell: Result<Cell, NoTables>,
}

enum NoTables {
    Because(String),
    BrokenPromise(Problem),
}

/// The canonical spelling, unless the search happens to do better with the written one.
fn best_attempt(written: System, settings: &Settings) -> Attempt {
    let reduced = Reduced::of(&written);
    let Some(system) = canonical::rewrite(&reduced.system) else {
        return Attempt::tables(written, settings);
    };
    let canonical = Attempt::tables(Reduced { system, ..reduced }.restored(), settings);
    let is_unbeatable =
        canonical.lookups() <= 1 && canonical.proofs() >= proofs(bounds::of_system(&written));
    if is_unbeatable {
        return canonical;
    }
    let written = Attempt::tables(written, settings);
    let is_better =
        written.lookups() < canonical.lookups() || written.proofs() > canonical.proofs();
    if is_better { written } else { canonical }
}

/// How many of a cap and a band are proved.
fn proofs(bounds: Option<Bounds>) -> usize {
    bounds.map_or(0, |bounds| usize::from(bounds.cap) + usize::from(bounds.band))
}

impl Attempt {
    fn wide(system: System) -> Self {
        let cell = Err(NoTables::Because("the declaration asks for them".to_owned()));
        Self { bounds: bounds::of_system(&system), system, cell }
    }

    fn tables(system: System, settings: &Settings) -> Self {
        let mut bounds = bounds::of_system(&system);
        let cell = cheapest_cell(&system, settings, &mut bounds);
        Self { system, bounds, cell }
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
    system: &System,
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

    if let Some(bounds) = bounds {
        bounds.band &= differences.banded;
        let least = Gaps { down: bounds.down, right: bounds.right };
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
