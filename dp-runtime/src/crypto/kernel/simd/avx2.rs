//! AVX2 with FMA: four lanes.

use super::vector::{Line, MOST_LANES, Simd};
use pulp::cast;
use pulp::x86::V3;
use std::arch::x86_64::{__m256d, __m256i, _MM_FROUND_NO_EXC, _MM_HINT_T1};

impl Simd for V3 {
    const LANES: usize = 4;
    type Vector = __m256d;
    type Words = [u32; 4];

    #[inline(always)]
    fn splat(self, value: f64) -> Self::Vector {
        self.avx._mm256_set1_pd(value)
    }

    #[inline(always)]
    fn add(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        self.avx._mm256_add_pd(left, right)
    }

    #[inline(always)]
    fn sub(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        self.avx._mm256_sub_pd(left, right)
    }

    #[inline(always)]
    fn mul(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        self.avx._mm256_mul_pd(left, right)
    }

    #[inline(always)]
    fn add_mul(self, sum: Self::Vector, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        self.fma._mm256_fmadd_pd(left, right, sum)
    }

    #[inline(always)]
    fn sub_mul(self, sum: Self::Vector, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        self.fma._mm256_fnmadd_pd(left, right, sum)
    }

    #[inline(always)]
    fn widen(self, words: Self::Words) -> Self::Vector {
        self.avx._mm256_cvtepi32_pd(cast(words))
    }

    #[inline(always)]
    fn prefetch(self, address: *const u8) {
        self.sse._mm_prefetch::<_MM_HINT_T1>(address.cast());
    }

    #[inline(always)]
    fn round(self, values: Self::Vector) -> Self::Vector {
        self.avx._mm256_round_pd::<_MM_FROUND_NO_EXC>(values)
    }

    #[inline(always)]
    fn add_low_bits(self, words: Self::Words, values: Self::Vector) -> Self::Words {
        let [low, high] = cast(values);
        let bits = self.sse._mm_shuffle_ps::<0b10_00_10_00>(low, high);
        cast(self.sse2._mm_add_epi32(cast(words), cast(bits)))
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [Self::Vector; MOST_LANES]) {
        let (avx, [first, second, third, fourth, ..]) = (self.avx, *rows);
        let even = [avx._mm256_unpacklo_pd(first, second), avx._mm256_unpacklo_pd(third, fourth)];
        let odd = [avx._mm256_unpackhi_pd(first, second), avx._mm256_unpackhi_pd(third, fourth)];
        for (column, [top, bottom]) in [(0, even), (1, odd)] {
            rows[column] = avx._mm256_permute2f128_pd::<0x20>(top, bottom);
            rows[column + 2] = avx._mm256_permute2f128_pd::<0x31>(top, bottom);
        }
    }

    #[inline(always)]
    fn sub_weighted(self, sum: Line, row: Line, weight: u32) -> Line {
        let (avx, [mut sums, rows]): (_, [[__m256i; 2]; 2]) = (self.avx2, cast([sum, row]));
        for (sum, row) in sums.iter_mut().zip(rows) {
            *sum = avx._mm256_sub_epi32(*sum, avx._mm256_mullo_epi32(row, cast([weight; 8])));
        }
        cast(sums)
    }
}
