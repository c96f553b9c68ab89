//! Vectors as arrays, for any processor.

use super::vector::{Line, MOST_LANES, Simd, WHOLE};
use bytemuck::Pod;
use std::array::from_fn;

#[derive(Clone, Copy)]
pub struct Plain<const LANES: usize>;

impl<const LANES: usize> Simd for Plain<LANES>
where
    [f64; LANES]: Pod,
    [u32; LANES]: Pod,
{
    const LANES: usize = LANES;
    type Vector = [f64; LANES];
    type Words = [u32; LANES];

    #[inline(always)]
    fn splat(self, value: f64) -> Self::Vector {
        [value; LANES]
    }

    #[inline(always)]
    fn add(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        from_fn(|lane| left[lane] + right[lane])
    }

    #[inline(always)]
    fn sub(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        from_fn(|lane| left[lane] - right[lane])
    }

    #[inline(always)]
    fn mul(self, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        from_fn(|lane| left[lane] * right[lane])
    }

    /// Not `f64::mul_add`, which is a slow call where the processor lacks it.
    #[inline(always)]
    fn add_mul(self, sum: Self::Vector, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        self.add(sum, self.mul(left, right))
    }

    #[inline(always)]
    fn sub_mul(self, sum: Self::Vector, left: Self::Vector, right: Self::Vector) -> Self::Vector {
        self.sub(sum, self.mul(left, right))
    }

    #[inline(always)]
    fn round(self, values: Self::Vector) -> Self::Vector {
        values.map(|value| value + WHOLE - WHOLE)
    }

    #[inline(always)]
    fn widen(self, words: Self::Words) -> Self::Vector {
        words.map(|word| f64::from(word as i32))
    }

    #[inline(always)]
    fn add_low_bits(self, words: Self::Words, values: Self::Vector) -> Self::Words {
        from_fn(|lane| words[lane].wrapping_add(values[lane].to_bits() as u32))
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [Self::Vector; MOST_LANES]) {
        let before = *rows;
        for (column, row) in rows[..LANES].iter_mut().enumerate() {
            *row = from_fn(|lane| before[lane][column]);
        }
    }

    #[inline(always)]
    fn sub_weighted(self, sum: Line, row: Line, weight: u32) -> Line {
        from_fn(|index| sum[index].wrapping_sub(row[index].wrapping_mul(weight)))
    }
}
