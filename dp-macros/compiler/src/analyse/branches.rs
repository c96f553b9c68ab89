//! The choice that each cell makes, from its `min`, `max` and `if` as they are written.
//!
//! A cell is a list of *branches*, and takes the first whose conditions hold. So of equal operands
//! the first written wins.

use super::path::{Path, Reader};
use crate::diagnostics::{Checked, Diagnostics};
use crate::expr::{Expr, Neighbour, Operator};
use crate::resolve::system::System;
use dp_plan::{Extreme, Move, Read, is_infinite};

/// Each question is released for every wavefront, and costs a bootstrap in every cell.
const MAX_QUESTIONS: usize = 256;

struct Branch {
    from: Option<Neighbour>,
    conditions: Vec<Expr>,
}

/// The moves of the matrices that a path can pass through, and what their questions compute.
pub fn moves(system: &System, errors: &Diagnostics) -> Checked<(Vec<Move>, Vec<Expr>)> {
    let mut lists: Vec<Option<Vec<Branch>>> = system.matrices.iter().map(|_| None).collect();
    let mut waiting = vec![system.result];
    while let Some(matrix) = waiting.pop() {
        if lists[matrix].is_none() {
            let list = of_matrix(system, matrix, errors)?;
            waiting.extend(list.iter().filter_map(|branch| Some(branch.from?.matrix)));
            lists[matrix] = Some(list);
        }
    }
    let (mut moves, mut questions) = (Vec::new(), Vec::new());
    for &matrix in system.order.iter().rev() {
        add_moves(matrix, lists[matrix].as_deref().unwrap_or_default(), &mut moves, &mut questions);
    }
    if questions.len() > MAX_QUESTIONS {
        let message = format!("a path would choose among over {MAX_QUESTIONS} branches");
        let place = system.matrices[system.result].place;
        return Err(errors.error(place, message, "simplify the recurrence, or leave out `path`"));
    }
    Ok((moves, questions))
}

fn of_matrix(system: &System, matrix: usize, errors: &Diagnostics) -> Checked<Vec<Branch>> {
    let (definition, mut list) = (&system.matrices[matrix], Vec::new());
    collect(&definition.cell, &[], &mut list).ok_or_else(|| {
        let message =
            format!("`{}` joins two earlier values, so it has no one path", definition.name);
        let help = "let each branch build on one earlier value, or leave out `path`";
        errors.error(definition.place, message, help)
    })?;
    if list.is_empty() {
        list.push(Branch { from: None, conditions: Vec::new() });
    }
    Ok(list)
}

/// Whether a value builds on an earlier one. What a condition reads does not count.
fn builds_on_a_cell(expr: &Expr) -> bool {
    match expr {
        Expr::Read(..) => true,
        Expr::Binary(operator, _) if *operator >= Operator::Equal => false,
        Expr::If(parts) => parts[1..].iter().any(builds_on_a_cell),
        _ => expr.children().iter().any(builds_on_a_cell),
    }
}

/// Adds the finite branches of an expression that counts under these conditions. `None` if one
/// builds on two cells.
fn collect(expr: &Expr, conditions: &[Expr], list: &mut Vec<Branch>) -> Option<()> {
    let and = |condition: Expr| [conditions, &[condition]].concat();
    match *expr {
        Expr::Constant(value) if is_infinite(value) => {}
        Expr::Read(from, _) => {
            list.push(Branch { from: Some(from), conditions: conditions.into() })
        }
        _ if !builds_on_a_cell(expr) => {
            list.push(Branch { from: None, conditions: conditions.into() })
        }
        Expr::If(ref parts) => {
            collect(&parts[1], &and(parts[0].clone()), list)?;
            collect(&parts[2], conditions, list)?;
        }
        Expr::Best(best, ref items) => {
            let wins = if best == Extreme::Min { Operator::AtMost } else { Operator::AtLeast };
            let (last, earlier) = items.split_last()?;
            for item in earlier {
                collect(item, &and(Expr::binary(wins, item.clone(), expr.clone())), list)?;
            }
            collect(last, conditions, list)?;
        }
        _ => match Vec::from_iter(expr.children().iter().filter(|part| builds_on_a_cell(part)))[..]
        {
            [only] => collect(only, conditions, list)?,
            _ => return None,
        },
    }
    Some(())
}

/// Neighbouring branches from one cell share a move. The last branch is taken if no other is.
fn add_moves(matrix: usize, list: &[Branch], moves: &mut Vec<Move>, questions: &mut Vec<Expr>) {
    let mut branch = 0;
    while let Some(own) = list.get(branch) {
        let is_pair = branch + 2 < list.len() && list[branch + 1].from == own.from;
        let taken = &list[branch..=branch + usize::from(is_pair)];
        let question = (branch + 1 < list.len()).then_some(questions.len());
        questions.extend(question.map(|_| answer(taken)));
        let from = own.from.map(|Neighbour { matrix, up, left }| Read { state: matrix, up, left });
        moves.push(Move { matrix, branch, is_pair, from, question });
        branch += taken.len();
    }
}

/// The first of these branches whose conditions hold, from 1; or else 0.
fn answer(branches: &[Branch]) -> Expr {
    branches.iter().enumerate().rfold(Expr::Constant(0), |otherwise, (index, branch)| {
        let all = branch.conditions.iter().cloned();
        let all = all.reduce(|first, second| Expr::binary(Operator::And, first, second));
        let number = Expr::Constant(index as i64 + 1);
        Expr::If([all.unwrap_or(Expr::Constant(1)), number, otherwise].into())
    })
}

/// If a lone matrix's first choice is always its diagonal neighbour, the most that this costs.
pub fn straight_cost(system: &System) -> Option<i64> {
    fn of_first(path: &Path) -> Option<i64> {
        match path {
            Path::Step(Some(Neighbour { up: 1, left: 1, .. }), cost) => Some(cost.high),
            Path::Best(Extreme::Min, items) => of_first(items.first()?),
            Path::Either(items) => {
                items.iter().try_fold(0, |most, own| Some(of_first(own)?.max(most)))
            }
            _ => None,
        }
    }
    let [matrix] = &system.matrices[..] else { return None };
    of_first(&Reader { inputs: &system.inputs, at: None }.path(&matrix.cell))
}
