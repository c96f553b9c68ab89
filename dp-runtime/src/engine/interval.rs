//! Runs a program on ranges of values. With inputs that are known, that is the clear result; with
//! inputs that are not, it bounds every value for given lengths.

use super::geometry::{Frontier, Geometry};
use crate::circuit::hull;
use crate::error::{Error, Result};
use dp_plan::{INFINITY, Input, Op, Plan, Reach, add, multiply};

/// Finite values must stay below this, so that none can be mistaken for an infinity.
const MAX_VALUE: i64 = 1 << 29;

pub type Interval = (i64, i64);

pub fn is_finite((low, high): Interval) -> bool {
    -INFINITY < low && high < INFINITY
}

pub fn join(x: Interval, y: Interval) -> Interval {
    (x.0.min(y.0), x.1.max(y.1))
}

/// Fills `values` with each operation's range in one cell.
#[inline]
pub fn evaluate(
    ops: &[Op],
    values: &mut [Interval],
    input: impl Fn(usize) -> Interval,
    read: impl Fn(usize, usize, usize) -> Interval,
) {
    let truth = |always: bool, never: bool| (always.into(), (!never).into());
    for (index, op) in ops.iter().enumerate() {
        values[index] = match *op {
            Op::Constant(value) => (value, value),
            Op::Input(index) => input(index),
            Op::Read { matrix, up, left } => read(matrix, up, left),
            Op::Add(x, y) => (add(values[x].0, values[y].0), add(values[x].1, values[y].1)),
            Op::Subtract(x, y) => (add(values[x].0, -values[y].1), add(values[x].1, -values[y].0)),
            Op::Multiply(x, y) => {
                let ((a, b), (c, d)) = (values[x], values[y]);
                hull([multiply(a, c), multiply(a, d), multiply(b, c), multiply(b, d)])
            }
            Op::Best(best, x, y) => {
                (best.of(values[x].0, values[y].0), best.of(values[x].1, values[y].1))
            }
            Op::Less(x, y) => truth(values[x].1 < values[y].0, values[x].0 >= values[y].1),
            Op::Equal(x, y) => {
                let (x, y) = (values[x], values[y]);
                truth(x == y && x.0 == x.1, x.1 < y.0 || y.1 < x.0)
            }
            Op::Select(condition, yes, no) => match values[condition] {
                (0, 0) => values[no],
                (1, 1) => values[yes],
                _ => join(values[yes], values[no]),
            },
            Op::Lookup(key, ref entries) => match values[key] {
                (low, high) if low == high => {
                    [entries[low.rem_euclid(entries.len() as i64) as usize]; 2].into()
                }
                _ => hull(entries.iter().copied()),
            },
            Op::Within(x, low, high) => {
                (values[x].0.clamp(low, high), values[x].1.clamp(low, high))
            }
        };
    }
}

/// The range of an input in cell `(i, j)`, for any strings.
pub fn any_input(plan: &Plan) -> impl Fn(usize, usize, usize) -> Interval + Sync {
    let ranges: Vec<Interval> = plan.inputs.iter().map(|input| hull(input.values())).collect();
    move |index, i, j| Input::known_at(&plan.inputs[index], i, j).map_or(ranges[index], |v| (v, v))
}

/// What a cell reads at `(i - up, j - left)` if no cell was computed there. Beyond the borders,
/// every state of the table form has its border's value, and equations are guarded.
pub fn beyond(plan: &Plan, matrix: usize, i: usize, j: usize) -> i64 {
    if i > 0 && j > 0 { INFINITY } else { plan.program.matrices[matrix].border.at(i, j) }
}

/// The border cells that take part in the result.
pub fn border_results(plan: &Plan, geometry: Geometry) -> Vec<i64> {
    let Geometry { m, n, .. } = geometry;
    let ends = [(0, 0), (m.min(1), 0), (m, 0), (0, n.min(1)), (0, n)];
    let counts = |&&(i, j): &&(usize, usize)| match plan.shape {
        dp_plan::Shape::Grid => in_result(plan.program.reach, geometry, i, j),
        _ => (i, j) == (0, 0) && in_result(plan.program.reach, geometry, 0, 0),
    };
    // Borders are lines, so their ends hold their extremes.
    ends.iter().filter(counts).map(|&(i, j)| beyond(plan, plan.program.result, i, j)).collect()
}

pub fn in_result(reach: Reach, geometry: Geometry, i: usize, j: usize) -> bool {
    match reach {
        Reach::Corner => (i, j) == (geometry.m, geometry.n),
        Reach::LastRow(_) => i == geometry.m,
        Reach::Everywhere(_) => true,
    }
}

/// Of two candidates for the result, the one that counts.
pub fn better(reach: Reach, x: i64, y: i64) -> i64 {
    match reach {
        Reach::Corner => y,
        Reach::LastRow(best) | Reach::Everywhere(best) => best.of(x, y),
    }
}

pub struct Walk {
    pub result: Interval,
    /// The range of all the cells that the result is the best of.
    pub candidates: Interval,
    /// For each operation, the range of its finite values that are not known in the clear.
    pub secrets: Vec<Option<Interval>>,
}

pub fn walk(
    plan: &Plan,
    geometry: Geometry,
    input: impl Fn(usize, usize, usize) -> Interval,
) -> Result<Walk> {
    let program = &plan.program;
    let (rows, columns) = program.depth();
    let matrices = program.matrices.len();
    let mut frontiers: Vec<Frontier<Interval>> =
        (0..matrices).map(|_| Frontier::new(rows + columns)).collect();
    let mut values = vec![(0, 0); program.ops.len()];
    let mut secrets = vec![None::<Interval>; program.ops.len()];

    let mut outcome = None::<(Interval, Interval)>;
    let mut offer = |new: Interval| {
        let merge = |(old, all): (Interval, Interval)| {
            (
                (better(program.reach, old.0, new.0), better(program.reach, old.1, new.1)),
                join(all, new),
            )
        };
        outcome = Some(outcome.map_or((new, new), merge));
    };
    border_results(plan, geometry).into_iter().for_each(|value| offer((value, value)));

    for (sum, front) in geometry.wavefronts() {
        let mut cells = vec![Vec::new(); matrices];
        for (i, j) in front.clone().map(|i| (i, sum - i)) {
            let read = |matrix: usize, up: usize, left: usize| {
                let (i, j) = (i.saturating_sub(up), j.saturating_sub(left));
                let computed = frontiers[matrix].get(i, j).filter(|_| i > 0 && j > 0);
                computed.copied().unwrap_or_else(|| [beyond(plan, matrix, i, j); 2].into())
            };
            evaluate(&program.ops, &mut values, |index| input(index, i, j), read);
            for (&value, secret) in values.iter().zip(&mut secrets) {
                check_size(value)?;
                if value.0 != value.1 && is_finite(value) {
                    *secret = Some(secret.map_or(value, |old| join(old, value)));
                }
            }
            cells
                .iter_mut()
                .zip(&program.matrices)
                .for_each(|(cells, matrix)| cells.push(values[matrix.value]));
            if in_result(program.reach, geometry, i, j) {
                offer(values[program.matrices[program.result].value]);
            }
        }
        frontiers
            .iter_mut()
            .zip(cells)
            .for_each(|(frontier, cells)| frontier.push(sum, *front.start(), cells));
    }
    match outcome {
        Some((result, candidates)) if is_finite(result) => Ok(Walk { result, candidates, secrets }),
        _ => {
            let cause = format!(
                "{} can be infinite for lengths {} and {}",
                plan.name, geometry.m, geometry.n
            );
            Err(Error::unsupported(cause, "give strings that it has a path for"))
        }
    }
}

/// Two values under `MAX_VALUE` cannot add or multiply to an infinity, so none slips past.
fn check_size((low, high): Interval) -> Result<()> {
    match [low, high].map(i64::abs).into_iter().find(|size| (MAX_VALUE..INFINITY).contains(size)) {
        None => Ok(()),
        Some(size) => Err(Error::Limit {
            what: "a value of the recurrence",
            size: size as u64,
            limit: MAX_VALUE as u64,
            fix: "use shorter strings or smaller costs",
        }),
    }
}
