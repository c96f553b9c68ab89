//! Finds a path's questions among the values that a cell of tables has anyway, so that walking
//! back costs one bootstrap a question and going forward nothing.

use crate::analyse::reachable::Rows;
use crate::analyse::tabulation;
use dp_plan::{Cell, Kernel, Linear, Move, Policy, Question, Switch, noise};
use itertools::Itertools;
use std::collections::BTreeMap;

const WEIGHTS: [i64; 4] = [1, -1, 2, -2];
const MAX_TERMS: usize = 3;

/// The variables of a cell for one row, and the answer to each question there.
struct Sample<'r> {
    variables: Vec<i64>,
    answers: &'r [i64],
}

/// A form for each question of these moves, if every one has one on the cell's ring.
pub fn find(cell: &Cell, rows: &Rows, moves: &[Move], policy: Policy) -> Option<Vec<Question>> {
    Switch::suits(cell.total.ring, policy.failure_bits).then_some(())?;
    let sample = |(row, outputs): (&Vec<i64>, _)| {
        let mut variables = row.clone();
        for lookup in &cell.lookups {
            variables.push(lookup.table.at(lookup.key.evaluate(|variable| variables[variable])));
        }
        Sample { variables, answers: tabulation::answers(outputs, cell.states.len()) }
    };
    let samples: Vec<Sample> =
        rows.iter().map(|(row, outputs)| sample((row, &outputs[..]))).collect();
    let forms = forms(cell, noise::budget(cell.total.ring, policy.failure_bits));
    let asked = moves.iter().filter_map(|own| Some((own, own.question?)));
    let find_one = |(own, question): (&Move, usize)| {
        let of_matrix = moves.iter().filter(|other| other.matrix == own.matrix);
        let first = of_matrix.filter_map(|other| other.question).min()?;
        forms.iter().find_map(|form| {
            let values = values(form, &samples, first, question)?;
            let switch = Switch::fit(cell.total.ring, &values, own.is_pair)?;
            Some(Question { form: form.clone(), switch })
        })
    };
    asked.map(find_one).collect()
}

/// Short forms, the cheapest first. With its states refreshed, each takes at most half the budget.
fn forms(cell: &Cell, budget: f64) -> Vec<Linear> {
    let is_input = |variable: usize| variable < cell.inputs.len();
    let can_refresh = |variable: usize| {
        let read = variable.checked_sub(cell.inputs.len()).and_then(|read| cell.reads.get(read));
        read.is_none_or(|read| 2 * cell.states[read.state].range.span() < cell.total.ring.into())
    };
    let usable: Vec<usize> = (0..cell.names.len()).filter(|&own| can_refresh(own)).collect();
    let mut forms = vec![Linear::default()];
    for variables in (1..=MAX_TERMS).flat_map(|count| usable.iter().combinations(count)) {
        let choices = variables.into_iter().map(|&own| WEIGHTS.map(|weight| (own, weight)));
        forms.extend(choices.multi_cartesian_product().map(|terms| Linear { constant: 0, terms }));
    }
    // Inputs may share ciphertexts, so their deviations add.
    let variance = |form: &Linear| {
        let (inputs, rest): (Vec<_>, Vec<_>) = form.terms.iter().partition(|term| is_input(term.0));
        let inputs: i64 = inputs.iter().map(|term: &(usize, i64)| term.1.abs()).sum();
        inputs.pow(2) + rest.iter().map(|term| term.1.pow(2)).sum::<i64>()
    };
    forms.retain(|form| variance(form) as f64 * Kernel::TwoBit.variance() <= budget / 2.0);
    // An input is read anew, which on compact text costs bootstraps.
    forms.sort_by_cached_key(|form| {
        (form.variables().filter(|&own| is_input(own)).count(), variance(form))
    });
    forms
}

/// A form's values, if each settles the answer wherever the questions from `first` on lead to it.
fn values(
    form: &Linear,
    samples: &[Sample],
    first: usize,
    question: usize,
) -> Option<Vec<(i64, Option<i64>)>> {
    let mut values = BTreeMap::new();
    for Sample { variables, answers } in samples {
        let known = values.entry(form.evaluate(|variable| variables[variable])).or_insert(None);
        let is_asked = answers[first..question].iter().all(|&answer| answer == 0);
        if is_asked && *known.get_or_insert(answers[question]) != answers[question] {
            return None;
        }
    }
    Some(values.into_iter().collect())
}
