//! Which symbols count as equal, where that is more than a symbol and itself.

/// The codes that a relation covers, padding included: one digit's worth.
pub const CODES: u32 = 16;

/// For each code of the first string, the set of codes of the second that it equals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Relation([u16; CODES as usize]);

/// Whether a set of codes holds this one.
#[inline]
pub fn contains(set: u16, code: u32) -> bool {
    code < CODES && set >> code & 1 == 1
}

/// The set of the codes that pass a test.
pub fn set_of(test: impl Fn(u32) -> bool) -> u16 {
    (0..CODES).filter(|&code| test(code)).map(|code| 1 << code).sum()
}

impl Relation {
    pub fn new(holds: impl Fn(u32, u32) -> bool) -> Self {
        Self(std::array::from_fn(|first| set_of(|second| holds(first as u32, second))))
    }

    #[inline]
    pub fn holds(&self, first: u32, second: u32) -> bool {
        self.0.get(first as usize).is_some_and(|&set| contains(set, second))
    }

    /// The same, with the strings in each other's place.
    pub fn turned(&self) -> Self {
        Self::new(|first, second| self.holds(second, first))
    }

    /// The one code that each equals, if each equals just one.
    pub fn partners(&self) -> Option<[u32; CODES as usize]> {
        self.0.iter().all(|set| set.is_power_of_two()).then(|| self.0.map(u16::trailing_zeros))
    }

    /// A few pairs of sets, such that two codes are equal just if they lie in the sets of one pair.
    pub fn blocks(&self) -> Vec<[u16; 2]> {
        let (mut rows, mut blocks) = (self.0, Vec::<[u16; 2]>::new());
        rows.sort_by_key(|row| row.count_ones());
        for row in rows {
            let inside = blocks.iter().map(|block| block[1]).filter(|set| set & row == *set);
            if inside.fold(0, |covered, set| covered | set) != row {
                blocks.push([set_of(|first| self.0[first as usize] & row == row), row]);
            }
        }
        blocks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_make_up_the_relation() {
        let sets_meet = Relation::new(|first, second| first & second != 0);
        let scattered = Relation::new(|first, second| (first * 7 + second * second) % 5 == 0);
        for relation in [sets_meet, scattered] {
            let blocks = relation.blocks();
            let in_a_block = |first, second| {
                blocks.iter().any(|block| contains(block[0], first) && contains(block[1], second))
            };
            assert!(Relation::new(in_a_block) == relation);
        }
        assert_eq!(sets_meet.blocks().len(), 4);
    }
}
