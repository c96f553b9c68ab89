//! The `result` and `allow` clauses. Both make claims about the cell, and both are checked.

use super::function::{linear, refuse_strings};
use super::model::Model;
use crate::diagnostics::{Checked, Diagnostics, Place, all};
use crate::domain::hull;
use crate::planner::DraftTotal;
use crate::scope::Scope;
use crate::syntax::{Declaration, TermKind};
use dp_plan::{Bounds, Extreme, Linear, TotalKind};
use proc_macro2::Ident;
use std::collections::{BTreeMap, BTreeSet};

/// The clause as written: two differences, or the term of a sum.
pub struct Written {
    place: Place,
    kind: TotalKind,
    forms: Vec<Linear>,
}

pub struct Outcome {
    pub total: DraftTotal,
    /// What the result's matrix gains with each row of column 0, and each column of row 0.
    pub border_steps: (i64, i64),
    /// The vertical difference that a cell hands on.
    pub vertical: Linear,
    pub path: Option<ShortestPath>,
    /// Whether states of 0 can occur on both sides.
    pub covers_zero: bool,
}

/// The cell is `min(above + down, left + right, diagonal + cost)`.
pub struct ShortestPath {
    pub bounds: Bounds,
    /// The diagonal's cost, for each combination of inputs.
    pub costs: BTreeMap<Vec<i64>, i64>,
}

/// Stands in for a result that had an error.
pub fn nothing(name: &Ident) -> DraftTotal {
    DraftTotal {
        place: name.into(),
        kind: TotalKind::Diagonal,
        term: Linear::default(),
        range: (0, 0),
    }
}

impl Written {
    pub fn read(declaration: &Declaration, scope: &Scope) -> Checked<Self> {
        const HELP: &str = "write `result corner(dv, dh);`, `min_last_row(dv, dh)`, \
                            `max_last_row(dv, dh)` or `sum(term)`";
        let errors = scope.errors;
        let Some(term) = &declaration.result else {
            return Err(errors.error(&declaration.name, "this recurrence has no result", HELP));
        };
        let unknown = || errors.error(term.place, "this is not a result", HELP);
        let TermKind::Call(name, arguments) = &term.kind else { return Err(unknown()) };
        let kind = match (name.to_string().as_str(), arguments.len()) {
            ("corner", 2) => TotalKind::Diagonal,
            ("min_last_row", 2) => TotalKind::LastRow(Extreme::Min),
            ("max_last_row", 2) => TotalKind::LastRow(Extreme::Max),
            ("sum", 1) => TotalKind::Everywhere,
            _ => return Err(unknown()),
        };
        let forms = all(arguments.iter().map(|term| {
            let expr = refuse_strings(scope.resolve(term)?, errors)?;
            linear(&expr, term.place, "a result", errors)
        }))?;
        Ok(Self { place: term.place, kind, forms })
    }

    pub fn check(
        self,
        model: &Model,
        declaration: &Declaration,
        errors: &Diagnostics,
    ) -> Checked<Outcome> {
        let Self { place, kind, forms } = self;
        let rows = reachable(model);
        let total = |term: Linear| {
            let range = hull(rows.iter().map(|row| term.evaluate(|variable| row[variable])));
            DraftTotal { place, kind, term, range }
        };
        let [dv, dh] = &forms[..] else {
            if let Some(word) = declaration.allow.first() {
                return Err(errors.error(word, "a sum needs every cell", "remove `allow`"));
            }
            let (total, vertical) = (total(forms[0].clone()), Linear::default());
            return Ok(Outcome {
                total,
                border_steps: (0, 0),
                vertical,
                path: None,
                covers_zero: false,
            });
        };

        let first = model.inputs.len();
        let read = |variable: usize| model.reads.get(variable.checked_sub(first)?);
        let from = |form: &Linear, side| {
            form.variables().all(|v| read(v).is_some_and(|r| (r.up, r.left) == side))
        };
        if !from(dv, (0, 1)) || !from(dh, (1, 0)) {
            let help = "give the vertical difference, made of states `from left`, then the \
                        horizontal one, made of states `from above`";
            return Err(errors.error(place, "these are not the two differences of a matrix", help));
        }
        let next = |form: &Linear| form.substitute(|v| model.states[v - first].next.clone());
        let (down_then_right, right_then_down) = (next(dh).plus(1, dv), next(dv).plus(1, dh));
        for row in &rows {
            let [x, y] = [&down_then_right, &right_then_down].map(|form| form.evaluate(|v| row[v]));
            if x != y {
                let message = format!(
                    "these are not the differences of one matrix\n\
                     at ({}) a cell adds {x} going down then right, but {y} going right then down",
                    model.show(row)
                );
                return Err(errors.error(place, message, "correct the updates, or use `sum(…)`"));
            }
        }

        let at_border = |form: &Linear| form.evaluate(|v| model.states[v - first].edge.origin);
        let border_steps = (at_border(dv), at_border(dh));
        let differences = Differences { dv, dh, step: &right_then_down, border_steps, kind };
        let path = differences.allow(&declaration.allow, &rows, model, errors)?;
        let covers_zero =
            rows.iter().any(|row| row[first..][..model.reads.len()].iter().all(|&v| v == 0));
        let term = if kind == TotalKind::Diagonal { right_then_down } else { next(dh) };
        Ok(Outcome { total: total(term), border_steps, vertical: next(dv), path, covers_zero })
    }
}

/// The rows whose states can occur: those that the borders lead to, neighbour by neighbour.
fn reachable(model: &Model) -> Vec<&Vec<i64>> {
    let mut neighbours = BTreeMap::<_, Vec<usize>>::new();
    for read in &model.reads {
        neighbours.entry((read.up, read.left)).or_default().push(read.state);
    }
    let tuples = |value: &dyn Fn(usize) -> i64| -> Vec<(usize, Vec<i64>)> {
        let tuple = |states: &Vec<usize>| states.iter().map(|&state| value(state)).collect();
        neighbours.values().map(tuple).enumerate().collect()
    };
    let mut seen: BTreeSet<_> =
        tuples(&|state| model.states[state].edge.origin).into_iter().collect();
    let given = |row: &Vec<i64>| tuples(&|state| row[model.inputs.len() + state]);
    let mut waiting: Vec<_> = model.rows.iter().map(|row| (row, given(row))).collect();
    let mut reached = Vec::new();
    // Every row is a safe answer, so a slow fixed point may stop early and give that.
    for _ in 0..64 {
        let before = reached.len();
        waiting.retain(|(row, given)| {
            let ready = given.iter().all(|tuple| seen.contains(tuple));
            if ready {
                seen.extend(tuples(&|state| model.states[state].next.evaluate(|v| row[v])));
                reached.push(*row);
            }
            !ready
        });
        if reached.len() == before {
            return reached;
        }
    }
    model.rows.iter().collect()
}

struct Differences<'a> {
    dv: &'a Linear,
    dh: &'a Linear,
    /// What a cell adds to its diagonal neighbour.
    step: &'a Linear,
    border_steps: (i64, i64),
    kind: TotalKind,
}

impl Differences<'_> {
    fn allow(
        &self,
        words: &[Ident],
        rows: &[&Vec<i64>],
        model: &Model,
        errors: &Diagnostics,
    ) -> Checked<Option<ShortestPath>> {
        all(words.iter().filter(|word| *word != "band" && *word != "cap").map(
            |word| -> Checked<()> {
                Err(errors.error(
                    word,
                    format!("`{word}` cannot be allowed"),
                    "write `band` or `cap`",
                ))
            },
        ))?;
        let Some(first_word) = words.first() else { return Ok(None) };
        let refuse = |word: &Ident, why: String| {
            let help = format!(
                "remove `{word}`: it is sound only for a shortest path with no negative cost"
            );
            Err(errors.error(word, format!("`{word}` could change the result: {why}"), help))
        };
        if model.reads.iter().any(|read| read.up + read.left != 1) {
            return refuse(first_word, "a state comes from further than `left` or `above`".into());
        }

        let at = |form: &Linear, row: &[i64]| form.evaluate(|variable| row[variable]);
        let [down, right] =
            [self.dv, self.dh].map(|form| hull(rows.iter().map(|row| at(form, row))).1);
        let inputs = |row: &[i64]| row[..model.inputs.len()].to_vec();
        let costs: BTreeMap<Vec<i64>, i64> = (rows.iter())
            .filter(|row| (at(self.dv, row), at(self.dh, row)) == (down, right))
            .map(|row| (inputs(row), at(self.step, row)))
            .collect();
        for row in rows {
            let cost = costs[&inputs(row)];
            let shortest = cost.min(at(self.dv, row) + right).min(at(self.dh, row) + down);
            let step = at(self.step, row);
            if step != shortest {
                let why = format!(
                    "at ({}) the cell adds {step}, a shortest path {shortest}",
                    model.show(row)
                );
                return refuse(first_word, why);
            }
        }
        let least =
            costs.values().fold(self.border_steps.0.min(self.border_steps.1), |x, &y| x.min(y));
        if least < 0 {
            return refuse(first_word, format!("a step can cost {least}"));
        }

        let [band, cap] = ["band", "cap"].map(|wanted| words.iter().find(|word| *word == wanted));
        if let Some(word) = band
            && (self.kind != TotalKind::Diagonal
                || self.border_steps != (down, right)
                || down + right == 0)
        {
            return refuse(word, "a path far from the diagonal can be the cheapest".into());
        }
        if let Some(word) = cap.filter(|_| self.kind == TotalKind::LastRow(Extreme::Max)) {
            return refuse(word, "the result is a maximum".into());
        }
        let bounds = Bounds { down, right, band: band.is_some(), cap: cap.is_some() };
        Ok(Some(ShortestPath { bounds, costs }))
    }
}
