//! The rows of a table, in any format.

use super::header::{self, Layout};
use super::limits;
use super::note::{Doubt, Tally};
use super::problem::{Problem, Result};
use super::record::{Record, Top};
use super::sink::{Sink, Values};
use super::words::{is_same_name, quote};

/// Takes the rows below the header.
pub struct Table {
    layout: Layout,
    /// The width of the first row.
    first_width: Option<usize>,
    repeated_headers: Tally,
    spanning: Tally,
}

impl Table {
    pub fn new(tops: &[Top], sink: &mut Sink) -> Result<Self> {
        let mut layout = header::find(tops, sink.options)?;
        sink.note(std::mem::take(&mut layout.doubts));
        let top = tops.iter().find(|top| top.separator == layout.separator);
        sink.note(top.zip(layout.header.as_ref()).and_then(|(top, header)| title(top, header)));
        // The entries of a lone column may hold any separator.
        layout.separator = layout.separator.filter(|_| layout.width > 1);

        let name = |place: usize| match &layout.header {
            Some(header) => header.cell(place).to_owned(),
            None => (place + 1).to_string(),
        };
        sink.summary.separator = layout.separator;
        sink.summary.columns = (0..layout.width).map(name).collect();
        sink.summary.read =
            layout.columns.iter().chain(&layout.aliases).map(|&place| name(place)).collect();
        Ok(Self {
            layout,
            first_width: None,
            repeated_headers: Tally::default(),
            spanning: Tally::default(),
        })
    }

    pub fn separator(&self) -> Option<char> {
        self.layout.separator
    }

    /// The line that the header starts on.
    pub fn header_line(&self) -> Option<usize> {
        self.layout.header.as_ref().map(|header| header.line)
    }

    pub fn row(&mut self, row: &Record, sink: &mut Sink) -> Result<()> {
        let Some(last_filled) = row.cells().rposition(|cell| !cell.is_empty()) else {
            return Ok(());
        };
        if self.header_line().is_some_and(|header| row.line <= header) {
            return Ok(());
        }
        self.check_for_header(row)?;
        if let Some(separator) = self.layout.separator {
            self.check_width(row, last_filled, separator)?;
        }
        if sink.summary.format.is_delimited() && row.text().contains('\n') {
            self.spanning.add(row.line);
        }
        let values = |places: &[usize]| -> Vec<Values> {
            places.iter().map(|&place| vec![row.cell(place)]).collect()
        };
        sink.row(row.line, &values(&self.layout.columns), &values(&self.layout.aliases))
    }

    fn wanted(&self) -> impl Iterator<Item = usize> {
        self.layout.columns.iter().chain(&self.layout.aliases).copied()
    }

    fn check_width(&mut self, row: &Record, last_filled: usize, separator: char) -> Result<()> {
        let (line, fields, width) = (row.line, row.width(), self.layout.width);
        if self.wanted().any(|place| place >= fields) {
            return Err(Problem::ShortRow { line, fields, width });
        }
        // Spare empty fields are harmless on every row; on some, they show that a value was split.
        let first = *self.first_width.get_or_insert(fields);
        if last_filled >= width || (fields != first && fields.max(first) > width) {
            return Err(Problem::LongRow { line, fields, width, first, separator });
        }
        Ok(())
    }

    /// Where exports were joined, the columns may change places below a second header.
    fn check_for_header(&mut self, row: &Record) -> Result<()> {
        let Some(header) = &self.layout.header else { return Ok(()) };
        let has = |name: &str| !name.is_empty() && row.cells().any(|cell| is_same_name(cell, name));
        if !self.wanted().any(|place| has(header.cell(place))) {
            return Ok(());
        }
        let has_moved =
            self.wanted().any(|place| !is_same_name(row.cell(place), header.cell(place)));
        if has_moved && header.cells().filter(|name| has(name)).count() > 1 {
            return Err(Problem::SecondHeader { line: row.line });
        }
        self.repeated_headers.add(row.line);
        Ok(())
    }

    pub fn finish(self, sink: &mut Sink) {
        sink.note(self.repeated_headers.if_any().map(Doubt::RepeatedHeader));
        sink.note(self.spanning.if_any().map(Doubt::SpanningRows));
    }
}

fn title(top: &Top, header: &Record) -> Option<Doubt> {
    let is_title =
        |row: &&Record| row.line < header.line && row.text().contains(char::is_alphanumeric);
    let first = top.rows.iter().find(is_title)?.cells().find(|cell| !cell.is_empty())?;
    let count = top.rows.iter().filter(is_title).count();
    Some(Doubt::Title { count, line: header.line, text: quote(first) })
}

/// A table whose format has cells of its own. It holds rows back until it can find the header.
#[derive(Default)]
pub struct Grid {
    held: Vec<Record>,
    table: Option<Table>,
    last_line: usize,
}

impl Grid {
    pub fn last_line(&self) -> usize {
        self.last_line
    }

    pub fn row(&mut self, row: &Record, sink: &mut Sink) -> Result<()> {
        self.last_line = row.line;
        if let Some(table) = &mut self.table {
            return table.row(row, sink);
        }
        self.held.extend((row.filled() > 0).then(|| row.clone()));
        let bytes: usize = self.held.iter().map(|row| row.text().len() + row.width()).sum();
        if self.held.len() == limits::TOP || bytes > limits::LINE {
            self.table = Some(self.start(sink)?);
        }
        Ok(())
    }

    fn start(&mut self, sink: &mut Sink) -> Result<Table> {
        let tops = [Top { separator: None, rows: std::mem::take(&mut self.held) }];
        let mut table = Table::new(&tops, sink)?;
        tops[0].rows.iter().try_for_each(|row| table.row(row, sink))?;
        Ok(table)
    }

    pub fn finish(mut self, sink: &mut Sink) -> Result<()> {
        match self.table.take() {
            Some(table) => table.finish(sink),
            None if self.held.is_empty() => {}
            None => self.start(sink)?.finish(sink),
        }
        Ok(())
    }
}
