//! Seeded ciphertexts are expanded by the first gate that reads them, and freed with the last.

use crate::crypto::kernel::Workspace;
use crate::crypto::{Glwe, Lwe, N, Seeded, Selector};
use crate::data::store::{Place, Store};
use dp_plan::Scale;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock, Weak};

/// Forgetting an expansion only costs making it again.
const MAX_REMEMBERED: usize = 1 << 16;

pub struct Lazy<'a, T> {
    seeded: &'a Seeded,
    expand: fn(&Seeded, &mut Workspace) -> T,
    value: OnceLock<T>,
}

impl<T> Lazy<'_, T> {
    pub fn get(&self, workspace: &mut Workspace) -> &T {
        self.value.get_or_init(|| (self.expand)(self.seeded, workspace))
    }
}

type Cache<'a, T> = FxHashMap<*const Seeded, Weak<Lazy<'a, T>>>;

fn share<'a, T>(
    cache: &mut Cache<'a, T>,
    seeded: &'a Seeded,
    expand: fn(&Seeded, &mut Workspace) -> T,
) -> Arc<Lazy<'a, T>> {
    if cache.len() > MAX_REMEMBERED {
        cache.clear();
    }
    let slot = cache.entry(seeded).or_default();
    slot.upgrade().unwrap_or_else(|| {
        let lazy = Arc::new(Lazy { seeded, expand, value: OnceLock::new() });
        *slot = Arc::downgrade(&lazy);
        lazy
    })
}

#[derive(Default)]
pub struct Expansions<'a> {
    selectors: Cache<'a, Selector>,
    windows: Cache<'a, Vec<u64>>,
    digits: Cache<'a, Vec<Lwe>>,
}

/// A packed symbol: the GLWE that holds it, and the coefficient at which its window starts.
pub struct Window<'a> {
    pub words: Arc<Lazy<'a, Vec<u64>>>,
    pub start: usize,
}

impl Window<'_> {
    /// The GLWE, with `scale.unit` where a symbol's code is.
    pub fn scaled(&self, Scale { ring, unit }: Scale, workspace: &mut Workspace) -> Glwe {
        Glwe::scaled(self.words.get(workspace), Seeded::one_hot_factor(unit, ring))
    }
}

impl<'a> Expansions<'a> {
    pub fn selectors(&mut self, place: Place<'a>) -> Vec<Arc<Lazy<'a, Selector>>> {
        let expand = |seeded| share(&mut self.selectors, seeded, Seeded::expand_selector);
        place.selectors().iter().map(expand).collect()
    }

    pub fn window(&mut self, Place { store, index }: Place<'a>) -> Window<'a> {
        let start = index << store.alphabet.bits();
        let words =
            share(&mut self.windows, &store.seeded()[start / N], |seeded, _| seeded.expand_glwes());
        Window { words, start: start % N }
    }

    pub fn digits(&mut self, store: &'a Store, chunk: usize) -> Arc<Lazy<'a, Vec<Lwe>>> {
        share(&mut self.digits, &store.seeded()[chunk], |seeded, _| seeded.expand_digits())
    }
}
