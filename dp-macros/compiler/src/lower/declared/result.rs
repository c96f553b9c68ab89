//! The `result` and `allow` clauses. Both make claims about the cell, and both are checked.

use super::model::Model;
use super::written::Written;
use crate::analyse::bounds::{self, Gaps};
use crate::analyse::reachable::Wiring;
use crate::analyse::shortest::{self, Sample, ShortestPath};
use crate::diagnostics::{Checked, Diagnostics, Place, Reported, all};
use crate::lower::draft::DraftTotal;
use dp_plan::{Bounds, Edge, Interval, Linear, Reach, Shape, TotalKind};
use proc_macro2::Ident;
use std::collections::BTreeMap;

pub struct Outcome {
    pub total: DraftTotal,
    /// What the result's matrix gains with each row of column 0, and each column of row 0.
    pub border_steps: Gaps,
    /// The vertical difference that a cell hands on.
    pub vertical: Linear,
    pub allowed: Option<Allowed>,
    /// Whether states of 0 can occur on both sides.
    pub covers_zero: bool,
}

/// What an `allow` clause rests on, and what it allows.
pub struct Allowed {
    pub path: ShortestPath,
    pub bounds: Bounds,
}

/// Stands in for a result that had an error.
pub fn nothing(name: &Ident) -> DraftTotal {
    DraftTotal {
        place: name.into(),
        kind: TotalKind::Diagonal,
        term: Linear::default(),
        range: Interval::point(0),
    }
}

/// The cells that a total stands for.
pub fn reach(kind: TotalKind) -> Reach {
    match kind {
        TotalKind::LastRow(extreme) => Reach::LastRow(extreme),
        TotalKind::Diagonal | TotalKind::Everywhere => Reach::Corner,
    }
}

pub fn check(
    written: Written,
    model: &Model,
    allow: &[Ident],
    errors: &Diagnostics,
) -> Checked<Outcome> {
    let Written { place, kind, forms } = written;
    let (rows, covers_zero) = reachable(model);
    let total = |term: Linear| {
        let range = Interval::hull(rows.iter().map(|row| value(&term, row)));
        DraftTotal { place, kind, term, range }
    };
    let [dv, dh] = &forms[..] else {
        if let Some(word) = allow.first() {
            return Err(errors.error(word, "a sum needs every cell", "remove `allow`"));
        }
        return Ok(Outcome {
            total: total(forms[0].clone()),
            border_steps: Gaps::default(),
            vertical: Linear::default(),
            allowed: None,
            covers_zero: false,
        });
    };

    let matrix = Differences { model, rows: &rows, dv, dh, kind, errors };
    matrix.check(place)?;
    let term = if kind == TotalKind::Diagonal { matrix.step() } else { matrix.next(dh) };
    Ok(Outcome {
        allowed: matrix.allow(allow)?,
        total: total(term),
        border_steps: matrix.border_steps(),
        vertical: matrix.next(dv),
        covers_zero,
    })
}

fn value(form: &Linear, row: &[i64]) -> i64 {
    form.evaluate(|variable| row[variable])
}

/// The rows that can occur, and whether they cover states of 0.
fn reachable(model: &Model) -> (Vec<&Vec<i64>>, bool) {
    let given = model.inputs.len() + model.reads.len();
    let whole: BTreeMap<&[i64], &Vec<i64>> =
        model.rows.iter().map(|row| (&row[..given], row)).collect();
    let edges: Vec<Edge> = model.states.iter().map(|state| state.edge).collect();
    let wiring = Wiring {
        shape: Shape::Grid,
        inputs: &model.inputs,
        reads: &model.reads,
        edges: &edges,
        banded: true,
    };
    let next =
        |row: &[i64]| model.states.iter().map(|state| value(&state.next, whole[row])).collect();
    match wiring.explore(|row| Ok(Some(next(row)))) {
        Ok(rows) => (rows.keys().map(|row| whole[&row[..]]).collect(), wiring.covers_zero(&rows)),
        // Every row is a safe answer.
        Err(_) => (model.rows.iter().collect(), false),
    }
}

/// A claim that two forms are the differences of one matrix.
struct Differences<'a> {
    model: &'a Model,
    rows: &'a [&'a Vec<i64>],
    dv: &'a Linear,
    dh: &'a Linear,
    kind: TotalKind,
    errors: &'a Diagnostics,
}

impl Differences<'_> {
    /// A form over states, as this cell hands it on.
    fn next(&self, form: &Linear) -> Linear {
        form.substitute(|variable| {
            self.model.states[variable - self.model.inputs.len()].next.clone()
        })
    }

    /// What a cell adds to its diagonal neighbour.
    fn step(&self) -> Linear {
        self.next(self.dv).plus(1, self.dh)
    }

    fn border_steps(&self) -> Gaps {
        let border =
            |variable: usize| self.model.states[variable - self.model.inputs.len()].edge.origin;
        Gaps { down: self.dv.evaluate(border), right: self.dh.evaluate(border) }
    }

    fn check(&self, place: Place) -> Checked<()> {
        let Self { model, dv, dh, errors, .. } = self;
        let read = |variable: usize| model.reads.get(variable.checked_sub(model.inputs.len())?);
        let comes_from = |form: &Linear, side| {
            form.variables()
                .all(|variable| read(variable).is_some_and(|own| (own.up, own.left) == side))
        };
        if !comes_from(dv, (0, 1)) || !comes_from(dh, (1, 0)) {
            let help = "give the vertical difference, made of states `from left`, then the \
                        horizontal one, made of states `from above`";
            return Err(errors.error(place, "these are not the two differences of a matrix", help));
        }
        let ways = [self.next(dh).plus(1, dv), self.step()];
        for row in self.rows {
            let [down_first, right_first] = ways.each_ref().map(|form| value(form, row));
            if down_first != right_first {
                let message = format!(
                    "these are not the differences of one matrix\n\
                     at ({}) a cell adds {down_first} going down then right, but {right_first} \
                     going right then down",
                    model.show(row)
                );
                return Err(errors.error(place, message, "correct the updates, or use `sum(…)`"));
            }
        }
        Ok(())
    }

    fn allow(&self, words: &[Ident]) -> Checked<Option<Allowed>> {
        all(words.iter().map(|word| match word == "band" || word == "cap" {
            true => Ok(()),
            false => Err(self.errors.error(
                word,
                format!("`{word}` cannot be allowed"),
                "write `band` or `cap`",
            )),
        }))?;
        let Some(first_word) = words.first() else { return Ok(None) };
        let path = self.shortest_path(first_word)?;

        let (steps, border) = (path.steps(), self.border_steps());
        let least =
            steps.iter().map(|step| step.cost).fold(border.down.min(border.right), i64::min);
        if least < 0 {
            return Err(self.refuse(first_word, &format!("a step can cost {least}")));
        }
        let proved = bounds::prove(&steps, &[border.border(0)], reach(self.kind), Shape::Grid);
        let [band, cap] = ["band", "cap"].map(|wanted| words.iter().find(|word| *word == wanted));
        // Outside a band the states have their borders' values, which must be the gaps.
        if let Some(word) = band
            && !(proved.is_some_and(|bounds| bounds.band) && border == path.gaps)
        {
            return Err(self.refuse(word, "a path far from the diagonal can be the cheapest"));
        }
        let proved = proved.ok_or_else(|| self.refuse(first_word, "the result is a maximum"))?;
        Ok(Some(Allowed {
            path,
            bounds: Bounds { band: band.is_some(), cap: cap.is_some(), ..proved },
        }))
    }

    fn shortest_path(&self, word: &Ident) -> Checked<ShortestPath> {
        if self.model.reads.iter().any(|read| read.up + read.left != 1) {
            return Err(self.refuse(word, "a state comes from further than `left` or `above`"));
        }
        let step = self.step();
        let sample = |row: &&Vec<i64>| Sample {
            inputs: row[..self.model.inputs.len()].to_vec(),
            above: value(self.dh, row),
            left: value(self.dv, row),
            far: Vec::new(),
            cell: value(&step, row),
        };
        let samples: Vec<Sample> = self.rows.iter().map(sample).collect();
        shortest::recognise(&samples, &[]).map_err(|wrong| {
            let (row, cell) =
                (self.model.show(self.rows[wrong.sample]), samples[wrong.sample].cell);
            self.refuse(
                word,
                &format!("at ({row}) the cell adds {cell}, a shortest path {}", wrong.shortest),
            )
        })
    }

    fn refuse(&self, word: &Ident, why: &str) -> Reported {
        let help =
            format!("remove `{word}`: it is sound only for a shortest path with no negative cost");
        self.errors.error(word, format!("`{word}` could change the result: {why}"), help)
    }
}
