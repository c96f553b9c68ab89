//! Gives every spelling of one shortest or longest path the same equations.

use super::differences::Differences;
use super::positions::Positions;
use super::shortest::{self, Sample, ShortestPath};
use super::tabulation::{self, Tabulation};
use crate::expr::Neighbour;
use crate::resolve::system::{Definition, System};
use dp_plan::{Extreme, Input, Linear, Reach, Shape};

/// Each combination of inputs can become a test in the cell, so their number is bounded.
const MAX_CASES: usize = 64;

/// The same function as one matrix that takes the best of its neighbours plus costs, if it is one.
pub fn rewrite(system: &System) -> Option<System> {
    let to_corner = System { reach: Reach::Corner, ..system.clone() };
    let differences = Differences::derive(&to_corner, None).ok()?;
    let neighbours = &differences.neighbours;
    if system.shape != Shape::Grid || neighbours.keys().any(|from| from.matrix != system.result) {
        return None;
    }
    let tabulation = tabulation::tabulate(&differences, &to_corner).ok()?;
    let mut far: Vec<Neighbour> = neighbours.keys().copied().collect();
    far.retain(|from| from.up.max(from.left) > 1);

    let (best, mut path) = [Extreme::Min, Extreme::Max].into_iter().find_map(|best| {
        let samples = samples(&tabulation, &differences, system, &far, best)?;
        Some((best, shortest::recognise(&samples, &far).ok()?))
    })?;
    let mut inputs = system.inputs.clone();
    read_costs_directly(&mut inputs, &mut path, best);
    if path.diagonal.len() > MAX_CASES {
        return None;
    }
    let main = &system.matrices[system.result];
    let matrix = Definition { cell: path.cell(best, main.place), ..main.clone() };
    Some(System { inputs, matrices: vec![matrix], order: vec![0], result: 0, ..to_corner })
        .map(|rewritten| System { reach: system.reach, ..rewritten })
}

/// The rows as a shortest path sees them; a longest path is the shortest of the negated values.
fn samples(
    tabulation: &Tabulation,
    differences: &Differences,
    system: &System,
    far: &[Neighbour],
    best: Extreme,
) -> Option<Vec<Sample>> {
    let sign = if best == Extreme::Min { 1 } else { -1 };
    let near =
        |up, left| differences.neighbours.get(&Neighbour { matrix: system.result, up, left });
    let (above, left) = (near(1, 0)?, near(0, 1)?);
    let sample = |(row, outputs): (&Vec<i64>, &Vec<i64>)| {
        let value = |form: &Linear| sign * form.evaluate(|variable| row[variable]);
        let inputs = &row[..system.inputs.len()];
        let far_value = |from: &Neighbour| {
            is_inside(*from, inputs, system).then(|| value(&differences.neighbours[from]))
        };
        Sample {
            inputs: inputs.to_vec(),
            above: value(above),
            left: value(left),
            far: far.iter().map(far_value).collect(),
            cell: sign * tabulation::step(outputs),
        }
    };
    Some(tabulation.rows.iter().map(sample).collect())
}

/// Whether these values of the inputs show that a neighbour lies inside the grid.
fn is_inside(from: Neighbour, values: &[i64], system: &System) -> bool {
    let mut outside =
        Positions::of(system, 0).inside().filter(|at| at.i < from.up || at.j < from.left);
    outside.all(|at| {
        let mut known = system.inputs.iter().map(|input| input.known_at(at.i, at.j)).zip(values);
        known.any(|(known, &value)| known.is_some_and(|known| known != value))
    })
}

/// Where one score matrix is the only input, lets it hold the diagonal's costs themselves.
fn read_costs_directly(inputs: &mut [Input], path: &mut ShortestPath, best: Extreme) {
    // One that looks back is 0 before a string's start, whatever it holds.
    if inputs.iter().any(|input| input.known_at(1, 1).is_some()) {
        return;
    }
    let ([Input::Matrix { values, .. }], []) = (inputs, &path.far[..]) else { return };
    let sign = if best == Extreme::Min { 1 } else { -1 };
    for value in values.iter_mut().flatten() {
        *value = sign * path.diagonal[&vec![*value]];
    }
    path.diagonal = path.diagonal.values().map(|&cost| (vec![sign * cost], cost)).collect();
}
