//! The cells of one row.

use super::words::trim;
use crate::wiped::Wiped;

#[derive(Clone, Default)]
pub struct Record {
    /// The line that it starts on, from 1.
    pub line: usize,
    text: Wiped,
    ends: Vec<usize>,
}

impl Record {
    /// Keeps the room, for the next row.
    pub fn restart(&mut self, line: usize) {
        self.line = line;
        self.text.clear();
        self.ends.clear();
    }

    /// Adds to the cell that is not yet ended.
    pub fn write(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn end_cell(&mut self) {
        self.ends.push(self.text.len());
    }

    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// Trimmed. Past the last cell it is empty.
    pub fn cell(&self, place: usize) -> &str {
        let Some(&end) = self.ends.get(place) else { return "" };
        let start = place.checked_sub(1).map_or(0, |before| self.ends[before]);
        trim(&self.text[start..end])
    }

    pub fn cells(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        (0..self.width()).map(|place| self.cell(place))
    }

    pub fn filled(&self) -> usize {
        self.cells().filter(|cell| !cell.is_empty()).count()
    }

    /// Whether every separator has a space after it, as a comma has in prose.
    pub fn is_spaced(&self) -> bool {
        let starts = &self.ends[..self.width().saturating_sub(1)];
        starts.iter().all(|&start| self.text[start..].starts_with(' '))
    }

    /// All its cells, run together.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// What may stand between cells, unless the caller or the file names something else.
pub const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

/// The first rows of a file, as one separator would cut them. None is blank.
pub struct Top {
    /// `None` where the format has cells of its own.
    pub separator: Option<char>,
    pub rows: Vec<Record>,
}
