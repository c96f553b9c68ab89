//! What follows from the lengths alone: the cells worth computing, and the result's range.

use super::evaluate::uncomputed;
use super::geometry::Geometry;
use super::operand::Pair;
use super::ranges::{Walk, walk};
use crate::base::error::{Error, Result};
use crate::base::limit::Limit;
use crate::base::refusal::Refusal;
use crate::data::options::{Options, Shortcut};
use dp_plan::{Bounds, INFINITY, Interval, Plan, Reach, is_infinite};

/// Past this much work, a padded string's possible lengths are not gone through one by one.
const MAX_SURVEYED_CELLS: u64 = 1 << 22;

pub struct Survey {
    pub geometry: Geometry,
    /// The number of cells in `geometry`.
    pub cells: u64,
    /// The range of the result, before any cutoff. An end is infinite if the result can be, or if
    /// nothing is known of it.
    pub range: Interval,
    /// The result, or one that is past the cutoff too, if the lengths settle all of it.
    pub known: Option<i64>,
    /// The ranges inside the grid, unless the plan is a shortest path in tables or a string is padded.
    pub walk: Option<Walk>,
}

/// What a survey depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sizes {
    rows: usize,
    columns: usize,
    /// Of each string.
    padded: [bool; 2],
}

impl Sizes {
    pub fn of(Pair { a, b, .. }: &Pair) -> Self {
        Self { rows: a.len(), columns: b.len(), padded: [a.is_padded(), b.is_padded()] }
    }

    fn is_padded(self) -> bool {
        self.padded.contains(&true)
    }
}

impl Survey {
    pub fn new(plan: &Plan, sizes: Sizes, options: &Options) -> Result<Self> {
        if let Some(longest) = plan.policy.max_length {
            Limit::promised_length(longest).check(sizes.rows.max(sizes.columns) as u64)?;
        }
        let bounds = plan.bounds.filter(|bounds| bounds.band);
        check_band(plan, sizes, options)?;

        let whole = Geometry::of(plan, sizes.rows, sizes.columns);
        let skipping = bounds.filter(|_| options.takes(Shortcut::Band));
        let (mut geometry, mut range) = match skipping {
            Some(bounds) if sizes.is_padded() => {
                around_corner(whole, bounds, sizes, options.cutoff)
            }
            Some(bounds) => tight_band(plan, whole, bounds, options.cutoff)?,
            None => (whole, Interval::new(bounds.map_or(-INFINITY, |_| 0), INFINITY)),
        };
        if let Some(width) = options.band {
            geometry = geometry.band(width.try_into().unwrap_or(i64::MAX));
        }
        let (cells, mut inside) = (geometry.cells(), None);
        if settle(plan, range, options.cutoff).is_none() {
            Limit::CELLS.check(cells)?;
            Limit::CHOICES.check(cells * plan.results.questions() as u64)?;
            if sizes.is_padded() {
                range = padded_range(plan, sizes, options.cutoff).unwrap_or(range);
            } else if skipping.is_none()
                || plan.cell().is_none()
                || plan.program.reach != Reach::Corner
            {
                range = inside.insert(walk(plan, geometry)?).result.hull();
            }
        }
        Ok(Self {
            geometry,
            cells,
            range,
            known: settle(plan, range, options.cutoff),
            walk: inside,
        })
    }

    /// Its share of the work, for the progress reported.
    pub fn weight(&self) -> f64 {
        self.cells.max(1) as f64
    }
}

fn check_band(plan: &Plan, sizes: Sizes, options: &Options) -> Result<()> {
    let obstacle = match (options.band, plan.bounds.filter(|bounds| bounds.band)) {
        (Some(_), None) => "this comparison",
        (Some(_), Some(_)) if sizes.is_padded() => "padding",
        (Some(_), Some(_)) if plan.results.trace.is_some() => "a path",
        _ => return Ok(()),
    };
    Err(Error::refused(Refusal::Band, format!("a band is not sound with {obstacle}")))
}

/// A known value says nothing of a position or a path.
fn settle(plan: &Plan, range: Interval, cutoff: Option<i64>) -> Option<i64> {
    if cutoff.is_some_and(|cutoff| range.low > cutoff) {
        return Some(range.low);
    }
    range.known().filter(|&value| is_infinite(value) || !plan.results.tell_ties())
}

/// Whether a path that strays can be the one that is given, where it costs as much as the worst
/// that never does. It cannot if all cells then go down the diagonal, as they prefer to.
fn ties_can_stray(plan: &Plan, whole: Geometry, most: i64) -> bool {
    let (steps, result) = (whole.rows.min(whole.columns), plan.program.result);
    let start = uncomputed(plan, result, whole.rows - steps, whole.columns - steps);
    let is_the_worst = |cost: i64| start + cost * steps as i64 == most;
    plan.results.trace.as_ref().is_some_and(|trace| !trace.straight.is_some_and(is_the_worst))
}

/// The least cost of the gaps from the origin's diagonal to the corner's.
fn gaps(whole: Geometry, bounds: Bounds) -> i64 {
    let corner = whole.corner();
    corner.saturating_mul(bounds.right).max(corner.saturating_mul(-bounds.down))
}

/// A path that strays `s` diagonals costs at least `gaps + s * (down + right)`. It cannot matter
/// if that passes the cutoff, or reaches the worst that a path which never strays can cost.
fn tight_band(
    plan: &Plan,
    whole: Geometry,
    bounds: Bounds,
    cutoff: Option<i64>,
) -> Result<(Geometry, Interval)> {
    let (least, straight) = (gaps(whole, bounds), whole.band(0));
    if cutoff.is_some_and(|cutoff| least > cutoff) {
        return Ok((straight, Interval::new(least, INFINITY)));
    }
    Limit::CELLS.check(straight.cells())?;
    // A recurrence may have no path that stays between the two diagonals; then this is infinite.
    let most = walk(plan, straight)?.result.hull().high;
    let dearest =
        cutoff.unwrap_or(INFINITY).min(most - i64::from(!ties_can_stray(plan, whole, most)));
    let spare = (dearest - least).max(0) / (bounds.down + bounds.right);
    let is_border = whole.rows.min(whole.columns) == 0;
    Ok((whole.band(spare), Interval::new(if is_border { most } else { least }, most)))
}

/// Padding hides where a path starts, but not where it ends.
fn around_corner(
    whole: Geometry,
    bounds: Bounds,
    sizes: Sizes,
    cutoff: Option<i64>,
) -> (Geometry, Interval) {
    let corner = whole.corner();
    let longer_is_padded = sizes.padded[usize::from(corner > 0)];
    let range = Interval::new(if longer_is_padded { 0 } else { gaps(whole, bounds) }, INFINITY);
    let Some(cutoff) = cutoff else { return (whole, range) };
    let reach = |cost: i64| cutoff.checked_div(cost).unwrap_or(INFINITY);
    (whole.diagonals(corner - reach(bounds.right), corner + reach(bounds.down)), range)
}

/// The result's range over every length that one padded string may have, where a diagram needs it.
fn padded_range(
    plan: &Plan,
    Sizes { rows, columns, padded }: Sizes,
    cutoff: Option<i64>,
) -> Option<Interval> {
    // The cutoff bounds it already, and if it is too wide for a diagram the grid takes over.
    if plan.bounds.is_some() && cutoff.is_some() && plan.grid_takes_padding() {
        return None;
    }
    let is_quick = |lengths: usize| {
        lengths as u64 * (rows as u64 + 1) * (columns as u64 + 1) <= MAX_SURVEYED_CELLS
    };
    let grids: Vec<Geometry> = match padded {
        [true, false] if is_quick(rows) => {
            (0..=rows).map(|rows| Geometry::whole(rows, columns)).collect()
        }
        [false, true] if is_quick(columns) => {
            (0..=columns).map(|columns| Geometry::whole(rows, columns)).collect()
        }
        _ => return None,
    };
    let ranges = grids.into_iter().map(|grid| walk(plan, grid).map(|walk| walk.result.hull()));
    ranges.collect::<Result<Vec<_>>>().ok()?.into_iter().reduce(Interval::join)
}
