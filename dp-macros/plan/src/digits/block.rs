//! The circuit of one cell as plain data, and how it runs.

use super::form::Style;
use crate::cell::{Linear, Lookup};
use crate::interval::Interval;
use crate::program::is_infinite;
use crate::table::Table;
use std::rc::Rc;

/// What a bootstrap is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A cell's states.
    Cell,
    /// Lowering a digit's noise.
    Refresh,
    /// The result.
    Result,
}

/// What computes with digits: ciphertexts, or something that stands in for them. All wires are on
/// the style's ring.
pub trait Machine {
    /// One integer on the ring.
    type Wire: Clone;
    /// Why it stops.
    type Error;

    /// The error for a value that has grown past what digits hold.
    fn too_large(&self) -> Self::Error;

    /// A function of one of the plan's inputs in cell `(i, j)`, at most as noisy as a bootstrap.
    fn input(
        &mut self,
        input: usize,
        cell: (usize, usize),
        function: &dyn Fn(i64) -> i64,
    ) -> Result<Self::Wire, Self::Error>;

    /// A constant plus weighted wires.
    fn sum(&mut self, constant: i64, terms: &[(i64, &Self::Wire)]) -> Self::Wire;

    /// The variance of such a sum, in outputs of the one-bit kernel.
    fn variance(&self, terms: &[(i64, &Self::Wire)]) -> f64;

    /// One bootstrap, on the style's kernel.
    fn lookup(
        &mut self,
        key: &Self::Wire,
        table: &Table,
        role: Role,
    ) -> Result<Self::Wire, Self::Error>;
}

/// What is known in the clear about a value. It decides the digits that hold the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    /// The range of the value where it is finite.
    pub finite: Interval,
    /// The range of a second number: 1 for `inf`, -1 for `-inf`, and otherwise 0.
    pub infinity: Interval,
}

impl Layout {
    pub(super) fn constant(value: i64) -> Self {
        let (finite, infinity) = if is_infinite(value) { (0, value.signum()) } else { (value, 0) };
        Self { finite: Interval::point(finite), infinity: Interval::point(infinity) }
    }

    /// The range of each wire: those of [`Style::digits`] for the finite part, then for the other.
    pub fn digits(self, style: Style) -> Vec<Interval> {
        [style.digits(self.finite), style.digits(self.infinity)].concat()
    }
}

/// A value that one cell hands to another.
#[derive(Clone, Debug)]
pub struct Stored<W> {
    /// Its ranges.
    pub layout: Layout,
    /// Its digits, in the order of [`Layout::digits`]. A bootstrap can read each.
    pub wires: Vec<W>,
}

impl<W> Stored<W> {
    pub(super) fn constant(value: i64) -> Self {
        Self { layout: Layout::constant(value), wires: Vec::new() }
    }
}

/// One variable of a block. Keys and outputs are linear forms over those before them.
#[derive(Clone, Debug, PartialEq)]
pub enum Gate {
    /// A digit of an operand, and its range.
    Given {
        operand: usize,
        digit: usize,
        range: Interval,
    },
    /// A function of an input: each value of the input, with what it gives.
    Input {
        input: usize,
        points: Rc<[(i64, i64)]>,
    },
    Lookup(Rc<Lookup>),
}

pub struct Block {
    pub style: Style,
    pub gates: Vec<Gate>,
    /// What each gate is for, or `None` if no output needs it.
    roles: Vec<Option<Role>>,
    pub outputs: Vec<Stored<Linear>>,
}

impl Block {
    /// The first `states` outputs are a cell's states, and the others serve the result.
    pub fn new(
        style: Style,
        gates: Vec<Gate>,
        outputs: Vec<Stored<Linear>>,
        states: usize,
    ) -> Self {
        let mut roles = vec![None; gates.len()];
        for (role, outputs) in
            [(Role::Cell, &outputs[..states]), (Role::Result, &outputs[states..])]
        {
            let mut forms: Vec<&Linear> = outputs.iter().flat_map(|output| &output.wires).collect();
            while let Some(form) = forms.pop() {
                for variable in form.variables() {
                    if let (None, Gate::Lookup(lookup)) = (roles[variable], &gates[variable]) {
                        forms.push(&lookup.key);
                    }
                    roles[variable].get_or_insert(role);
                }
            }
        }
        Self { style, gates, roles, outputs }
    }

    /// A digit that has to be refreshed is replaced in its operand, for other cells to share.
    pub fn run<M: Machine>(
        &self,
        machine: &mut M,
        cell: (usize, usize),
        operands: &mut [Stored<M::Wire>],
    ) -> Result<Vec<Stored<M::Wire>>, M::Error> {
        let mut run =
            Run { block: self, machine, operands, wires: Vec::new(), refreshed: Vec::new() };
        for (gate, role) in self.gates.iter().zip(&self.roles) {
            let wire = role.map(|role| run.gate(gate, role, cell)).transpose()?;
            run.wires.push(wire);
        }
        let mut outputs = Vec::new();
        for Stored { layout, wires } in &self.outputs {
            let wires: Result<_, _> = wires.iter().map(|form| run.quiet_sum(form)).collect();
            outputs.push(Stored { layout: *layout, wires: wires? });
        }
        Ok(outputs)
    }
}

struct Run<'a, M: Machine> {
    block: &'a Block,
    machine: &'a mut M,
    operands: &'a mut [Stored<M::Wire>],
    wires: Vec<Option<M::Wire>>,
    refreshed: Vec<usize>,
}

fn weighted<'w, W>(terms: &[(usize, i64)], wires: &'w [Option<W>]) -> Vec<(i64, &'w W)> {
    let wire = |variable: usize| wires[variable].as_ref().expect("what is read is needed");
    terms.iter().map(|&(variable, weight)| (weight, wire(variable))).collect()
}

impl<M: Machine> Run<'_, M> {
    fn gate(&mut self, gate: &Gate, role: Role, cell: (usize, usize)) -> Result<M::Wire, M::Error> {
        match gate {
            Gate::Given { operand, digit, .. } => Ok(self.operands[*operand].wires[*digit].clone()),
            Gate::Input { input, points } => {
                let function =
                    |value: i64| points[points.partition_point(|point| point.0 < value)].1;
                self.machine.input(*input, cell, &function)
            }
            Gate::Lookup(lookup) => {
                let key = self.quiet_sum(&lookup.key)?;
                self.machine.lookup(&key, &lookup.table, role)
            }
        }
    }

    /// Refreshes the noisiest given digits until the form is in budget. The builder has made sure
    /// that refreshing all of them is enough.
    fn quiet_sum(&mut self, form: &Linear) -> Result<M::Wire, M::Error> {
        while self.variance(&form.terms) > self.block.style.budget
            && let Some(variable) = self.noisiest_given(form)
        {
            self.refresh(variable)?;
        }
        Ok(self.machine.sum(form.constant, &weighted(&form.terms, &self.wires)))
    }

    fn variance(&self, terms: &[(usize, i64)]) -> f64 {
        self.machine.variance(&weighted(terms, &self.wires)) / self.block.style.kernel.variance()
    }

    fn noisiest_given(&self, form: &Linear) -> Option<usize> {
        let is_candidate = |term: &&(usize, i64)| {
            matches!(self.block.gates[term.0], Gate::Given { .. })
                && !self.refreshed.contains(&term.0)
        };
        let shares =
            form.terms.iter().filter(is_candidate).map(|&term| (term.0, self.variance(&[term])));
        shares.max_by(|x, y| x.1.total_cmp(&y.1)).map(|(variable, _)| variable)
    }

    fn refresh(&mut self, variable: usize) -> Result<(), M::Error> {
        let Gate::Given { operand, digit, range } = self.block.gates[variable] else {
            unreachable!("only given digits are refreshed")
        };
        let table =
            Table::of(self.block.style.ring, range, |value| value).expect("digits are narrow");
        let wire = &mut self.operands[operand].wires[digit];
        *wire = self.machine.lookup(wire, &table, Role::Refresh)?;
        self.wires[variable] = Some(wire.clone());
        self.refreshed.push(variable);
        Ok(())
    }
}
