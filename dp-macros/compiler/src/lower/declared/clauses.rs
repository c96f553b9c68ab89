//! A written table, evaluated on every combination of what it reads.

use crate::diagnostics::{Checked, Diagnostics, Place};
use crate::domain::{Points, show};
use crate::expr::{Expr, small};
use crate::lower::draft::DraftTable;
use crate::resolve::scope::Scope;
use crate::syntax::{self, Term};
use dp_plan::{Interval, Linear, is_infinite, noise};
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

/// Judges the scope's doubts, now that each variable's values are known.
pub fn judge_doubts(scope: &Scope, rows: &[Vec<i64>]) {
    scope.judge_doubts(&|leaf| match *leaf {
        Expr::Variable(variable) => Interval::hull(rows.iter().map(|row| row[variable])),
        _ => Interval::ALL,
    });
}
