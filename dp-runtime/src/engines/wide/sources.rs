//! Any function of one input can be had from the symbols directly, with no arithmetic.

use crate::base::error::Result;
use crate::circuit::Wire;
use crate::crypto::BLOCK_RING;
use crate::engines::evaluate;
use crate::engines::execution::Execution;
use crate::engines::operand::{Pair, clear_input};
use dp_plan::{Input, Op, Plan, Scale};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Computed,
    /// A function of this input that other operations need.
    Source(usize),
    /// Only a step on the way to a source.
    Inside,
}

fn operands(op: &Op) -> Vec<usize> {
    match *op {
        Op::Constant(_) | Op::Input(_) | Op::Read { .. } => Vec::new(),
        Op::Lookup(only, _) | Op::Within(only, ..) => vec![only],
        Op::Add(left, right)
        | Op::Subtract(left, right)
        | Op::Multiply(left, right)
        | Op::Best(_, left, right)
        | Op::Less(left, right)
        | Op::Equal(left, right) => vec![left, right],
        Op::Select(condition, yes, no) => vec![condition, yes, no],
    }
}

/// For each operation, the one input that it is a function of, if there is one.
fn sole_inputs(plan: &Plan) -> Vec<Option<usize>> {
    let ops = &plan.program.ops;
    let mut inputs: Vec<Option<usize>> = Vec::new();
    for op in ops {
        let varying =
            operands(op).into_iter().filter(|&operand| !matches!(ops[operand], Op::Constant(_)));
        let mut theirs = varying.map(|operand| inputs[operand]);
        inputs.push(match *op {
            Op::Input(index) => {
                Some(index).filter(|_| !matches!(plan.inputs[index], Input::Past { .. }))
            }
            _ => theirs.next().flatten().filter(|&first| theirs.all(|other| other == Some(first))),
        });
    }
    inputs
}

/// Each operation's role.
pub fn roles(plan: &Plan) -> Vec<Role> {
    let (program, inputs) = (&plan.program, sole_inputs(plan));
    let mut roles: Vec<Role> =
        inputs.iter().map(|input| input.map_or(Role::Computed, |_| Role::Inside)).collect();
    let computed = program.ops.iter().zip(&inputs).filter(|(_, input)| input.is_none());
    let results = program.matrices.iter().map(|matrix| matrix.value);
    for needed in computed.flat_map(|(op, _)| operands(op)).chain(results) {
        roles[needed] = inputs[needed].map_or(Role::Computed, Role::Source);
    }
    roles
}

/// Reads the digits of sources.
pub struct Sources<'s, 'a> {
    pub roles: &'s [Role],
    pub pair: &'s Pair<'a>,
    pub digits: usize,
    /// The finite number that stands for a value.
    pub stand_in: &'s dyn Fn(i64) -> i64,
}

impl<'a> Sources<'_, 'a> {
    /// For each operation that is a source, its digits in cell `(i, j)`.
    pub fn of_cell(
        &self,
        execution: &mut Execution<'_, 'a>,
        i: usize,
        j: usize,
    ) -> Result<Vec<Vec<Wire>>> {
        let plan = execution.setting.plan;
        let mut truths = vec![None::<Wire>; plan.inputs.len()];
        let mut sources = vec![Vec::new(); self.roles.len()];
        for (op, role) in self.roles.iter().enumerate() {
            if let &Role::Source(input) = role
                && plan.inputs[input].known_at(i, j).is_none()
            {
                sources[op] =
                    self.digits_of(execution, op, &plan.inputs[input], (i, j), &mut truths[input])?;
            }
        }
        Ok(sources)
    }

    /// `truth` keeps an equality, which all sources of its input share.
    fn digits_of(
        &self,
        execution: &mut Execution<'_, 'a>,
        op: usize,
        input: &Input,
        (i, j): (usize, usize),
        truth: &mut Option<Wire>,
    ) -> Result<Vec<Wire>> {
        let Execution { setting, circuit, reader, .. } = execution;
        let (symbols, arguments) = (self.pair.symbols(input, i, j), input.values());
        let value_for = |&argument: &i64| {
            let mut values = vec![0; op + 1];
            evaluate::cell(
                &setting.plan.program.ops[..=op],
                &mut values,
                |_| argument,
                |_, _, _| 0,
            );
            (self.stand_in)(values[op])
        };
        let values: Vec<i64> = arguments.iter().map(value_for).collect();
        let mut digits = Vec::new();
        for place in 0..self.digits {
            let digit = |argument: i64| {
                values[arguments.partition_point(|&own| own < argument)] >> (2 * place) & 3
            };
            let wire = if let Input::Matrix { .. } = input {
                reader.function(circuit, symbols, BLOCK_RING, &|first, second| {
                    digit(clear_input(input, first, second))
                })?
            } else if digit(0) == digit(1) {
                Wire::constant(digit(0), BLOCK_RING)
            } else {
                let truth = match truth {
                    Some(truth) => truth,
                    None => truth.insert(reader.compare(
                        circuit,
                        self.pair,
                        symbols,
                        Scale { ring: BLOCK_RING, unit: 1 },
                    )?),
                };
                circuit.sum(BLOCK_RING, digit(0), &[(digit(1) - digit(0), truth)])
            };
            // tfhe takes every block to be no noisier than a bootstrap's output.
            digits.push(circuit.quieten(&wire, 1.0)?);
        }
        Ok(digits)
    }
}
