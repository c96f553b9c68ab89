//! Whether padding in front of both strings leaves the result as it is.

use super::bounds::Gaps;
use dp_plan::{Border, Cell, Input, TotalKind};

/// Padding equals only padding, and a padded row or column has 0 for its border. It is neutral if
/// cells with padding on either side hand on exactly what they were given, and add to the result
/// only the gap of a real symbol.
///
/// The cell must be a shortest path with a band and these `gaps`, whose tables cover states of 0.
pub fn is_neutral(cell: &Cell, inputs: &[Input], gaps: Gaps, border: Border) -> bool {
    // Strings that are padded at the end are reversed. That changes nothing if a gap costs the
    // same everywhere, on a border too.
    let is_reversible = border == gaps.border(border.origin);
    let adjacent = cell.reads.len() == cell.states.len()
        && cell.reads.iter().all(|read| read.up + read.left == 1);
    if inputs != [Input::Equal { a: 0, b: 0 }]
        || !is_reversible
        || !adjacent
        || cell.total.kind != TotalKind::Diagonal
    {
        return false;
    }
    let passes = |row_is_real: bool, column_is_real: bool| {
        let mut values = vec![i64::from(!row_is_real && !column_is_real)];
        for read in &cell.reads {
            let edge = cell.states[read.state].edge;
            let (real, [first, rest]) = if read.left == 1 {
                (row_is_real, edge.column)
            } else {
                (column_is_real, edge.row)
            };
            if first != rest {
                return false;
            }
            values.push(if real { rest } else { 0 });
        }
        for lookup in &cell.lookups {
            values.push(lookup.table.at(lookup.key.evaluate(|variable| values[variable])));
        }
        let next = |state: usize| cell.states[state].next.evaluate(|variable| values[variable]);
        let gap = gaps.down * i64::from(row_is_real) + gaps.right * i64::from(column_is_real);
        cell.reads.iter().zip(&values[1..]).all(|(read, &given)| next(read.state) == given)
            && cell.total.term.evaluate(|variable| values[variable]) == gap
    };
    passes(false, false) && passes(false, true) && passes(true, false)
}
