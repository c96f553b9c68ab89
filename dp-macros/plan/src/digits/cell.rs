//! Builds the block of a cell from its form and from what is known about its operands.

use super::block::{Block, Layout};
use super::builder::Builder;
use super::form::{Form, Style};
use super::number::Number;
use super::value::Value;
use crate::cell::Read;
use crate::interval::Interval;
use crate::program::{Extreme, Op};

/// Far above any result, and far enough below `INFINITY` that a number's parts cannot reach it.
const LIMIT: Interval = Interval::new(-(1 << 40), 1 << 40);

/// A value has grown past `LIMIT`.
pub struct TooLarge;

/// All that a cell's block depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Situation {
    /// For each of the form's reads.
    pub operands: Vec<Layout>,
    /// The inputs that the position decides.
    pub known: Vec<Option<i64>>,
    /// Whether the last state is wanted.
    pub is_counted: bool,
}

/// A form's reads, in the order of its operations.
pub fn reads(form: &Form) -> Vec<Read> {
    let read = |op: &Op| match *op {
        Op::Read { matrix, up, left } => Some(Read { state: matrix, up, left }),
        _ => None,
    };
    form.ops.iter().filter_map(read).collect()
}

/// `inputs` lists the values of each input.
pub fn build(form: &Form, inputs: &[Vec<i64>], situation: &Situation) -> Result<Block, TooLarge> {
    let builder = Builder::new(form.style, inputs);
    let mut cell = Cell { form, situation, builder, values: vec![None; form.ops.len()] };
    let mut outputs = Vec::new();
    for (index, state) in form.states.iter().enumerate() {
        if index < form.handed_on().len() || situation.is_counted {
            let value = cell.value(state.value)?;
            outputs.push(cell.builder.store(&value, state.range));
        }
    }
    Ok(Block::new(form.style, cell.builder.gates, outputs, form.handed_on().len()))
}

/// The block that keeps the better of two candidates for the result. If it `tells`, it also says
/// whether the second is strictly better.
pub fn better(style: Style, extreme: Extreme, [x, y]: [Layout; 2], tells: bool) -> Block {
    let mut builder = Builder::new(style, &[]);
    let (x, y) = (builder.operand(0, x), builder.operand(1, y));
    let best = builder.best_value(extreme, &x, &y);
    let mut outputs = vec![builder.store(&best, Interval::ALL)];
    if tells {
        let (lesser, greater) = if extreme == Extreme::Min { (&y, &x) } else { (&x, &y) };
        let is_better = Value::of(builder.less_values(lesser, greater));
        outputs.push(builder.store(&is_better, Interval::ALL));
    }
    Block::new(style, builder.gates, outputs, 0)
}

struct Cell<'a> {
    form: &'a Form,
    situation: &'a Situation,
    builder: Builder<'a>,
    values: Vec<Option<Value>>,
}

impl Cell<'_> {
    /// Operations are built only when asked for, so a branch that the position rules out is not.
    fn value(&mut self, op: usize) -> Result<Value, TooLarge> {
        if let Some(known) = &self.values[op] {
            return Ok(known.clone());
        }
        let value = self.build(op)?;
        if !LIMIT.covers(value.finite.range) || !LIMIT.contains(value.finite.offset) {
            return Err(TooLarge);
        }
        Ok(self.values[op].insert(value).clone())
    }

    fn build(&mut self, op: usize) -> Result<Value, TooLarge> {
        Ok(match self.form.ops[op] {
            Op::Constant(value) => Value::constant(value),
            Op::Input(input) => match self.situation.known[input] {
                Some(value) => Value::constant(value),
                None => Value::of(Number::of_symbols(input, self.builder.inputs[input].clone())),
            },
            Op::Read { .. } => {
                let operand =
                    self.form.ops[..op].iter().filter(|op| matches!(op, Op::Read { .. })).count();
                self.builder.operand(operand, self.situation.operands[operand])
            }
            Op::Within(x, low, high) => self.value(x)?.within(Interval::new(low, high)),
            Op::Select(condition, yes, no) => {
                let bit = self.value(condition)?.finite;
                if let Some(truth) = bit.known() {
                    return self.value(if truth == 0 { no } else { yes });
                }
                let (yes, no) = (self.value(yes)?, self.value(no)?);
                self.builder.select_value(&bit, &yes, &no)
            }
            Op::Add(x, y) | Op::Subtract(x, y) | Op::Multiply(x, y) => self.binary(op, x, y)?,
            Op::Best(_, x, y) | Op::Less(x, y) | Op::Equal(x, y) => self.binary(op, x, y)?,
            Op::Lookup(..) => unreachable!("only written tables have lookups"),
        })
    }

    fn binary(&mut self, op: usize, x: usize, y: usize) -> Result<Value, TooLarge> {
        let (x, y) = (self.value(x)?, self.value(y)?);
        let builder = &mut self.builder;
        Ok(match self.form.ops[op] {
            Op::Add(..) => builder.add_values(&x, &y),
            Op::Subtract(..) => builder.add_values(&x, &y.negated()),
            Op::Multiply(..) if !LIMIT.covers(x.finite.range.times(y.finite.range)) => {
                return Err(TooLarge);
            }
            Op::Multiply(..) => builder.multiply_values(&x, &y),
            Op::Best(extreme, ..) => builder.best_value(extreme, &x, &y),
            Op::Less(..) => Value::of(builder.less_values(&x, &y)),
            _ => Value::of(builder.equal_values(&x, &y)),
        })
    }
}
