//! What a cell keeps for a path's questions.

use crate::base::error::Result;
use crate::circuit::Wire;
use crate::engines::execution::Execution;
use crate::engines::task::Case;
use dp_plan::{Cell, Kernel, Linear, Scale};

/// A question's value in cell `(i, j)`, whose variables these are. It takes at most half the budget.
pub fn ask<'a>(
    execution: &mut Execution<'_, 'a>,
    (cell, kernel): (&Cell, Kernel),
    case: &Case<'a>,
    at: (usize, usize),
    form: &Linear,
    variables: &[Wire],
) -> Result<Wire> {
    let Execution { setting, circuit, reader, .. } = execution;
    let (ring, mut terms, mut states) = (cell.total.ring, Vec::new(), Vec::new());
    for &(variable, weight) in &form.terms {
        if let Some(input) = setting.plan.inputs.get(variable) {
            // The cell's own wire has another unit.
            let scale = Scale { ring, unit: weight };
            terms.push((1, reader.input(circuit, input, &case.pair, at, scale)?));
            continue;
        }
        states.extend((variable < cell.inputs.len() + cell.reads.len()).then_some(terms.len()));
        terms.push((weight, variables[variable].clone()));
    }
    states.sort_by(|&own, &other| terms[own].1.variance().total_cmp(&terms[other].1.variance()));
    loop {
        let weighted = Vec::from_iter(terms.iter().map(|(weight, wire)| (*weight, wire)));
        let value = circuit.sum(ring, form.constant, &weighted);
        match states.pop().filter(|_| value.variance() > circuit.budget(ring) / 2.0) {
            Some(noisiest) => terms[noisiest].1 = circuit.refresh(&terms[noisiest].1, kernel)?,
            None => return Ok(value),
        }
    }
}
