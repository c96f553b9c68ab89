//! The passes around the FFT, by hand for AVX2.
//!
//! The compiler's own code for them spends most of its time moving numbers between the two halves
//! of a register. Here four complex numbers are split by one `unpack`, which leaves them in the
//! order 0, 2, 1, 3, and the roots are stored in that order.

use super::passes::{LAST_PLACE, Passes, WHOLE, root};
use super::{HALF, N};
use pulp::cast;
use pulp::x86::V3;
use std::arch::x86_64::{__m256, __m256d};
use std::sync::LazyLock;
use tfhe_fft::c64;

/// Four cosines and their four sines.
type Roots = [__m256d; 2];

static ROOTS: LazyLock<Vec<Roots>> = LazyLock::new(|| {
    let four = |first: usize| [0, 2, 1, 3].map(|k| root(first + k));
    let split = |roots: [c64; 4]| [roots.map(|w| w.re), roots.map(|w| w.im)].map(cast);
    (0..HALF).step_by(4).map(four).map(split).collect()
});

#[derive(Clone, Copy)]
pub struct Avx2(pub V3);

impl Avx2 {
    #[inline(always)]
    fn widen(self, digits: [i32; 4]) -> __m256d {
        self.0.avx._mm256_cvtepi32_pd(self.0.sse2._mm_shuffle_epi32::<0b11_01_10_00>(cast(digits)))
    }

    /// Two pairs of complex numbers to their real and their imaginary parts, or back.
    #[inline(always)]
    fn transpose(self, [x, y]: [__m256d; 2]) -> [__m256d; 2] {
        [self.0.avx._mm256_unpacklo_pd(x, y), self.0.avx._mm256_unpackhi_pd(x, y)]
    }

    /// The fractional part of `value / HALF`, in the low 32 bits of each float.
    #[inline(always)]
    fn fraction(self, value: __m256d) -> __m256 {
        let avx = self.0.avx;
        let whole = avx._mm256_add_pd(value, cast([WHOLE; 4]));
        cast(avx._mm256_sub_pd(value, avx._mm256_sub_pd(whole, cast([WHOLE + LAST_PLACE; 4]))))
    }

    #[inline(always)]
    fn untwist(self, values: [__m256d; 2], [cos, sin]: Roots) -> [__m256; 2] {
        let (V3 { avx, fma, .. }, [re, im]) = (self.0, self.transpose(values));
        [
            self.fraction(fma._mm256_fmadd_pd(re, cos, avx._mm256_mul_pd(im, sin))),
            self.fraction(fma._mm256_fmsub_pd(im, cos, avx._mm256_mul_pd(re, sin))),
        ]
    }

    #[inline(always)]
    fn add_fractions(self, own: &mut [u32; 8], first: __m256, second: __m256) {
        let V3 { avx, avx2, .. } = self.0;
        let words = cast(avx._mm256_shuffle_ps::<0b10_00_10_00>(first, second));
        let in_order = avx2._mm256_permutevar8x32_epi32(words, cast([0, 4, 1, 5, 2, 6, 3, 7i32]));
        *own = cast(avx2._mm256_add_epi32(in_order, cast(*own)));
    }

    /// `x * p + y * q`, for two complex numbers in each.
    #[inline(always)]
    fn dot(self, [x, y]: [__m256d; 2], [p, q]: [__m256d; 2]) -> [c64; 2] {
        let V3 { avx, fma, .. } = self.0;
        let (x_re, x_im) = (avx._mm256_movedup_pd(x), avx._mm256_permute_pd::<0b1111>(x));
        let (y_re, y_im) = (avx._mm256_movedup_pd(y), avx._mm256_permute_pd::<0b1111>(y));
        let crossed = fma._mm256_fmadd_pd(x_im, p, avx._mm256_mul_pd(y_im, q));
        let rest = fma._mm256_fmaddsub_pd(y_re, q, avx._mm256_permute_pd::<0b0101>(crossed));
        cast(fma._mm256_fmadd_pd(x_re, p, rest))
    }
}

impl Passes for Avx2 {
    #[inline(always)]
    fn twist(self, digits: &[i32], spectrum: &mut [c64]) {
        let V3 { avx, fma, .. } = self.0;
        let (low, high) = digits.as_chunks().0.split_at(HALF / 4);
        let outputs = spectrum.as_chunks_mut::<4>().0;
        for (((output, &low), &high), &[cos, sin]) in
            outputs.iter_mut().zip(low).zip(high).zip(&*ROOTS)
        {
            let (re, im) = (self.widen(low), self.widen(high));
            *output = cast(self.transpose([
                fma._mm256_fmsub_pd(re, cos, avx._mm256_mul_pd(im, sin)),
                fma._mm256_fmadd_pd(re, sin, avx._mm256_mul_pd(im, cos)),
            ]));
        }
    }

    #[inline(always)]
    fn multiply(self, spectra: &mut [c64], ggsw: &[c64]) {
        let (masks, bodies) = spectra.as_chunks_mut::<2>().0.split_at_mut(HALF / 2);
        let part = |index: usize| ggsw[index * HALF..][..HALF].as_chunks::<2>().0.iter();
        let columns = part(0).zip(part(2)).zip(part(1).zip(part(3)));
        for ((mask, body), (to_mask, to_body)) in masks.iter_mut().zip(bodies).zip(columns) {
            let own = cast([*mask, *body]);
            *mask = self.dot(own, cast([*to_mask.0, *to_mask.1]));
            *body = self.dot(own, cast([*to_body.0, *to_body.1]));
        }
    }

    #[inline(always)]
    fn add_untwisted(self, own: &mut [u32; N], spectrum: &[c64]) {
        let (low, high) = own.as_chunks_mut().0.split_at_mut(HALF / 8);
        let inputs = spectrum.as_chunks::<8>().0.iter().zip(ROOTS.as_chunks::<2>().0);
        for ((low, high), (&values, roots)) in low.iter_mut().zip(high).zip(inputs) {
            let [first, second]: [[__m256d; 2]; 2] = cast(values);
            let (first, second) = (self.untwist(first, roots[0]), self.untwist(second, roots[1]));
            self.add_fractions(low, first[0], second[0]);
            self.add_fractions(high, first[1], second[1]);
        }
    }
}
