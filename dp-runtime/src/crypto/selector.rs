//! Selectors: a GGSW of one bit chooses between two GLWEs, with no bootstrap.

use super::glwe::Glwe;
use super::kernel::shape::{GGSW, SPARSE};
use super::kernel::{Factor, Lines, Workspace, halves_of, zeros};
use bytemuck::{cast_slice, cast_slice_mut};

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

impl<const SPACING: usize> Glwe<SPACING> {
    /// Becomes `other` if the bit is 1.
    pub fn select(&mut self, bit: &Selector, other: &Self, workspace: &mut Workspace) {
        self.select_and_fetch(bit, other, halves_of(&bit.0), workspace);
    }

    /// The same, while what the next choice reads comes into the cache.
    pub fn select_before(
        &mut self,
        bit: &Selector,
        other: &Self,
        next: [&Self; 2],
        workspace: &mut Workspace,
    ) {
        self.select_and_fetch(bit, other, next.map(|glwe| cast_slice(&glwe.0)), workspace);
    }

    fn select_and_fetch(
        &mut self,
        bit: &Selector,
        other: &Self,
        next: [&[u8]; 2],
        workspace: &mut Workspace,
    ) {
        const { assert!(SPACING == 1 || SPACING == SPARSE, "the kernel has no other product") };
        if SPACING == SPARSE {
            let (own, other) = (&mut self.0.as_chunks_mut().0[0], &other.0.as_chunks().0[0]);
            workspace.add_sparse_product(own, &bit.0, other, next);
        } else {
            let (own, other) = (&mut cast_slice_mut(&mut self.0)[0], &cast_slice(&other.0)[0]);
            workspace.add_product(own, &bit.0, Factor::Difference(other), next);
        }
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
}
