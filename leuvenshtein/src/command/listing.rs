//! The matches of one search or of many, written as they are decrypted.

use super::report::{inactive, json, printable, strand};
use dp_runtime::{Matches, Reveal};
use serde::Serialize;
use std::io::{self, BufWriter, StdoutLock, Write};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    Json,
    Csv,
}

/// What is shown of every match.
#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub style: Style,
    pub reveal: Reveal,
    pub has_ends: bool,
    pub has_strands: bool,
    pub has_many_queries: bool,
    pub entries: Option<&'a [String]>,
    pub queries: Option<&'a [String]>,
}

/// One line of the output. Every line of one output has the same fields.
#[derive(Default, Serialize)]
struct Line<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    query: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    any: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    row: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    distance: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    end: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    strand: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    query_text: Option<&'a str>,
}

impl Line<'_> {
    fn fields(&self, escape: fn(&str) -> String) -> Vec<String> {
        let fields = [
            self.query.map(|query| query.to_string()),
            self.any.map(|any| any.to_string()),
            self.row.map(|row| row.to_string()),
            self.distance.map(|distance| distance.to_string()),
            self.end.map(|end| end.to_string()),
            self.strand.map(str::to_owned),
            self.text.map(escape),
            self.query_text.map(escape),
        ];
        fields.into_iter().flatten().collect()
    }
}

impl Shown<'_> {
    fn header(&self) -> Vec<&'static str> {
        let is_any = self.reveal == Reveal::Any;
        let columns = [
            ("query", self.has_many_queries),
            ("any", is_any),
            ("row", !is_any),
            ("distance", self.reveal == Reveal::Score),
            ("end", self.has_ends),
            ("strand", self.has_strands),
            ("text", self.entries.is_some()),
            ("query_text", self.queries.is_some()),
        ];
        columns.into_iter().filter_map(|(name, is_shown)| is_shown.then_some(name)).collect()
    }
}

pub struct Listing<'a> {
    shown: Shown<'a>,
    out: BufWriter<StdoutLock<'static>>,
    queries: usize,
    lines: usize,
    any: bool,
}

impl<'a> Listing<'a> {
    pub fn new(shown: Shown<'a>) -> Self {
        Self { shown, out: BufWriter::new(io::stdout().lock()), queries: 0, lines: 0, any: false }
    }

    /// What the next query found.
    pub fn add(&mut self, found: &Matches) -> io::Result<()> {
        if self.queries == 0 {
            self.start(found.entries)?;
        }
        let Shown { entries, queries, has_many_queries, style, reveal, .. } = self.shown;
        let text_at = |texts: Option<&'a [String]>, index: usize| Some(texts?.get(index)?.as_str());
        let (query, query_text) =
            (has_many_queries.then_some(self.queries + 1), text_at(queries, self.queries));
        self.queries += 1;
        self.any |= found.any;
        match (reveal, style) {
            (Reveal::Any, Style::Json) if !has_many_queries || !found.any => Ok(()),
            (Reveal::Any, Style::Json) => {
                self.write(&Line { query, query_text, ..Line::default() })
            }
            (Reveal::Any, _) => {
                self.write(&Line { query, any: Some(found.any), query_text, ..Line::default() })
            }
            _ => found.matches.iter().try_for_each(|found| {
                let (row, text) = (Some(found.index + 1), text_at(entries, found.index));
                let (distance, end, strand) = (found.score, found.end, found.mirrored.map(strand));
                self.write(&Line { query, any: None, row, distance, end, strand, text, query_text })
            }),
        }
    }

    fn start(&mut self, entries: usize) -> io::Result<()> {
        match (self.shown.style, self.shown.reveal) {
            (Style::Plain, _) => Ok(()),
            (Style::Csv, _) => writeln!(self.out, "{}", self.shown.header().join(",")),
            (Style::Json, Reveal::Any) if self.shown.has_many_queries => {
                write!(self.out, r#"{{"matches": ["#)
            }
            (Style::Json, Reveal::Any) => write!(self.out, "{{"),
            (Style::Json, _) => write!(self.out, r#"{{"entries": {entries}, "matches": ["#),
        }
    }

    fn write(&mut self, line: &Line) -> io::Result<()> {
        self.lines += 1;
        match self.shown.style {
            Style::Plain => writeln!(self.out, "{}", line.fields(printable).join("\t")),
            Style::Json => {
                write!(self.out, "{}{}", if self.lines > 1 { ", " } else { "" }, json(line))
            }
            Style::Csv => {
                let mut writer = csv::Writer::from_writer(Vec::new());
                writer.write_record(line.fields(inert))?;
                self.out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
            }
        }
    }

    pub fn finish(mut self) -> io::Result<()> {
        match (self.shown.style, self.shown.reveal) {
            (Style::Json, Reveal::Any) if self.shown.has_many_queries => {
                writeln!(self.out, r#"], "any": {}}}"#, self.any)?
            }
            (Style::Json, Reveal::Any) => writeln!(self.out, r#""any": {}}}"#, self.any)?,
            (Style::Json, _) => writeln!(self.out, "]}}")?,
            _ => {}
        }
        self.out.flush()
    }
}

/// A spreadsheet runs a cell that starts like a formula. An apostrophe before it keeps it text.
/// Where a semicolon parts the cells, as in much of Europe, one may start after that too.
fn inert(text: &str) -> String {
    let is_formula = |piece: &str| {
        piece
            .trim_start_matches([' ', '"'])
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    };
    let guard = |piece: &str| format!("{}{piece}", if is_formula(piece) { "'" } else { "" });
    inactive(text).split_inclusive(';').map(guard).collect()
}
