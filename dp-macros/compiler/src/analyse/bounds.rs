//! Bands and early caps, which are sound where the recurrence is a shortest path.

use super::path::{Path, Reader};
use crate::expr::Neighbour;
use crate::resolve::system::System;
use dp_plan::{Border, Bounds, Extreme, INFINITY, Line, Reach, Shape};

/// A neighbour that a cell may come from, and the least that it then adds.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub from: Neighbour,
    pub cost: i64,
}

/// The fixed costs of a step down and of a step right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gaps {
    pub down: i64,
    pub right: i64,
}

impl Gaps {
    /// The borders on which a gap costs what it does inside the grid.
    pub fn border(self, origin: i64) -> Border {
        let line = |step| Line { start: origin, step };
        Border { origin, column: line(self.down), row: line(self.right) }
    }
}

/// For cells that take the least of these steps. `None` if anything can cost less than 0.
pub fn prove(steps: &[Step], borders: &[Border], reach: Reach, shape: Shape) -> Option<Bounds> {
    if matches!(reach, Reach::LastRow(Extreme::Max) | Reach::Everywhere(Extreme::Max)) {
        return None;
    }
    let rise_by = |Gaps { down, right }: Gaps| {
        let rises = |line: Line, rate| line.start == INFINITY || line.at(1).min(line.step) >= rate;
        borders.iter().all(|border| rises(border.column, down) && rises(border.row, right))
    };
    let starts_low = borders.iter().any(|border| border.origin < 0);
    if starts_low || !rise_by(Gaps::default()) || steps.iter().any(|step| step.cost < 0) {
        return None;
    }

    let rate = |sign: i64| {
        let shift = |step: &Step| sign * (step.from.up as i64 - step.from.left as i64);
        let moving = steps.iter().filter(|step| shift(step) > 0);
        moving.map(|step| step.cost / shift(step)).min().unwrap_or(0)
    };
    let (down, right) = (rate(1), rate(-1));
    let band = shape == Shape::Grid
        && reach == Reach::Corner
        && down + right > 0
        && rise_by(Gaps { down, right });
    Some(Bounds { down, right, band, cap: true })
}

/// `None` unless every matrix is a minimum over neighbours plus costs that are never negative.
pub fn of_system(system: &System) -> Option<Bounds> {
    let reader = Reader { inputs: &system.inputs, at: None };
    let mut steps = Vec::new();
    for matrix in &system.matrices {
        // A choice that depends on values is not kept when a band or a cap changes them.
        if matrix.cell.chooses_by_value() {
            return None;
        }
        collect(&reader.path(&matrix.cell), &mut steps)?;
    }
    let borders: Vec<Border> = system.matrices.iter().map(|matrix| matrix.border).collect();
    prove(&steps, &borders, system.reach, system.shape)
}

fn collect(path: &Path, steps: &mut Vec<Step>) -> Option<()> {
    match *path {
        Path::Step(Some(from), cost) => steps.push(Step { from, cost: cost.low }),
        Path::Step(None, cost) if cost.low == INFINITY => {}
        Path::Best(Extreme::Min, ref items) | Path::Either(ref items) => {
            items.iter().try_for_each(|item| collect(item, steps))?;
        }
        _ => return None,
    }
    Some(())
}

/// The gaps of a lone matrix that always offers both at a fixed cost. A band's edge can then take
/// the skipped neighbour to be reached that way.
pub fn plain_gaps(system: &System) -> Option<Gaps> {
    fn gap(path: &Path, wanted: (usize, usize)) -> Option<i64> {
        match path {
            Path::Step(Some(from), cost) if (from.up, from.left) == wanted => cost.known(),
            Path::Best(Extreme::Min, items) => {
                items.iter().filter_map(|item| gap(item, wanted)).min()
            }
            _ => None,
        }
    }
    let [matrix] = &system.matrices[..] else { return None };
    let path = Reader { inputs: &system.inputs, at: None }.path(&matrix.cell);
    Some(Gaps { down: gap(&path, (1, 0))?, right: gap(&path, (0, 1))? })
}
