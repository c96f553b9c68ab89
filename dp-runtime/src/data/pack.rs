//! Many small integers in one GLWE.

use crate::crypto::fresh::ZERO_VARIANCE;
use crate::crypto::{N, SPARSE, SparseGlwe, phase};
use dp_plan::{Interval, noise};

/// Values of a wider range are cut into digits of this base.
const BASE: u32 = 16;
/// The digits that a new pack has room for.
const ROOM: u32 = SparseGlwe::LENGTH as u32;

/// How the values of rows share GLWEs. A row has one coefficient for each of its digits.
#[derive(Clone, Copy)]
pub struct Layout {
    /// What is subtracted from each value.
    pub low: i64,
    pub base: u32,
    pub digits: u32,
    /// The rows in one GLWE.
    pub rows: u32,
    /// From one coefficient in use to the next.
    pub spacing: u32,
}

/// A GLWE's mask and the coefficients in use of its body, in 16 bits.
#[derive(Clone)]
pub struct Pack {
    pub mask: Vec<u16>,
    pub body: Vec<u16>,
}

#[derive(Clone)]
pub struct Packed {
    pub layout: Layout,
    pub packs: Vec<Pack>,
}

impl Layout {
    /// Clear bytes under a fresh zero, whose noise is far within the margin at any size.
    pub const BYTES: Self =
        Self { low: 0, base: BASE, digits: 2, rows: ROOM / 2, spacing: SPARSE as u32 };

    /// For values that each bring this variance, on the torus.
    ///
    /// Rows that share nodes, and duplicates above all, have noise that adds up in step. So a pack
    /// takes only as many as are safe if all of it does. `None` if that is not even one.
    pub fn new(range: Interval, variance: f64, failure_bits: u32) -> Option<Self> {
        let span = range.span().max(1);
        let (base, digits) = match span < BASE.into() {
            true => (span as u32 + 1, 1),
            false => (BASE, span.ilog(BASE.into()) + 1),
        };
        let rounding = ((N as f64 + 1.0) / 12.0).sqrt() / 65536.0;
        let fresh_zero = (ZERO_VARIANCE * noise::BOOTSTRAP).sqrt();
        let allowed = 0.5 / f64::from(base) / noise::deviations(failure_bits);
        let rows =
            (((allowed - rounding - fresh_zero) / variance.sqrt()) as u32).min(ROOM / digits);
        (rows > 0).then_some(Self { low: range.low, base, digits, rows, spacing: SPARSE as u32 })
    }

    /// The coefficients of one row.
    pub fn phases(&self, value: i64) -> Vec<u32> {
        let digit = |place| (value - self.low) / i64::from(self.base).pow(place);
        (0..self.digits).map(|place| phase(digit(place), self.base)).collect()
    }

    /// The pack that holds a row, and the place of the row's first digit in it.
    pub fn locate(&self, row: usize) -> (usize, usize) {
        let rows = self.rows as usize;
        (row / rows, row % rows * self.digits as usize)
    }

    pub fn pack_count(&self, rows: usize) -> usize {
        rows.div_ceil(self.rows as usize)
    }

    /// The coefficients in use in one pack, for this many rows in all.
    fn used(&self, pack: usize, rows: usize) -> usize {
        (rows - pack * self.rows as usize).min(self.rows as usize) * self.digits as usize
    }

    /// Keeps only the coefficients in use: the others can show a computation's inputs.
    pub fn store(self, glwes: &[SparseGlwe], rows: usize) -> Packed {
        let round = |words: &[u32]| {
            words.iter().map(|word| (word.wrapping_add(1 << 15) >> 16) as u16).collect()
        };
        let store = |(index, glwe): (usize, &SparseGlwe)| Pack {
            mask: round(glwe.mask()),
            body: round(&glwe.body()[..self.used(index, rows)]),
        };
        Packed { layout: self, packs: glwes.iter().enumerate().map(store).collect() }
    }
}

impl Packed {
    /// Whether it is sound, and has this many rows.
    pub fn holds(&self, rows: usize) -> bool {
        let layout = self.layout;
        let spanned =
            [layout.digits, layout.spacing].into_iter().try_fold(layout.rows, u32::checked_mul);
        let fits = |(index, pack): (usize, &Pack)| {
            pack.mask.len() == N && pack.body.len() == layout.used(index, rows)
        };
        layout.low.unsigned_abs() < 1 << 48
            && layout.base >= 2
            && u64::from(layout.base).checked_pow(layout.digits).is_some_and(|top| top <= 1 << 48)
            && spanned.is_some_and(|spanned| (1..=N as u32).contains(&spanned))
            && self.packs.len() == layout.pack_count(rows)
            && self.packs.iter().enumerate().all(fits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_layout_is_sound_only_if_its_last_digit_lies_within_the_mask() {
        let packed = Layout::BYTES.store(&[SparseGlwe::clear(&[])], 3);
        let holds = |rows, spacing| {
            Packed { layout: Layout { rows, spacing, ..packed.layout }, ..packed.clone() }.holds(3)
        };
        assert!(holds(256, 4) && holds(1024, 1));
        assert!(!holds(257, 4) && !holds(256, 0) && !holds(256, u32::MAX) && !holds(0, 4));
    }
}
