//! The inner loop of a key switch.

use super::memory::LINE;
use super::shape::{LEVELS, ROW};
use super::simd::{Job, Simd};
use super::workspace::Workspace;

impl Workspace {
    /// Subtracts every row of `key` from each of `sums`, with weights of its own. `digits` holds
    /// those of all the sums for the first `LEVELS` rows, then those for the next, and so on.
    pub fn subtract_rows(
        &self,
        sums: &mut [[u32; ROW]],
        key: &[[u32; ROW]],
        digits: &[[u32; LEVELS]],
    ) {
        assert_eq!(digits.len() * LEVELS, sums.len() * key.len());
        if !sums.is_empty() {
            self.instruction_set().run(Rows { sums, key, digits });
        }
    }
}

struct Rows<'a> {
    sums: &'a mut [[u32; ROW]],
    key: &'a [[u32; ROW]],
    digits: &'a [[u32; LEVELS]],
}

impl Job for Rows<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        const WORDS: usize = LINE / size_of::<u32>();
        let count = self.sums.len();
        let stride = LINE.div_ceil(count);
        let blocks = self.key.as_chunks::<LEVELS>().0;
        for (block, digits) in blocks.iter().zip(self.digits.chunks_exact(count)) {
            let mut ahead: *const u8 = block.as_ptr_range().end.cast();
            for (sum, digits) in self.sums.iter_mut().zip(digits) {
                for (line, sum) in sum.as_chunks_mut::<WORDS>().0.iter_mut().enumerate() {
                    let mut words = *sum;
                    for (row, &digit) in block.iter().zip(digits) {
                        simd.prefetch(ahead);
                        ahead = ahead.wrapping_add(stride);
                        for (word, key) in words.iter_mut().zip(&row.as_chunks::<WORDS>().0[line]) {
                            *word = word.wrapping_sub(key.wrapping_mul(digit));
                        }
                    }
                    *sum = words;
                }
            }
        }
    }
}
