//! Rounding coefficients to the digits that a GGSW multiplies.

use super::shape::{DIGIT_BITS, N};

const DROPPED_BITS: u32 = 32 - DIGIT_BITS;

/// The top bits of a word as a signed number, rounded to even.
///
/// Ties are common, as the FFT leaves only a few bits below these. Rounding them all up would be a
/// bias, which the key multiplies by a thousand and a chain of CMux adds up in step.
#[inline(always)]
pub fn digit(word: u32) -> u32 {
    const ALMOST_HALF: u32 = (1 << (DROPPED_BITS - 1)) - 1;
    let raised = word.wrapping_add(ALMOST_HALF).wrapping_add(word >> DROPPED_BITS & 1);
    (raised as i32 >> DROPPED_BITS) as u32
}

/// The digits of `other - own`.
#[inline(always)]
pub fn of_difference(digits: &mut [u32], other: &[u32], own: &[u32]) {
    for ((out, other), own) in digits.iter_mut().zip(other).zip(own) {
        *out = digit(other.wrapping_sub(*own));
    }
}

/// The digits of `X^power * own - own`.
#[inline(always)]
pub fn of_rotation(digits: &mut [u32; N], power: usize, own: &[u32; N]) {
    // Coefficients that pass the top come round negated.
    let (shift, negated) = (power % N, power % (2 * N) >= N);
    let (low, high) = digits.split_at_mut(shift);
    let wrapped = (low, &own[N - shift..], &own[..shift], !negated);
    let moved = (high, &own[..N - shift], &own[shift..], negated);
    for (digits, other, own, negated) in [wrapped, moved] {
        if negated {
            for ((out, other), own) in digits.iter_mut().zip(other).zip(own) {
                *out = digit(other.wrapping_add(*own).wrapping_neg());
            }
        } else {
            of_difference(digits, other, own);
        }
    }
}
