//! The inner loops: one product of a GGSW with a GLWE, and one step of a key switch.
//!
//! The FFT is tfhe's. What surrounds it (rotation, decomposition, twisting, rounding) is fused
//! into few passes, compiled once for each instruction set. `pulp` picks among those at run time,
//! so there is no `unsafe` here.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod passes;

use super::{N, PARAMETERS, SMALL};
use aligned_vec::{ABox, avec};
use dyn_stack::{PodBuffer, PodStack};
use passes::{Passes, Portable};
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

/// The plan is fixed for each instruction set, not timed at start-up, so that evaluation is
/// deterministic. These are the fastest of tfhe's plans inside a blind rotation, on AMD's EPYC.
pub static PLAN: LazyLock<Plan> = LazyLock::new(|| {
    let (base_algo, base_n) = match Arch::new() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V4(_) => (FftAlgo::Dif8, 256),
        _ => (FftAlgo::Dit4, HALF),
    };
    Plan::new(HALF, Method::UserProvided { base_algo, base_n })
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
            PLAN.fwd(spectrum, PodStack::new(&mut workspace.stack));
            PLAN.inv(spectrum, PodStack::new(&mut workspace.stack));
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
            stack: PodBuffer::try_new(PLAN.fft_scratch()).expect("a few kilobytes"),
        }
    }

    /// Adds `ggsw * factor` to `own`. For a GGSW of one bit, that is a CMux.
    pub fn add_product(&mut self, own: &mut Polynomials, ggsw: &[c64], factor: Factor) {
        let (arch, product) = (self.arch, Product { workspace: self, own, ggsw, factor });
        match arch {
            #[cfg(target_arch = "x86_64")]
            Arch::V3(simd) => simd.vectorize(
                #[inline(always)]
                || product.add(avx2::Avx2(simd)),
            ),
            _ => arch.dispatch(product),
        }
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
            passes::twist(polynomial, real, spectrum);
            PLAN.fwd(spectrum, PodStack::new(&mut self.stack));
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
        self.add(Portable(simd));
    }
}

impl Product<'_> {
    #[inline(always)]
    fn add(self, passes: impl Passes) {
        let Workspace { digits, spectra, stack, .. } = self.workspace;
        let (plan, stack) = (&*PLAN, PodStack::new(stack));
        for (index, spectrum) in spectra.chunks_exact_mut(HALF).enumerate() {
            let own = &self.own[index];
            match self.factor {
                Factor::Difference(other) => decompose(digits, &other[index], false, own),
                Factor::Rotation(power) => {
                    // Coefficients that pass the top come round negated.
                    let (shift, negated) = (power % N, power % (2 * N) >= N);
                    let (low, high) = digits.split_at_mut(shift);
                    decompose(low, &own[N - shift..], !negated, &own[..shift]);
                    decompose(high, &own[..N - shift], negated, &own[shift..]);
                }
            }
            passes.twist(digits, spectrum);
            plan.fwd(spectrum, stack);
        }
        passes.multiply(spectra, self.ggsw);
        for (own, spectrum) in self.own.iter_mut().zip(spectra.chunks_exact_mut(HALF)).rev() {
            plan.inv(spectrum, stack);
            passes.add_untwisted(own, spectrum);
        }
    }
}

/// The top bits of `±moved - own`, rounded to even.
///
/// Ties are common, as the FFT leaves only a few bits below these. Rounding them all up would be a
/// bias, which the key multiplies by a thousand and a chain of CMux adds up in step.
#[inline(always)]
fn decompose(digits: &mut [i32], moved: &[u32], negated: bool, own: &[u32]) {
    const ALMOST_HALF: u32 = (1 << (DROPPED_BITS - 1)) - 1;
    for ((digit, moved), own) in digits.iter_mut().zip(moved).zip(own) {
        let exact = if negated { moved.wrapping_neg() } else { *moved }.wrapping_sub(*own);
        *digit = exact.wrapping_add(ALMOST_HALF).wrapping_add(exact >> DROPPED_BITS & 1) as i32
            >> DROPPED_BITS;
    }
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
