//! A declaration's inputs, states and tables, evaluated on every combination of values.

use super::clauses::{Clauses, judge_doubts, linear, refuse_strings};
use super::written::Written;
use crate::diagnostics::{Checked, Diagnostics, all};
use crate::domain::{self, MAX_ROWS, show};
use crate::expr::{Expr, small};
use crate::lower::draft::{DraftState, DraftTable};
use crate::resolve::guards;
use crate::resolve::inputs::{Inputs, without_equalities};
use crate::resolve::scope::{Meaning, Scope};
use crate::resolve::settings::Settings;
use crate::syntax::{self, Declaration, TermKind};
use dp_plan::{Edge, Input, Interval, Read};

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
        let choices: Vec<_> =
            choices.chain(heads.iter().map(|h| domain::values(h.range))).collect();
        let mut rows = domain::product(&choices).ok_or_else(|| {
            let message = format!("the inputs and states have over {MAX_ROWS} combinations");
            let help = "narrow the ranges, or write equations and let them use wide integers";
            errors.error(&declaration.name, message, help)
        })?;
        let tables = (tables.into_iter())
            .map(|clauses| clauses.tabulate(&mut rows, &names, errors))
            .collect::<Checked<_>>()?;
        judge_doubts(&scope, &rows);
        check_last_symbols(declaration, &inputs, errors);

        let states = (declaration.states.iter().zip(&heads).zip(updates))
            .map(|((state, head), (next, place))| DraftState {
                name: state.name.to_string(),
                place,
                range: head.range,
                next,
                edge: Edge::constant(head.border),
            })
            .collect();
        let reads = heads.iter().map(|head| head.read).collect();
        Ok((Self { names, inputs, reads, states, tables, rows }, result))
    }

    /// The inputs and states of a row, by name.
    pub fn show(&self, row: &[i64]) -> String {
        show(&self.names[..self.inputs.len() + self.reads.len()], row)
    }

    /// States in range must give states in range; the borders start the induction.
    pub fn check_ranges(&self, errors: &Diagnostics) -> Checked<()> {
        let check = |state: &DraftState| {
            let Interval { low, high } = state.range;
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
            let taken = Interval::hull(self.rows.iter().map(next));
            let help = format!("it takes values in {taken}; correct the update or the range");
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
    let Interval { low, high } = scope.range(range)?;
    // Faults and oversized domains are reported where the input is used.
    let rows = domain::product(&inputs.iter().map(Input::values).collect::<Vec<_>>());
    let rows = rows.unwrap_or_default();
    let values: Vec<i64> =
        rows.iter().filter_map(|row| expr.at(|v| row[v]).and_then(small).ok()).collect();
    if values.iter().all(|value| (low..=high).contains(value)) {
        return Ok(());
    }
    let message = format!("`{}` takes values outside {low}..={high}", input.name);
    let help = format!("its range is {}", Interval::hull(values));
    Err(scope.errors.error(range[0].place.to(range[1].place), message, help))
}

/// Rust counts from 0, so a reader may take `a[i - 1]` for the symbol of row `i`.
fn check_last_symbols(declaration: &Declaration, inputs: &[Input], errors: &Diagnostics) {
    let (first, second): (Vec<_>, Vec<_>) = inputs.iter().map(Input::offsets).unzip();
    for (string, offsets) in declaration.strings.iter().zip([first, second]) {
        if offsets.into_iter().flatten().min() > Some(0) {
            let message = format!("the last symbol of `{string}` is never read");
            errors.warn(
                string,
                message,
                "symbols count from 1: those of a cell are `a[i]` and `b[j]`",
            );
        }
    }
}

/// What a `state` statement says.
struct Head {
    read: Read,
    range: Interval,
    border: i64,
}

fn state_head(index: usize, state: &syntax::State, scope: &Scope) -> Checked<Head> {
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
    let ((up, left), range) = (offsets?, range?);
    if (up, left) == (0, 0) {
        let help = "write `left`, `above`, `diagonal`, or a cell such as `cell[i - 2][j - 1]`";
        return Err(scope.errors.error(state.from.place, "this is not an earlier cell", help));
    }
    let border = scope.bounded(
        &state.border,
        range.low,
        range.high,
        &format!("the border of `{}`", state.name),
    )?;
    Ok(Head { read: Read { state: index, up, left }, range, border })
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
