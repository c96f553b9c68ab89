//! The grid over wide integers, for recurrences that no table can hold.
//!
//! Every value has a range that follows from the lengths. The width is chosen to hold all of
//! them, so nothing wraps, and an operation that the ranges settle is not computed.

use super::Job;
use super::geometry::Frontier;
use super::integers::{Integers, Radix, Simulated};
use super::interval::{self, Interval, is_finite, join};
use super::operand::{Pair, Symbol, clear_input};
use super::survey::Survey;
use crate::circuit::{Number, Wire};
use crate::crypto::{BLOCK_RING, Lwe};
use crate::error::{Error, Result};
use dp_plan::{Extreme, Input, Op, Plan, Reach, Scale};
use rayon::prelude::*;
use std::sync::Arc;
use tfhe::integer::{RadixCiphertext, SignedRadixCiphertext};

pub fn run<'a>(job: &mut Job<'a>, pair: &Pair<'a>, survey: &Survey, share: f64) -> Result<Number> {
    let walk = survey.walk.as_ref().expect("a survey walks every wide plan");
    let roles = roles(job.plan);
    let kept = walk.secrets.iter().zip(&roles).filter(|(_, role)| **role != Role::Inside);
    // The result leaves less its least value, and must fit the same width.
    let shifted = if walk.result.0 < 0 { walk.result.1 - walk.result.0 } else { 0 };
    let (low, high) =
        kept.filter_map(|(range, _)| *range).fold(join(walk.result, (0, shifted)), join);
    let bits = i64::BITS - high.max(-low - 1).leading_zeros() + u32::from(low < 0);
    let (width, signed) = (bits.div_ceil(2).max(1) as usize, low < 0);

    let wide = Wide { job, pair, survey, roles, width, share };
    if wide.job.circuit.key.is_simulated() {
        return wide.run(&Simulated::new(width, signed));
    }
    let key = wide.job.circuit.untimed(|key| key.as_tfhe())?.as_ref();
    match signed {
        true => wide.run(&Radix::<SignedRadixCiphertext>::new(key, width)),
        false => wide.run(&Radix::<RadixCiphertext>::new(key, width)),
    }
}

/// Any function of one input can be had from the symbols directly, with no arithmetic.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Computed,
    /// A function of this input that other operations need.
    Source(usize),
    /// Only a step on the way to a source.
    Inside,
}

fn operands(op: &Op) -> Vec<usize> {
    match *op {
        Op::Constant(_) | Op::Input(_) | Op::Read { .. } => Vec::new(),
        Op::Lookup(x, _) | Op::Within(x, ..) => vec![x],
        Op::Add(x, y)
        | Op::Subtract(x, y)
        | Op::Multiply(x, y)
        | Op::Best(_, x, y)
        | Op::Less(x, y)
        | Op::Equal(x, y) => vec![x, y],
        Op::Select(condition, yes, no) => vec![condition, yes, no],
    }
}

fn roles(plan: &Plan) -> Vec<Role> {
    let ops = &plan.program.ops;
    let mut inputs: Vec<Option<usize>> = Vec::new();
    for op in ops {
        let mut varying = operands(op)
            .into_iter()
            .filter(|&x| !matches!(ops[x], Op::Constant(_)))
            .map(|x| inputs[x]);
        inputs.push(match *op {
            Op::Input(index) => {
                Some(index).filter(|_| !matches!(plan.inputs[index], Input::Past { .. }))
            }
            _ => {
                varying.next().flatten().filter(|&first| varying.all(|other| other == Some(first)))
            }
        });
    }
    let mut roles: Vec<Role> =
        inputs.iter().map(|input| input.map_or(Role::Computed, |_| Role::Inside)).collect();
    let computed = ops.iter().zip(&inputs).filter(|(_, input)| input.is_none());
    for needed in computed
        .flat_map(|(op, _)| operands(op))
        .chain(plan.program.matrices.iter().map(|m| m.value))
    {
        roles[needed] = inputs[needed].map_or(Role::Computed, Role::Source);
    }
    roles
}

/// A range, and a ciphertext unless the range is one value.
type Value<V> = (Interval, Option<Arc<V>>);

/// For each operation of one cell that is a source, its digits and their greatest values.
type Sources = Vec<Vec<(Lwe, i64)>>;

struct Wide<'w, 'a> {
    job: &'w mut Job<'a>,
    pair: &'w Pair<'a>,
    survey: &'w Survey,
    roles: Vec<Role>,
    width: usize,
    share: f64,
}

impl<'a> Wide<'_, 'a> {
    fn run<I: Integers>(mut self, integers: &I) -> Result<Number> {
        let (plan, geometry) = (self.job.plan, self.survey.geometry);
        let (program, any_input) = (&plan.program, interval::any_input(plan));
        let mut frontier =
            Frontier::<Vec<Value<I::Value>>>::new(program.depth().0 + program.depth().1);
        let mut best: Vec<Value<I::Value>> = interval::border_results(plan, geometry)
            .into_iter()
            .map(|value| ((value, value), None))
            .collect();
        let counted = integers.bootstraps();

        for (sum, rows) in geometry.wavefronts() {
            let cells: Vec<(usize, usize)> = rows.clone().map(|i| (i, sum - i)).collect();
            let sources =
                cells.iter().map(|&(i, j)| self.sources(i, j)).collect::<Result<Vec<_>>>()?;
            self.job.circuit.flush();
            let digits =
                |wires: &Vec<Wire>| wires.iter().map(|wire| (wire.lwe(), wire.range.1)).collect();
            let sources: Vec<Sources> =
                sources.iter().map(|cell| cell.iter().map(digits).collect()).collect();

            let compute = |(&(i, j), sources): (&(usize, usize), Sources)| {
                let read = |matrix: usize, up: usize, left: usize| {
                    let (i, j) = (i.saturating_sub(up), j.saturating_sub(left));
                    let computed = frontier
                        .get(i, j)
                        .filter(|_| i > 0 && j > 0)
                        .map(|cell| cell[matrix].clone());
                    computed
                        .unwrap_or_else(|| ([interval::beyond(plan, matrix, i, j); 2].into(), None))
                };
                let mut ranges = vec![(0, 0); program.ops.len()];
                interval::evaluate(
                    &program.ops,
                    &mut ranges,
                    |index| any_input(index, i, j),
                    |m, up, left| read(m, up, left).0,
                );
                let mut values: Vec<Value<I::Value>> = Vec::new();
                for (((op, range), role), digits) in
                    program.ops.iter().zip(ranges).zip(&self.roles).zip(&sources)
                {
                    let value = match (op, role) {
                        _ if range.0 == range.1 => None,
                        (_, Role::Inside) => None,
                        _ if !is_finite(range) => return Err(infinite(plan)),
                        (_, Role::Source(_)) => Some(integers.join(digits).into()),
                        (&Op::Read { matrix, up, left }, _) => read(matrix, up, left).1,
                        _ => Some(apply(integers, op, &values)),
                    };
                    values.push((range, value));
                }
                Ok(program.matrices.iter().map(|matrix| values[matrix.value].clone()).collect())
            };
            let front: Vec<Vec<_>> =
                cells.par_iter().zip(sources).map(compute).collect::<Result<_>>()?;

            let counts = |(cell, _): &(&(usize, usize), _)| {
                interval::in_result(program.reach, geometry, cell.0, cell.1)
            };
            best.extend(
                cells
                    .iter()
                    .zip(&front)
                    .filter(counts)
                    .map(|(_, cell)| cell[program.result].clone()),
            );
            if let Reach::LastRow(extreme) | Reach::Everywhere(extreme) = program.reach {
                best = best
                    .into_par_iter()
                    .reduce_with(|x, y| better(integers, extreme, x, y))
                    .into_iter()
                    .collect();
            }
            frontier.push(sum, *rows.start(), front);
            self.job.circuit.stats.cells += cells.len() as u64;
            self.job
                .circuit
                .credit(self.share * cells.len() as f64 / geometry.cells().max(1) as f64);
        }

        let number = match best.pop() {
            Some((range, Some(value))) => {
                let offset = range.0.min(0);
                let value =
                    if offset < 0 { integers.add_constant(&value, -offset).into() } else { value };
                let digit = |(lwe, variance)| Wire::known(lwe, BLOCK_RING, (0, 3), variance);
                Number {
                    offset,
                    digits: integers.split(&value).into_iter().map(digit).collect(),
                    range,
                }
            }
            _ => Number::constant(self.survey.range.0),
        };
        self.job.circuit.stats.bootstraps += integers.bootstraps() - counted;
        Ok(number)
    }

    /// For each operation that is a source, its digits in cell `(i, j)`.
    fn sources(&mut self, i: usize, j: usize) -> Result<Vec<Vec<Wire>>> {
        let Job { plan, circuit, symbols, .. } = &mut *self.job;
        let mut bits = vec![None::<Wire>; plan.inputs.len()];
        let mut sources = vec![Vec::new(); self.roles.len()];
        for (op, (role, digits)) in self.roles.iter().zip(&mut sources).enumerate() {
            let &Role::Source(index) = role else { continue };
            let input = &plan.inputs[index];
            if input.known_at(i, j).is_some() {
                continue;
            }
            let function = |value: i64| {
                let mut values = vec![(0, 0); op + 1];
                interval::evaluate(
                    &plan.program.ops[..=op],
                    &mut values,
                    |_| (value, value),
                    |_, _, _| (0, 0),
                );
                (value, values[op].0)
            };
            let function: Vec<(i64, i64)> = input.values().into_iter().map(function).collect();
            let pair = self.pair.symbols(input, i, j);
            for place in 0..self.width {
                let digit = |value: i64| {
                    function[function.partition_point(|point| point.0 < value)].1 >> (2 * place) & 3
                };
                let wire = match input {
                    Input::Matrix { .. } => {
                        let pair = pair.map(|symbol| symbol.unwrap_or(Symbol::Clear(1)));
                        symbols.matrix(circuit, pair, BLOCK_RING, &|x, y| {
                            digit(clear_input(input, x, y))
                        })?
                    }
                    _ if digit(0) == digit(1) => Wire::constant(digit(0), BLOCK_RING),
                    _ => {
                        let bit = match &mut bits[index] {
                            Some(bit) => bit,
                            none => none.insert(symbols.input(
                                circuit,
                                input,
                                pair,
                                Scale { ring: BLOCK_RING, unit: 1 },
                            )?),
                        };
                        circuit.sum(BLOCK_RING, digit(0), &[(digit(1) - digit(0), bit)])
                    }
                };
                // tfhe takes every block to be no noisier than a bootstrap's output.
                digits.push(if wire.variance() > 1.0 { circuit.refresh(&wire)? } else { wire });
            }
        }
        Ok(sources)
    }
}

fn infinite(plan: &Plan) -> Error {
    let cause = format!(
        "in {} the symbols decide whether a value is infinite, which no ciphertext can hold",
        plan.name
    );
    Error::unsupported(cause, "replace `inf` in its borders by a large number")
}

fn encrypted<I: Integers>(integers: &I, (range, value): &Value<I::Value>) -> Arc<I::Value> {
    value.clone().unwrap_or_else(|| integers.constant(range.0).into())
}

fn better<I: Integers>(
    integers: &I,
    extreme: Extreme,
    x: Value<I::Value>,
    y: Value<I::Value>,
) -> Value<I::Value> {
    let range = (extreme.of(x.0.0, y.0.0), extreme.of(x.0.1, y.0.1));
    let (lower, upper) = if x.0 <= y.0 { (x, y) } else { (y, x) };
    if lower.0.1 <= upper.0.0 {
        return if extreme == Extreme::Min { lower } else { upper };
    }
    let are_bits = join(lower.0, upper.0) == (0, 1);
    (
        range,
        Some(
            integers
                .best(extreme, &encrypted(integers, &lower), &encrypted(integers, &upper), are_bits)
                .into(),
        ),
    )
}

/// An operation whose result is finite and not known in the clear.
fn apply<I: Integers>(integers: &I, op: &Op, values: &[Value<I::Value>]) -> Arc<I::Value> {
    let get = |index: usize| encrypted(integers, &values[index]);
    let known = |index: usize| values[index].1.is_none().then_some(values[index].0.0);
    let shift = |x: usize, by: i64| {
        if by == 0 { get(x) } else { integers.add_constant(&get(x), by).into() }
    };
    match *op {
        Op::Add(x, y) => match (known(x), known(y)) {
            (Some(constant), _) => shift(y, constant),
            (_, Some(constant)) => shift(x, constant),
            _ => integers.add(&get(x), &get(y)).into(),
        },
        Op::Subtract(x, y) => {
            known(y).map_or_else(|| integers.subtract(&get(x), &get(y)).into(), |by| shift(x, -by))
        }
        Op::Multiply(x, y) => integers.multiply(&get(x), &get(y)).into(),
        Op::Best(extreme, x, y) => {
            encrypted(integers, &better(integers, extreme, values[x].clone(), values[y].clone()))
        }
        Op::Less(x, y) => integers.less(&get(x), &get(y)).into(),
        Op::Equal(x, y) if values[x].0 == (0, 1) && known(y) == Some(0) => {
            integers.not(&get(x)).into()
        }
        Op::Equal(x, y) => integers.equal(&get(x), &get(y)).into(),
        Op::Select(condition, yes, no) => match known(condition) {
            Some(truth) => get(if truth == 1 { yes } else { no }),
            None => integers.select(&get(condition), &get(yes), &get(no)).into(),
        },
        Op::Constant(_) | Op::Input(_) | Op::Read { .. } | Op::Lookup(..) | Op::Within(..) => {
            unreachable!("equations give these no ciphertext of their own")
        }
    }
}
