//! Runs digits in the clear, with each wire's exact noise, and holds every key to its budget.

use crate::interpreter::Grid;
use dp_plan::digits::{self, Cells, Digits, Form, Machine, Role, Style};
use dp_plan::{INFINITY, Linear, Table, noise};
use itertools::Itertools;

#[derive(Clone)]
struct Wire {
    /// Modulo the ring.
    value: i64,
    /// Over the bootstraps so far.
    noise: Linear,
    /// The deviation that comes from inputs, which may all be one ciphertext.
    inputs: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Counts {
    cell: usize,
    refreshes: usize,
    result: usize,
}

impl Counts {
    fn all(self) -> usize {
        self.cell + self.refreshes + self.result
    }
}

#[derive(Debug)]
struct TooLarge;

struct Clear<'a> {
    grid: Grid<'a>,
    style: Style,
    counts: Counts,
}

impl Clear<'_> {
    fn combine(&self, constant: i64, terms: &[(i64, &Wire)]) -> Wire {
        let mut sum = Wire { value: constant, noise: Linear::default(), inputs: 0.0 };
        for &(weight, wire) in terms {
            sum.value += weight * wire.value;
            sum.noise = sum.noise.plus(weight, &wire.noise);
            sum.inputs += weight.abs() as f64 * wire.inputs;
        }
        Wire { value: sum.value.rem_euclid(self.style.ring.into()), ..sum }
    }

    fn read(&self, wire: &Wire) -> i64 {
        let budget = noise::budget(self.style.ring, self.grid.plan.policy.failure_bits);
        assert!(self.variance(&[(1, wire)]) <= budget, "a key is past its budget");
        wire.value
    }
}

impl Machine for Clear<'_> {
    type Wire = Wire;
    type Error = TooLarge;

    fn too_large(&self) -> TooLarge {
        TooLarge
    }

    fn input(
        &mut self,
        input: usize,
        (i, j): (usize, usize),
        function: &dyn Fn(i64) -> i64,
    ) -> Result<Wire, TooLarge> {
        Ok(Wire { inputs: 1.0, ..self.combine(function(self.grid.input(input, i, j)), &[]) })
    }

    fn sum(&mut self, constant: i64, terms: &[(i64, &Wire)]) -> Wire {
        self.combine(constant, terms)
    }

    fn variance(&self, terms: &[(i64, &Wire)]) -> f64 {
        let sum = self.combine(0, terms);
        sum.noise.terms.iter().map(|term| (term.1 * term.1) as f64).sum::<f64>()
            * self.style.kernel.variance()
            + sum.inputs.powi(2)
    }

    fn lookup(&mut self, key: &Wire, table: &Table, role: Role) -> Result<Wire, TooLarge> {
        let (low, high) = table.entries.split_at(self.style.ring as usize / 2);
        assert!(
            low.len() == high.len() && low.iter().zip(high).all(|(x, y)| x + y == table.offset)
        );
        let noise = Linear::variable(self.counts.all());
        match role {
            Role::Cell => self.counts.cell += 1,
            Role::Refresh => self.counts.refreshes += 1,
            Role::Result => self.counts.result += 1,
        }
        Ok(Wire { noise, ..self.combine(table.at(self.read(key)), &[]) })
    }
}

/// Every form that suits the grid must give the same result.
pub fn run(grid: Grid, digits: &Digits) -> i64 {
    let forms = if grid.band.is_some() { &digits.banded } else { &digits.whole };
    forms.iter().map(|form| run_form(grid, form, digits.factor)).all_equal_value().unwrap()
}

/// No cell may take more bootstraps than the plan says.
fn run_form(grid: Grid, form: &Form, factor: i64) -> i64 {
    let (plan, style) = (grid.plan, form.style);
    let mut machine = Clear { grid, style, counts: Counts::default() };
    let lengths = (grid.a.len(), grid.b.len());
    let mut run =
        digits::Grid::new(Cells::new(form, &plan.inputs), plan.shape, plan.program.reach, lengths);
    let mut cells = grid.cells();
    cells.sort_by_key(|(i, j)| i + j);
    for (i, j) in cells {
        let before = machine.counts.cell;
        run.cell(&mut machine, i, j).unwrap();
        assert!(form.cost.most.is_none_or(|most| machine.counts.cell - before <= most));
    }
    let result = run.finish(&mut machine).unwrap();
    assert!(plan.policy.max_length.is_none() || machine.counts.refreshes == 0);

    let mut wires = result.wires.iter();
    let [finite, infinity] = [result.layout.finite, result.layout.infinity].map(|range| {
        let digits: Vec<i64> =
            style.digits(range).iter().map(|_| machine.read(wires.next().unwrap())).collect();
        let value = range.low + digits.iter().rfold(0, |sum, digit| sum * style.base() + digit);
        assert!(range.contains(value), "{value} is outside {range}");
        value
    });
    if infinity == 0 { finite * factor } else { infinity * INFINITY }
}
