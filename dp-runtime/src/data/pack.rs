//! Many small integers in one GLWE.

use crate::crypto::fresh::ZERO_VARIANCE;
use crate::crypto::{Glwe, N, SPARSE, phase};
use dp_plan::{Interval, noise};

/// Values of a wider range are cut into digits of this base.
const BASE: u32 = 16;
/// Sparse picks are faster, but a pack has room for fewer. They are used where whole ones would
/// fill at most this many coefficients, so a result has at most half again as many packs.
const SPARSE_UP_TO: u32 = (N / SPARSE * 3 / 2) as u32;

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
    pub const BYTES: Self = Self { low: 0, base: BASE, digits: 2, rows: N as u32 / 2, spacing: 1 };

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
        let quiet_rows = ((allowed - rounding - fresh_zero) / variance.sqrt()) as u32;
        let spacing = if quiet_rows <= SPARSE_UP_TO / digits { SPARSE as u32 } else { 1 };
        let rows = quiet_rows.min(N as u32 / spacing / digits);
        (rows > 0).then_some(Self { low: range.low, base, digits, rows, spacing })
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
    pub fn store(self, glwes: &[Glwe], rows: usize) -> Packed {
        let round = |word: &u32| (word.wrapping_add(1 << 15) >> 16) as u16;
        let store = |(index, glwe): (usize, &Glwe)| {
            let body =
                glwe.body().iter().step_by(self.spacing as usize).take(self.used(index, rows));
            Pack { mask: glwe.mask().iter().map(round).collect(), body: body.map(round).collect() }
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
    fn a_pack_is_sparse_unless_that_costs_much_room() {
        let shape = |cmux: f64| {
            let layout = Layout::new(Interval::new(0, 3), cmux * noise::CMUX, 128).unwrap();
            (layout.spacing, layout.rows)
        };
        assert!(matches!([400.0, 100.0, 30.0].map(shape), [(4, ..512), (4, 512), (1, 769..)]));
    }

    #[test]
    fn a_layout_is_sound_only_if_its_last_digit_lies_within_the_mask() {
        let packed = Layout::BYTES.store(&[Glwe::clear(&[])], 3);
        let holds = |rows, spacing| {
            Packed { layout: Layout { rows, spacing, ..packed.layout }, ..packed.clone() }.holds(3)
        };
        assert!(holds(256, 4) && holds(1024, 1));
        assert!(!holds(257, 4) && !holds(256, 0) && !holds(256, u32::MAX) && !holds(0, 4));
    }
}
