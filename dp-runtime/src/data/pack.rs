//! Many small integers in one GLWE.

use crate::crypto::fresh::ZERO_VARIANCE;
use crate::crypto::{Glwe, N, phase};
use dp_plan::{Interval, noise};

/// Values of a wider range are cut into digits of this base.
const BASE: u32 = 16;

/// How the values of rows share GLWEs. A row has one coefficient for each of its digits.
#[derive(Clone, Copy)]
pub struct Layout {
    /// What is subtracted from each value.
    pub low: i64,
    pub base: u32,
    pub digits: u32,
    /// The rows in one GLWE.
    pub rows: u32,
}

/// A GLWE's mask and the used start of its body, in 16 bits.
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
    pub const BYTES: Self = Self { low: 0, base: BASE, digits: 2, rows: N as u32 / 2 };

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
            (((allowed - rounding - fresh_zero) / variance.sqrt()) as u32).min(N as u32 / digits);
        (rows > 0).then_some(Self { low: range.low, base, digits, rows })
    }

    /// The coefficients of one row.
    pub fn phases(&self, value: i64) -> Vec<u32> {
        let digit = |place| (value - self.low) / i64::from(self.base).pow(place);
        (0..self.digits).map(|place| phase(digit(place), self.base)).collect()
    }

    /// The pack that holds a row, and the row's first coefficient in it.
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
        let round = |words: &[u32]| {
            words.iter().map(|word| (word.wrapping_add(1 << 15) >> 16) as u16).collect()
        };
        let store = |(index, glwe): (usize, &Glwe)| {
            let [mask, body] = glwe.polynomials();
            Pack { mask: round(mask), body: round(&body[..self.used(index, rows)]) }
        };
        Packed { layout: self, packs: glwes.iter().enumerate().map(store).collect() }
    }
}

impl Packed {
    /// Whether it is sound, and has this many rows.
    pub fn holds(&self, rows: usize) -> bool {
        let layout = self.layout;
        let fits = |(index, pack): (usize, &Pack)| {
            pack.mask.len() == N && pack.body.len() == layout.used(index, rows)
        };
        layout.low.unsigned_abs() < 1 << 48
            && layout.base >= 2
            && u64::from(layout.base).checked_pow(layout.digits).is_some_and(|top| top <= 1 << 48)
            && (1..=N as u64).contains(&(u64::from(layout.rows) * u64::from(layout.digits)))
            && self.packs.len() == layout.pack_count(rows)
            && self.packs.iter().enumerate().all(fits)
    }
}
