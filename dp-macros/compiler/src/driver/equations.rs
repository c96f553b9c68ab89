//! The stages for equations, from which the compiler derives states and tables.

use crate::analyse::bounds::{self, Gaps};
use crate::analyse::differences::Differences;
use crate::analyse::factor::Reduced;
use crate::analyse::{branches, canonical, finite, padding, tabulation};
use crate::diagnostics::{Checked, Diagnostics, Place, Problem, all};
use crate::lower::emit;
use crate::lower::search::Effort;
use crate::lower::split::Splitter;
use crate::planner;
use crate::resolve::results::Wanted;
use crate::resolve::settings::Settings;
use crate::resolve::system::System;
use crate::syntax::{Declaration, Term};
use dp_plan::{Bounds, Cell, Lowering, Move, Plan, Question, Reach, Results, Trace};

pub fn compile(
    declaration: &Declaration,
    settings: &Settings,
    errors: &Diagnostics,
) -> Checked<Plan> {
    refuse_table_form(declaration, errors)?;
    let wanted = Wanted::read(declaration, errors)?;
    if let (Some(_), Some(place)) = (declaration.wide, wanted.beyond_values()) {
        let help = "remove `wide`, and the compiler uses digits where tables will not do";
        return Err(errors.error(place, "wide integers give only values", help));
    }
    let written = System::read(declaration, &wanted, settings)?;
    let plan = of_first_item(declaration, &written, &wanted, settings)?;
    let other = |(term, &(result, reach)): (&Term, &(usize, Reach))| {
        let wanted = Wanted { cells: Some(term.clone()), value: true, ..Wanted::default() };
        of_first_item(declaration, &System { result, reach, ..written.clone() }, &wanted, settings)
    };
    Ok(Plan { others: all(wanted.others.iter().zip(&written.others).map(other))?, ..plan })
}

fn of_first_item(
    declaration: &Declaration,
    written: &System,
    wanted: &Wanted,
    settings: &Settings,
) -> Checked<Plan> {
    let errors = settings.scope.errors;
    // Rewriting could hide a cell that the language does not allow.
    emit::program(written, errors)?;
    let place = written.matrices[written.result].place;
    finite::check(written, wanted.cells.as_ref().map_or(place, |term| term.place), errors)?;
    let mut results =
        Results { value: wanted.value, position: wanted.position.is_some(), trace: None };
    let (system, bounds, lowering, questions) = if declaration.wide.is_some() {
        let reason = "the declaration asks for them".to_owned();
        (written.clone(), bounds::of_system(written), Lowering::Wide { reason }, Vec::new())
    } else {
        let Attempt { reduced, bounds, cell } = match wanted.path {
            Some(_) => traced_attempt(written, &mut results, settings)?,
            None => best_attempt(written, settings),
        };
        let (lowering, questions) = match cell {
            Ok((cell, questions)) => (Lowering::Tables(cell.into()), questions),
            Err(NoTables::Because(reason)) => {
                let (has_band, tells_ties) =
                    (bounds.is_some_and(|own| own.band), results.tell_ties());
                let digits =
                    planner::digits::plan(&reduced, has_band, tells_ties, reason, settings);
                (Lowering::Digits(digits.into()), Vec::new())
            }
            Err(NoTables::BrokenPromise(problem)) => return Err(errors.report(problem)),
        };
        (reduced.restored(), bounds, lowering, questions)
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
        results,
        questions,
        others: Vec::new(),
    })
}

/// What came of one spelling of the equations.
struct Attempt {
    reduced: Reduced,
    bounds: Option<Bounds>,
    cell: Result<(Cell, Vec<Question>), NoTables>,
}

enum NoTables {
    Because(String),
    BrokenPromise(Problem),
}

/// A path follows the branches as they are written, so no other spelling is tried.
fn traced_attempt(
    written: &System,
    results: &mut Results,
    settings: &Settings,
) -> Checked<Attempt> {
    let (mut reduced, errors) = (Reduced::of(written), settings.scope.errors);
    let moves;
    (moves, reduced.system.questions) = branches::moves(&reduced.system, errors)?;
    let trace = results.trace.insert(Trace {
        names: written.matrices.iter().map(|matrix| matrix.name.clone()).collect(),
        moves,
        program: emit::program(&reduced.system.with_answers(), errors)?,
        straight: branches::straight_cost(written),
    });
    Ok(Attempt::new(reduced, &trace.moves, settings))
}

/// The canonical spelling, unless the search happens to do better with the written one.
fn best_attempt(written: &System, settings: &Settings) -> Attempt {
    let reduced = Reduced::of(written);
    let Some(system) = canonical::rewrite(&reduced.system) else {
        return Attempt::new(reduced, &[], settings);
    };
    let canonical = Attempt::new(Reduced { system, factor: reduced.factor }, &[], settings);
    // Failing to find tables is slow, so it is repeated only to keep a promise.
    let is_settled =
        canonical.lookups() <= 1 || (canonical.cell.is_err() && !settings.limits_cost());
    if is_settled && canonical.proofs() >= proofs(bounds::of_system(written)) {
        return canonical;
    }
    let written = Attempt::new(reduced, &[], settings);
    let is_better =
        written.lookups() < canonical.lookups() || written.proofs() > canonical.proofs();
    if is_better { written } else { canonical }
}

/// How many of a cap and a band are proved.
fn proofs(bounds: Option<Bounds>) -> usize {
    bounds.map_or(0, |bounds| usize::from(bounds.cap) + usize::from(bounds.band))
}

impl Attempt {
    fn new(reduced: Reduced, moves: &[Move], settings: &Settings) -> Self {
        let mut bounds = bounds::of_system(&reduced.restored());
        let cell = cheapest_cell(&reduced, moves, settings, &mut bounds);
        Self { reduced, bounds, cell }
    }

    fn lookups(&self) -> usize {
        self.cell.as_ref().map_or(usize::MAX, |(cell, _)| cell.lookups.len())
    }

    fn proofs(&self) -> usize {
        proofs(self.bounds)
    }
}

/// Gives up the band if the cell's states have no values outside one.
fn cheapest_cell(
    &Reduced { ref system, factor }: &Reduced,
    moves: &[Move],
    settings: &Settings,
    bounds: &mut Option<Bounds>,
) -> Result<(Cell, Vec<Question>), NoTables> {
    let banded = bounds.filter(|bounds| bounds.band);
    let gaps = banded.and_then(|_| bounds::plain_gaps(system));
    let differences = Differences::derive(system, gaps).map_err(NoTables::Because)?;
    let rows = tabulation::tabulate(&differences, system).map_err(NoTables::Because)?;
    let covers_zero = rows.covers_zero;

    let asked = (!moves.is_empty()).then(|| rows.rows.clone());
    let questions = |cell: &Cell| match &asked {
        Some(rows) => planner::questions::find(cell, rows, moves, settings.policy),
        None => Some(Vec::new()),
    };
    let effort = Effort::quick();
    let mut splitter = Splitter::new(&differences, rows, system);
    let outcomes = planner::candidates(settings.policy).into_iter().filter_map(|ring| {
        let draft = splitter.draft(ring, settings.policy, &effort)?;
        let outcome = planner::on_ring(&draft, ring, settings, &effort);
        outcome.as_ref().map_or(true, |own| questions(own.cell()).is_some()).then_some(outcome)
    });
    let too_wide = match asked {
        Some(_) => "no table within the noise budget holds its differences and its choices",
        None => "its differences are too wide for any table within the noise budget",
    };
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
    let questions = questions(&cell).expect("no other cell was a candidate");
    Ok((cell, questions))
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
