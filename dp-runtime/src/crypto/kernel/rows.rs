//! The inner loop of a key switch.

use super::memory::Ahead;
use super::shape::{LEVELS, ROW};
use super::simd::{Job, Line, Simd};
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
        // A small batch waits for memory, and gains from asking for each line more than once.
        match sums.len() {
            0 => {}
            1..=5 => self.instruction_set().run(Rows::<4> { sums, key, digits }),
            _ => self.instruction_set().run(Rows::<1> { sums, key, digits }),
        }
    }
}

struct Rows<'a, const LINES: usize> {
    sums: &'a mut [[u32; ROW]],
    key: &'a [[u32; ROW]],
    digits: &'a [[u32; LEVELS]],
}

impl<const LINES: usize> Job for Rows<'_, LINES> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let blocks = self.key.as_chunks::<LEVELS>().0;
        // Each sum fetches its share of the next block.
        let calls = size_of_val(self.sums) / size_of::<Line>();
        for (block, digits) in blocks.iter().zip(self.digits.chunks_exact(self.sums.len())) {
            let mut ahead =
                Ahead::<LINES>::new(block.as_ptr_range().end, size_of_val(block), calls);
            for (sum, &digits) in self.sums.iter_mut().zip(digits) {
                for (index, sum) in sum.as_chunks_mut().0.iter_mut().enumerate() {
                    ahead.fetch(simd);
                    let mut line = *sum;
                    for (row, digit) in block.iter().zip(digits) {
                        line = simd.sub_weighted(line, row.as_chunks().0[index], digit);
                    }
                    *sum = line;
                }
            }
        }
    }
}
