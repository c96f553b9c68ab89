//! How a code is spelled in selectors.
//!
//! The plain spelling is the code's bits, so a diagram takes a CMux for each of them to single out
//! a symbol. With a few more selectors, frequent symbols take two: one selector names a group of
//! them, and another their slot in it. In no group, the slots' selectors are a rare symbol's bits.

use super::alphabet::Alphabet;
use super::encoding::BitField;
use itertools::Itertools;

#[derive(Clone, PartialEq, Eq)]
pub struct Spelling {
    /// One selector for each.
    pub groups: u32,
    /// The other selectors, which come first.
    pub width: u32,
    /// Group by group. A group has a slot for each of those selectors, and one for none of them.
    pub frequent: Vec<u32>,
    /// The other codes in order, if the selectors are too few for the codes themselves.
    ranked: Option<Vec<u32>>,
}

/// Where a code stands in a spelling.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spelled {
    Frequent {
        group: u32,
        slot: u32,
    },
    /// With these bits.
    Rare(u32),
}

impl Spelling {
    pub fn plain(alphabet: &Alphabet) -> Self {
        Self { groups: 0, width: alphabet.bits(), frequent: Vec::new(), ranked: None }
    }

    /// The spelling that makes the most of these codes frequent, from the first on, with at most
    /// a third more selectors than the plain one.
    pub fn favouring(alphabet: &Alphabet, codes: &[u32]) -> Self {
        if codes.is_empty() {
            return Self::plain(alphabet);
        }
        let most = alphabet.bits() * 4 / 3;
        let shapes =
            itertools::iproduct!(1..most, 1..most).filter(|(groups, width)| groups + width <= most);
        let spelling = |(groups, width): (u32, u32)| {
            let count = codes.len().min((groups * (width + 1)) as usize);
            Self::new(alphabet, groups, width, codes[..count].to_vec())
        };
        let merit =
            |own: &Self| (own.frequent.len(), std::cmp::Reverse((own.selectors(), own.groups)));
        shapes.filter_map(spelling).max_by_key(merit).unwrap_or_else(|| Self::plain(alphabet))
    }

    /// `None` unless it gives every code of a sound alphabet a word of its own.
    pub fn new(alphabet: &Alphabet, groups: u32, width: u32, frequent: Vec<u32>) -> Option<Self> {
        let is_small = groups <= 16
            && (1..=alphabet.bits()).contains(&width)
            && (groups > 0 || width == alphabet.bits());
        let is_distinct = frequent.iter().all_unique();
        let fills_groups =
            is_small && frequent.len().div_ceil(width as usize + 1) == groups as usize;
        if !fills_groups || !is_distinct || !frequent.iter().all(|&code| alphabet.has_code(code)) {
            return None;
        }
        let mut ranked = None;
        if width < alphabet.bits() {
            let mut rare = alphabet.sparse_codes()?;
            rare.retain(|code| !frequent.contains(code));
            ranked = Some(Some(rare).filter(|rare| rare.len() <= 1 << width)?);
        }
        Some(Self { groups, width, frequent, ranked })
    }

    /// The selectors of one symbol.
    pub fn selectors(&self) -> u32 {
        self.groups + self.width
    }

    pub fn slot_selectors(&self) -> BitField {
        BitField { low: 0, width: self.width }
    }

    pub fn group_selectors(&self) -> BitField {
        BitField { low: self.width, width: self.groups }
    }

    /// The rare codes in order of their bits, unless those are the codes themselves.
    pub fn ranked(&self) -> Option<&[u32]> {
        self.ranked.as_deref()
    }

    /// The codes of each group, slot by slot.
    pub fn frequent_groups(&self) -> impl Iterator<Item = &[u32]> {
        self.frequent.chunks(self.width as usize + 1)
    }

    /// `code` must be the alphabet's, or padding.
    pub fn place(&self, code: u32) -> Spelled {
        let slots = self.width + 1;
        match (self.frequent.iter().position(|&own| own == code), &self.ranked) {
            (Some(index), _) => {
                Spelled::Frequent { group: index as u32 / slots, slot: index as u32 % slots }
            }
            (None, Some(ranked)) => Spelled::Rare(ranked.partition_point(|&own| own < code) as u32),
            (None, None) => Spelled::Rare(code),
        }
    }

    /// A code's selectors, the first one lowest.
    pub fn word(&self, code: u32) -> u64 {
        match self.place(code) {
            Spelled::Frequent { group, slot } => {
                1 << (self.width + group) | u64::from(slot < self.width) << slot
            }
            Spelled::Rare(bits) => bits.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_has_a_word_of_its_own_within_the_size_limit() {
        let letters = |count: u32| Alphabet::coded(('!'..).zip(1..=count)).unwrap();
        for alphabet in (1..130).map(letters).chain([Alphabet::ascii(), Alphabet::bytes()]) {
            let codes = alphabet.all_codes().unwrap();
            for favoured in [0, 1, 4, 30] {
                let spelling = Spelling::favouring(&alphabet, &codes[..favoured.min(codes.len())]);
                let words = codes.iter().chain(&[0]).map(|&code| spelling.word(code)).collect_vec();
                assert!(
                    words.iter().all_unique()
                        && words.iter().all(|word| word >> spelling.selectors() == 0)
                );
                assert!(3 * spelling.selectors() <= 4 * alphabet.bits());
            }
        }
    }
}
