//! CSV and TSV.
//!
//! The `csv` crate forgives a quote that is never closed, by taking the rows after it for one
//! value, and does not wipe its buffers. So rows are cut here.

use super::cursor::Cursor;
use super::format::Format;
use super::limits;
use super::plain::UnreadColumns;
use super::problem::{Problem, Result};
use super::record::{Record, SEPARATORS, Top};
use super::sink::Sink;
use super::table::Table;
use super::words::trim;

pub fn read(cursor: &mut Cursor, sink: &mut Sink) -> Result<()> {
    if !trim(cursor.rest()).contains('\n') {
        cursor.take_rare_endings();
    }
    let declared = take_declared_separator(cursor);
    let named = sink.options.separator.or((sink.summary.format == Format::Tsv).then_some('\t'));
    let separators = named.or(declared).map_or(SEPARATORS.to_vec(), |only| vec![only]);
    let tops: Vec<Top> = separators.into_iter().map(|separator| top(cursor, separator)).collect();
    let mut table = Table::new(&tops, sink)?;
    let separator = table.separator();
    if separator == Some('\t') {
        sink.summary.format = Format::Tsv;
    }

    // A title may hold a stray quote.
    while table.header_line().is_some_and(|header| cursor.line_number() < header)
        && let Some(length) = cursor.line_length()?
    {
        cursor.advance(length);
    }
    if separator.is_none() {
        cursor.take_rare_endings();
    }
    let (mut row, mut columns) = (Record::default(), UnreadColumns::default());
    while next_row(cursor, separator, &mut row)? {
        let entries = sink.summary.entries;
        table.row(&row, sink)?;
        if separator.is_none() && sink.summary.entries > entries {
            columns.see(row.text());
        }
    }
    if separator.is_none() {
        columns.note(sink);
    }
    table.finish(sink);
    Ok(())
}

/// Excel reads a first line such as `sep=;`.
fn take_declared_separator(cursor: &mut Cursor) -> Option<char> {
    let text = cursor.rest().trim_start();
    let (line, after) = text.split_once('\n')?;
    let line = line.trim_end_matches(' ').trim_matches('"');
    let (word, value) = line.split_once('=')?;
    let separator =
        value.chars().next().filter(|&first| value.chars().all(|mark| mark == first))?;
    let length = cursor.rest().len() - after.len();
    word.eq_ignore_ascii_case("sep").then(|| {
        cursor.advance(length);
        separator
    })
}

/// Passes over a line that this separator cannot cut.
fn top(cursor: &Cursor, separator: char) -> Top {
    let (mut rest, mut line, mut rows) = (cursor.rest(), cursor.line_number(), Vec::new());
    while rows.len() < limits::TOP && !rest.is_empty() {
        let mut row = Record::default();
        row.restart(line);
        let length = match cut_row(rest, cursor.is_complete(), Some(separator), &mut row) {
            Ok(length) => {
                rows.extend((row.filled() > 0).then_some(row));
                length
            }
            Err(_) => rest.find('\n').map_or(rest.len(), |ending| ending + 1),
        };
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    Top { separator: Some(separator), rows }
}

/// Returns whether there was one.
fn next_row(cursor: &mut Cursor, separator: Option<char>, row: &mut Record) -> Result<bool> {
    loop {
        let (rest, line) = (cursor.rest(), cursor.line_number());
        if rest.is_empty() && cursor.is_complete() {
            return Ok(false);
        }
        row.restart(line);
        let is_all = cursor.is_complete() || rest.len() > limits::LINE;
        match cut_row(rest, is_all, separator, row) {
            Ok(length) if length > limits::LINE => return Err(Problem::LongLine { line }),
            Ok(length) => {
                cursor.advance(length);
                return Ok(true);
            }
            Err(Uncut::NeedsMore) => _ = cursor.read_more()?,
            Err(Uncut::OpenQuote) => {
                return Err(Problem::OpenQuote { line: line + row.text().matches('\n').count() });
            }
        }
    }
}

enum Uncut {
    NeedsMore,
    OpenQuote,
}

/// Cuts the first row of `text` into cells, and returns its length. `is_all` says that no more
/// text follows.
fn cut_row(
    text: &str,
    is_all: bool,
    separator: Option<char>,
    row: &mut Record,
) -> Result<usize, Uncut> {
    let mut rest = text;
    loop {
        rest = cut_cell(rest, is_all, separator, row)?;
        row.end_cell();
        let mut after = rest.chars();
        match after.next() {
            None if !is_all => return Err(Uncut::NeedsMore),
            None | Some('\n') => return Ok(text.len() - after.as_str().len()),
            Some(_) => rest = after.as_str(),
        }
    }
}

/// Returns the text from the mark that ends the cell on.
fn cut_cell<'t>(
    text: &'t str,
    is_all: bool,
    separator: Option<char>,
    row: &mut Record,
) -> Result<&'t str, Uncut> {
    let is_end = |mark: char| mark == '\n' || Some(mark) == separator;
    let is_padding = |mark: char| !is_end(mark) && matches!(mark, ' ' | '\u{feff}' | '\x1a');
    let (plain, after_plain) = text.split_at(text.find(is_end).unwrap_or(text.len()));
    if let Some(opened) = text.trim_start_matches(is_padding).strip_prefix('"') {
        let closed = closing_quote(opened)
            .map(|place| (&opened[..place], opened[place + 1..].trim_start_matches(is_padding)));
        match closed {
            None | Some((_, "")) if !is_all => return Err(Uncut::NeedsMore),
            Some((value, after)) if after.is_empty() || after.starts_with(is_end) => {
                for piece in value.split_inclusive("\"\"") {
                    row.write(piece.strip_suffix('"').unwrap_or(piece));
                }
                return Ok(after);
            }
            _ if after_plain.is_empty() && !is_all => return Err(Uncut::NeedsMore),
            // The quotes are part of the value, as in `"Vektra" LLC`. Dumps with tabs quote nothing.
            _ if separator == Some('\t') || plain.matches('"').count().is_multiple_of(2) => {}
            _ => return Err(Uncut::OpenQuote),
        }
    }
    row.write(plain);
    Ok(after_plain)
}

/// The first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut quotes = text.match_indices('"').map(|(place, _)| place).peekable();
    loop {
        let place = quotes.next()?;
        if quotes.next_if_eq(&(place + 1)).is_none() {
            return Some(place);
        }
    }
}
