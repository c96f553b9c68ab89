//! The circuit, as the machine that digits run on.

use crate::base::error::{Error, Result};
use crate::base::limit::Limit;
use crate::circuit::{Noise, Purpose, Wire};
use crate::engines::execution::Execution;
use crate::engines::operand::{Pair, clear_input};
use dp_plan::digits::{Machine, Role, Stored, Style};
use dp_plan::{Input, Scale, Table};

pub struct Wires<'w, 'e, 'a> {
    pub execution: &'w mut Execution<'e, 'a>,
    pub pair: &'w Pair<'a>,
    pub style: Style,
}

impl Wires<'_, '_, '_> {
    /// A finite value of at most one digit, as a wire.
    pub fn narrow(&mut self, value: &Stored<Wire>) -> Wire {
        let (range, terms) = (value.layout.finite, value.wires.iter().map(|wire| (1, wire)));
        self.sum(range.low, &Vec::from_iter(terms)).within(range)
    }

    /// A cell's answers to a path's questions, each with at most half the budget of noise.
    pub fn answers(&mut self, states: &[Stored<Wire>]) -> Result<Vec<Wire>> {
        let Style { ring, kernel, .. } = self.style;
        let quiet = |state| {
            let (answer, circuit) = (self.narrow(state), &mut *self.execution.circuit);
            let is_quiet = answer.variance() <= circuit.budget(ring) / 2.0;
            if is_quiet { Ok(answer) } else { circuit.refresh(&answer, kernel) }
        };
        states.iter().map(quiet).collect()
    }
}

impl Machine for Wires<'_, '_, '_> {
    type Wire = Wire;
    type Error = Error;

    fn input(
        &mut self,
        input: usize,
        (i, j): (usize, usize),
        function: &dyn Fn(i64) -> i64,
    ) -> Result<Wire> {
        let Execution { setting, circuit, reader, .. } = &mut *self.execution;
        let input = &setting.plan.inputs[input];
        let symbols = self.pair.symbols(input, i, j);
        if let Input::Matrix { .. } = input {
            let of_codes = |first, second| function(clear_input(input, first, second));
            return reader.function(circuit, symbols, self.style.ring, &of_codes);
        }
        let (unequal, equal) = (function(0), function(1));
        let change = reader.compare(
            circuit,
            self.pair,
            symbols,
            Scale { ring: self.style.ring, unit: equal - unequal },
        )?;
        Ok(circuit.sum(self.style.ring, unequal, &[(1, &change)]))
    }

    fn sum(&mut self, constant: i64, terms: &[(i64, &Wire)]) -> Wire {
        self.execution.circuit.sum(self.style.ring, constant, terms)
    }

    fn variance(&self, terms: &[(i64, &Wire)]) -> f64 {
        Noise::sum(terms.iter().map(|(weight, wire)| (*weight, wire.noise()))).variance()
    }

    fn lookup(&mut self, key: &Wire, table: &Table, role: Role) -> Result<Wire> {
        let purpose = match role {
            Role::Cell => Purpose::Cell(self.style.kernel),
            Role::Refresh => Purpose::Refresh(self.style.kernel),
            Role::Result => Purpose::Result,
        };
        self.execution.circuit.bootstrap(key, table, purpose)
    }

    fn too_large(&self) -> Error {
        Limit::VALUE.check(1 << 40).expect_err("values stay far below that")
    }
}
