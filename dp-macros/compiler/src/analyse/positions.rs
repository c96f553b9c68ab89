//! Far enough from the borders all cells are alike, so a proof about every cell of every grid need
//! only look at a few kinds of position.

use crate::resolve::system::System;
use dp_plan::{Input, Shape};

/// A cell. In a proof, the last row of `Positions` stands for all later rows too; so for columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    pub i: usize,
    pub j: usize,
}

impl Position {
    pub fn is_border(self) -> bool {
        self.i == 0 || self.j == 0
    }
}

#[derive(Clone, Copy)]
pub struct Positions {
    shape: Shape,
    pub last: usize,
}

impl Positions {
    pub fn up_to(last: usize, shape: Shape) -> Self {
        Self { shape, last }
    }

    /// Enough that a cell in the last row, and the cells up to `spare` before it, meet no guard
    /// and no first step of a border.
    pub fn of(system: &System, spare: usize) -> Self {
        let settled = system.inputs.iter().map(|input| guarded(input) + 1).fold(2, usize::max);
        Self::up_to(settled.max(system.depth()) + spare, system.shape)
    }

    /// Borders included.
    pub fn all(self) -> impl Iterator<Item = Position> {
        let grid = itertools::iproduct!(0..=self.last, 0..=self.last);
        grid.map(|(i, j)| Position { i, j }).filter(move |at| self.exists(*at))
    }

    pub fn inside(self) -> impl Iterator<Item = Position> {
        self.all().filter(|at| !at.is_border())
    }

    fn exists(self, at: Position) -> bool {
        self.shape == Shape::Grid || at.i == at.j
    }

    /// The kinds that the cell `up` rows and `left` columns before one of this kind can have.
    pub fn before(self, at: Position, up: usize, left: usize) -> Vec<Position> {
        let back = |index: usize, by: usize| {
            let first = index.saturating_sub(by);
            first..=if index == self.last { index } else { first }
        };
        let grid = itertools::iproduct!(back(at.i, up), back(at.j, left));
        grid.map(|(i, j)| Position { i, j }).filter(|at| self.exists(*at)).collect()
    }
}

/// The last row or column in which the position can decide an input.
pub fn guarded(input: &Input) -> usize {
    match *input {
        Input::Past { row, column } => row.max(column),
        _ => input.offsets().0.max(input.offsets().1).unwrap_or(0),
    }
}
