//! Fills packs, and makes them fresh.

use crate::circuit::Circuit;
use crate::crypto::Glwe;
use crate::data::matches::SentSeal;
use crate::data::pack::{Layout, Packed};
use crate::data::score::Tags;
use crate::data::seal::Seal;
use crate::engines::outlet::Tray;
use dp_plan::Interval;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub struct Packs {
    layout: Layout,
    range: Interval,
    tags: Tags,
    rows: usize,
    glwes: Vec<Mutex<Glwe>>,
}

impl Packs {
    /// For this many values in `range` and their tags, which `layout` must hold.
    pub fn new(layout: Layout, range: Interval, tags: Tags, rows: usize) -> Self {
        let glwes = (0..layout.pack_count(rows)).map(|_| Glwe::clear(&[]).into()).collect();
        Self { layout, range, tags, rows, glwes }
    }

    /// A row's pack, and its first coefficient there.
    fn open(&self, row: usize) -> (MutexGuard<'_, Glwe>, usize) {
        let (pack, first) = self.layout.locate(row);
        let glwe = self.glwes[pack].lock().unwrap_or_else(PoisonError::into_inner);
        (glwe, first * self.layout.spacing as usize)
    }

    pub fn put_clear(&self, row: usize, value: i64, tags: &[i64]) {
        let (mut glwe, first) = self.open(row);
        let places = (first..).step_by(self.layout.spacing as usize);
        for (index, phase) in places.zip(self.phases(value, tags)) {
            glwe.add_clear(index, phase);
        }
    }

    pub fn release(self, circuit: &mut Circuit) -> Packed {
        let unlock = |glwe: Mutex<Glwe>| glwe.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut glwes: Vec<Glwe> = self.glwes.into_iter().map(unlock).collect();
        circuit.backend.freshen(&mut glwes);
        circuit.decryptions += self.rows as u64 * u64::from(self.layout.digits);
        self.layout.store(&glwes, self.rows)
    }
}

impl Tray for Packs {
    /// A leaf that no real symbols lead to may lie outside the range, and is moved into it.
    fn phases(&self, shown: i64, tags: &[i64]) -> Vec<u32> {
        self.layout.phases(self.tags.join(self.range.clamp(shown), tags))
    }

    fn is_sparse(&self) -> bool {
        self.layout.spacing > 1
    }

    fn put(&self, row: usize, picked: &Glwe) {
        let (mut glwe, first) = self.open(row);
        glwe.add_shifted(picked, first);
    }
}

/// A seal that only the key's holder can read, and that is new each time.
pub fn encrypt_seal(circuit: &mut Circuit, seal: Seal) -> SentSeal {
    let packs =
        Packs::new(Layout::BYTES, Interval::new(0, u8::MAX.into()), Tags::default(), Seal::BYTES);
    for (row, byte) in seal.to_bytes().into_iter().enumerate() {
        packs.put_clear(row, byte.into(), &[]);
    }
    SentSeal::Encrypted(packs.release(circuit))
}
