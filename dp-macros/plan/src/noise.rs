//! The noise model for tfhe's `V1_8_PARAM_MESSAGE_2_CARRY_2_KS_PBS_TUNIFORM_2M128`.
//!
//! The constants are variances on a torus of length 1; `dp-runtime` tests them against tfhe's
//! formulas. Every other variance counts in units of [`BOOTSTRAP`]. Like tfhe, the model takes
//! the outputs of different bootstraps as independent and Gaussian.

use std::f64::consts::{PI, SQRT_2};

/// The variance of a bootstrap's output.
pub const BOOTSTRAP: f64 = 1.18351e-9;
/// The variance that key switching adds.
pub const KEY_SWITCH: f64 = 2.33455e-7;
/// The variance that the centred modulus switch adds.
pub const MODULUS_SWITCH: f64 = 1.13994e-6;
/// The variance that one product with a selector adds, when its bit is 1. This is the formula's
/// value and a quarter: in a chain, each product rounds the coarse output of the FFT before it, and
/// measures a little above the formula.
pub const CMUX: f64 = 1.25 * 1.8962e-12;
/// The variance that rounding one GLWE to digits adds, where a selector's bit is 1.
pub const ROUNDING: f64 = 1.21385e-12;

/// The variance that one product adds, where its selector is the sum of so many.
pub fn cmux_by_sum(selectors: u32) -> f64 {
    ROUNDING + f64::from(selectors) * (CMUX - ROUNDING)
}

/// The positions that a bootstrap tells apart: twice the polynomial size.
pub const POSITIONS: u32 = 4096;
/// No ring larger than this is worth trying at any failure probability allowed.
pub const MAX_RING: u32 = 64;

/// The slot in which a bootstrap reads `position`, which stands for the phases from
/// `position / POSITIONS` to the next.
pub fn slot(position: u32, ring: u32) -> u32 {
    ((2 * position + 1) * ring + POSITIONS) / (2 * POSITIONS) % ring
}

/// The least distance from the centre of a slot to its edge, once edges are rounded to positions.
pub fn margin(ring: u32) -> f64 {
    let width = f64::from(POSITIONS) / f64::from(ring);
    let rounding = |slot| {
        let edge = (f64::from(slot) + 0.5) * width;
        (edge - edge.round()).abs()
    };
    (width / 2.0 - (0..ring).map(rounding).fold(0.0, f64::max)) / f64::from(POSITIONS)
}

/// The base-2 logarithm of the chance that a Gaussian strays by `z` standard deviations.
pub fn log2_tail(z: f64) -> f64 {
    if z < 30.0 {
        libm::erfc(z / SQRT_2).log2()
    } else {
        // `erfc` underflows soon after; this is Mills' upper bound.
        ((2.0 / PI).sqrt() / z).log2() - z * z / 2.0 * std::f64::consts::LOG2_E
    }
}

/// The standard deviations that a Gaussian passes with probability `2^-failure_bits`.
pub fn deviations(failure_bits: u32) -> f64 {
    let (mut low, mut high) = (0.0, 64.0);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if log2_tail(middle) > -f64::from(failure_bits) {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

/// The greatest variance that a key on `ring` may have. It is negative if the switches alone
/// are too noisy for the ring.
pub fn budget(ring: u32, failure_bits: u32) -> f64 {
    ((margin(ring) / deviations(failure_bits)).powi(2) - KEY_SWITCH - MODULUS_SWITCH) / BOOTSTRAP
}

/// The base-2 logarithm of the chance that a bootstrap misreads a key of this variance.
pub fn log2_failure(ring: u32, variance: f64) -> f64 {
    log2_tail(margin(ring) / (variance * BOOTSTRAP + KEY_SWITCH + MODULUS_SWITCH).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn budgets_are_the_documented_ones() {
        let budgets = [(32, 128), (26, 128), (18, 128), (32, 64), (32, 40)];
        let budgets = budgets.map(|(ring, bits)| budget(ring, bits).floor());
        assert_eq!(budgets, [40.0, 636.0, 2604.0, 1300.0, 2881.0]);
    }

    #[test]
    fn a_key_at_its_budget_fails_as_often_as_promised() {
        assert!((log2_failure(18, budget(18, 128)) + 128.0).abs() < 1e-6);
    }

    #[test]
    fn every_phase_within_the_margin_reads_its_own_slot() {
        for ring in (2..=MAX_RING).step_by(2) {
            for own in 0..ring {
                for side in [-0.999_999, 0.999_999] {
                    let phase = f64::from(own) / f64::from(ring) + side * margin(ring);
                    let position = (phase.rem_euclid(1.0) * f64::from(POSITIONS)) as u32;
                    assert_eq!(slot(position, ring), own, "ring {ring}");
                }
            }
        }
    }
}
