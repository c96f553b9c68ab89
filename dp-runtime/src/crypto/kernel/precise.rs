//! A slow transform in fixed point, whose only error to speak of is the last rounding to floats.
//!
//! The key, the digits and the way back each add a third of the FFT's noise. A key is transformed
//! once, so its third can be spared. Only masks need that: the secret multiplies their errors.

use super::roots::{FIXED_BITS, FIXED_TURNS};
use super::shape::{HALF, N};

/// Leaves room for values up to 256. Those of a uniform mask have a deviation of 13.
const FRACTION_BITS: u32 = 55;

/// The values of a uniform polynomial of tfhe's, on the torus of length 1. Place `k` holds the one
/// at the root with the exponent `4k + 1`.
pub fn values_of_mask(words: &[u64; N]) -> Vec<[f64; 2]> {
    let fixed = |word: u64| ((word as i64 >> (63 - FRACTION_BITS)) + 1) >> 1;
    let mut folded: Vec<_> =
        (0..HALF).map(|index| [words[index], words[index + HALF]].map(fixed)).collect();
    let mut values = vec![[0.0; 2]; HALF];
    split(&mut folded, HALF, &mut values);
    values
}

/// Halves a residue modulo `X^length - ζ^exponent`, until each part is a value.
fn split(residue: &mut [[i64; 2]], exponent: usize, values: &mut [[f64; 2]]) {
    if let [value] = residue {
        values[exponent / 4] = value.map(|part| part as f64 / (1u64 << FRACTION_BITS) as f64);
        return;
    }
    let [cos, sin] = FIXED_TURNS[exponent].map(i128::from);
    let rounded = |product: i128| ((product + (1 << (FIXED_BITS - 1))) >> FIXED_BITS) as i64;
    let (low, high) = residue.split_at_mut(residue.len() / 2);
    for (low, high) in low.iter_mut().zip(&mut *high) {
        let [re, im] = high.map(i128::from);
        let turned = [rounded(re * cos - im * sin), rounded(re * sin + im * cos)];
        *high = [low[0] - turned[0], low[1] - turned[1]];
        *low = [low[0] + turned[0], low[1] + turned[1]];
    }
    split(low, exponent / 2, values);
    split(high, exponent / 2 + N, values);
}
