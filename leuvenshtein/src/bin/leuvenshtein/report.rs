//! Results as text and as JSON. Text from a list stays text: it cannot steer a terminal.

use leuvenshtein::Reveal;
use leuvenshtein::dp_runtime::Matches;
use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};
use std::io::{self, Write};

/// Characters that move the cursor, start an escape sequence or reorder what is shown.
fn is_active(mark: char) -> bool {
    mark.is_control()
        || matches!(mark, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

pub fn printable(text: &str) -> String {
    text.chars()
        .map(|mark| {
            if is_active(mark) || mark == '\\' {
                mark.escape_default().to_string()
            } else {
                mark.to_string()
            }
        })
        .collect()
}

/// One line, with a space after each comma and colon.
struct Spaced;

impl Formatter for Spaced {
    fn begin_array_value<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        writer.write_all(if first { b"" } else { b", " })
    }

    fn begin_object_key<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        self.begin_array_value(writer, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        writer.write_all(b": ")
    }

    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        text: &str,
    ) -> io::Result<()> {
        text.chars().try_for_each(|mark| {
            if is_active(mark) {
                write!(writer, "\\u{:04x}", u32::from(mark))
            } else {
                write!(writer, "{mark}")
            }
        })
    }
}

pub fn json(value: &impl Serialize) -> String {
    let mut bytes = Vec::new();
    value
        .serialize(&mut Serializer::with_formatter(&mut bytes, Spaced))
        .expect("plain data, written to memory");
    String::from_utf8_lossy(&bytes).into_owned()
}

pub fn distance(distance: i64, as_json: bool) -> String {
    if as_json { json(&serde_json::json!({ "distance": distance })) } else { distance.to_string() }
}

#[derive(Serialize)]
struct Found<'a> {
    entries: usize,
    matches: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    row: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    distance: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
}

/// `None` where there is nothing to print.
pub fn matches(
    found: &Matches,
    reveal: Reveal,
    entries: Option<&[String]>,
    as_json: bool,
) -> Option<String> {
    if reveal == Reveal::Any {
        return Some(if as_json {
            json(&serde_json::json!({ "any": found.any }))
        } else {
            found.any.to_string()
        });
    }
    let text = |index: usize| Some(entries?.get(index)?.as_str());
    let rows = found.matches.iter().map(|found| Row {
        row: found.index + 1,
        distance: found.score,
        text: text(found.index),
    });
    if as_json {
        return Some(json(&Found { entries: found.entries, matches: rows.collect() }));
    }
    let line = |Row { row, distance, text }| {
        let fields = [
            Some(row.to_string()),
            distance.map(|distance| distance.to_string()),
            text.map(printable),
        ];
        fields.into_iter().flatten().collect::<Vec<_>>().join("\t")
    };
    found.any.then(|| rows.map(line).collect::<Vec<_>>().join("\n"))
}
