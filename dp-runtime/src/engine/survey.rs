//! What follows from the lengths alone: the cells worth computing, and the result's range.

use super::geometry::Geometry;
use super::interval::{Interval, Walk, any_input, join, walk};
use super::operand::Pair;
use crate::Options;
use crate::error::{Error, Limit, Result};
use dp_plan::{Bounds, Plan, Reach, Shape};

/// Past this much work, a padded string's possible lengths are not gone through one by one.
const MAX_SURVEYED_CELLS: u64 = 1 << 22;

pub struct Survey {
    pub geometry: Geometry,
    /// The range of the result, before any cutoff.
    pub range: Interval,
    /// The result, cutoff applied, if the lengths settle it.
    pub known: Option<i64>,
    /// The ranges inside the grid, for the plans that need them.
    pub walk: Option<Walk>,
}

/// What a survey depends on: the lengths, and which strings are padded.
pub type Sizes = ((usize, usize), [bool; 2]);

pub fn sizes(pair: &Pair) -> Sizes {
    (pair.lengths(), [pair.a.is_padded(), pair.b.is_padded()])
}

/// All the cells that a plan has for these lengths.
pub fn all_cells(plan: &Plan, m: usize, n: usize) -> Geometry {
    let whole = Geometry::whole(m, n);
    if plan.shape == Shape::Grid { whole } else { whole.band(0) }
}

pub fn survey(plan: &Plan, ((m, n), padded): Sizes, options: &Options) -> Result<Survey> {
    if let Some(longest) = plan.policy.max_length.filter(|&longest| m.max(n) > longest) {
        let (what, fix) = (
            "the length of a string",
            "the recurrence promises no refresh up to there; raise or remove its clause",
        );
        return Err(Error::Limit { what, size: m.max(n) as u64, limit: longest as u64, fix });
    }
    let bounds = plan.bounds.filter(|bounds| bounds.band);
    if options.band.is_some() && (bounds.is_none() || padded.contains(&true)) {
        let with = if bounds.is_none() { &plan.name } else { "padding" };
        return Err(Error::unsupported(
            format!("a band is not sound with {with}"),
            "leave the band out, and save work with a cutoff alone",
        ));
    }

    let whole = all_cells(plan, m, n);
    let skipping = bounds.filter(|_| !options.whole_grid);
    let (mut geometry, mut range) = match skipping {
        Some(bounds) if padded.contains(&true) => {
            around_corner(whole, bounds, padded, options.cutoff)
        }
        Some(bounds) => tight_band(plan, whole, bounds, options.cutoff)?,
        None => (whole, (i64::MIN, i64::MAX)),
    };
    if let Some(width) = options.band {
        geometry = geometry.band(width.try_into().unwrap_or(i64::MAX));
    }
    let settle = |(low, high): Interval| match options.cutoff {
        Some(cutoff) if low > cutoff => Some(cutoff + 1),
        _ => (low == high).then_some(low),
    };
    if let known @ Some(_) = settle(range) {
        return Ok(Survey { geometry, range, known, walk: None });
    }
    Limit::CELLS.check(geometry.cells())?;

    let mut inside = None;
    if padded.contains(&true) {
        range = padded_range(plan, (m, n), padded, options.cutoff).unwrap_or(range);
    } else if skipping.is_none() || plan.cell().is_none() || plan.program.reach != Reach::Corner {
        let walk = walk(plan, geometry, any_input(plan))?;
        (range, inside) = (walk.result, Some(walk));
    }
    Ok(Survey { geometry, range, known: settle(range), walk: inside })
}

/// The least cost of the gaps from the origin's diagonal to the corner's.
fn gaps(whole: Geometry, bounds: Bounds) -> i64 {
    let corner = whole.corner();
    (corner * bounds.right).max(-corner * bounds.down)
}

/// A path that strays `s` diagonals costs at least `gaps + s * (down + right)`. It cannot matter
/// if that passes the cutoff, or reaches the worst that a path which never strays can cost.
fn tight_band(
    plan: &Plan,
    whole: Geometry,
    bounds: Bounds,
    cutoff: Option<i64>,
) -> Result<(Geometry, Interval)> {
    let least = gaps(whole, bounds);
    if cutoff.is_some_and(|cutoff| least > cutoff) {
        return Ok((whole.band(0), (least, i64::MAX)));
    }
    Limit::CELLS.check(whole.band(0).cells())?;
    // A recurrence may have no path that stays between the two diagonals; then nothing is known.
    let most = walk(plan, whole.band(0), any_input(plan)).map_or(i64::MAX, |walk| walk.result.1);
    let dearest = cutoff.unwrap_or(i64::MAX).min(most - 1);
    let spare = (dearest - least).max(0) / (bounds.down + bounds.right);
    Ok((
        whole.band(spare),
        (if whole.m.min(whole.n) == 0 && most < i64::MAX { most } else { least }, most),
    ))
}

/// Padding hides where a path starts, but not where it ends.
fn around_corner(
    whole: Geometry,
    bounds: Bounds,
    padded: [bool; 2],
    cutoff: Option<i64>,
) -> (Geometry, Interval) {
    let corner = whole.corner();
    let longer_is_padded = padded[usize::from(corner > 0)];
    let range = (if longer_is_padded { 0 } else { gaps(whole, bounds) }, i64::MAX);
    let Some(cutoff) = cutoff else { return (whole, range) };
    let reach = |cost: i64| cutoff.checked_div(cost).unwrap_or(i64::MAX / 2);
    (whole.diagonals(corner - reach(bounds.right), corner + reach(bounds.down)), range)
}

/// The result's range over every length that one padded string may have, where a diagram needs it.
fn padded_range(
    plan: &Plan,
    (m, n): (usize, usize),
    padded: [bool; 2],
    cutoff: Option<i64>,
) -> Option<Interval> {
    // The cutoff bounds it already, and if it is too wide for a diagram the grid takes over.
    if plan.bounds.is_some() && cutoff.is_some() && plan.grid_takes_padding() {
        return None;
    }
    let is_quick =
        |padded: usize| padded as u64 * (m as u64 + 1) * (n as u64 + 1) <= MAX_SURVEYED_CELLS;
    let lengths: Vec<(usize, usize)> = match padded {
        [true, false] if is_quick(m) => (0..=m).map(|m| (m, n)).collect(),
        [false, true] if is_quick(n) => (0..=n).map(|n| (m, n)).collect(),
        _ => return None,
    };
    let range = |&(m, n): &(usize, usize)| {
        Some(walk(plan, Geometry::whole(m, n), any_input(plan)).ok()?.result)
    };
    lengths.iter().map(range).collect::<Option<Vec<_>>>()?.into_iter().reduce(join)
}
