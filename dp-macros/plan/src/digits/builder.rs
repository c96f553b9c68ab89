//! Makes a block's gates, and keeps every key within its ring and its noise budget.
//!
//! An *atom* is a linear form over gates whose range is known to be narrow, often narrower than
//! its terms suggest. It is in budget, so a bootstrap can always read it, or refresh it.

use super::block::Gate;
use super::form::Style;
use super::number::Number;
use crate::cell::{Linear, Lookup};
use crate::interval::Interval;
use crate::program::multiply;
use crate::table::Table;
use std::rc::Rc;

#[derive(Clone)]
struct Atom {
    form: Linear,
    range: Interval,
}

/// A form over atoms, and a range that holds its value.
#[derive(Clone)]
pub struct Key {
    pub form: Linear,
    pub range: Interval,
}

#[derive(Clone)]
pub struct Builder<'a> {
    pub style: Style,
    /// The values that each input can take.
    pub inputs: &'a [Vec<i64>],
    pub gates: Vec<Gate>,
    atoms: Vec<Atom>,
}

impl<'a> Builder<'a> {
    pub fn new(style: Style, inputs: &'a [Vec<i64>]) -> Self {
        Self { style, inputs, gates: Vec::new(), atoms: Vec::new() }
    }

    pub fn lookups(&self) -> usize {
        self.gates.iter().filter(|gate| matches!(gate, Gate::Lookup(..))).count()
    }

    /// An atom that is one gate. The same gate is made only once.
    pub fn gate(&mut self, gate: Gate, range: Interval) -> Linear {
        let variable = self.gates.iter().position(|own| *own == gate).unwrap_or_else(|| {
            self.gates.push(gate);
            self.gates.len() - 1
        });
        self.atom(Linear::variable(variable), range)
    }

    fn atom(&mut self, form: Linear, range: Interval) -> Linear {
        let is_same = |atom: &Atom| atom.form == form && atom.range == range;
        Linear::variable(self.atoms.iter().position(is_same).unwrap_or_else(|| {
            self.atoms.push(Atom { form, range });
            self.atoms.len() - 1
        }))
    }

    /// A narrow key as one atom, or as a constant.
    pub fn seal(&mut self, key: &Key) -> Linear {
        if let Some(value) = key.range.known() {
            return Linear::constant(value);
        }
        let form = self.quieten(&key.form);
        self.atom(form, key.range)
    }

    /// A function of an input, as an atom or a constant. Its values must be narrow.
    pub fn of_input(&mut self, input: usize, values: impl Iterator<Item = i64>) -> Linear {
        let points: Rc<[(i64, i64)]> = self.inputs[input].iter().copied().zip(values).collect();
        let range = Interval::hull(points.iter().map(|point| point.1));
        range
            .known()
            .map_or_else(|| self.gate(Gate::Input { input, points }, range), Linear::constant)
    }

    /// A form over atoms, with the range that its terms allow.
    pub fn key(&self, form: Linear) -> Key {
        let terms = form.terms.iter().map(|&(atom, weight)| self.atoms[atom].range.scaled(weight));
        Key { range: terms.fold(Interval::point(form.constant), Interval::plus), form }
    }

    /// Narrows a number's range to what its parts allow, as some may have cancelled.
    pub fn tighten(&self, number: Number) -> Number {
        let columns = number.columns.iter().rfold(Interval::point(0), |higher, column| {
            higher.scaled(self.style.base()).plus(self.key(column.clone()).range)
        });
        let symbols = number.symbols.values().map(|terms| Interval::hull(terms.iter().copied()));
        let range = symbols.fold(columns.shifted(number.offset), Interval::plus);
        number.within(range)
    }

    fn over_gates(&self, form: &Linear) -> Linear {
        form.substitute(|atom| self.atoms[atom].form.clone())
    }

    /// The variance of a form over atoms, if each given digit has this one. Inputs may share a
    /// ciphertext, so their deviations add.
    pub fn variance(&self, form: &Linear, given: f64) -> f64 {
        let (mut inputs, mut rest) = (0.0, 0.0);
        for (variable, weight) in self.over_gates(form).terms {
            let weight = weight as f64;
            match self.gates[variable] {
                Gate::Input { .. } => inputs += weight.abs(),
                Gate::Given { .. } => rest += weight * weight * given,
                Gate::Lookup(..) => rest += weight * weight,
            }
        }
        rest + inputs * inputs
    }

    /// Whether a form would be in budget with each of its atoms refreshed.
    pub fn can_be_quiet(&self, form: &Linear) -> bool {
        least_variance(form) <= self.style.budget
    }

    /// Whether it would then take only half the budget, which leaves room for a scaled carry.
    pub fn has_room(&self, form: &Linear) -> bool {
        2.0 * least_variance(form) <= self.style.budget
    }

    /// Whether a term of a column is narrow, and quiet enough that two such have room.
    pub fn is_tame(&self, atom: usize, weight: i64) -> bool {
        multiply(self.atoms[atom].range.span(), weight.abs()) <= self.style.narrow()
            && 4.0 * (weight as f64).powi(2) <= self.style.budget
    }

    /// A form over atoms as one over gates that is in budget, once given digits are refreshed.
    pub fn quieten(&mut self, form: &Linear) -> Linear {
        let mut waiting = form.terms.clone();
        let share = |&(atom, weight): &(usize, i64)| {
            self.variance(&Linear::variable(atom), 1.0) * (weight as f64).powi(2)
        };
        waiting.sort_by(|x, y| share(x).total_cmp(&share(y)));
        while self.variance(form, 1.0) > self.style.budget {
            let (atom, _) = waiting.pop().expect("the form can be quiet");
            self.atoms[atom].form = self.fresh(atom);
        }
        self.over_gates(form)
    }

    /// A bootstrap of its own that repeats an atom.
    pub fn fresh(&mut self, atom: usize) -> Linear {
        let Atom { form, range } = self.atoms[atom].clone();
        let table = Table::of(self.style.ring, range, |value| value).expect("atoms are narrow");
        self.gates.push(Gate::Lookup(Lookup { key: form, table }.into()));
        Linear::variable(self.gates.len() - 1)
    }

    /// Whether one bootstrap can give this function of a key.
    pub fn fits(&self, key: &Key, function: impl Fn(i64) -> i64) -> bool {
        let is_narrow = key.range.span() <= self.style.narrow();
        self.can_be_quiet(&key.form)
            && (is_narrow || Table::of(self.style.ring, key.range, function).is_some())
    }

    /// A function that fits its key and has narrow values, as a form over atoms.
    pub fn lookup(&mut self, key: &Key, function: impl Fn(i64) -> i64) -> Linear {
        let range = Interval::hull(key.range.values().map(&function));
        if let Some(value) = range.known() {
            return Linear::constant(value);
        }
        let shift = function(key.range.low) - key.range.low;
        if key.range.values().all(|value| function(value) == value + shift) {
            return self.seal(key).plus(1, &Linear::constant(shift));
        }
        let table = Table::of(self.style.ring, key.range, function).expect("the function fits");
        let lookup = Lookup { key: self.quieten(&key.form), table };
        self.gate(Gate::Lookup(lookup.into()), range)
    }
}

fn least_variance(form: &Linear) -> f64 {
    form.terms.iter().map(|term| (term.1 as f64).powi(2)).sum()
}
