//! GLWE ciphertexts, and what is linear in them.

use super::kernel::shape::{Polynomials, SPARSE};
use super::kernel::{Lines, zeros};
use super::lwe::Lwe;
use super::parameters::N;
use super::torus::narrow;
use bytemuck::cast_slice_mut;

/// A GLWE ciphertext: its mask, and one in `SPACING` of its body's coefficients. Every index and
/// turn here counts only those.
///
/// Only the coefficients asked for may leave the server: the others can show its inputs.
pub struct Glwe<const SPACING: usize = 1>(pub(super) Lines<u32>);

/// It holds fewer values, and a selector multiplies it in less time.
pub type SparseGlwe = Glwe<SPARSE>;

impl<const SPACING: usize> Clone for Glwe<SPACING> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.copy_from_slice(&source.0);
    }
}

impl Glwe {
    /// A GLWE of tfhe's, times a factor.
    pub fn scaled(words: &[u64], factor: u64) -> Self {
        let mut glwe = Self::clear(&[]);
        for (own, word) in glwe.0.iter_mut().zip(words) {
            *own = narrow(word.wrapping_mul(factor));
        }
        glwe
    }

    pub(super) fn polynomials(&mut self) -> &mut Polynomials {
        &mut cast_slice_mut(&mut self.0)[0]
    }

    /// Adds `X^shift * other`, for a shift below `N`.
    pub fn add_shifted(&mut self, other: &Self, shift: usize) {
        for (own, other) in self.polynomials().iter_mut().zip([other.mask(), other.body()]) {
            let ((low, high), (stays, wraps)) =
                (own.split_at_mut(shift), other.split_at(N - shift));
            low.iter_mut().zip(wraps).for_each(|(own, word)| *own = own.wrapping_sub(*word));
            high.iter_mut().zip(stays).for_each(|(own, word)| *own = own.wrapping_add(*word));
        }
    }

    /// Drops the rest of the body.
    #[cfg(test)]
    pub fn thinned(&self) -> SparseGlwe {
        let kept = self.body().iter().copied().step_by(SPARSE);
        let mut sparse = SparseGlwe::clear(&Vec::from_iter(kept));
        sparse.0[..N].copy_from_slice(self.mask());
        sparse
    }
}

impl SparseGlwe {
    /// With each coefficient in its place. Those between have no meaning.
    pub fn spread(&self) -> Glwe {
        let mut whole = Glwe::clear(&[]);
        let [mask, body] = whole.polynomials();
        mask.copy_from_slice(self.mask());
        body.iter_mut().step_by(SPARSE).zip(self.body()).for_each(|(word, own)| *word = *own);
        whole
    }
}

impl<const SPACING: usize> Glwe<SPACING> {
    /// The coefficients that it holds.
    const LENGTH: usize = N / SPACING;

    /// A clear polynomial, from its first coefficients.
    pub fn clear(phases: &[u32]) -> Self {
        let mut words = zeros(N + Self::LENGTH);
        words[N..][..phases.len()].copy_from_slice(phases);
        Self(words)
    }

    pub fn mask(&self) -> &[u32] {
        &self.0[..N]
    }

    pub fn body(&self) -> &[u32] {
        &self.0[N..]
    }

    pub fn subtract(&mut self, other: &Self) {
        self.add_scaled(-1, other);
    }

    pub fn add_scaled(&mut self, weight: i32, other: &Self) {
        let words = self.0.iter_mut().zip(&*other.0);
        // Without wide vectors, a product takes several times as long as a sum.
        match weight {
            1 => words.for_each(|(own, other)| *own = own.wrapping_add(*other)),
            -1 => words.for_each(|(own, other)| *own = own.wrapping_sub(*other)),
            _ => words.for_each(|(own, other)| {
                *own = own.wrapping_add(other.wrapping_mul(weight as u32));
            }),
        }
    }

    /// It with coefficient `k + places` moved to `k`, for fewer places than twice the length.
    pub fn rotated_down(&self, places: usize) -> Self {
        let mut rotated = self.clone();
        let (mask, body) = rotated.0.split_at_mut(N);
        for (polynomial, words) in [(mask, SPACING), (body, 1)] {
            let moved = places % Self::LENGTH * words;
            polynomial.rotate_left(moved);
            // Coefficients come round negated.
            let (stayed, came_round) = polynomial.split_at_mut(polynomial.len() - moved);
            if places < Self::LENGTH { came_round } else { stayed }
                .iter_mut()
                .for_each(|word| *word = word.wrapping_neg());
        }
        rotated
    }

    pub fn add_clear(&mut self, index: usize, phase: u32) {
        self.0[N + index] = self.0[N + index].wrapping_add(phase);
    }

    /// One coefficient.
    pub fn extract(&self, index: usize) -> Lwe {
        let (before, after) = self.mask().split_at(index * SPACING + 1);
        let wrapped = after.iter().rev().map(|word| word.wrapping_neg());
        Lwe(before.iter().rev().copied().chain(wrapped).chain([self.body()[index]]).collect())
    }
}
