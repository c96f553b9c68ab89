//! The cells of a grid, wavefront by wavefront, and the few wavefronts that must be kept.

use dp_plan::{Plan, Program, Shape};
use std::collections::VecDeque;
use std::ops::RangeInclusive;

/// Cells `(i, j)` from `(1, 1)` to `(rows, columns)` whose diagonal `j - i` lies in `low..=high`.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    pub rows: usize,
    pub columns: usize,
    low: i64,
    high: i64,
}

/// The cells with one value of `i + j`. None of them reads another.
pub struct Wavefront {
    sum: usize,
    rows: RangeInclusive<usize>,
}

impl Wavefront {
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let sum = self.sum;
        self.rows.clone().map(move |i| (i, sum - i))
    }
}

impl Geometry {
    pub fn whole(rows: usize, columns: usize) -> Self {
        Self { rows, columns, low: -(rows as i64), high: columns as i64 }
    }

    /// All the cells that a plan has for these lengths.
    pub fn of(plan: &Plan, rows: usize, columns: usize) -> Self {
        let whole = Self::whole(rows, columns);
        if plan.shape == Shape::Grid { whole } else { whole.band(0) }
    }

    /// The diagonal that ends in the corner.
    pub fn corner(&self) -> i64 {
        self.columns as i64 - self.rows as i64
    }

    pub fn diagonals(self, low: i64, high: i64) -> Self {
        Self { low: self.low.max(low), high: self.high.min(high), ..self }
    }

    /// Only the diagonals from the origin's to the corner's, and `spare` more on each side.
    pub fn band(self, spare: i64) -> Self {
        let corner = self.corner();
        self.diagonals(corner.min(0).saturating_sub(spare), corner.max(0).saturating_add(spare))
    }

    /// The number of diagonals.
    pub fn width(&self) -> usize {
        (self.high - self.low + 1).max(0) as usize
    }

    /// Which of them a cell is on, if any.
    pub fn diagonal_of(&self, i: usize, j: usize) -> Option<usize> {
        usize::try_from(j as i64 - i as i64 - self.low).ok().filter(|&index| index < self.width())
    }

    pub fn row_by_row(self) -> impl Iterator<Item = (usize, usize)> {
        (1..=self.rows).flat_map(move |i| {
            let (first, last) =
                ((i as i64 + self.low).max(1), (i as i64 + self.high).min(self.columns as i64));
            (first..=last).map(move |j| (i, j as usize))
        })
    }

    /// The cells of row 0, and then those of column 0.
    pub fn borders(self, shape: Shape) -> impl Iterator<Item = (usize, usize)> {
        let (rows, columns) = if shape == Shape::Grid { (self.rows, self.columns) } else { (0, 0) };
        (0..=columns).map(|j| (0, j)).chain((1..=rows).map(|i| (i, 0)))
    }

    pub fn cells(&self) -> u64 {
        let (rows, columns) = (self.rows as i64, self.columns as i64);
        let length = |diagonal: i64| rows.min(columns - diagonal) - (-diagonal).max(0);
        (self.low..=self.high).map(|diagonal| length(diagonal).max(0) as u64).sum()
    }

    pub fn wavefronts(self) -> impl Iterator<Item = Wavefront> {
        let (rows, columns) = (self.rows as i64, self.columns as i64);
        (2..=rows + columns).map(move |sum| {
            let first = (sum - columns).max((sum - self.high + 1).div_euclid(2)).max(1);
            let last = (sum - 1).min(rows).min((sum - self.low).div_euclid(2)).max(0);
            Wavefront { sum: sum as usize, rows: first as usize..=last as usize }
        })
    }
}

/// The last few wavefronts: all that a grid keeps in memory. It holds no border.
pub struct Frontier<T> {
    /// Newest first.
    fronts: VecDeque<Kept<T>>,
    depth: usize,
}

struct Kept<T> {
    sum: usize,
    first_row: usize,
    cells: Vec<T>,
}

impl<T> Frontier<T> {
    /// For cells that look back at most `depth` rows and columns together.
    pub fn new(depth: usize) -> Self {
        Self { fronts: VecDeque::new(), depth: depth.max(1) }
    }

    pub fn for_program(program: &Program) -> Self {
        let (rows, columns) = program.depth();
        Self::new(rows + columns)
    }

    pub fn push(&mut self, front: &Wavefront, cells: Vec<T>) {
        self.fronts.truncate(self.depth - 1);
        self.fronts.push_front(Kept { sum: front.sum, first_row: *front.rows.start(), cells });
    }

    /// A cell's wavefront by age, and its place in that.
    fn locate(&self, i: usize, j: usize) -> Option<(usize, usize)> {
        let age = self.fronts.front()?.sum.checked_sub(i + j)?;
        Some((age, i.checked_sub(self.fronts.get(age)?.first_row)?))
    }

    pub fn get(&self, i: usize, j: usize) -> Option<&T> {
        let (age, index) = self.locate(i, j)?;
        self.fronts[age].cells.get(index)
    }

    pub fn get_mut(&mut self, i: usize, j: usize) -> Option<&mut T> {
        let (age, index) = self.locate(i, j)?;
        self.fronts[age].cells.get_mut(index)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::iproduct;

    #[test]
    fn wavefronts_visit_exactly_the_cells_of_the_band() {
        for (rows, columns, low, high) in iproduct!(0..6, 0..6, -6..6, -6..6) {
            let geometry = Geometry::whole(rows, columns).diagonals(low, high);
            let mut visited: Vec<_> =
                geometry.wavefronts().flat_map(|front| front.cells()).collect();
            visited.sort_unstable();
            let in_band = |&(i, j): &(usize, usize)| (low..=high).contains(&(j as i64 - i as i64));
            let wanted: Vec<_> = iproduct!(1..=rows, 1..=columns).filter(in_band).collect();
            assert_eq!(Vec::from_iter(geometry.row_by_row()), wanted);
            assert_eq!((geometry.cells(), &visited), (wanted.len() as u64, &wanted));
        }
    }
}
