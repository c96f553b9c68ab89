//! A declaration's inputs, states and tables, evaluated on every combination of values.

use super::function::{Clauses, linear, refuse_strings};
use super::result::Written;
use crate::diagnostics::{Checked, Diagnostics, all};
use crate::domain::{self, MAX_ROWS, show};
use crate::expr::{Expr, small};
use crate::guards;
use crate::inputs::{Inputs, without_equalities};
use crate::planner::{DraftState, DraftTable};
use crate::scope::{Meaning, Scope};
use crate::settings::Settings;
use crate::syntax::{self, Declaration, TermKind};
use dp_plan::{Edge, Input, Read};

pub struct Model {
    pub names: Vec<String>,
    pub inputs: Vec<Input>,
    /// Read `k` is of state `k`.
    pub reads: Vec<Read>,
    pub states: Vec<DraftState>,
    pub tables: Vec<DraftTable>,
    /// The value of every variable, for each combination of inputs and states.
    pub rows: Vec<Vec<i64>>,
}

impl Model {
    pub fn read(declaration: &Declaration, settings: &Settings) -> Checked<(Self, Written)> {
        let mut scope = settings.scope.clone();
        let errors = scope.errors;
        let (inputs, mut names, inputs_read) = read_inputs(declaration, &mut scope);

        let heads = all(declaration.states.iter().enumerate().map(|(index, state)| {
            let head = state_head(index, state, &settings.scope);
            names.push(state.name.to_string());
            scope.define(&state.name, Ok(Meaning::Value(Expr::Variable(names.len() - 1))))?;
            head
        }));
        let in_cell = declaration.tables.iter().filter(|table| table.arguments.is_none());
        let tables = all(in_cell.map(|table| {
            let clauses = Clauses::read(table, &scope);
            names.push(table.name.to_string());
            scope.define(&table.name, Ok(Meaning::Value(Expr::Variable(names.len() - 1))))?;
            clauses
        }));
        let updates = read_updates(declaration, &scope);
        let result = Written::read(declaration, &scope);
        let (_, heads, tables, updates, result) =
            (inputs_read?, heads?, tables?, updates?, result?);

        let input_values = |input: &Input| {
            let (a, b) = input.offsets();
            let mut values = input.values();
            values.extend((a.max(b) > Some(0) && !values.contains(&0)).then_some(0));
            values
        };
        let choices = inputs.iter().map(input_values);
        let choices: Vec<_> = choices.chain(heads.iter().map(|h| domain::values(h.1))).collect();
        let mut rows = domain::product(&choices).ok_or_else(|| {
            let message = format!("the inputs and states have over {MAX_ROWS} combinations");
            let help = "narrow the ranges, or write equations and let them use wide integers";
            errors.error(&declaration.name, message, help)
        })?;
        let tables = (tables.into_iter())
            .map(|clauses| clauses.tabulate(&mut rows, &names, errors))
            .collect::<Checked<_>>()?;

        let states = (declaration.states.iter().zip(&heads).zip(updates))
            .map(|((state, &(_, range, border)), (next, place))| DraftState {
                name: state.name.to_string(),
                place,
                range,
                next,
                edge: Edge::constant(border),
            })
            .collect();
        let reads = heads.iter().map(|head| head.0).collect();
        Ok((Self { names, inputs, reads, states, tables, rows }, result))
    }

    /// The inputs and states of a row, by name.
    pub fn show(&self, row: &[i64]) -> String {
        show(&self.names[..self.inputs.len() + self.reads.len()], row)
    }

    /// States in range must give states in range; the borders start the induction.
    pub fn check_ranges(&self, errors: &Diagnostics) -> Checked<()> {
        let check = |state: &DraftState| {
            let (low, high) = state.range;
            let next = |row: &Vec<i64>| state.next.evaluate(|variable| row[variable]);
            let Some(row) = self.rows.iter().find(|row| !(low..=high).contains(&next(row))) else {
                return Ok(());
            };
            let message = format!(
                "`{}` can leave its range {low}..={high}\n({}) makes it {}",
                state.name,
                self.show(row),
                next(row)
            );
            let (least, most) = domain::hull(self.rows.iter().map(next));
            let help =
                format!("it takes values in {least}..={most}; correct the update or the range");
            Err(errors.error(state.place, message, help))
        };
        all(self.states.iter().map(check)).map(drop)
    }
}

/// Defines each input's name. Returns the plan's inputs and their names.
fn read_inputs(
    declaration: &Declaration,
    scope: &mut Scope,
) -> (Vec<Input>, Vec<String>, Checked<Vec<()>>) {
    let outer = scope.clone();
    let (mut inputs, mut named) = (Inputs::default(), Vec::new());
    let outcome = all(declaration.inputs.iter().map(|input| {
        let value = outer.resolve(&input.value).and_then(|mut expr| {
            guards::check(&without_equalities(expr.clone()), false, outer.errors)?;
            inputs.extract(&mut expr, &outer)?;
            check_input_range(input, &expr, &inputs.0, &outer)?;
            if let Expr::Variable(index) = expr {
                named.push((index, input.name.to_string()));
            }
            Ok(Meaning::Value(expr))
        });
        scope.define(&input.name, value)
    }));
    let mut names = inputs.names(false);
    for (index, name) in named {
        names[index] = name;
    }
    (inputs.0, names, outcome)
}

fn check_input_range(
    input: &syntax::Input,
    expr: &Expr,
    inputs: &[Input],
    scope: &Scope,
) -> Checked<()> {
    let Some(range) = &input.range else { return Ok(()) };
    let (low, high) = scope.range(range)?;
    // Faults and oversized domains are reported where the input is used.
    let rows = domain::product(&inputs.iter().map(Input::values).collect::<Vec<_>>());
    let rows = rows.unwrap_or_default();
    let values: Vec<i64> =
        rows.iter().filter_map(|row| expr.at(|v| row[v]).and_then(small).ok()).collect();
    if values.iter().all(|value| (low..=high).contains(value)) {
        return Ok(());
    }
    let (least, most) = domain::hull(values);
    let message = format!("`{}` takes values outside {low}..={high}", input.name);
    let help = format!("its range is {least}..={most}");
    Err(scope.errors.error(range[0].place.to(range[1].place), message, help))
}

/// Where a state comes from, its range and its border.
fn state_head(
    index: usize,
    state: &syntax::State,
    scope: &Scope,
) -> Checked<(Read, (i64, i64), i64)> {
    let offsets = match &state.from.kind {
        TermKind::Name(name) if name == "left" => Ok((0, 1)),
        TermKind::Name(name) if name == "above" => Ok((1, 0)),
        TermKind::Name(name) if name == "diagonal" => Ok((1, 1)),
        TermKind::Index(name, indices) if name == "cell" && indices.len() == 2 => {
            scope.offsets(indices)
        }
        _ => Ok((0, 0)),
    };
    let range = scope.range(&state.range);
    let ((up, left), (low, high)) = (offsets?, range?);
    if (up, left) == (0, 0) {
        let help = "write `left`, `above`, `diagonal`, or a cell such as `cell[i - 2][j - 1]`";
        return Err(scope.errors.error(state.from.place, "this is not an earlier cell", help));
    }
    let border =
        scope.bounded(&state.border, low, high, &format!("the border of `{}`", state.name))?;
    Ok((Read { state: index, up, left }, (low, high), border))
}

/// Each state's one `next`.
fn read_updates(
    declaration: &Declaration,
    scope: &Scope,
) -> Checked<Vec<(dp_plan::Linear, crate::diagnostics::Place)>> {
    let errors = scope.errors;
    let is_state =
        |name: &proc_macro2::Ident| declaration.states.iter().any(|state| state.name == *name);
    // A misspelt name would also make its state's update seem missing, so stop there.
    all(declaration.updates.iter().enumerate().map(|(index, (name, _))| {
        if !is_state(name) {
            let help = format!("declare it with `state {name}: …;`, or correct the name");
            Err(errors.error(name, format!("`{name}` is not a state"), help))
        } else if declaration.updates[..index].iter().any(|(earlier, _)| earlier == name) {
            Err(errors.error(name, format!("`{name}` is updated twice"), "keep one `next`"))
        } else {
            Ok(())
        }
    }))?;
    all(declaration.states.iter().map(|syntax::State { name, .. }| {
        let Some((_, term)) = declaration.updates.iter().find(|(own, _)| own == name) else {
            let help = format!("add `next {name} = …;`");
            return Err(errors.error(name, format!("`{name}` is never updated"), help));
        };
        let expr = refuse_strings(scope.resolve(term)?, errors)?;
        Ok((linear(&expr, term.place, "an update", errors)?, term.place))
    }))
}
