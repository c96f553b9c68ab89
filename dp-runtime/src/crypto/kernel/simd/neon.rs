//! NEON: four lanes in a pair of registers, of which there are twice as many as in AVX2.

use super::vector::{Line, MOST_LANES, Simd};
use pulp::aarch64::Neon;
use pulp::cast;
use std::arch::aarch64::{float64x2_t, int32x2_t, uint32x4_t};

impl Simd for Neon {
    const LANES: usize = 4;
    type Vector = [float64x2_t; 2];
    type Words = [u32; 4];

    #[inline(always)]
    fn splat(self, value: f64) -> Self::Vector {
        cast([value; 4])
    }

    #[inline(always)]
    fn add(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        [self.neon.vaddq_f64(left[0], right[0]), self.neon.vaddq_f64(left[1], right[1])]
    }

    #[inline(always)]
    fn sub(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        [self.neon.vsubq_f64(left[0], right[0]), self.neon.vsubq_f64(left[1], right[1])]
    }

    #[inline(always)]
    fn mul(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        [self.neon.vmulq_f64(left[0], right[0]), self.neon.vmulq_f64(left[1], right[1])]
    }

    #[inline(always)]
    fn add_mul(self, sum: Self::Vector, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        [
            self.neon.vfmaq_f64(sum[0], left[0], right[0]),
            self.neon.vfmaq_f64(sum[1], left[1], right[1]),
        ]
    }

    #[inline(always)]
    fn sub_mul(self, sum: Self::Vector, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        [
            self.neon.vfmsq_f64(sum[0], left[0], right[0]),
            self.neon.vfmsq_f64(sum[1], left[1], right[1]),
        ]
    }

    #[inline(always)]
    fn round(self, [low, high]: Self::Vector) -> Self::Vector {
        [self.neon.vrndnq_f64(low), self.neon.vrndnq_f64(high)]
    }

    #[inline(always)]
    fn widen(self, words: Self::Words) -> Self::Vector {
        let (neon, [low, high]): (_, [int32x2_t; 2]) = (self.neon, cast(words));
        [neon.vcvtq_f64_s64(neon.vmovl_s32(low)), neon.vcvtq_f64_s64(neon.vmovl_s32(high))]
    }

    #[inline(always)]
    fn add_low_bits(self, words: Self::Words, [low, high]: Self::Vector) -> Self::Words {
        cast(self.neon.vaddq_u32(cast(words), self.neon.vuzp1q_u32(cast(low), cast(high))))
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [Self::Vector; MOST_LANES]) {
        let (neon, before) = (self.neon, *rows);
        for (down, across) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (top, bottom) = (before[2 * down][across], before[2 * down + 1][across]);
            rows[2 * across][down] = neon.vzip1q_f64(top, bottom);
            rows[2 * across + 1][down] = neon.vzip2q_f64(top, bottom);
        }
    }

    #[inline(always)]
    fn sub_weighted(self, sum: Line, row: Line, weight: u32) -> Line {
        let [mut sums, rows]: [[uint32x4_t; 4]; 2] = cast([sum, row]);
        for (sum, row) in sums.iter_mut().zip(rows) {
            *sum = self.neon.vmlsq_u32(*sum, row, cast([weight; 4]));
        }
        cast(sums)
    }
}
