//! `preview`: a clear list as it is read, before anything is encrypted.

use crate::args::Preview;
use crate::console::Console;
use crate::failure::Failure;
use crate::report::{json, printable};
use leuvenshtein::Summary;
use serde::Serialize;

#[derive(Serialize)]
struct Shown<'a> {
    format: String,
    packing: &'a [&'static str],
    encoding: Option<&'static str>,
    separator: Option<char>,
    sheet: Option<&'a str>,
    columns: &'a [String],
    read: &'a [String],
    entries: usize,
    first: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    row: usize,
    text: String,
    /// One for each of its names.
    normalised: Vec<String>,
}

pub fn run(args: &Preview, console: &Console) -> Result<(), Failure> {
    let (mut first, mut strangers) = (Vec::new(), 0);
    let summary = args.reading.options()?.visit(&args.list, |entry| {
        let (text, names) = (args.text.options_for(entry.format()), entry.names());
        strangers += usize::from(!names.iter().all(|name| text.accepts(name)));
        if first.len() < args.rows {
            let normalised = names.iter().map(|name| text.prepare(name)).collect();
            first.push(Row { row: first.len() + 1, text: entry.text().to_owned(), normalised });
        }
        Ok::<(), Failure>(())
    })?;
    console.note_reading(&args.list, &summary);
    if strangers > 0 {
        console.note(format_args!(
            "{strangers} of {} entries have characters outside the alphabet; see --normalize and --alphabet",
            summary.entries
        ));
    }
    let shown = Shown::new(&summary, first);
    console.print(if args.json { json(&shown) } else { shown.lines().join("\n") })
}

impl<'a> Shown<'a> {
    fn new(summary: &'a Summary, first: Vec<Row>) -> Self {
        Self {
            format: summary.format.to_string(),
            packing: &summary.packing,
            encoding: summary.encoding,
            separator: summary.separator,
            sheet: summary.sheet.as_deref(),
            columns: &summary.columns,
            read: &summary.read,
            entries: summary.entries,
            first,
        }
    }

    fn lines(&self) -> Vec<String> {
        let facts = [
            ("format", self.format.clone()),
            ("packed with", self.packing.join(", ")),
            ("encoding", self.encoding.unwrap_or_default().to_owned()),
            ("separator", self.separator.map(|mark| format!("{mark:?}")).unwrap_or_default()),
            ("sheet", printable(self.sheet.unwrap_or_default())),
            ("columns", printable(&self.columns.join(", "))),
            ("read", printable(&self.read.join(", "))),
            ("entries", self.entries.to_string()),
        ];
        let known = facts.into_iter().filter(|(_, value)| !value.is_empty());
        let rows = self.first.iter().map(|Row { row, text, normalised }| {
            format!("{row}\t{}\t{}", printable(text), printable(&normalised.join("; ")))
        });
        known.map(|(name, value)| format!("{name}: {value}")).chain(rows).collect()
    }
}
