//! Lookup tables that one negacyclic bootstrap can evaluate.

use crate::interval::Interval;
use crate::program::add;
use serde::{Deserialize, Serialize};

/// A function on a ring of `S` slots with `f(x + S/2) = offset - f(x)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Table {
    /// The value of each slot.
    pub entries: Vec<i64>,
    /// What opposite slots add up to.
    pub offset: i64,
    /// The ring that the values live on.
    pub output_ring: u32,
}

/// Why points fit no table. Points are named by their index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clash {
    /// Two points share a slot but not a value.
    Slot([usize; 2]),
    /// Two pairs of points lie in opposite slots and add up differently.
    Opposite([usize; 2], [usize; 2]),
}

impl Table {
    /// The table through the points `(key, value)`, on an even ring.
    pub fn fit(ring: u32, output_ring: u32, points: &[(i64, i64)]) -> Result<Self, Clash> {
        let mut owners = vec![None::<usize>; ring as usize];
        for (index, &(key, value)) in points.iter().enumerate() {
            let owner = *owners[key.rem_euclid(ring.into()) as usize].get_or_insert(index);
            if points[owner].1 != value {
                return Err(Clash::Slot([owner, index]));
            }
        }

        let (low, high) = owners.split_at(owners.len() / 2);
        let sum = |[x, y]: [usize; 2]| add(points[x].1, points[y].1);
        let mut pairs = low.iter().zip(high).filter_map(|(&x, &y)| Some([x?, y?]));
        let first = pairs.next();
        let offset = first.map_or(0, sum);
        if let (Some(first), Some(other)) = (first, pairs.find(|&pair| sum(pair) != offset)) {
            return Err(Clash::Opposite(first, other));
        }

        let mut entries: Vec<i64> = (low.iter().zip(high))
            .map(|pair| match pair {
                (Some(x), _) => points[*x].1,
                (_, Some(y)) => add(offset, -points[*y].1),
                _ => 0,
            })
            .collect();
        entries.extend(entries.clone().iter().map(|value| add(offset, -value)));
        Ok(Self { entries, offset, output_ring })
    }

    /// The table of a function on a range of keys, with its values on the same ring, if it has one.
    pub fn of(ring: u32, keys: Interval, function: impl Fn(i64) -> i64) -> Option<Self> {
        if keys.span() >= i64::from(ring) {
            return None;
        }
        let points: Vec<(i64, i64)> = keys.values().map(|key| (key, function(key))).collect();
        Self::fit(ring, ring, &points).ok()
    }

    /// The number of slots.
    pub fn ring(&self) -> u32 {
        self.entries.len() as u32
    }

    /// The value for a key.
    pub fn at(&self, key: i64) -> i64 {
        self.entries[key.rem_euclid(self.ring().into()) as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_offset_admits_opposite_slots_that_are_not_negations() {
        let table = Table::fit(4, 4, &[(0, 1), (2, 0), (-1, 1)]).unwrap();
        assert_eq!((table.offset, table.entries), (1, vec![1, 0, 0, 1]));
    }

    #[test]
    fn clashes_name_their_points() {
        assert_eq!(Table::fit(4, 4, &[(0, 1), (1, 0), (4, 2)]), Err(Clash::Slot([0, 2])));
        let points = [(0, 0), (1, 1), (2, 0), (3, 1)];
        assert_eq!(Table::fit(4, 4, &points), Err(Clash::Opposite([0, 2], [1, 3])));
    }
}
