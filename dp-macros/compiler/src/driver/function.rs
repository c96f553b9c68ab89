//! Tables that stand apart from a cell: on their own, or as the equality of compact text.

use crate::diagnostics::{Checked, Diagnostics, all};
use crate::domain::{self, MAX_ROWS};
use crate::expr::Expr;
use crate::lower::declared::clauses::{Clauses, judge_doubts};
use crate::lower::search::{Effort, Prices};
use crate::planner;
use crate::resolve::doubts::Doubts;
use crate::resolve::scope::{Meaning, Scope};
use crate::resolve::settings::Settings;
use crate::syntax::{self, Declaration};
use dp_plan::{Argument, Cell, Function, Input, Lookup, Policy, Table, noise};
use proc_macro2::Ident;

/// A table with arguments. Each is taken to be an independent bootstrap's output.
pub fn compile(table: &syntax::Table, scope: &Scope, policy: Policy) -> Checked<Function> {
    let errors = scope.errors;
    let Some(written) = table.arguments.as_ref().filter(|arguments| !arguments.is_empty()) else {
        let help = format!("write `{}(x: 0..=15) = …`", table.name);
        return Err(errors.error(&table.name, "this table needs arguments", help));
    };
    let mut inner = scope.clone();
    inner.doubts = Doubts::default();
    let arguments = all(written.iter().enumerate().map(|(index, (name, range))| {
        inner.define(name, Ok(Meaning::Value(Expr::Variable(index))))?;
        Ok(Argument { name: name.to_string(), range: scope.range(range)? })
    }));
    let clauses = Clauses::read(table, &inner);
    let (arguments, clauses) = (arguments?, clauses?);

    let choices: Vec<_> = arguments.iter().map(|argument| domain::values(argument.range)).collect();
    let mut rows = domain::product(&choices).ok_or_else(|| {
        let message = format!("the arguments have over {MAX_ROWS} combinations");
        errors.error(&table.name, message, "narrow their ranges")
    })?;
    let names: Vec<String> = arguments.iter().map(|argument| argument.name.clone()).collect();
    let draft = clauses.tabulate(&mut rows, &names, errors)?;
    judge_doubts(&inner, &rows);

    let (prices, effort) = (Prices::flat(vec![1.0; draft.leaves.len()]), Effort::thorough());
    let bits = policy.failure_bits;
    let on_ring = |ring: u32| {
        let rings = [ring, draft.output.map_or(ring, |output| output.0)];
        let Lookup { key, table } = planner::fit(&draft, rings, bits, &prices, &effort)?;
        let variance = key.terms.iter().map(|term| (term.1 as f64).powi(2)).sum();
        if variance > noise::budget(ring, bits) {
            let place = draft.key.as_ref().map_or(draft.place, |key| key.1);
            let what = format!("the key of `{}`", draft.name);
            return Err(planner::over_budget(&what, variance, ring, bits, place));
        }
        Ok(Lookup { key: key.substitute(|leaf| draft.leaves[leaf].clone()), table })
    };
    let rings = draft.ring.map_or_else(|| planner::candidates(policy), |ring| vec![ring.0]);
    let mut problems = Vec::new();
    for ring in rings {
        match on_ring(ring) {
            Ok(lookup) => {
                return Ok(Function { arguments, lookup, range: draft.points.range() });
            }
            Err(problem) => problems = vec![problem],
        }
    }
    Err(errors.report_all(problems))
}

/// The tables that an `equality` clause names. Each must find 0 among the differences of two
/// digits, because the runtime builds their keys so.
pub fn equality(declaration: &Declaration, settings: &Settings) -> Checked<Option<[Table; 2]>> {
    let errors = settings.scope.errors;
    let apart = declaration.tables.iter().filter(|table| table.arguments.is_some());
    let functions = all(apart.map(|table| {
        if !declaration.equality.iter().flatten().any(|name| *name == table.name) {
            let help = "name it in an `equality` clause, or declare it with `table!`";
            return Err(errors.error(&table.name, "nothing uses this table", help));
        }
        Ok((&table.name, compile(table, &settings.scope, settings.policy)?.lookup.table))
    }))?;
    let Some(names) = &declaration.equality else { return Ok(None) };

    let [inner, last] = [0, 1].map(|which| {
        let name = &names[which];
        let Some((_, table)) = functions.iter().find(|(own, _)| *own == name) else {
            let help = format!("declare `table {name}(x: 0..=15, y: 0..=15) = …;`");
            return Err(errors.error(
                name,
                format!("`{name}` is not a table with arguments"),
                help,
            ));
        };
        let finds_zero =
            table.ring() == 32 && (1..16).all(|key| table.at(key) == 0 && table.at(-key) == 0);
        if !finds_zero || (which == 0 && (table.at(0), table.output_ring) != (1, 32)) {
            let message = format!("`{name}` does not compare two digits");
            let help = "on ring 32 it must give 0 for every key from -15 to 15 but 0; there the \
                        first table gives 1, also on ring 32";
            return Err(errors.error(name, message, help));
        }
        Ok(table.clone())
    });
    Ok(Some([inner?, last?]))
}

/// The last equality table must give the input just as the cell's keys weigh it.
pub fn check_scale(
    name: &Ident,
    table: &Table,
    cell: &Cell,
    inputs: &[Input],
    errors: &Diagnostics,
) -> Checked<()> {
    let equalities = inputs.iter().zip(&cell.inputs).filter(|i| matches!(i.0, Input::Equal { .. }));
    let given = (table.at(0), table.output_ring);
    match equalities.filter_map(|input| *input.1).find(|scale| (scale.unit, scale.ring) != given) {
        None => Ok(()),
        Some(scale) => Err(errors.error(
            name,
            format!("`{name}` gives {} on ring {} for equal symbols", given.0, given.1),
            format!("the cell needs {} on ring {}", scale.unit, scale.ring),
        )),
    }
}
