//! The textbook form: equations over matrices, from which the compiler derives states and tables.

mod atoms;
mod bounds;
mod difference;
mod floor;
mod reach;
mod split;
mod system;

use crate::diagnostics::{Checked, Diagnostics, Place};
use crate::emit::Emitter;
use crate::planner::search::Effort;
use crate::planner::{self, Candidate};
use crate::settings::Settings;
use crate::syntax::Declaration;
use difference::Differences;
use dp_plan::{Bounds, Cell, Lowering, Matrix, Plan, Program};
use system::System;

pub fn lower(
    declaration: &Declaration,
    settings: &Settings,
    errors: &Diagnostics,
) -> Checked<Plan> {
    refuse_table_form(declaration, errors)?;
    let system = System::read(declaration, settings)?;
    let program = program(&system, errors)?;
    let mut bounds = bounds::derive(&system);

    let derived = match declaration.wide {
        Some(_) => Err("the declaration asks for them".to_owned()),
        None => tables(&system, settings, &mut bounds),
    };
    let lowering = match derived {
        Ok((candidate, covers_zero)) => {
            let mut cell: Cell =
                candidate.finish(settings).map_err(|problem| errors.report(problem))?;
            cell.padding = covers_zero
                && bounds.is_some_and(|bounds| bounds::is_reversible(&system, bounds))
                && planner::padding_is_neutral(&cell, &system.inputs);
            Lowering::Tables(cell.into())
        }
        Err(reason) => Lowering::Wide { reason },
    };
    Ok(Plan {
        name: declaration.name.to_string(),
        shape: system.shape,
        symbols: settings.scope.symbols.clone(),
        inputs: system.inputs,
        program,
        bounds,
        lowering,
        equality: None,
        policy: settings.policy,
    })
}

/// The cheapest cell of tables and whether it covers states of 0, or the reason for wide integers.
fn tables(
    system: &System,
    settings: &Settings,
    bounds: &mut Option<Bounds>,
) -> Result<(Candidate, bool), String> {
    let gaps = bounds.filter(|bounds| bounds.band).and_then(|_| bounds::plain_gaps(system));
    let differences = Differences::derive(system, gaps)?;
    let reached = reach::explore(&differences, system)?;
    let covers_zero = reached.covers_zero;

    let effort = Effort::quick();
    let mut splitter = split::Splitter::new(&differences, reached, system);
    let outcomes = planner::candidates(settings.policy).into_iter().filter_map(|ring| {
        let draft = splitter.draft(ring, settings.policy, &effort)?;
        Some(planner::on_ring(&draft, ring, settings, &effort))
    });
    let candidate = planner::cheapest(outcomes)
        .map_err(|_| "its differences are too wide for any table within the noise budget")?;
    if let Some(bounds) = bounds {
        bounds.band &= differences.banded;
    }
    Ok((candidate, covers_zero))
}

fn program(system: &System, errors: &Diagnostics) -> Checked<Program> {
    let mut code = Emitter::default();
    let mut cells = vec![0; system.matrices.len()];
    for &index in &system.order {
        let matrix = &system.matrices[index];
        cells[index] = code.expr(&matrix.cell, &cells).ok_or_else(|| {
            let message =
                "a division or an array here reads a matrix, or two symbols of one string";
            let help = "on such values use sums, products, `min`, `max` and conditions";
            errors.error(matrix.place, message, help)
        })?;
    }
    let matrices = system.matrices.iter().zip(cells);
    let matrices =
        matrices.map(|(matrix, value)| Matrix { value, border: matrix.border }).collect();
    Ok(Program { ops: code.ops, matrices, result: system.result, reach: system.reach })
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
