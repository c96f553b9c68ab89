//! No cell may read outside the grid or its strings, or compute with an infinity.

use crate::diagnostics::{Checked, Diagnostics, Place};
use crate::expr::{Expr, Operator, Side};
use crate::resolve::scope::MAX_OFFSET;
use dp_plan::is_infinite;

pub fn check(cell: &Expr, one_index: bool, errors: &Diagnostics) -> Checked<()> {
    let near = 1..=MAX_OFFSET + 1;
    let positions = near.clone().flat_map(|i| near.clone().map(move |j| [i, j]));
    for position in positions.filter(|[i, j]| !one_index || i == j) {
        let Some((place, [row, column])) = stray(cell, position) else { continue };
        let [i, j] = position;
        let (at, guard) = match (one_index, row, column) {
            (true, ..) => (format!("i = {i}"), format!("i > {}", row.max(column))),
            (_, _, 0) => (format!("i = {i}"), format!("i > {row}")),
            (_, 0, _) => (format!("j = {j}"), format!("j > {column}")),
            _ => (format!("i = {i}, j = {j}"), format!("i > {row} && j > {column}")),
        };
        let message = format!("this index is out of range where {at}");
        let help = format!("strings count from 1 and matrices from 0; guard it with `if {guard}`");
        return Err(errors.error(place, message, help));
    }
    Ok(())
}

/// A read that cell `position` makes out of range, with the last row and column where it is.
fn stray(expr: &Expr, position: [usize; 2]) -> Option<(Place, [usize; 2])> {
    let known = |expr: &Expr| {
        let leaf = |leaf: &Expr| match *leaf {
            Expr::Position(side, _) => Some(position[side as usize] as i64),
            _ => None,
        };
        expr.evaluate(&leaf).ok()
    };
    let (place, last) = match *expr {
        Expr::Symbol(Side::A, back, place) => (place, [back, 0]),
        Expr::Symbol(Side::B, back, place) => (place, [0, back]),
        Expr::Read(at, place) => (place, [at.up, at.left].map(|back| back.saturating_sub(1))),
        Expr::Binary(Operator::And | Operator::Or, _) if known(expr).is_some() => return None,
        Expr::If(ref parts) if known(&parts[0]).is_some() => {
            return stray(&parts[if known(&parts[0]) == Some(0) { 2 } else { 1 }], position);
        }
        _ => return expr.children().iter().find_map(|child| stray(child, position)),
    };
    (position[0] <= last[0] || position[1] <= last[1]).then_some((place, last))
}

/// In a cell, `inf` only marks a branch of a `min` as absent, and `-inf` one of a `max`.
pub fn check_infinities(cell: &Expr, place: Place, errors: &Diagnostics) -> Checked<()> {
    /// Whether `expr` can be `absent`, or `None` if it can be any other infinity.
    fn may_be(expr: &Expr, absent: Option<i64>) -> Option<bool> {
        match expr {
            Expr::Constant(value) if is_infinite(*value) => {
                (Some(*value) == absent).then_some(true)
            }
            Expr::Best(extreme, items) => {
                let items = items.iter().map(|item| may_be(item, Some(extreme.worst())));
                items.collect::<Option<Vec<_>>>()?.contains(&false).then_some(false)
            }
            Expr::If(parts) => {
                may_be(&parts[0], None)?;
                Some(may_be(&parts[1], absent)? | may_be(&parts[2], absent)?)
            }
            _ => expr.children().iter().try_fold(false, |_, child| may_be(child, None)),
        }
    }
    if may_be(cell, None).is_some() {
        return Ok(());
    }
    let help = "use it as in `min(x, if condition { y } else { inf })`, or `-inf` in a `max`";
    Err(errors.error(place, "this cell could be infinite", help))
}

/// The runtime keeps finite values below 2^29, so a larger constant could never be computed with.
pub fn check_sizes(cell: &Expr, place: Place, errors: &Diagnostics) -> Checked<()> {
    const LIMIT: u64 = 1 << 29;
    for node in cell.nodes() {
        if let Expr::Constant(value) = *node
            && value.unsigned_abs() >= LIMIT
            && !is_infinite(value)
        {
            let message = format!("this cell computes with {value}, but values stay below 2^29");
            return Err(errors.error(place, message, "use smaller costs, or `inf`"));
        }
    }
    Ok(())
}
