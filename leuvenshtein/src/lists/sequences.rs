//! FASTA and FASTQ.
//!
//! The ecosystem's fast readers take neither wrapped FASTQ nor comments, and pass over files that
//! were joined in the middle of a line. So records are read here.

use super::cursor::{Cursor, Line};
use super::limits;
use super::note::{Doubt, Tally};
use super::problem::{Problem, Result};
use super::sink::Sink;
use crate::wiped::Wiped;

/// The record that is being read.
#[derive(Default)]
struct Sequence {
    header: Wiped,
    line: usize,
    letters: Wiped,
    /// With gaps, each of which has a quality too.
    written: usize,
}

impl Sequence {
    fn new(header: &Line) -> Self {
        Self { header: header.text[1..].into(), line: header.number, ..Self::default() }
    }

    fn extend(&mut self, line: &Line, gaps: &mut Tally, sink: &Sink) -> Result<()> {
        if line.text.contains(['>', '@']) {
            return Err(Problem::Glued { line: line.number });
        }
        let is_gap = |mark: char| matches!(mark, '-' | '.');
        if line.text.contains(is_gap) {
            gaps.add(line.number);
        }
        for mark in line.text.chars().filter(|mark| !mark.is_whitespace()) {
            self.written += 1;
            self.letters.extend((!is_gap(mark)).then_some(mark));
        }
        if self.letters.len() > 4 * limits::ENTRY {
            sink.check_length(&self.letters)
        } else {
            Ok(())
        }
    }

    fn fault(&self, line: usize, what: &str) -> Problem {
        let name: String = self.header.chars().take(60).flat_map(char::escape_debug).collect();
        Problem::Sequences { line, cause: format!("the record '{name}' {what}") }
    }
}

fn is_comment(line: &Line) -> bool {
    line.text.starts_with([';', '#'])
}

fn no_header(line: &Line, mark: char) -> Problem {
    let cause = format!("there is no {mark:?} where a record should start");
    Problem::Sequences { line: line.number, cause }
}

pub fn read_fasta(cursor: &mut Cursor, sink: &mut Sink) -> Result<()> {
    let (mut open, mut gaps): (Option<Sequence>, _) = (None, Tally::default());
    cursor.take_rare_endings();
    while let Some(line) = cursor.filled_line()? {
        if line.text.starts_with('>') {
            if let Some(done) = open.replace(Sequence::new(&line)) {
                sink.entry(done.line, &done.letters)?;
            }
        } else if line.text.starts_with('@') {
            return Err(no_header(&line, '>'));
        } else if !is_comment(&line) {
            open.as_mut().ok_or_else(|| no_header(&line, '>'))?.extend(&line, &mut gaps, sink)?;
        }
    }
    sink.note(gaps.if_any().map(Doubt::Gaps));
    open.map_or(Ok(()), |last| sink.entry(last.line, &last.letters))
}

pub fn read_fastq(cursor: &mut Cursor, sink: &mut Sink) -> Result<()> {
    let mut gaps = Tally::default();
    cursor.take_rare_endings();
    while let Some(header) = cursor.filled_line()? {
        if is_comment(&header) {
            continue;
        }
        if !header.text.starts_with('@') {
            return Err(no_header(&header, '@'));
        }
        let mut read = Sequence::new(&header);
        loop {
            match cursor.filled_line()? {
                Some(line) if line.text.starts_with('+') => break,
                Some(line) if !line.text.starts_with('@') => read.extend(&line, &mut gaps, sink)?,
                _ => return Err(read.fault(read.line, "has no qualities")),
            }
        }
        skip_qualities(cursor, &read)?;
        sink.entry(read.line, &read.letters)?;
    }
    sink.note(gaps.if_any().map(Doubt::Gaps));
    Ok(())
}

/// They may start with `@` or `+`, so only their number tells where they end.
fn skip_qualities(cursor: &mut Cursor, read: &Sequence) -> Result<()> {
    let (mut count, mut last_line) = (0, read.line);
    while count < read.written
        && let Some(line) = cursor.filled_line()?
    {
        (count, last_line) = (count + line.text.chars().count(), line.number);
    }
    if count == read.written {
        return Ok(());
    }
    Err(read.fault(last_line, &format!("has {} letters but {count} qualities", read.written)))
}
