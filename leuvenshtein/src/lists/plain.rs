//! Plain text: a list of lines, or one entry.

use super::cursor::Cursor;
use super::limits;
use super::note::Doubt;
use super::problem::Result;
use super::record::SEPARATORS;
use super::sink::Sink;

pub fn read_lines(cursor: &mut Cursor, sink: &mut Sink) -> Result<()> {
    cursor.take_rare_endings();
    let mut columns = UnreadColumns::default();
    while let Some(line) = cursor.filled_line()? {
        columns.see(line.text);
        sink.entry(line.number, line.text)?;
    }
    if sink.options.format.is_none() {
        columns.note(sink);
    }
    Ok(())
}

pub fn read_whole(cursor: &mut Cursor, sink: &mut Sink) -> Result<()> {
    // Past this many bytes it has too many characters, whatever they are.
    while cursor.rest().len() <= limits::LINE && cursor.read_more()? {}
    let text = cursor.rest();
    sink.entry(1, text.strip_suffix('\n').unwrap_or(text))
}

/// Watches entries that are whole lines, but may have been meant as rows.
#[derive(Default)]
pub struct UnreadColumns {
    is_missing_somewhere: [bool; SEPARATORS.len()],
}

impl UnreadColumns {
    pub fn see(&mut self, line: &str) {
        for (is_missing, separator) in self.is_missing_somewhere.iter_mut().zip(SEPARATORS) {
            *is_missing = *is_missing || !line.contains(separator);
        }
    }

    pub fn note(self, sink: &mut Sink) {
        let is_split_on =
            |mark: char| sink.options.split.as_ref().is_some_and(|split| split.contains(mark));
        let mut marks = SEPARATORS.into_iter().zip(self.is_missing_somewhere);
        let everywhere = marks.find(|&(mark, is_missing)| !is_missing && !is_split_on(mark));
        if sink.summary.entries > 1 {
            sink.note(everywhere.map(|(mark, _)| Doubt::UnreadColumns(mark)));
        }
    }
}
