//! Runs a plan's program on ranges, which bounds every value for given lengths.

use super::evaluate::{better, border_results, check_size, is_in_result, uncomputed};
use super::geometry::{Frontier, Geometry};
use crate::base::error::Result;
use dp_plan::{INFINITY, Interval, Op, Plan, Reach, is_infinite};

/// The values that something can have: some finite ones, and either infinity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Possible {
    pub finite: Option<Interval>,
    pub infinite: bool,
    pub minus_infinite: bool,
}

impl From<Interval> for Possible {
    /// An infinite end stands for that infinity alone.
    #[inline]
    fn from(Interval { low, high }: Interval) -> Self {
        let finite = match (is_infinite(low), is_infinite(high)) {
            (false, false) => Some(Interval::new(low, high)),
            (false, true) => Some(Interval::point(low)),
            (true, false) => Some(Interval::point(high)),
            (true, true) => (low != high).then_some(Interval::point(0)),
        };
        Self { finite, infinite: high >= INFINITY, minus_infinite: low <= -INFINITY }
    }
}

impl Possible {
    pub fn point(value: i64) -> Self {
        Interval::point(value).into()
    }

    #[inline]
    pub fn join(self, other: Self) -> Self {
        let finite = match (self.finite, other.finite) {
            (Some(own), Some(other)) => Some(own.join(other)),
            (own, other) => own.or(other),
        };
        let (infinite, minus_infinite) =
            (self.infinite || other.infinite, self.minus_infinite || other.minus_infinite);
        Self { finite, infinite, minus_infinite }
    }

    /// Its finite values, and each infinity on its own.
    fn pieces(self) -> impl Iterator<Item = Interval> {
        let infinity = |is_possible: bool, value| is_possible.then_some(Interval::point(value));
        [infinity(self.minus_infinite, -INFINITY), self.finite, infinity(self.infinite, INFINITY)]
            .into_iter()
            .flatten()
    }

    /// From its least to its greatest value.
    pub fn hull(self) -> Interval {
        self.pieces().reduce(Interval::join).unwrap_or(Interval::point(INFINITY))
    }

    /// Its one value, if it has only one.
    pub fn known(self) -> Option<i64> {
        self.hull().known()
    }

    /// Its range, if it is never infinite.
    #[inline]
    fn plain(self) -> Option<Interval> {
        self.finite.filter(|_| !self.infinite && !self.minus_infinite)
    }

    /// The values of an operation on it and another.
    #[inline]
    pub fn with(self, other: Self, operation: impl Fn(Interval, Interval) -> Interval) -> Self {
        // Finite values have a finite result, even where its range saturates.
        let operation = |own: Interval, other: Interval| match own.is_finite() && other.is_finite()
        {
            true => operation(own, other).within(Interval::new(1 - INFINITY, INFINITY - 1)),
            false => operation(own, other),
        };
        if let (Some(own), Some(other)) = (self.plain(), other.plain()) {
            return operation(own, other).into();
        }
        let pairs = self.pieces().flat_map(|own| other.pieces().map(move |other| (own, other)));
        pairs.map(|(own, other)| operation(own, other).into()).fold(Self::default(), Self::join)
    }

    /// The values of whichever of it and a later candidate counts for the result.
    pub fn better(self, reach: Reach, later: Self) -> Self {
        self.with(later, |earlier, later| {
            Interval::new(
                better(reach, earlier.low, later.low),
                better(reach, earlier.high, later.high),
            )
        })
    }
}

fn truth(always: bool, never: bool) -> Interval {
    Interval::new(always.into(), (!never).into())
}

fn equality(left: Interval, right: Interval) -> Interval {
    truth(left == right && left.known().is_some(), left.high < right.low || right.high < left.low)
}

/// Fills `values` with what each operation can give in one cell.
#[inline]
pub fn cell(
    ops: &[Op],
    values: &mut [Possible],
    input: impl Fn(usize) -> Interval,
    read: impl Fn(usize, usize, usize) -> Possible,
) {
    for (index, op) in ops.iter().enumerate() {
        values[index] = match *op {
            Op::Constant(value) => Possible::point(value),
            Op::Input(index) => input(index).into(),
            Op::Read { matrix, up, left } => read(matrix, up, left),
            Op::Add(left, right) => values[left].with(values[right], Interval::plus),
            Op::Subtract(left, right) => values[left].with(values[right], Interval::minus),
            Op::Multiply(left, right) => values[left].with(values[right], Interval::times),
            Op::Best(extreme, left, right) => {
                values[left].better(Reach::Everywhere(extreme), values[right])
            }
            Op::Less(left, right) => values[left].with(values[right], |left, right| {
                truth(left.high < right.low, left.low >= right.high)
            }),
            Op::Equal(left, right) => values[left].with(values[right], equality),
            Op::Select(condition, yes, no) => match values[condition].known() {
                Some(truth) => values[if truth == 0 { no } else { yes }],
                None => values[yes].join(values[no]),
            },
            Op::Lookup(key, ref entries) => match values[key].known() {
                Some(key) => {
                    Possible::point(entries[key.rem_euclid(entries.len() as i64) as usize])
                }
                None => Interval::hull(entries.iter().copied()).into(),
            },
            Op::Within(value, low, high) => {
                values[value].hull().within(Interval::new(low, high)).into()
            }
        };
    }
}

/// The range of each input in cell `(i, j)`, for any strings.
pub fn any_input(plan: &Plan) -> impl Fn(usize, usize, usize) -> Interval + Sync {
    let ranges: Vec<Interval> =
        plan.inputs.iter().map(|input| Interval::hull(input.values())).collect();
    move |index, i, j| plan.inputs[index].known_at(i, j).map_or(ranges[index], Interval::point)
}

/// What the values of a whole grid can be.
pub struct Walk {
    pub result: Possible,
    /// All the cells that the result is the best of.
    pub candidates: Possible,
    /// For each operation, its values in the cells where they are not known in the clear.
    pub secrets: Vec<Possible>,
    /// Every finite value, known or not, and 0.
    pub finite: Interval,
}

impl Walk {
    fn offer(&mut self, reach: Reach, candidate: Possible) {
        let is_first = self.candidates == Possible::default();
        self.result = if is_first { candidate } else { self.result.better(reach, candidate) };
        self.candidates = self.candidates.join(candidate);
    }

    fn note(&mut self, values: &[Possible]) -> Result<()> {
        for (value, secret) in values.iter().zip(&mut self.secrets) {
            if let Some(finite) = value.finite {
                check_size(finite.low.abs().max(finite.high.abs()))?;
                self.finite = self.finite.join(finite);
            }
            if value.plain().map_or_else(|| value.known(), Interval::known).is_none() {
                *secret = secret.join(*value);
            }
        }
        Ok(())
    }
}

pub fn walk(plan: &Plan, geometry: Geometry) -> Result<Walk> {
    let (program, input) = (&plan.program, any_input(plan));
    let mut frontiers: Vec<Frontier<Possible>> =
        program.matrices.iter().map(|_| Frontier::for_program(program)).collect();
    let mut values = vec![Possible::default(); program.ops.len()];
    let mut walk = Walk {
        result: Possible::point(INFINITY),
        candidates: Possible::default(),
        secrets: values.clone(),
        finite: Interval::point(0),
    };
    for value in border_results(plan, geometry) {
        walk.offer(program.reach, Possible::point(value));
    }
    for front in geometry.wavefronts() {
        let mut cells = vec![Vec::new(); frontiers.len()];
        for (i, j) in front.cells() {
            let read = |matrix: usize, up: usize, left: usize| {
                let (i, j) = (i.saturating_sub(up), j.saturating_sub(left));
                let computed = frontiers[matrix].get(i, j).copied();
                computed.unwrap_or_else(|| Possible::point(uncomputed(plan, matrix, i, j)))
            };
            cell(&program.ops, &mut values, |index| input(index, i, j), read);
            walk.note(&values)?;
            for (cells, matrix) in cells.iter_mut().zip(&program.matrices) {
                cells.push(values[matrix.value]);
            }
            if is_in_result(program.reach, geometry, i, j) {
                walk.offer(program.reach, values[program.matrices[program.result].value]);
            }
        }
        for (frontier, cells) in frontiers.iter_mut().zip(cells) {
            frontier.push(&front, cells);
        }
    }
    Ok(walk)
}

/// Whether the result is 0 or more at every length.
pub fn is_never_negative(plan: &Plan) -> bool {
    const LARGE: i64 = 1 << 29;
    let program = &plan.program;
    let never_negative =
        Possible { finite: Some(Interval::new(0, LARGE)), infinite: true, minus_infinite: false };
    let anything =
        never_negative.join(Interval::new(-LARGE, 0).into()).join(Possible::point(-INFINITY));
    // Assume it of every matrix whose borders allow it, and drop those that then break it.
    let rises_from_zero = |line: dp_plan::Line| line.step >= 0 && line.at(1) >= 0;
    let mut assumed: Vec<bool> = (program.matrices.iter().map(|matrix| matrix.border))
        .map(|border| {
            border.origin >= 0 && rises_from_zero(border.column) && rises_from_zero(border.row)
        })
        .collect();
    let mut values = vec![Possible::default(); program.ops.len()];
    for _ in 0..=assumed.len() {
        let input =
            |index: usize| Interval::hull(plan.inputs[index].values().into_iter().chain([0]));
        cell(&program.ops, &mut values, input, |matrix, _, _| {
            if assumed[matrix] { never_negative } else { anything }
        });
        for (holds, matrix) in assumed.iter_mut().zip(&program.matrices) {
            *holds &= values[matrix.value].hull().low >= 0;
        }
    }
    plan.bounds.is_some() || assumed[program.result]
}
