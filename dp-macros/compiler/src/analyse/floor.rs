//! A floor under `D[i][j] - D[i-1][j-1]`, for recurrences such as affine gaps.
//!
//! There the differences are bounded for a reason that no single cell shows: along a diagonal,
//! *every* matrix gains at least the cheapest diagonal step. Knowing that, the fixed point may
//! drop the combinations that would break it.
//!
//! The proof is an induction. Let only the result's matrix read a symbol, and only in its step from
//! its own diagonal neighbour, and let every other step be a constant from the left, from above or
//! from the same cell. If the claim holds for a cell's neighbours, each such step keeps it, and the
//! diagonal step keeps it by its cost. That leaves the first two rows and columns, which are
//! explored here in full. For a maximum, all is mirrored.

use super::path::Reader;
use crate::domain;
use crate::expr::{Expr, Operator};
use crate::resolve::system::System;
use dp_plan::{Extreme, Interval, Shape, is_infinite};
use std::collections::BTreeSet;

const MAX_STATES: usize = 1 << 10;

/// No diagonal step of the result's matrix is better than `step`.
#[derive(Clone, Copy)]
pub struct Floor {
    best: Extreme,
    step: i64,
}

impl Floor {
    pub fn admits(self, step: i64) -> bool {
        self.best.of(step, self.step) == self.step
    }
}

pub fn prove(system: &System) -> Option<Floor> {
    let is_local = system.inputs.iter().all(|input| input.offsets() == (Some(0), Some(0)));
    if system.shape != Shape::Grid || system.matrices.len() == 1 || !is_local {
        return None;
    }
    [Extreme::Min, Extreme::Max].into_iter().find_map(|best| {
        let mut step = best.worst();
        for (index, matrix) in system.matrices.iter().enumerate() {
            let own = diagonal_step(&matrix.cell, best, system)?;
            (index == system.result || is_infinite(own)).then_some(())?;
            step = best.of(step, own);
        }
        let floor = Floor { best, step };
        (!is_infinite(step)
            && holds_on_strip(floor, system, false)
            && holds_on_strip(floor, system, true))
        .then_some(floor)
    })
}

/// The best cost of the diagonal step in `expr`, infinite if it has none; `None` if `expr` is not
/// of the shape that the proof needs.
fn diagonal_step(expr: &Expr, best: Extreme, system: &System) -> Option<i64> {
    let (path, cost, sign) = match (expr, expr.children()) {
        (Expr::Read(at, _), _) if at.up + at.left <= 1 => return Some(best.worst()),
        (Expr::Read(at, _), _) => {
            return ((at.matrix, at.up, at.left) == (system.result, 1, 1)).then_some(0);
        }
        (Expr::Best(own, _), items) if *own == best => {
            return items.iter().try_fold(best.worst(), |step, item| {
                Some(best.of(step, diagonal_step(item, best, system)?))
            });
        }
        (Expr::Binary(Operator::Add, _), [cost, path]) if cost.reads().is_empty() => {
            (path, cost, 1)
        }
        (Expr::Binary(Operator::Add, _), [path, cost]) => (path, cost, 1),
        (Expr::Binary(Operator::Subtract, _), [path, cost]) => (path, cost, -1),
        _ => return None,
    };
    let step = diagonal_step(path, best, system)?;
    let Interval { low, high } = Reader { inputs: &system.inputs, at: None }.costs(cost)?;
    let is_diagonal = path.reads().iter().all(|(at, _)| (at.up, at.left) == (1, 1));
    (low == high || is_diagonal).then(|| dp_plan::add(step, best.of(sign * low, sign * high)))
}

/// Walks along the first two rows, or columns, through every state that any symbols lead to.
fn holds_on_strip(floor: Floor, system: &System, turned: bool) -> bool {
    let border = |line: usize, place: usize| -> Vec<i64> {
        let (i, j) = if turned { (place, line) } else { (line, place) };
        system.matrices.iter().map(|matrix| matrix.border.at(i, j)).collect()
    };
    let cell = |inputs: &[i64], diagonal: &[i64], across: &[i64], along: &[i64]| {
        let mut own = vec![0; system.matrices.len()];
        for &matrix in &system.order {
            let leaf = |leaf: &Expr| match *leaf {
                Expr::Variable(input) => Some(inputs[input]),
                Expr::Read(at, _) if at.up == at.left => Some([&own, diagonal][at.up][at.matrix]),
                Expr::Read(at, _) => {
                    Some(if (at.up == 1) == turned { along } else { across }[at.matrix])
                }
                _ => None,
            };
            own[matrix] = system.matrices[matrix].cell.evaluate(&leaf).ok()?;
        }
        Some(own)
    };
    let main = system.result;
    let gains = |new: &[i64], old: &[i64], matrix: usize| match (
        is_infinite(new[matrix]),
        is_infinite(old[matrix]),
    ) {
        (false, false) => floor.admits(new[matrix] - old[matrix]),
        _ => new[matrix] == floor.best.worst(),
    };
    // From place 1 on, borders move in step, so a state is its values less the result's border.
    let slopes = border(0, 2)
        .into_iter()
        .zip(border(0, 1))
        .filter(|pair| !is_infinite(pair.0))
        .map(|(x, y)| x - y);
    let slope = border(0, 2)[main] - border(0, 1)[main];
    let Some(choices) =
        domain::product(&system.inputs.iter().map(|input| input.values()).collect::<Vec<_>>())
    else {
        return false;
    };
    if slopes.into_iter().any(|own| own != slope)
        || is_infinite(border(0, 1)[main])
        || choices.len() > 16
    {
        return false;
    }

    let mut seen = BTreeSet::new();
    let mut open = vec![(true, [border(0, 0), border(1, 0), border(2, 0)])];
    while let Some((is_first, old)) = open.pop() {
        let top = border(0, if is_first { 1 } else { 2 });
        for (x, y) in choices.iter().flat_map(|x| choices.iter().map(move |y| (x, y))) {
            let Some(first) = cell(x, &old[0], &top, &old[1]) else { return false };
            let Some(second) = cell(y, &old[1], &first, &old[2]) else { return false };
            // Only the result's matrix need have a border to compare with.
            let checked = |matrix: &usize| !is_first || *matrix == main;
            if !gains(&first, &old[0], main)
                || !(0..top.len()).filter(checked).all(|matrix| gains(&second, &old[1], matrix))
            {
                return false;
            }
            let shift = if is_first { 0 } else { -slope };
            let state = [top.clone(), first, second].map(|values| {
                values.into_iter().map(|value| dp_plan::add(value, shift)).collect::<Vec<_>>()
            });
            if seen.insert(state.clone()) {
                open.push((false, state));
            }
        }
        if seen.len() > MAX_STATES {
            return false;
        }
    }
    true
}
