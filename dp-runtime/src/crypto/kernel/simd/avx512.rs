//! AVX-512: eight lanes.

use super::vector::{Line, MOST_LANES, Simd};
use pulp::cast;
use pulp::x86::V4;
use std::arch::x86_64::{__m512d, _MM_FROUND_NO_EXC, _MM_HINT_T1};

impl Simd for V4 {
    const LANES: usize = 8;
    type Vector = __m512d;
    type Words = [u32; 8];

    #[inline(always)]
    fn splat(self, value: f64) -> Self::Vector {
        self.avx512f._mm512_set1_pd(value)
    }

    #[inline(always)]
    fn add(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        self.avx512f._mm512_add_pd(left, right)
    }

    #[inline(always)]
    fn sub(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        self.avx512f._mm512_sub_pd(left, right)
    }

    #[inline(always)]
    fn mul(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        self.avx512f._mm512_mul_pd(left, right)
    }

    #[inline(always)]
    fn add_mul(self, sum: Self::Vector, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        self.avx512f._mm512_fmadd_pd(left, right, sum)
    }

    #[inline(always)]
    fn sub_mul(self, sum: Self::Vector, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        self.avx512f._mm512_fnmadd_pd(left, right, sum)
    }

    #[inline(always)]
    fn widen(self, words: Self::Words) -> Self::Vector {
        self.avx512f._mm512_cvtepi32_pd(cast(words))
    }

    #[inline(always)]
    fn prefetch(self, address: *const u8) {
        self.sse._mm_prefetch::<_MM_HINT_T1>(address.cast());
    }

    #[inline(always)]
    fn round(self, values: Self::Vector) -> Self::Vector {
        self.avx512f._mm512_roundscale_pd::<_MM_FROUND_NO_EXC>(values)
    }

    #[inline(always)]
    fn add_low_bits(self, words: Self::Words, values: Self::Vector) -> Self::Words {
        let bits = self.avx512f._mm512_cvtepi64_epi32(cast(values));
        cast(self.avx2._mm256_add_epi32(cast(words), bits))
    }

    /// Single floats change places between neighbouring rows, then pairs of floats twice over.
    #[inline(always)]
    fn transpose(self, rows: &mut [Self::Vector; MOST_LANES]) {
        let avx = self.avx512f;
        for row in [0, 2, 4, 6] {
            let (top, bottom) = (rows[row], rows[row + 1]);
            rows[row] = avx._mm512_unpacklo_pd(top, bottom);
            rows[row + 1] = avx._mm512_unpackhi_pd(top, bottom);
        }
        for (distance, tops) in [(2, [0, 1, 4, 5]), (4, [0, 1, 2, 3])] {
            for row in tops {
                let (top, bottom) = (rows[row], rows[row + distance]);
                rows[row] = avx._mm512_shuffle_f64x2::<0b10_00_10_00>(top, bottom);
                rows[row + distance] = avx._mm512_shuffle_f64x2::<0b11_01_11_01>(top, bottom);
            }
        }
    }

    #[inline(always)]
    fn sub_weighted(self, sum: Line, row: Line, weight: u32) -> Line {
        let product = self.avx512f._mm512_mullo_epi32(cast(row), cast([weight; 16]));
        cast(self.avx512f._mm512_sub_epi32(cast(sum), product))
    }
}
