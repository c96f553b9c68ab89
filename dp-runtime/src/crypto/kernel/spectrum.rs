//! GLWEs that are transformed once and multiplied many times, and sums of such products.

use super::digits::{self, digit};
use super::fft::{Fft, Group};
use super::ggsw::Matrix;
use super::memory::{Ahead, Lines, zeros};
use super::roots::GROUP;
use super::shape::{GGSW, GLWE, Polynomials};
use super::simd::{Complex, Simd};
use super::workspace::{Buffers, Task, Workspace};
use bytemuck::{cast_slice, cast_slice_mut};

/// The digits of a GLWE, transformed: 32 KB, or nothing for a clear constant.
#[derive(Clone)]
pub struct Spectrum(Form);

#[derive(Clone)]
enum Form {
    /// The digit of a constant polynomial with no mask, which is its value at every root.
    Constant(f64),
    /// For each group, the mask's vectors and then the body's.
    Whole(Lines<f64>),
}

impl Spectrum {
    /// The GLWE with no mask that holds `phase` in its first coefficient, and 0 in the others.
    pub fn constant(phase: u32) -> Self {
        Self(Form::Constant(f64::from(digit(phase) as i32)))
    }
}

/// `ggsw * (first - second)`.
pub struct Term<'a> {
    pub ggsw: &'a [f64],
    pub first: &'a Spectrum,
    pub second: &'a Spectrum,
}

impl Workspace {
    /// Overwrites `spectrum`, in its own buffer if it has one.
    pub fn transform(&mut self, glwe: &Polynomials, spectrum: &mut Spectrum) {
        if let Form::Constant(_) = spectrum.0 {
            spectrum.0 = Form::Whole(zeros(GLWE));
        }
        if let Form::Whole(floats) = &mut spectrum.0 {
            self.run(Transform { glwe, floats });
        }
    }

    /// Adds all the terms to `own`, with one inverse transform.
    pub fn add_products<'a>(
        &mut self,
        own: &mut Polynomials,
        terms: impl Iterator<Item = Term<'a>> + Clone,
    ) {
        self.run(Products { own, terms });
    }
}

struct Transform<'a> {
    glwe: &'a Polynomials,
    floats: &'a mut [f64],
}

impl Task for Transform<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, fft: Fft<S>, Buffers { digits, outer: [outer, _], .. }: Buffers<S>) {
        let groups: &mut [[Group<S>; 2]] = cast_slice_mut(self.floats);
        let mut ahead = Ahead::NOTHING;
        for (part, polynomial) in self.glwe.iter().enumerate() {
            // Only the mask of a clear polynomial is all 0, and that it is clear is no secret.
            if polynomial.iter().all(|&word| word == 0) {
                for spectra in &mut *groups {
                    spectra[part].fill(fft.simd.complex([0.0; 2]));
                }
                continue;
            }
            digits::of_polynomial(digits, polynomial);
            fft.outer_forward(&*digits, outer, &mut ahead);
            for (group, spectra) in groups.iter_mut().enumerate() {
                fft.inner_forward(group, outer, &mut spectra[part], &mut ahead);
            }
        }
    }
}

struct Products<'a, Terms> {
    own: &'a mut Polynomials,
    terms: Terms,
}

impl<'a, Terms: Iterator<Item = Term<'a>> + Clone> Task for Products<'_, Terms> {
    #[inline(always)]
    fn run<S: Simd>(self, fft: Fft<S>, Buffers { mut outer, groups, .. }: Buffers<S>) {
        let mut ahead = Ahead::NOTHING;
        for group in 0..Fft::<S>::GROUPS {
            groups.as_flattened_mut().fill(fft.simd.complex([0.0; 2]));
            for term in self.terms.clone() {
                add_term(fft.simd, groups, group, term);
            }
            for (outer, spectrum) in outer.iter_mut().zip(&mut *groups) {
                fft.inner_inverse(group, spectrum, outer, &mut ahead);
            }
        }
        for (outer, own) in outer.iter().zip(self.own) {
            fft.outer_inverse(outer, own, &mut ahead);
        }
    }
}

/// Picks a loop that reads nothing for a constant.
#[inline(always)]
fn add_term<S: Simd>(simd: S, sums: &mut [Group<S>; 2], group: usize, term: Term) {
    let matrices = &cast_slice(&term.ggsw[..GGSW])[group];
    match (&term.first.0, &term.second.0) {
        (Form::Whole(first), Form::Whole(second)) => {
            add_difference(simd, sums, matrices, part::<S>(first, group), part::<S>(second, group));
        }
        (Form::Whole(first), &Form::Constant(second)) => {
            add_difference(simd, sums, matrices, part::<S>(first, group), second);
        }
        (&Form::Constant(first), Form::Whole(second)) => {
            add_difference(simd, sums, matrices, first, part::<S>(second, group));
        }
        (Form::Constant(first), Form::Constant(second)) => {
            let (difference, [masks, bodies]) = (simd.splat(first - second), sums);
            for ((mask, body), [_, body_row]) in masks.iter_mut().zip(bodies).zip(matrices) {
                *mask = simd.plus_scaled(*mask, body_row[0], difference);
                *body = simd.plus_scaled(*body, body_row[1], difference);
            }
        }
    }
}

#[inline(always)]
fn part<S: Simd>(floats: &[f64], group: usize) -> &[Group<S>; 2] {
    &cast_slice(floats)[group]
}

#[inline(always)]
fn add_difference<S: Simd>(
    simd: S,
    [masks, bodies]: &mut [Group<S>; 2],
    matrices: &[Matrix<S>; GROUP],
    first: impl Operand<S>,
    second: impl Operand<S>,
) {
    for (index, [mask_row, body_row]) in matrices.iter().enumerate() {
        let (first, second) = (first.read(simd, index), second.read(simd, index));
        let (mask, body) = (simd.minus(first[0], second[0]), simd.minus(first[1], second[1]));
        for (column, sum) in [&mut masks[index], &mut bodies[index]].into_iter().enumerate() {
            let partial = simd.plus_times(*sum, mask, mask_row[column]);
            *sum = simd.plus_times(partial, body, body_row[column]);
        }
    }
}

/// One group of a spectrum.
trait Operand<S: Simd>: Copy {
    /// A vector of the mask and of the body.
    fn read(self, simd: S, index: usize) -> [Complex<S>; 2];
}

impl<S: Simd> Operand<S> for &[Group<S>; 2] {
    #[inline(always)]
    fn read(self, _: S, index: usize) -> [Complex<S>; 2] {
        [self[0][index], self[1][index]]
    }
}

impl<S: Simd> Operand<S> for f64 {
    #[inline(always)]
    fn read(self, simd: S, _: usize) -> [Complex<S>; 2] {
        [simd.complex([0.0; 2]), simd.complex([self, 0.0])]
    }
}
