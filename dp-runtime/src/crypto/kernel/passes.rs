//! The passes around the FFT, as plain loops that the compiler vectorises for any instruction set.

use super::{HALF, N};
use aligned_vec::{ABox, AVec};
use pulp::Simd;
use std::sync::LazyLock;
use tfhe_fft::c64;

/// Adding this rounds a float to a multiple of `HALF`, which is the factor that the FFTs leave.
pub const WHOLE: f64 = (3u64 << 51) as f64 * HALF as f64;
/// Adding this leaves 32 bits below `HALF` in the low bits of the mantissa.
pub const LAST_PLACE: f64 = (3u64 << 19) as f64 * HALF as f64;

pub trait Passes: Copy {
    /// Folds a polynomial into the input of the FFT.
    fn twist(self, digits: &[i32], spectrum: &mut [c64]);
    /// Multiplies the spectra of a mask and a body by a GGSW, in place.
    fn multiply(self, spectra: &mut [c64], ggsw: &[c64]);
    /// Adds the polynomial that the output of the inverse FFT unfolds to.
    fn add_untwisted(self, own: &mut [u32; N], spectrum: &[c64]);
}

/// One of the roots that turn a negacyclic product into a cyclic one.
pub fn root(index: usize) -> c64 {
    let angle = index as f64 * std::f64::consts::PI / N as f64;
    c64::new(angle.cos(), angle.sin())
}

/// Their cosines and their sines.
static ROOTS: LazyLock<[ABox<[f64]>; 2]> = LazyLock::new(|| {
    let parts: [fn(c64) -> f64; 2] = [|root| root.re, |root| root.im];
    parts.map(|part| AVec::from_iter(0, (0..HALF).map(root).map(part)).into_boxed_slice())
});

#[derive(Clone, Copy)]
pub struct Portable<S>(pub S);

impl<S: Simd> Passes for Portable<S> {
    #[inline(always)]
    fn twist(self, digits: &[i32], spectrum: &mut [c64]) {
        twist(digits, f64::from, spectrum);
    }

    #[inline(always)]
    fn multiply(self, spectra: &mut [c64], ggsw: &[c64]) {
        let (simd, (masks, bodies)) = (self.0, spectra.split_at_mut(HALF));
        let (masks, bodies) = (S::as_mut_simd_c64s(masks).0, S::as_mut_simd_c64s(bodies).0);
        let part = |index: usize| S::as_simd_c64s(&ggsw[index * HALF..][..HALF]).0.iter();
        let matrix = part(0).zip(part(1)).zip(part(2).zip(part(3)));
        for ((mask, body), ((&mask_mask, &mask_body), (&body_mask, &body_body))) in
            masks.iter_mut().zip(bodies).zip(matrix)
        {
            (*mask, *body) = (
                simd.mul_add_e_c64s(*mask, mask_mask, simd.mul_e_c64s(*body, body_mask)),
                simd.mul_add_e_c64s(*mask, mask_body, simd.mul_e_c64s(*body, body_body)),
            );
        }
    }

    #[inline(always)]
    fn add_untwisted(self, own: &mut [u32; N], spectrum: &[c64]) {
        let [cos, sin] = &*ROOTS;
        let (low, high) = own.split_at_mut(HALF);
        for ((((low, high), value), cos), sin) in
            low.iter_mut().zip(high).zip(spectrum).zip(&**cos).zip(&**sin)
        {
            *low = low.wrapping_add(fraction(value.re * cos + value.im * sin));
            *high = high.wrapping_add(fraction(value.im * cos - value.re * sin));
        }
    }
}

#[inline(always)]
pub fn twist<T: Copy>(polynomial: &[T], real: impl Fn(T) -> f64, spectrum: &mut [c64]) {
    let [cos, sin] = &*ROOTS;
    let (low, high) = polynomial.split_at(HALF);
    for ((((out, &re), &im), cos), sin) in
        spectrum.iter_mut().zip(low).zip(high).zip(&**cos).zip(&**sin)
    {
        let (re, im) = (real(re), real(im));
        *out = c64::new(re * cos - im * sin, re * sin + im * cos);
    }
}

/// The fractional part of `value / HALF`, in 32 bits. Unlike a cast, rounding by adding large
/// constants is a vector operation everywhere.
#[inline(always)]
fn fraction(value: f64) -> u32 {
    (value - ((value + WHOLE) - (WHOLE + LAST_PLACE))).to_bits() as u32
}
