//! From a form's digits to those of a result.

use crate::base::error::Result;
use crate::circuit::{Circuit, Number, Purpose, Wire};
use crate::crypto::BLOCK_RING;
use crate::engines::outlet::Resolution;
use dp_plan::digits::{Stored, Style};
use dp_plan::{INFINITY, multiply};

/// `factor` times the value, with each infinity as the number that stands for it in a result.
pub fn to_number(
    circuit: &mut Circuit,
    value: &Stored<Wire>,
    style: Style,
    factor: i64,
    resolution: Resolution,
) -> Result<Number> {
    let (finite, infinity) = (value.layout.finite, value.layout.infinity);
    if let Some(sign) = infinity.known().filter(|&sign| sign != 0) {
        return Ok(Number::constant(resolution.class(sign * INFINITY)));
    }
    let ranges = value.layout.digits(style);
    let mut digits: Vec<Wire> =
        value.wires.iter().zip(ranges).map(|(wire, range)| wire.clone().within(range)).collect();
    let signs = digits.split_off(style.digits(finite).len());

    let small = Number { offset: finite.low, digits, range: finite };
    let mut number = small.rebased(circuit, style.base(), factor)?;
    for sign in infinity.values().filter(|&sign| sign != 0) {
        let is_other = |digit: i64| i64::from(infinity.low + digit != sign);
        let keep = circuit.apply(&signs[0], BLOCK_RING, Purpose::Result, is_other)?;
        number = number.unless(circuit, &keep, resolution.class(multiply(sign, INFINITY)))?;
    }
    Ok(number)
}
