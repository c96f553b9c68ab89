//! The cells of a grid, wavefront by wavefront, and the few wavefronts that must be kept.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

/// Cells `(i, j)` from `(1, 1)` to `(m, n)` whose diagonal `j - i` lies in `low..=high`.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    pub m: usize,
    pub n: usize,
    low: i64,
    high: i64,
}

impl Geometry {
    pub fn whole(m: usize, n: usize) -> Self {
        Self { m, n, low: -(m as i64), high: n as i64 }
    }

    /// The diagonal that ends in the corner.
    pub fn corner(&self) -> i64 {
        self.n as i64 - self.m as i64
    }

    pub fn diagonals(self, low: i64, high: i64) -> Self {
        Self { low: self.low.max(low), high: self.high.min(high), ..self }
    }

    /// Only the diagonals from the origin's to the corner's, and `spare` more on each side.
    pub fn band(self, spare: i64) -> Self {
        let corner = self.corner();
        self.diagonals(corner.min(0).saturating_sub(spare), corner.max(0).saturating_add(spare))
    }

    pub fn contains(&self, i: usize, j: usize) -> bool {
        (self.low..=self.high).contains(&(j as i64 - i as i64))
    }

    pub fn cells(&self) -> u64 {
        let length =
            |diagonal: i64| (self.m as i64).min(self.n as i64 - diagonal) - (-diagonal).max(0);
        (self.low..=self.high).map(|diagonal| length(diagonal).max(0) as u64).sum()
    }

    /// For each `i + j` in turn, that sum and the rows of its cells.
    pub fn wavefronts(self) -> impl Iterator<Item = (usize, RangeInclusive<usize>)> {
        (2..=self.m + self.n).map(move |sum| {
            let s = sum as i64;
            let first = (s - self.n as i64).max((s - self.high + 1).div_euclid(2)).max(1);
            let last = (s - 1).min(self.m as i64).min((s - self.low).div_euclid(2)).max(0);
            (sum, first as usize..=last as usize)
        })
    }
}

/// The last few wavefronts: all that a grid keeps in memory.
pub struct Frontier<T> {
    /// Each wavefront's sum, first row and cells, newest first.
    fronts: VecDeque<(usize, usize, Vec<T>)>,
    depth: usize,
}

impl<T> Frontier<T> {
    /// For cells that look back at most `depth` rows and columns together.
    pub fn new(depth: usize) -> Self {
        Self { fronts: VecDeque::new(), depth: depth.max(1) }
    }

    pub fn push(&mut self, sum: usize, first_row: usize, cells: Vec<T>) {
        self.fronts.truncate(self.depth - 1);
        self.fronts.push_front((sum, first_row, cells));
    }

    fn locate(&self, i: usize, j: usize) -> Option<(usize, usize)> {
        let age = self.fronts.front()?.0.checked_sub(i + j)?;
        Some((age, i.checked_sub(self.fronts.get(age)?.1)?))
    }

    pub fn get(&self, i: usize, j: usize) -> Option<&T> {
        let (age, index) = self.locate(i, j)?;
        self.fronts[age].2.get(index)
    }

    pub fn get_mut(&mut self, i: usize, j: usize) -> Option<&mut T> {
        let (age, index) = self.locate(i, j)?;
        self.fronts[age].2.get_mut(index)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wavefronts_visit_exactly_the_cells_of_the_band() {
        for (m, n, low, high) in (0..6).flat_map(|m| {
            (0..6).flat_map(move |n| {
                (-6..6).flat_map(move |low| (low..6).map(move |high| (m, n, low, high)))
            })
        }) {
            let geometry = Geometry::whole(m, n).diagonals(low, high);
            let mut visited: Vec<_> = geometry
                .wavefronts()
                .flat_map(|(sum, rows)| rows.map(move |i| (i, sum - i)))
                .collect();
            visited.sort_unstable();
            let all = (1..=m).flat_map(|i| (1..=n).map(move |j| (i, j)));
            let wanted: Vec<_> =
                all.filter(|&(i, j)| (low..=high).contains(&(j as i64 - i as i64))).collect();
            assert_eq!((geometry.cells(), &visited), (wanted.len() as u64, &wanted));
        }
    }
}
