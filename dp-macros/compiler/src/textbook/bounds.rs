//! Bands and early caps, derived from the costs where the recurrence is a shortest path.

use super::system::System;
use crate::domain;
use crate::expr::{Expr, Neighbour, Operator, is_infinite};
use dp_plan::{Bounds, Extreme, INFINITY, Reach, Shape};

/// `None` unless every matrix is a minimum over neighbours plus costs that are never negative.
pub fn derive(system: &System) -> Option<Bounds> {
    if matches!(system.reach, Reach::LastRow(Extreme::Max) | Reach::Everywhere(Extreme::Max)) {
        return None;
    }
    let edges: Option<Vec<_>> = system.matrices.iter().map(|m| edges(&m.cell, system)).collect();
    let edges = edges?.concat();
    let borders = || system.matrices.iter().map(|matrix| matrix.border);
    let at_least =
        |(start, step): (i64, i64), rate| start == INFINITY || step.min(start + step) >= rate;
    let rising = borders().all(|b| b.origin >= 0 && at_least(b.column, 0) && at_least(b.row, 0));
    if !rising || edges.iter().any(|edge| edge.1 < 0) {
        return None;
    }

    let rate = |sign: i64| {
        let shift = |at: &Neighbour| sign * (at.up as i64 - at.left as i64);
        let rates =
            edges.iter().filter(|edge| shift(&edge.0) > 0).map(|(at, cost)| cost / shift(at));
        rates.min().unwrap_or(0)
    };
    let (down, right) = (rate(1), rate(-1));
    let band = system.shape == Shape::Grid
        && system.reach == Reach::Corner
        && down + right > 0
        && borders().all(|border| at_least(border.column, down) && at_least(border.row, right));
    Some(Bounds { down, right, band, cap: true })
}

/// Each neighbour that `expr` may come from, with the least cost of that step.
fn edges(expr: &Expr, system: &System) -> Option<Vec<(Neighbour, i64)>> {
    let union = |items: &[Expr]| {
        Some(items.iter().map(|item| edges(item, system)).collect::<Option<Vec<_>>>()?.concat())
    };
    let (path, cost) = match expr {
        Expr::Read(at, _) => return Some(vec![(*at, 0)]),
        Expr::Constant(INFINITY) => return Some(Vec::new()),
        Expr::Best(Extreme::Min, items) => return union(items),
        Expr::If(parts) if parts[0].reads().is_empty() => return union(&parts[1..]),
        Expr::Binary(Operator::Add, parts) if parts[0].reads().is_empty() => {
            (&parts[1], costs(&parts[0], system)?.0)
        }
        Expr::Binary(Operator::Add, parts) => (&parts[0], costs(&parts[1], system)?.0),
        Expr::Binary(Operator::Subtract, parts) => (&parts[0], -costs(&parts[1], system)?.1),
        _ => return None,
    };
    Some(edges(path, system)?.into_iter().map(|(at, own)| (at, own + cost)).collect())
}

/// The range of an expression over the inputs alone.
pub fn costs(expr: &Expr, system: &System) -> Option<(i64, i64)> {
    let used = expr.variables();
    let choices: Vec<_> = used.iter().map(|&input| system.inputs[input].values()).collect();
    let value =
        |row: &Vec<i64>| expr.at(|input| row[used.partition_point(|&own| own < input)]).ok();
    let values: Option<Vec<i64>> = domain::product(&choices)?.iter().map(value).collect();
    Some(domain::hull(values?)).filter(|&(low, high)| !is_infinite(low) && !is_infinite(high))
}

/// The fixed costs of a step down and a step right, if a lone matrix always offers both. A band's
/// edge can then take the skipped neighbour to be reached that way.
pub fn plain_gaps(system: &System) -> Option<(i64, i64)> {
    fn gap(expr: &Expr, wanted: (usize, usize)) -> Option<i64> {
        match (expr, expr.children()) {
            (Expr::Read(at, _), _) => ((at.up, at.left) == wanted).then_some(0),
            (Expr::Best(Extreme::Min, _), items) => {
                items.iter().filter_map(|item| gap(item, wanted)).min()
            }
            (
                Expr::Binary(Operator::Add, _),
                [Expr::Constant(cost), path] | [path, Expr::Constant(cost)],
            ) => Some(gap(path, wanted)? + cost),
            _ => None,
        }
    }
    let [matrix] = &system.matrices[..] else { return None };
    gap(&matrix.cell, (1, 0)).zip(gap(&matrix.cell, (0, 1)))
}

/// Whether every gap costs the same, on a border too, so that reversing both strings changes nothing.
pub fn is_reversible(system: &System, Bounds { down, right, band, .. }: Bounds) -> bool {
    let border = system.matrices[0].border;
    band && plain_gaps(system) == Some((down, right))
        && (border.column, border.row) == ((border.origin, down), (border.origin, right))
}
