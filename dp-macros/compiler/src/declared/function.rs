//! Written tables: in a cell, on their own, or as the equality of compact text.

use super::report;
use crate::diagnostics::{Checked, Diagnostics, Place, all};
use crate::domain::{self, MAX_ROWS, Points, show};
use crate::expr::{Expr, is_infinite, small};
use crate::planner::search::{Effort, Prices};
use crate::planner::{self, DraftTable};
use crate::scope::{Meaning, Scope};
use crate::settings::Settings;
use crate::syntax::{self, Declaration, Term};
use dp_plan::{Cell, Function, Input, Linear, Lookup, Policy, Table, noise};
use proc_macro2::Ident;
use std::rc::Rc;

/// A table's clauses, resolved.
pub struct Clauses {
    name: Ident,
    function: (Expr, Place),
    key: Option<(Linear, Place)>,
    ring: Option<(u32, Place)>,
    output: Option<(u32, Place)>,
    entries: Option<(Vec<i64>, Place)>,
}

impl Clauses {
    pub fn read(table: &syntax::Table, scope: &Scope) -> Checked<Self> {
        let errors = scope.errors;
        let resolve = |term: &Term| refuse_strings(scope.resolve(term)?, errors);
        let key =
            |term: &Term| Ok((linear(&resolve(term)?, term.place, "a key", errors)?, term.place));
        let ring = |term: &Term| {
            let ring = scope.bounded(term, 2, noise::MAX_RING.into(), "the size of a ring")?;
            if ring % 2 != 0 {
                let message = "a ring has an even number of slots, so that each has an opposite";
                return Err(errors.error(term.place, message, format!("try {}", ring + 1)));
            }
            Ok((ring as u32, term.place))
        };
        let entries = |term: &Term| {
            let array = scope.array(term)?;
            if array.shape.len() != 1 {
                return Err(errors.error(
                    term.place,
                    "the entries are not a list",
                    "write `[0, 1, …]`",
                ));
            }
            if table.key.is_none() || table.ring.is_none() {
                let message = "entries mean nothing without a key and a ring";
                return Err(errors.error(term.place, message, "add `key = …` and `ring = …`"));
            }
            Ok((array.values, term.place))
        };
        let function = resolve(&table.function);
        let key = table.key.as_ref().map(key).transpose();
        let [ring, output] = [&table.ring, &table.output].map(|t| t.as_ref().map(ring).transpose());
        let entries = table.entries.as_ref().map(entries).transpose();
        Ok(Self {
            name: table.name.clone(),
            function: (function?, table.function.place),
            key: key?,
            ring: ring?,
            output: output?,
            entries: entries?,
        })
    }

    /// Derives the table from its function, and appends its value to each row.
    pub fn tabulate(
        self,
        rows: &mut [Vec<i64>],
        names: &[String],
        errors: &Diagnostics,
    ) -> Checked<DraftTable> {
        let (function, place) = &self.function;
        let mut leaves = function.variables();
        leaves.extend(self.key.iter().flat_map(|key| key.0.variables()));
        leaves.sort_unstable();
        leaves.dedup();
        let labels =
            |leaves: &[usize]| leaves.iter().map(|&v| names[v].clone()).collect::<Vec<_>>();

        let mut points = Vec::new();
        for row in rows {
            let arguments: Vec<i64> = leaves.iter().map(|&leaf| row[leaf]).collect();
            let value = function.at(|variable| row[variable]).and_then(small).map_err(|fault| {
                let message = format!("at ({}) this {fault}", show(&labels(&leaves), &arguments));
                errors.error(*place, message, "a table needs a small value for every input")
            })?;
            row.push(value);
            points.push((arguments, value));
        }
        let mut points = Points::new(points).expect("the leaves hold all that the function reads");
        if self.key.is_none() {
            points = points.reduce(&mut leaves);
        }
        let leaf = |variable| Linear::variable(leaves.partition_point(|&leaf| leaf < variable));
        Ok(DraftTable {
            name: self.name.to_string(),
            place: (&self.name).into(),
            key: self.key.map(|(key, place)| (key.substitute(leaf), place)),
            leaf_names: labels(&leaves),
            leaves: leaves.into_iter().map(Linear::variable).collect(),
            points: Rc::new(points),
            ring: self.ring,
            output: self.output,
            entries: self.entries,
        })
    }
}

pub fn refuse_strings(expr: Expr, errors: &Diagnostics) -> Checked<Expr> {
    for node in expr.nodes() {
        if let Expr::Symbol(_, _, place) | Expr::Position(_, place) = *node {
            let help = "name it first, as in `input eq = a[i] == b[j];`";
            return Err(errors.error(place, "only an input can read a string or a position", help));
        }
    }
    Ok(expr)
}

pub fn linear(expr: &Expr, place: Place, what: &str, errors: &Diagnostics) -> Checked<Linear> {
    expr.linear().filter(|form| !is_infinite(form.constant)).ok_or_else(|| {
        let help = "only sums and small constant factors are free; put the rest in a `table`";
        errors.error(place, format!("{what} must be linear"), help)
    })
}

/// A table with arguments. Each is taken to be an independent bootstrap's output.
pub fn function(table: &syntax::Table, scope: &Scope, policy: Policy) -> Checked<Function> {
    let errors = scope.errors;
    let Some(written) = table.arguments.as_ref().filter(|arguments| !arguments.is_empty()) else {
        let help = format!("write `{}(x: 0..=15) = …`", table.name);
        return Err(errors.error(&table.name, "this table needs arguments", help));
    };
    let mut inner = scope.clone();
    let arguments = all(written.iter().enumerate().map(|(index, (name, range))| {
        inner.define(name, Ok(Meaning::Value(Expr::Variable(index))))?;
        let (low, high) = scope.range(range)?;
        Ok((name.to_string(), low, high))
    }));
    let clauses = Clauses::read(table, &inner);
    let (arguments, clauses) = (arguments?, clauses?);

    let choices: Vec<_> = arguments.iter().map(|a| domain::values((a.1, a.2))).collect();
    let mut rows = domain::product(&choices).ok_or_else(|| {
        let message = format!("the arguments have over {MAX_ROWS} combinations");
        errors.error(&table.name, message, "narrow their ranges")
    })?;
    let names: Vec<String> = arguments.iter().map(|argument| argument.0.clone()).collect();
    let draft = clauses.tabulate(&mut rows, &names, errors)?;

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
            Ok(lookup) => return Ok(Function { arguments, lookup, range: draft.points.range() }),
            Err(problem) => problems = vec![problem],
        }
    }
    Err(report(problems, errors))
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
        Ok((&table.name, function(table, &settings.scope, settings.policy)?.lookup.table))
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
