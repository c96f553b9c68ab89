//! Seeded ciphertexts are expanded by the first gate that reads them, and freed with the last.

use crate::crypto::kernel::Workspace;
use crate::crypto::{Lwe, N, Seeded, Selector};
use crate::store::Store;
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

impl<'a> Expansions<'a> {
    /// A symbol's bits, lowest first.
    pub fn selectors(&mut self, store: &'a Store, symbol: usize) -> Vec<Arc<Lazy<'a, Selector>>> {
        let bits = store.alphabet.bits() as usize;
        let own = store.seeded[symbol * bits..][..bits].iter();
        own.map(|seeded| share(&mut self.selectors, seeded, Seeded::expand_selector)).collect()
    }

    /// The GLWE that holds a packed symbol, and the coefficient at which its window starts.
    pub fn window(&mut self, store: &'a Store, symbol: usize) -> (Arc<Lazy<'a, Vec<u64>>>, usize) {
        let start = symbol << store.alphabet.bits();
        (
            share(&mut self.windows, &store.seeded[start / N], |seeded, _| seeded.expand_glwes()),
            start % N,
        )
    }

    pub fn digits(&mut self, store: &'a Store, chunk: usize) -> Arc<Lazy<'a, Vec<Lwe>>> {
        share(&mut self.digits, &store.seeded[chunk], |seeded, _| seeded.expand_digits())
    }
}
