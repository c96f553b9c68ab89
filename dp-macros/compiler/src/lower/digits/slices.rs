//! Cells that only choose among values. Clamping commutes with every `min` and `max`, so such a
//! recurrence can run once on each narrow slice of the range, with no carry between them.

use super::outline::{Outline, arrange};
use crate::analyse::path::Reader;
use crate::expr::{Expr, Neighbour, Operator};
use crate::lower::emit::Emitter;
use crate::resolve::system::System;
use dp_plan::digits::{Start, State};
use dp_plan::{Border, Extreme, Interval, Line, Op, is_infinite};

/// Past this many slices, digits are cheaper.
const MAX_SLICES: i64 = 6;

/// The recurrence in slices of this width, if it only chooses and its range is small.
pub fn slices(system: &System, width: i64) -> Option<Outline> {
    let range = range_of_choices(system)?;
    let count = (range.span() + width - 1) / width;
    if !(2..=MAX_SLICES).contains(&count) {
        return None;
    }
    let main = &system.matrices[system.result];
    let (mut code, mut states) = (Emitter::default(), Vec::new());
    let mut total = code.push(Op::Constant(range.low));
    for low in (0..count).map(|slice| range.low + slice * width) {
        let slice = Slice { low, width: width.min(range.high - low), first_state: states.len() };
        let mut cells = vec![0; system.matrices.len()];
        for &matrix in &system.order {
            let mut cell = system.matrices[matrix].cell.clone();
            arrange(&mut cell, &|_| false);
            cells[matrix] = code.checked_expr(&slice.of_cell(&cell), &cells);
        }
        total = code.push(Op::Add(total, cells[system.result]));
        states.extend(system.matrices.iter().zip(cells).map(|(matrix, value)| State {
            name: format!("{} from {low}", matrix.name),
            value,
            range: Interval::new(0, slice.width),
            start: Start::Matrix(slice.of_border(matrix.border)),
        }));
    }
    states.push(State {
        name: main.name.clone(),
        value: total,
        range,
        start: Start::Matrix(main.border),
    });
    Some(Outline { summary: "slices of values", ops: code.finish(), states, tallies: true })
}

/// The range of all that the cells choose among, if they do nothing else.
fn range_of_choices(system: &System) -> Option<Interval> {
    fn collect(expr: &Expr, reader: Reader, ends: &mut Vec<i64>) -> Option<()> {
        match (expr, reader.costs(expr)) {
            (_, Some(range)) => ends.extend([range.low, range.high]),
            (Expr::Read(..) | Expr::Constant(_), _) => {}
            (Expr::Best(_, items), _) => {
                items.iter().try_for_each(|item| collect(item, reader, ends))?
            }
            (Expr::If(parts), _) if parts[0].reads().is_empty() => {
                parts[1..].iter().try_for_each(|item| collect(item, reader, ends))?;
            }
            _ => return None,
        }
        Some(())
    }
    let mut ends = Vec::new();
    for matrix in &system.matrices {
        collect(&matrix.cell, Reader { inputs: &system.inputs, at: None }, &mut ends)?;
        let Border { origin, column, row } = matrix.border;
        (column.step == 0 && row.step == 0)
            .then(|| ends.extend([origin, column.start, row.start]))?;
    }
    Some(Interval::hull(ends.into_iter().filter(|&end| !is_infinite(end))))
}

/// What values have above `low`, up to `width`. Infinities stay as they are.
struct Slice {
    low: i64,
    width: i64,
    first_state: usize,
}

impl Slice {
    fn of_value(&self, value: i64) -> i64 {
        if is_infinite(value) { value } else { (value - self.low).clamp(0, self.width) }
    }

    fn of_border(&self, Border { origin, column, row }: Border) -> Border {
        Border {
            origin: self.of_value(origin),
            column: Line::flat(self.of_value(column.start)),
            row: Line::flat(self.of_value(row.start)),
        }
    }

    fn of_cell(&self, expr: &Expr) -> Expr {
        match *expr {
            Expr::Constant(value) => Expr::Constant(self.of_value(value)),
            Expr::Read(Neighbour { up: 0, left: 0, .. }, _) => expr.clone(),
            Expr::Read(at, place) => {
                Expr::Read(Neighbour { matrix: self.first_state + at.matrix, ..at }, place)
            }
            Expr::Best(extreme, ref items) => {
                Expr::Best(extreme, items.iter().map(|item| self.of_cell(item)).collect())
            }
            Expr::If(ref parts) => Expr::If(
                [parts[0].clone(), self.of_cell(&parts[1]), self.of_cell(&parts[2])].into(),
            ),
            _ => {
                let above =
                    Expr::binary(Operator::Subtract, expr.clone(), Expr::Constant(self.low));
                let above = Expr::Best(Extreme::Max, vec![above, Expr::Constant(0)]);
                Expr::Best(Extreme::Min, vec![above, Expr::Constant(self.width)])
            }
        }
    }
}
