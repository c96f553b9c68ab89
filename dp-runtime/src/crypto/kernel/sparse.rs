//! A CMux of GLWEs that keep only every fourth coefficient of their bodies.
//!
//! A coefficient's phase takes the whole mask, but only its own word of the body. So the other
//! words can be dropped before a product and after it. What is left is a polynomial in `X^4`, which
//! has one value at each four roots that the last pass of the FFT would tell apart. Its transform is
//! therefore the first four passes, on a quarter of the numbers.

use super::digits;
use super::fft::{BUTTERFLIES, Fft, Group};
use super::ggsw::Matrix;
use super::memory::Ahead;
use super::roots::GROUP;
use super::shape::{GGSW, N, SPARSE, SparsePolynomials};
use super::simd::{Complex, Simd};
use super::workspace::{Buffers, Task, Workspace};
use bytemuck::cast_slice;

const BODY: usize = N / SPARSE;
const BODY_GROUP: usize = GROUP / SPARSE;

impl Workspace {
    /// Adds `ggsw * (other - own)` to `own`, while both of `next` come into the cache.
    pub fn add_sparse_product(
        &mut self,
        own: &mut SparsePolynomials,
        ggsw: &[f64],
        other: &SparsePolynomials,
        next: [&[u8]; 2],
    ) {
        self.run(SparseProduct { own, ggsw, other, next });
    }
}

struct SparseProduct<'a> {
    own: &'a mut SparsePolynomials,
    ggsw: &'a [f64],
    other: &'a SparsePolynomials,
    next: [&'a [u8]; 2],
}

impl Task for SparseProduct<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, fft: Fft<S>, buffers: Buffers<S>) {
        let Buffers { digits, outer: [mask, body], groups: [[masks, bodies], ..] } = buffers;
        let short = Fft::<S, BODY_GROUP> { simd: fft.simd, roots: fft.roots };
        let bodies = &mut bodies.as_chunks_mut::<BODY_GROUP>().0[0];
        let [forward, inverse] =
            &mut self.next.map(|next| Ahead::<1>::new(next.as_ptr(), next.len(), 5 * BUTTERFLIES));
        // Fetching in the short loops too leaves the compiler short of registers in the long ones.
        let mut nothing = Ahead::NOTHING;
        let ((own_mask, own_body), (other_mask, other_body)) =
            (self.own.split_at_mut(N), self.other.split_at(N));

        digits::of_difference(digits, other_mask, own_mask);
        fft.outer_forward(&*digits, mask, forward);
        let digits = &mut digits.as_chunks_mut::<BODY>().0[0];
        digits::of_difference(digits, other_body, own_body);
        short.outer_forward(&*digits, body, &mut nothing);
        for (group, matrices) in cast_slice(&self.ggsw[..GGSW]).iter().enumerate() {
            fft.inner_forward(group, mask, masks, forward);
            short.inner_forward(group, body, bodies, &mut nothing);
            multiply(fft.simd, masks, bodies, matrices);
            fft.inner_inverse(group, masks, mask, inverse);
            short.inner_inverse(group, bodies, body, &mut nothing);
        }
        fft.outer_inverse(mask, own_mask, inverse);
        short.outer_inverse(body, own_body, &mut nothing);
    }
}

/// A body's sum over four roots is the part of the last pass's inverse that is kept.
#[inline(always)]
fn multiply<S: Simd>(
    simd: S,
    masks: &mut Group<S>,
    bodies: &mut [Complex<S>; BODY_GROUP],
    matrices: &[Matrix<S>; GROUP],
) {
    let fours = masks.as_chunks_mut::<SPARSE>().0.iter_mut().zip(matrices.as_chunks::<SPARSE>().0);
    for (body, (masks, matrices)) in bodies.iter_mut().zip(fours) {
        let [mut from_masks, mut body_factor] = [simd.complex([0.0; 2]); 2];
        for (mask, [mask_row, body_row]) in masks.iter_mut().zip(matrices) {
            from_masks = simd.plus_times(from_masks, *mask, mask_row[1]);
            body_factor = simd.plus(body_factor, body_row[1]);
            *mask = simd.plus_times(simd.times(*mask, mask_row[0]), *body, body_row[0]);
        }
        *body = simd.plus_times(from_masks, *body, body_factor);
    }
}
