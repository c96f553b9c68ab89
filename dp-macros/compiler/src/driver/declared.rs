//! The stages for the table form.

use super::function;
use crate::analyse::padding;
use crate::diagnostics::{Checked, Diagnostics};
use crate::lower::declared::model::Model;
use crate::lower::declared::{program, result};
use crate::lower::draft::Draft;
use crate::planner;
use crate::resolve::results::Wanted;
use crate::resolve::settings::Settings;
use crate::syntax::Declaration;
use dp_plan::{Lowering, Plan, Results, Shape, TotalKind};

pub fn compile(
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
    let wanted = wanted(declaration, errors)?;
    let equality = function::equality(declaration, settings);
    let (model, result) = Model::read(declaration, settings)?;
    let ranges = model.check_ranges(errors);
    // Later checks assume the ranges, but each table can be checked on its own all the same.
    let result = ranges.and_then(|()| result::check(result, &model, &declaration.allow, errors));

    let draft = Draft {
        names: model.names.clone(),
        inputs: model.inputs.len(),
        reads: model.reads.clone(),
        tables: model.tables.clone(),
        states: model.states.clone(),
        total: result.as_ref().map_or(result::nothing(&declaration.name), |r| r.total.clone()),
        sums_every_cell: result.as_ref().is_ok_and(|r| r.total.kind == TotalKind::Everywhere),
    };
    let cell = planner::plan(&draft, settings).map_err(|problems| errors.report_all(problems));
    let (equality, result, mut cell) = (equality?, result?, cell?);
    if let Some((names, tables)) = declaration.equality.as_ref().zip(equality.as_ref()) {
        function::check_scale(&names[1], &tables[1], &cell, &model.inputs, errors)?;
    }
    wanted.check_position(result::reach(cell.total.kind), errors)?;
    let banded =
        result.allowed.as_ref().filter(|allowed| allowed.bounds.band && result.covers_zero);
    cell.padding = banded.is_some_and(|allowed| {
        padding::is_neutral(&cell, &model.inputs, allowed.path.gaps, result.border_steps.border(0))
    });

    Ok(Plan {
        name: declaration.name.to_string(),
        shape: Shape::Grid,
        symbols: settings.scope.symbols.clone(),
        program: program::absolute(&cell, &result),
        inputs: model.inputs,
        bounds: result.allowed.map(|allowed| allowed.bounds),
        lowering: Lowering::Tables(cell.into()),
        equality,
        policy: settings.policy,
        results: Results { position: wanted.position.is_some(), ..Results::default() },
        questions: Vec::new(),
        others: Vec::new(),
    })
}

/// Tables have one total and no branches, so only a position can go with it.
fn wanted(declaration: &Declaration, errors: &Diagnostics) -> Checked<Wanted> {
    let wanted = Wanted::read(declaration, errors)?;
    let further = wanted.others.iter().chain(&wanted.repeated).map(|term| term.place);
    wanted.path.into_iter().chain(further).next().map_or(Ok(()), |place| {
        let help = "they give one value, which a bare `argmin` or `argmax` may follow; for a path \
                    or more values, write equations";
        Err(errors.error(place, "states and tables cannot give this", help))
    })?;
    Ok(wanted)
}
