//! What a symbol's selectors can do to a GLWE. No value passes a selector more than once.

use super::expansions::{Expansions, Lazy};
use crate::crypto::kernel::Workspace;
use crate::crypto::{Glwe, Selector, SparseGlwe};
use crate::data::encoding::BitField;
use crate::data::store::{Place, Store};
use std::sync::Arc;

pub struct SpelledSymbol<'a> {
    store: &'a Store,
    selectors: Vec<Arc<Lazy<'a, Selector>>>,
}

impl<'a> SpelledSymbol<'a> {
    pub fn new(place: Place<'a>, expansions: &mut Expansions<'a>) -> Self {
        Self { store: place.store, selectors: expansions.selectors(place) }
    }

    pub fn whole_code(&self) -> BitField {
        BitField { low: 0, width: self.store.alphabet.bits() }
    }

    /// `glwe` if the symbol has this code, else 0.
    pub fn keep_if_code(
        &self,
        code: u32,
        mut glwe: SparseGlwe,
        workspace: &mut Workspace,
    ) -> SparseGlwe {
        let word = self.store.spelling.word(code);
        for (index, selector) in self.selectors.iter().enumerate() {
            glwe.keep_if(selector.get(workspace), word >> index & 1 == 1, workspace);
        }
        glwe
    }

    /// `glwe` if it equals another of the same spelling, else 0.
    pub fn keep_if_equal(
        &self,
        other: &Self,
        mut glwe: SparseGlwe,
        workspace: &mut Workspace,
    ) -> SparseGlwe {
        for (own, other) in self.selectors.iter().zip(&other.selectors) {
            glwe.keep_if_equal(own.get(workspace), other.get(workspace), workspace);
        }
        glwe
    }

    /// `glwe` rotated down by `stride` times these bits of the code.
    pub fn turn(
        &self,
        glwe: &Glwe,
        field: BitField,
        stride: usize,
        workspace: &mut Workspace,
    ) -> Glwe {
        let spelling = &self.store.spelling;
        let for_code = |code: u32| glwe.rotated_down(stride * field.of(code) as usize);
        let if_rare = match spelling.ranked() {
            Some(codes) => self.by_rank(codes, &for_code, workspace),
            None => self.by_bits(glwe.clone(), field, stride, workspace),
        };
        self.by_group(if_rare, &for_code, workspace)
    }

    /// The value for its code, in a small alphabet.
    pub fn pick(&self, for_code: &dyn Fn(u32) -> Glwe, workspace: &mut Workspace) -> Glwe {
        let all = Vec::from_iter(0..=self.whole_code().max());
        let rare = self.store.spelling.ranked().unwrap_or(&all);
        self.by_group(self.by_rank(rare, for_code, workspace), for_code, workspace)
    }

    /// The value for a frequent code, and else the one given.
    fn by_group(
        &self,
        mut value: Glwe,
        for_code: &dyn Fn(u32) -> Glwe,
        workspace: &mut Workspace,
    ) -> Glwe {
        let spelling = &self.store.spelling;
        for (group, codes) in (spelling.width..).zip(spelling.frequent_groups()) {
            // The last slot is the one that is left if no other is set.
            let (&last, others) = codes.split_last().expect("a group has a code");
            let mut in_group = for_code(last);
            for (slot, &code) in (0..).zip(others) {
                self.select(&mut in_group, slot, &for_code(code), workspace);
            }
            self.select(&mut value, group, &in_group, workspace);
        }
        value
    }

    fn select(&self, own: &mut Glwe, index: u32, other: &Glwe, workspace: &mut Workspace) {
        own.select(self.selectors[index as usize].get(workspace), other, workspace);
    }

    fn by_bits(
        &self,
        mut glwe: Glwe,
        field: BitField,
        stride: usize,
        workspace: &mut Workspace,
    ) -> Glwe {
        for place in 0..field.width {
            let rotated = glwe.rotated_down(stride << place);
            self.select(&mut glwe, field.low + place, &rotated, workspace);
        }
        glwe
    }

    /// The value for the code whose index the first selectors spell.
    fn by_rank(
        &self,
        codes: &[u32],
        for_code: &dyn Fn(u32) -> Glwe,
        workspace: &mut Workspace,
    ) -> Glwe {
        let Some(bit) = (codes.len() - 1).checked_ilog2() else { return for_code(codes[0]) };
        let (low, high) = codes.split_at(1 << bit);
        let (mut value, other) =
            (self.by_rank(low, for_code, workspace), self.by_rank(high, for_code, workspace));
        self.select(&mut value, bit, &other, workspace);
        value
    }
}
