//! Selectors: a GGSW of one bit chooses between two GLWEs, with no bootstrap.

use super::kernel::shape::{GGSW, Polynomials};
use super::kernel::{Factor, Lines, Workspace, zeros};
use super::lwe::Lwe;
use super::parameters::N;
use super::torus::narrow;

/// An encrypted bit, transformed.
#[derive(Clone)]
pub struct Selector(Lines<f64>);

impl Selector {
    pub(super) fn new(ggsw: &[u64], workspace: &mut Workspace) -> Self {
        let mut spectra = zeros(GGSW);
        workspace.transform_ggsw(ggsw, &mut spectra);
        Self(spectra)
    }

    /// A selector of `1 - bit`. It has the same noise, negated.
    pub fn complement(&self, workspace: &Workspace) -> Self {
        let mut complement = self.clone();
        workspace.complement(&mut complement.0);
        complement
    }

    /// Adds another's bit, and its noise. At most one of the two bits may be 1.
    pub fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&*other.0).for_each(|(own, other)| *own += other);
    }
}

/// Keeps vector loads and stores within cache lines.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Aligned(pub Polynomials);

/// A GLWE ciphertext. Only the coefficients asked for may leave the server: the others can show
/// its inputs.
pub struct Glwe(pub(super) Box<Aligned>);

impl Clone for Glwe {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.0.copy_from_slice(&source.0.0);
    }
}

impl Glwe {
    /// A clear polynomial, from its first coefficients.
    pub fn clear(phases: &[u32]) -> Self {
        let mut glwe = Self(Box::new(Aligned([[0; N]; 2])));
        glwe.0.0[1][..phases.len()].copy_from_slice(phases);
        glwe
    }

    /// A GLWE of tfhe's, times a factor.
    pub fn scaled(words: &[u64], factor: u64) -> Self {
        let mut glwe = Self::clear(&[]);
        for (own, word) in glwe.0.0.as_flattened_mut().iter_mut().zip(words) {
            *own = narrow(word.wrapping_mul(factor));
        }
        glwe
    }

    pub fn polynomials(&self) -> &Polynomials {
        &self.0.0
    }

    /// Becomes `other` if the bit is 1.
    pub fn select(&mut self, bit: &Selector, other: &Self, workspace: &mut Workspace) {
        workspace.add_product(&mut self.0.0, &bit.0, Factor::Difference(&other.0.0));
    }

    /// The same, while what the next choice reads comes into the cache.
    pub fn select_before(
        &mut self,
        bit: &Selector,
        other: &Self,
        next: [&Self; 2],
        workspace: &mut Workspace,
    ) {
        let next = next.map(|glwe| bytemuck::bytes_of(glwe.polynomials()));
        let factor = Factor::Difference(&other.0.0);
        workspace.add_product_and_fetch(&mut self.0.0, &bit.0, factor, next);
    }

    /// Becomes 0 unless the bit is `wanted`.
    pub fn keep_if(&mut self, bit: &Selector, wanted: bool, workspace: &mut Workspace) {
        let mut other = Self::clear(&[]);
        if wanted {
            std::mem::swap(self, &mut other);
        }
        self.select(bit, &other, workspace);
    }

    /// Becomes 0 unless the two bits are equal, in two products.
    pub fn keep_if_equal(&mut self, x: &Selector, y: &Selector, workspace: &mut Workspace) {
        let mut if_one = Self::clear(&[]);
        if_one.select(y, self, workspace);
        self.subtract(&if_one);
        self.select(x, &if_one, workspace);
    }

    /// Adds `X^shift * other`, for a shift below `N`.
    pub fn add_shifted(&mut self, other: &Self, shift: usize) {
        for (own, other) in self.0.0.iter_mut().zip(&other.0.0) {
            let ((low, high), (stays, wraps)) =
                (own.split_at_mut(shift), other.split_at(N - shift));
            low.iter_mut().zip(wraps).for_each(|(own, word)| *own = own.wrapping_sub(*word));
            high.iter_mut().zip(stays).for_each(|(own, word)| *own = own.wrapping_add(*word));
        }
    }

    pub fn subtract(&mut self, other: &Self) {
        self.add_scaled(-1, other);
    }

    pub fn add_scaled(&mut self, weight: i32, other: &Self) {
        let words = self.0.0.as_flattened_mut().iter_mut().zip(other.0.0.as_flattened());
        // Without wide vectors, a product takes several times as long as a sum.
        match weight {
            1 => words.for_each(|(own, other)| *own = own.wrapping_add(*other)),
            -1 => words.for_each(|(own, other)| *own = own.wrapping_sub(*other)),
            _ => words.for_each(|(own, other)| {
                *own = own.wrapping_add(other.wrapping_mul(weight as u32));
            }),
        }
    }

    /// It with coefficient `k + places` moved to `k`, for fewer places than `2 * N`.
    pub fn rotated_down(&self, places: usize) -> Self {
        let mut rotated = self.clone();
        for polynomial in &mut rotated.0.0 {
            polynomial.rotate_left(places % N);
            // Coefficients come round negated.
            let (stayed, came_round) = polynomial.split_at_mut(N - places % N);
            if places < N { came_round } else { stayed }
                .iter_mut()
                .for_each(|word| *word = word.wrapping_neg());
        }
        rotated
    }

    pub fn add_clear(&mut self, index: usize, phase: u32) {
        self.0.0[1][index] = self.0.0[1][index].wrapping_add(phase);
    }

    /// One coefficient.
    pub fn extract(&self, index: usize) -> Lwe {
        let [mask, body] = &self.0.0;
        let (before, after) = mask.split_at(index + 1);
        let wrapped = after.iter().rev().map(|word| word.wrapping_neg());
        Lwe(before.iter().rev().copied().chain(wrapped).chain([body[index]]).collect())
    }
}
