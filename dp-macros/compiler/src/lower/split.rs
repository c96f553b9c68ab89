//! Splits a cell into as few tables as it can find.
//!
//! Every non-linear part of the cell is an *atom*. A *recipe* computes an atom as one table of
//! some linear forms, plus a linear rest: `min(x, y)` is a table of `x` and `y`, or of the
//! variables below them, or `y` plus a table of `x - y`. A `min` of three or more may also take
//! any of its arguments together first. For a given ring, the recipes that have a key are
//! combined into the cheapest cell.

use super::atoms::{Atoms, Operation};
use super::draft::{Draft, DraftState, DraftTable, DraftTotal};
use super::search::{Effort, Goal, Prices, search};
use crate::analyse::differences::Differences;
use crate::analyse::tabulation::Tabulation;
use crate::domain::Points;
use crate::resolve::system::System;
use dp_plan::{Input, Linear, Policy, Shape, noise};
use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// The rows that tabulating recipes may visit in all.
const MAX_WORK: usize = 1 << 20;
/// Up to this many arguments, every way to group them is tried.
const MAX_GROUPED: usize = 5;

struct Recipe {
    leaves: Vec<Linear>,
    rest: Linear,
    /// The leaves that matter and the table over them, once they are needed.
    table: OnceCell<Option<(Vec<Linear>, Rc<Points>)>>,
}

/// The recipe for each atom that gets a table.
type Choice = BTreeMap<usize, Rc<Recipe>>;

pub struct Splitter<'a> {
    differences: &'a Differences,
    system: &'a System,
    reached: Tabulation,
    atoms: Atoms,
    /// Each state's update, then the result's term, over atoms.
    roots: Vec<Linear>,
    recipes: BTreeMap<usize, Vec<Rc<Recipe>>>,
    work: usize,
}

/// One attempt, on one ring.
struct Attempt<'a> {
    ring: u32,
    budget: f64,
    effort: &'a Effort,
    chosen: Choice,
    best: BTreeMap<usize, Option<Choice>>,
}

impl<'a> Splitter<'a> {
    pub fn new(differences: &'a Differences, reached: Tabulation, system: &'a System) -> Self {
        let variables = differences.names.len();
        let mut atoms = Atoms::new(&Vec::from_iter(reached.rows.keys()), variables);
        let mut matrices = vec![Linear::default(); system.matrices.len()];
        for &matrix in &system.order {
            matrices[matrix] = atoms.lower(&differences.matrices[matrix], &matrices);
        }
        let over_atoms = |form: &Linear| {
            form.substitute(|v| {
                v.checked_sub(variables).map_or(Linear::variable(v), |m| matrices[m].clone())
            })
        };
        let forms = differences.states.iter().map(|state| &state.next).chain([&differences.term]);
        let roots = forms.map(over_atoms).collect();
        Self { differences, system, reached, atoms, roots, recipes: BTreeMap::new(), work: 0 }
    }

    /// The cell with the fewest tables that have keys on this ring.
    pub fn draft(&mut self, ring: u32, policy: Policy, effort: &Effort) -> Option<Draft> {
        if self.reached.term.span() >= i64::from(ring / 2) {
            return None;
        }
        let budget = noise::budget(ring, policy.failure_bits);
        let mut attempt =
            Attempt { ring, budget, effort, chosen: Choice::new(), best: BTreeMap::new() };
        let wanted: BTreeSet<usize> = self.roots.iter().flat_map(Linear::variables).collect();
        for atom in wanted {
            let choice = self.realise(atom, &mut attempt)?;
            attempt.chosen.extend(choice);
            attempt.best.retain(|_, choice| choice.is_none());
        }
        Some(self.assemble(&attempt.chosen))
    }

    /// The fewest further tables that give an atom.
    fn realise(&mut self, atom: usize, attempt: &mut Attempt) -> Option<Choice> {
        if self.atoms.node(atom).is_none() || attempt.chosen.contains_key(&atom) {
            return Some(Choice::new());
        }
        if let Some(known) = attempt.best.get(&atom) {
            return known.clone();
        }
        attempt.best.insert(atom, None);
        let mut best = None::<Choice>;
        for recipe in self.recipes(atom) {
            let needed = recipe.leaves.iter().chain([&recipe.rest]).flat_map(Linear::variables);
            let parts: Option<Vec<Choice>> =
                needed.map(|part| self.realise(part, attempt)).collect();
            let Some(parts) = parts else { continue };
            let mut choice: Choice = parts.into_iter().flatten().collect();
            choice.insert(atom, recipe.clone());
            if best.as_ref().is_none_or(|best| choice.len() < best.len())
                && self.has_key(atom, &recipe, attempt)
            {
                let is_least = choice.len() == 1;
                best = Some(choice);
                if is_least {
                    break;
                }
            }
        }
        attempt.best.insert(atom, best.clone());
        best
    }

    fn has_key(&mut self, atom: usize, recipe: &Recipe, attempt: &Attempt) -> bool {
        let table = recipe.table.get_or_init(|| {
            self.work += self.reached.rows.len();
            let mut leaves = recipe.leaves.clone();
            // Tests of the position go first, so that they are dropped if anything can be.
            let is_position =
                |v: usize| matches!(self.system.inputs.get(v), Some(Input::Past { .. }));
            leaves.sort_by_key(|leaf| !leaf.variables().any(is_position));
            let value = Linear::variable(atom).plus(-1, &recipe.rest);
            let points = (self.work <= MAX_WORK).then(|| self.atoms.points(&leaves, &value))??;
            let points = points.reduce(&mut leaves);
            Some((leaves, Rc::new(points)))
        });
        let Some((leaves, points)) = table else { return false };
        let is_input =
            |leaf: &Linear| matches!(leaf.terms[..], [(v, _)] if v < self.system.inputs.len());
        let lone_input = leaves.iter().filter(|leaf| is_input(leaf)).count() == 1;
        let fresh = |leaf: &Linear| {
            if lone_input && is_input(leaf) { 0.0 } else { leaf.terms.len() as f64 }
        };
        let prices = Prices::flat(leaves.iter().map(fresh).collect());
        search(points, attempt.ring, attempt.budget, &prices, Goal::Any, attempt.effort).is_ok()
    }

    fn recipes(&mut self, atom: usize) -> Vec<Rc<Recipe>> {
        if let Some(known) = self.recipes.get(&atom) {
            return known.clone();
        }
        let Some((operation, arguments)) = self.atoms.node(atom).cloned() else {
            return Vec::new();
        };
        let mut shapes = self.shapes(operation, &arguments, &Linear::default());
        let count = arguments.len();
        if matches!(operation, Operation::Best(_)) && self.work <= MAX_WORK {
            let groups: Vec<Vec<bool>> = match count {
                ..=MAX_GROUPED => (0..1 << count)
                    .map(|set| (0..count).map(|k| set >> k & 1 == 1).collect())
                    .collect(),
                _ => vec![(0..count).map(|k| k > 0).collect()],
            };
            for group in groups {
                let side = |wanted: bool| -> Vec<Linear> {
                    arguments
                        .iter()
                        .zip(&group)
                        .filter(|a| *a.1 == wanted)
                        .map(|a| a.0.clone())
                        .collect()
                };
                if (2..count).contains(&side(true).len()) {
                    self.work += self.reached.rows.len();
                    let first = self.atoms.apply(operation, side(true));
                    shapes.extend(self.shapes(
                        operation,
                        &[vec![first.clone()], side(false)].concat(),
                        &first,
                    ));
                }
            }
        }
        let mut seen = BTreeSet::new();
        shapes.retain(|shape| seen.insert(shape.clone()));
        let recipe = |(leaves, rest)| Rc::new(Recipe { leaves, rest, table: OnceCell::new() });
        self.recipes.entry(atom).or_insert(shapes.into_iter().map(recipe).collect()).clone()
    }

    /// The leaves and the rest of each recipe for an operation. Flattening stops at `kept`.
    fn shapes(
        &self,
        operation: Operation,
        arguments: &[Linear],
        kept: &Linear,
    ) -> Vec<(Vec<Linear>, Linear)> {
        let finite = |atom: usize| self.atoms.is_finite(atom);
        let is_kept = |atom: usize| finite(atom) && kept.variables().any(|own| own == atom);
        let mut shapes = vec![
            (self.atoms.frontier(arguments, &is_kept), Linear::default()),
            (self.atoms.frontier(arguments, &finite), Linear::default()),
        ];
        if !arguments.iter().all(|argument| self.atoms.is_finite_form(argument)) {
            return shapes;
        }
        let leaves = |forms: Vec<Linear>| {
            let forms = forms.into_iter().filter(|form| !form.terms.is_empty());
            forms.map(|form| Linear { constant: 0, ..form }).collect::<Vec<_>>()
        };
        shapes.push((leaves(arguments.to_vec()), Linear::default()));
        let (fixed, shifted) = arguments.split_at(usize::from(operation == Operation::If));
        let mut bases: Vec<&Linear> = shifted.iter().collect();
        bases.sort_by_key(|base| base.terms.len());
        for base in bases {
            let differences = shifted.iter().map(|argument| argument.clone().plus(-1, base));
            let leaves = leaves(fixed.iter().cloned().chain(differences).collect());
            match operation {
                Operation::Best(_) | Operation::If => shapes.push((leaves, base.clone())),
                Operation::Binary(operator) if operator.compares() => {
                    shapes.push((leaves, Linear::default()))
                }
                Operation::Binary(_) => {}
            }
        }
        shapes
    }

    fn assemble(&self, chosen: &Choice) -> Draft {
        let Self { differences, system, reached, .. } = self;
        let place = system.matrices[system.result].place;
        let mut assembly = Assembly {
            chosen,
            place,
            names: differences.names.clone(),
            tables: Vec::new(),
            forms: BTreeMap::new(),
        };
        let mut forms: Vec<Linear> = self.roots.iter().map(|root| assembly.form(root)).collect();
        let term = forms.pop().unwrap_or_default();
        let states = (differences.states.iter().zip(&reached.states).zip(forms))
            .map(|((state, finite), next)| DraftState {
                name: state.name.clone(),
                place,
                range: finite.range,
                next,
                edge: finite.edge,
            })
            .collect();
        Draft {
            names: assembly.names,
            inputs: system.inputs.len(),
            reads: differences.reads.clone(),
            tables: assembly.tables,
            states,
            total: DraftTotal { place, kind: differences.total, term, range: reached.term },
            sums_every_cell: system.shape != Shape::Grid,
        }
    }
}

/// Numbers the chosen tables, each after those that its key reads.
struct Assembly<'a> {
    chosen: &'a Choice,
    place: crate::diagnostics::Place,
    names: Vec<String>,
    tables: Vec<DraftTable>,
    forms: BTreeMap<usize, Linear>,
}

impl Assembly<'_> {
    /// A form over atoms, as a form over the cell's variables.
    fn form(&mut self, form: &Linear) -> Linear {
        form.substitute(|atom| self.atom(atom))
    }

    fn atom(&mut self, atom: usize) -> Linear {
        let Some(recipe) = self.chosen.get(&atom) else { return Linear::variable(atom) };
        if let Some(known) = self.forms.get(&atom) {
            return known.clone();
        }
        let (leaves, points) = recipe.table.get().cloned().flatten().expect("it has a key");
        let leaves: Vec<Linear> = leaves.iter().map(|leaf| self.form(leaf)).collect();
        let rest = self.form(&recipe.rest);
        let name = format!("T{}", self.tables.len() + 1);
        self.tables.push(DraftTable {
            name: name.clone(),
            place: self.place,
            leaf_names: leaves.iter().map(|leaf| leaf.show(&self.names)).collect(),
            leaves,
            points,
            key: None,
            ring: None,
            output: None,
            entries: None,
        });
        self.names.push(name);
        let form = rest.plus(1, &Linear::variable(self.names.len() - 1));
        self.forms.insert(atom, form.clone());
        form
    }
}
