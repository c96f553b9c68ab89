//! The inner loops: one product of a GGSW with a GLWE, and one step of a key switch.
//!
//! The FFT is tfhe's. What surrounds it (rotation, decomposition, twisting, rounding) is fused
//! into few passes, written as plain loops and compiled once for each instruction set. `pulp`
//! picks among those at run time, so there is no `unsafe` here.

use super::{N, PARAMETERS, SMALL};
use aligned_vec::{ABox, avec};
use dyn_stack::{PodBuffer, PodStack};
use pulp::{Arch, Simd, WithSimd};
use std::sync::LazyLock;
use tfhe_fft::c64;
use tfhe_fft::ordered::FftAlgo;
use tfhe_fft::unordered::{Method, Plan};

/// A polynomial folds into this many complex numbers.
pub const HALF: usize = N / 2;
/// The complex numbers of one GGSW: two rows of two polynomials.
pub const GGSW: usize = 4 * HALF;
/// The rows of a key-switching key that one coefficient meets.
pub const LEVELS: usize = PARAMETERS.ks_level.0;
/// A row of that key, padded to whole vectors.
pub const ROW: usize = (SMALL + 1).next_multiple_of(16);

const DROPPED_BITS: u32 = 32 - PARAMETERS.pbs_base_log.0 as u32;

/// A mask and a body.
pub type Polynomials = [[u32; N]; 2];

pub struct Transform {
    pub plan: Plan,
    /// The roots that turn a negacyclic product into a cyclic one.
    cos: ABox<[f64]>,
    sin: ABox<[f64]>,
}

/// The plan is fixed, not timed at start-up, so that evaluation is deterministic. Blocks of 256
/// keep the FFT's scratch space small; the best few plans are within 5% of each other.
pub static TRANSFORM: LazyLock<Transform> = LazyLock::new(|| {
    let roots = |part: fn(f64) -> f64| {
        let angles = (0..HALF).map(|k| k as f64 * std::f64::consts::PI / N as f64);
        aligned_vec::AVec::from_iter(0, angles.map(part)).into_boxed_slice()
    };
    let method = Method::UserProvided { base_algo: FftAlgo::Dif8, base_n: 256 };
    Transform { plan: Plan::new(HALF, method), cos: roots(f64::cos), sin: roots(f64::sin) }
});

/// The vector instructions that the kernels use on this machine.
pub fn instruction_set() -> &'static str {
    match Arch::new() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V4(_) => "AVX-512",
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V3(_) => "AVX2",
        #[cfg(target_arch = "aarch64")]
        Arch::Neon(_) => "NEON",
        _ => "plain",
    }
}

/// Runs only the FFTs of one bootstrap: the floor under any kernel built on them.
pub fn transforms_of_one_bootstrap() {
    let mut workspace = Workspace::new();
    for _ in 0..SMALL {
        for spectrum in workspace.spectra.chunks_exact_mut(HALF) {
            TRANSFORM.plan.fwd(spectrum, PodStack::new(&mut workspace.stack));
            TRANSFORM.plan.inv(spectrum, PodStack::new(&mut workspace.stack));
        }
    }
    std::hint::black_box(workspace);
}

/// One thread's buffers.
pub struct Workspace {
    arch: Arch,
    digits: ABox<[i32]>,
    spectra: ABox<[c64]>,
    stack: PodBuffer,
}

/// What a GGSW multiplies.
#[derive(Clone, Copy)]
pub enum Factor<'a> {
    /// `X^power * own - own`, where `own` is the sum being added to.
    Rotation(usize),
    /// `other - own`.
    Difference(&'a Polynomials),
}

impl Workspace {
    pub fn new() -> Self {
        Self::with(Arch::new())
    }

    pub fn with(arch: Arch) -> Self {
        Self {
            arch,
            digits: avec![0; N].into_boxed_slice(),
            spectra: avec![c64::default(); N].into_boxed_slice(),
            stack: PodBuffer::try_new(TRANSFORM.plan.fft_scratch()).expect("a few kilobytes"),
        }
    }

    /// Adds `ggsw * factor` to `own`. For a GGSW of one bit, that is a CMux.
    pub fn add_product(&mut self, own: &mut Polynomials, ggsw: &[c64], factor: Factor) {
        self.arch.dispatch(Product { workspace: self, own, ggsw, factor });
    }

    /// Subtracts `rows`, weighted by its own digits, from each of `sums`.
    pub fn subtract_rows(
        &self,
        sums: &mut [[u32; ROW]],
        rows: &[[u32; ROW]; LEVELS],
        digits: &[[u32; LEVELS]],
    ) {
        self.arch.dispatch(Rows { sums, rows, digits });
    }

    /// Transforms polynomials of tfhe's 64-bit torus, as a GGSW needs them.
    pub fn transform(&mut self, polynomials: &[u64], spectra: &mut [c64]) {
        let real = |word: u64| word as i64 as f64 / 2f64.powi(64);
        for (polynomial, spectrum) in
            polynomials.chunks_exact(N).zip(spectra.chunks_exact_mut(HALF))
        {
            twist(polynomial, real, spectrum);
            TRANSFORM.plan.fwd(spectrum, PodStack::new(&mut self.stack));
        }
    }
}

struct Product<'a> {
    workspace: &'a mut Workspace,
    own: &'a mut Polynomials,
    ggsw: &'a [c64],
    factor: Factor<'a>,
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Workspace { digits, spectra, stack, .. } = self.workspace;
        let (plan, stack) = (&TRANSFORM.plan, PodStack::new(stack));
        for (index, spectrum) in spectra.chunks_exact_mut(HALF).enumerate() {
            let own = &self.own[index];
            match self.factor {
                Factor::Difference(other) => decompose(digits, &other[index], 0, own),
                Factor::Rotation(power) => {
                    // Coefficients that pass the top come round negated.
                    let (shift, sign) = (power % N, if power % (2 * N) < N { 0 } else { u32::MAX });
                    let (low, high) = digits.split_at_mut(shift);
                    decompose(low, &own[N - shift..], !sign, &own[..shift]);
                    decompose(high, &own[..N - shift], sign, &own[shift..]);
                }
            }
            twist(digits, f64::from, spectrum);
            plan.fwd(spectrum, stack);
        }
        multiply(simd, spectra, self.ggsw);
        for (own, spectrum) in self.own.iter_mut().zip(spectra.chunks_exact_mut(HALF)).rev() {
            plan.inv(spectrum, stack);
            add_untwisted(own, spectrum);
        }
    }
}

/// The top bits of `±moved - own`, rounded to even. `sign` is all ones for minus.
///
/// Ties are common, as the FFT leaves only a few bits below these. Rounding them all up would be a
/// bias, which the key multiplies by a thousand and a chain of CMux adds up in step.
#[inline(always)]
fn decompose(digits: &mut [i32], moved: &[u32], sign: u32, own: &[u32]) {
    const ALMOST_HALF: u32 = (1 << (DROPPED_BITS - 1)) - 1;
    for ((digit, moved), own) in digits.iter_mut().zip(moved).zip(own) {
        let exact = (moved ^ sign).wrapping_sub(sign).wrapping_sub(*own);
        *digit = exact.wrapping_add(ALMOST_HALF).wrapping_add(exact >> DROPPED_BITS & 1) as i32
            >> DROPPED_BITS;
    }
}

#[inline(always)]
fn twist<T: Copy>(polynomial: &[T], real: impl Fn(T) -> f64, spectrum: &mut [c64]) {
    let Transform { cos, sin, .. } = &*TRANSFORM;
    let (low, high) = polynomial.split_at(HALF);
    for ((((out, &re), &im), cos), sin) in
        spectrum.iter_mut().zip(low).zip(high).zip(&**cos).zip(&**sin)
    {
        let (re, im) = (real(re), real(im));
        *out = c64::new(re * cos - im * sin, re * sin + im * cos);
    }
}

#[inline(always)]
fn multiply<S: Simd>(simd: S, spectra: &mut [c64], ggsw: &[c64]) {
    let (masks, bodies) = spectra.split_at_mut(HALF);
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
fn add_untwisted(own: &mut [u32; N], spectrum: &[c64]) {
    let Transform { cos, sin, .. } = &*TRANSFORM;
    let (low, high) = own.split_at_mut(HALF);
    for ((((low, high), value), cos), sin) in
        low.iter_mut().zip(high).zip(spectrum).zip(&**cos).zip(&**sin)
    {
        *low = low.wrapping_add(fraction(value.re * cos + value.im * sin));
        *high = high.wrapping_add(fraction(value.im * cos - value.re * sin));
    }
}

/// The fractional part of `value / HALF`, in 32 bits. The inverse FFT leaves that factor.
///
/// Adding a large constant rounds a float to a chosen last place, and leaves the result in the
/// low bits of the mantissa. Unlike a cast, that is a vector operation everywhere.
#[inline(always)]
fn fraction(value: f64) -> u32 {
    const WHOLE: f64 = (3u64 << 51) as f64 * HALF as f64;
    const LAST_PLACE: f64 = (3u64 << 19) as f64 * HALF as f64;
    (value - ((value + WHOLE) - WHOLE) + LAST_PLACE).to_bits() as u32
}

struct Rows<'a> {
    sums: &'a mut [[u32; ROW]],
    rows: &'a [[u32; ROW]; LEVELS],
    digits: &'a [[u32; LEVELS]],
}

impl WithSimd for Rows<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let [a, b, c, d] = self.rows;
        for (sum, &[w, x, y, z]) in self.sums.iter_mut().zip(self.digits) {
            for ((sum, (a, b)), (c, d)) in sum.iter_mut().zip(a.iter().zip(b)).zip(c.iter().zip(d))
            {
                let low = a.wrapping_mul(w).wrapping_add(b.wrapping_mul(x));
                let high = c.wrapping_mul(y).wrapping_add(d.wrapping_mul(z));
                *sum = sum.wrapping_sub(low).wrapping_sub(high);
            }
        }
    }
}
