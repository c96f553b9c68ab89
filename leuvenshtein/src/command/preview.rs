//! `preview`: a clear list as it is read, before anything is encrypted.

use super::args::Preview;
use super::console::Console;
use super::failure::Failure;
use super::report::{json, printable};
use crate::frontend::{Sample, SampleRow};

pub fn run(args: &Preview, console: &Console) -> Result<(), Failure> {
    let (sample, notes) = args.sampling.read(&args.list)?;
    console.notes(notes);
    console.print(if args.json { json(&sample) } else { lines(&sample).join("\n") })
}

fn lines(sample: &Sample) -> Vec<String> {
    let facts = [
        ("format", sample.format.clone()),
        ("packed with", sample.packing.join(", ")),
        ("encoding", sample.encoding.unwrap_or_default().to_owned()),
        ("separator", sample.separator.map(|mark| format!("{mark:?}")).unwrap_or_default()),
        ("sheet", printable(sample.sheet.as_deref().unwrap_or_default())),
        ("columns", printable(&sample.columns.join(", "))),
        ("read", printable(&sample.read.join(", "))),
        ("entries", sample.entries.to_string()),
    ];
    let known = facts.into_iter().filter(|(_, value)| !value.is_empty());
    let rows = sample.first.iter().map(|SampleRow { row, text, normalised }| {
        format!("{row}\t{}\t{}", printable(text), printable(&normalised.join("; ")))
    });
    known.map(|(name, value)| format!("{name}: {value}")).chain(rows).collect()
}
