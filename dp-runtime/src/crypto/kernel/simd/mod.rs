//! The vector type that every kernel is written over, and the choice of one at run time.
//!
//! `pulp` proves that the processor has an instruction set before it hands out its instructions,
//! so there is no `unsafe`. Only code that is inlined into [`Job::run`] is compiled with them:
//! hence `#[inline(always)]` on all that touches a vector, and loops in place of closures.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod plain;
mod vector;

pub use vector::{Complex, Line, MOST_LANES, Simd, WHOLE};

use plain::Plain;

/// Work that can be done with any vector type.
pub trait Job {
    fn run<S: Simd>(self, simd: S);
}

/// Vector instructions that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum InstructionSet {
    Plain,
    /// Runs the layout of AVX-512 on any machine.
    #[cfg(test)]
    PlainWide,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon(pulp::aarch64::Neon),
}

impl InstructionSet {
    /// All that this processor has, the fastest last.
    pub fn available() -> impl Iterator<Item = Self> {
        let sets = [
            #[cfg(test)]
            Some(Self::PlainWide),
            Some(Self::Plain),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(Self::Avx512),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            pulp::aarch64::Neon::try_new().map(Self::Neon),
        ];
        sets.into_iter().flatten()
    }

    pub fn best() -> Self {
        Self::available().last().unwrap_or(Self::Plain)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            #[cfg(test)]
            Self::PlainWide => "plain, 8 lanes",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "AVX2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "AVX-512",
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon(_) => "NEON",
        }
    }

    /// The floats in a vector. The order of a spectrum depends on it.
    pub fn lanes(self) -> usize {
        struct Count<'a>(&'a mut usize);
        impl Job for Count<'_> {
            fn run<S: Simd>(self, _: S) {
                *self.0 = S::LANES;
            }
        }
        let mut lanes = 0;
        self.run(Count(&mut lanes));
        lanes
    }

    pub fn run(self, job: impl Job) {
        match self {
            Self::Plain => job.run(Plain::<4>),
            #[cfg(test)]
            Self::PlainWide => job.run(Plain::<8>),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => simd.vectorize(
                #[inline(always)]
                || job.run(simd),
            ),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => simd.vectorize(
                #[inline(always)]
                || job.run(simd),
            ),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon(simd) => simd.vectorize(
                #[inline(always)]
                || job.run(simd),
            ),
        }
    }
}
