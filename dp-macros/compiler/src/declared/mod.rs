//! The table form, in which the user writes the states and the tables.

mod function;
mod model;
mod program;
mod result;

pub use function::function;

use crate::diagnostics::{Checked, Diagnostics, Problem, Reported};
use crate::planner::{self, Draft};
use crate::settings::Settings;
use crate::syntax::Declaration;
use dp_plan::{Lowering, Plan, Shape, TotalKind};
use model::Model;

pub fn lower(
    declaration: &Declaration,
    settings: &Settings,
    errors: &Diagnostics,
) -> Checked<Plan> {
    if let Some(place) = declaration.wide {
        let help = "write the recurrence as equations, such as `D[i][j] = …`";
        return Err(errors.error(place, "states and tables cannot be wide", help));
    }
    if declaration.strings.len() != 2 {
        let message = "states and tables need two strings";
        return Err(errors.error(&declaration.name, message, "for one string write `V[i] = …`"));
    }
    let equality = function::equality(declaration, settings);
    let (model, result) = Model::read(declaration, settings)?;
    let ranges = model.check_ranges(errors);
    // Later checks assume the ranges, but each table can be checked on its own all the same.
    let result = ranges.and_then(|()| result.check(&model, declaration, errors));

    let draft = Draft {
        names: model.names.clone(),
        inputs: model.inputs.len(),
        reads: model.reads.clone(),
        tables: model.tables.clone(),
        states: model.states.clone(),
        total: result.as_ref().map_or(result::nothing(&declaration.name), |r| r.total.clone()),
        sums_every_cell: result.as_ref().is_ok_and(|r| r.total.kind == TotalKind::Everywhere),
    };
    let cell = planner::plan(&draft, settings).map_err(|problems| report(problems, errors));
    let (equality, result, mut cell) = (equality?, result?, cell?);
    if let Some((names, tables)) = declaration.equality.as_ref().zip(equality.as_ref()) {
        function::check_scale(&names[1], &tables[1], &cell, &model.inputs, errors)?;
    }
    // A band is allowed only where a gap costs the same everywhere, which reversing needs too.
    cell.padding = result.covers_zero
        && result.path.as_ref().is_some_and(|path| path.bounds.band)
        && planner::padding_is_neutral(&cell, &model.inputs);

    Ok(Plan {
        name: declaration.name.to_string(),
        shape: Shape::Grid,
        symbols: settings.scope.symbols.clone(),
        program: program::absolute(&cell, &result),
        inputs: model.inputs,
        bounds: result.path.map(|path| path.bounds),
        lowering: Lowering::Tables(cell.into()),
        equality,
        policy: settings.policy,
    })
}

fn report(problems: Vec<Problem>, errors: &Diagnostics) -> Reported {
    let reports: Vec<_> = problems.into_iter().map(|problem| errors.report(problem)).collect();
    *reports.last().expect("a rejection has a reason")
}
