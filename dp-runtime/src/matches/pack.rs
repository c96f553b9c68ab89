//! Many rows of a result in one GLWE.

use crate::ClientKey;
use crate::crypto::{Glwe, N, phase};
use dp_plan::noise;
use serde::{Deserialize, Serialize};

/// How the values of diagrams share a GLWE, one to a coefficient.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Layout {
    low: i64,
    ring: u32,
    pub slots: u32,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Packed {
    layout: Layout,
    /// Each GLWE's mask and its slots of the body, in 16 bits.
    packs: Vec<(Vec<u16>, Vec<u16>)>,
}

impl Layout {
    /// Entries that share nodes, and duplicates above all, have noise that adds up in step. So a
    /// pack takes only as many as are safe if all of it does. `None` if that is not even one.
    pub fn new((low, high): (i64, i64), variance: f64, failure_bits: u32) -> Option<Self> {
        let ring = u32::try_from(high.checked_sub(low)?.checked_add(1)?).ok()?.max(2);
        let rounding = ((N as f64 + 1.0) / 12.0).sqrt() / 65536.0;
        let allowed = 0.5 / f64::from(ring) / noise::deviations(failure_bits) - rounding;
        let slots = (allowed / variance.sqrt()).min(N as f64) as u32;
        (slots > 0).then_some(Self { low, ring, slots })
    }

    pub fn phase(&self, value: i64) -> u32 {
        phase(value.clamp(self.low, self.low + i64::from(self.ring) - 1) - self.low, self.ring)
    }

    pub fn store(self, packs: impl Iterator<Item = Glwe>, rows: usize) -> Packed {
        let round = |words: &[u32]| {
            words.iter().map(|word| (word.wrapping_add(1 << 15) >> 16) as u16).collect()
        };
        let slots = self.slots as usize;
        let store = |(index, glwe): (usize, Glwe)| {
            let [mask, body] = glwe.polynomials();
            (round(mask), round(&body[..slots.min(rows - index * slots)]))
        };
        Packed { layout: self, packs: packs.enumerate().map(store).collect() }
    }
}

impl Packed {
    /// A row's phase, as a share of the torus.
    pub fn phase(&self, row: usize, client: Option<&ClientKey>) -> f64 {
        let slots = self.layout.slots as usize;
        let ((mask, body), slot) = (&self.packs[row / slots], row % slots);
        f64::from(
            client.map_or(body[slot], |client| client.secret.coefficient(mask, body[slot], slot)),
        ) / 65536.0
    }

    pub fn value(&self, row: usize, client: Option<&ClientKey>) -> i64 {
        let Layout { low, ring, .. } = self.layout;
        low + (self.phase(row, client) * f64::from(ring)).round() as i64 % i64::from(ring)
    }

    pub fn holds(&self, rows: usize) -> bool {
        let Layout { low, ring, slots } = self.layout;
        let slots = slots as usize;
        let fits = |(index, (mask, body)): (usize, &(Vec<u16>, Vec<u16>))| {
            mask.len() == N && body.len() == slots.min(rows - index * slots)
        };
        low.unsigned_abs() < 1 << 48
            && ring >= 2
            && (1..=N).contains(&slots)
            && self.packs.len() == rows.div_ceil(slots)
            && self.packs.iter().enumerate().all(fits)
    }
}
