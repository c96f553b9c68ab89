//! All that one run gives, in the clear.

/// Everything that a recurrence's `result` clause asks for.
///
/// Past the cutoff there is no position, path or mirror.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The first value, unless the result is only a position or a path.
    pub score: Option<i64>,
    /// The further values, in the order written.
    pub others: Vec<i64>,
    /// The last index of the first best cell: `j`, or `i` where there is no other.
    pub end: Option<usize>,
    /// That cell's `i`, where the best of a whole grid is taken.
    pub end_in_first: Option<usize>,
    /// Under [`Options::mirror`](crate::Options::mirror), whether the mirror image was better.
    pub mirrored: Option<bool>,
    /// The way to the result's cell.
    pub path: Option<Path>,
}

/// The cells that a result came through.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Path {
    /// The cell `(i, j)` on a border that the first step builds on. `None` if that step builds on
    /// no cell, as the 0 of a local alignment does.
    pub border: Option<(usize, usize)>,
    /// From there to the result's cell.
    pub steps: Vec<Step>,
}

/// One cell of a path, and what it chose.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The name of its matrix.
    pub matrix: String,
    /// Its first index.
    pub i: usize,
    /// Its second index. With one index, this is `i` again.
    pub j: usize,
    /// The branch that it took, from 0, among the equation's finite branches as they are written.
    pub branch: usize,
}
