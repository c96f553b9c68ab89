//! What this core can do at best, for benchmarks to hold the kernels against.

use super::memory::{LINE, Pages};
use super::simd::{InstructionSet, Job, Simd};
use std::hint::black_box;
use std::time::Instant;

/// The peak rates of one core.
#[derive(Clone, Copy, Debug)]
pub struct Rates {
    /// Floating-point operations a second, where a fused multiply and add counts as two.
    pub flops: f64,
    /// Bytes a second, read in order from memory that no cache holds.
    pub bytes: f64,
}

impl Rates {
    /// Takes about a fifth of a second, and 256 MB.
    pub fn measure() -> Self {
        let set = InstructionSet::best();
        let mut memory = Pages::<u64>::zeros(32 << 20);
        // Pages that were never written are all the same page.
        memory.fill(1);
        let flops = 2 * set.lanes() * CHAINS * ROUNDS;
        Self {
            flops: flops as f64 / least_seconds(|| set.run(Multiply)),
            bytes: size_of_val(&*memory) as f64 / least_seconds(|| set.run(Read(&memory))),
        }
    }
}

fn least_seconds(work: impl Fn()) -> f64 {
    let seconds = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..7).map(seconds).fold(f64::INFINITY, f64::min)
}

/// Enough sums at once to hide the latency of each, and few enough to stay in registers.
const CHAINS: usize = 12;
const ROUNDS: usize = 500_000;

struct Multiply;

impl Job for Multiply {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let (mut sums, factor) = black_box(([simd.splat(1.0); CHAINS], simd.splat(1e-9)));
        for _ in 0..ROUNDS {
            for sum in &mut sums {
                *sum = simd.add_mul(*sum, *sum, factor);
            }
        }
        black_box(sums);
    }
}

struct Read<'a>(&'a [u64]);

impl Job for Read<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let mut sum = 0;
        for line in self.0.as_chunks::<{ LINE / 8 }>().0 {
            simd.prefetch(line.as_ptr().cast::<u8>().wrapping_add(64 * LINE));
            sum ^= line[0];
        }
        black_box(sum);
    }
}
