//! From a path to entries.

use super::cursor::Cursor;
use super::format::Format;
use super::note::Doubt;
use super::options::ListOptions;
use super::problem::{ListError, Problem, Result};
use super::sink::{Entry, Sink, Summary};
use super::source::Source;
use super::{delimited, detect, foreign, json, plain, sequences, workbook};
use std::path::Path;

impl ListOptions {
    /// Calls `take` with each entry of a list, and keeps none. The list is in any [`Format`],
    /// perhaps packed with gzip, bzip2, xz or zstd. Entries lose their outer spaces.
    ///
    /// A fault may show only at the end of the file, so act on no entry before this has returned.
    pub fn visit<E: From<ListError>>(
        &self,
        path: impl AsRef<Path>,
        mut take: impl FnMut(&Entry) -> Result<(), E>,
    ) -> Result<Summary, E> {
        let mut own_error = None;
        let outcome = read(path.as_ref(), self, &mut |entry| {
            take(entry).map_err(|error| {
                own_error = Some(error);
                Problem::Stopped
            })
        });
        outcome.map_err(|error| own_error.unwrap_or_else(|| error.into()))
    }
}

pub fn read(
    path: &Path,
    options: &ListOptions,
    give: &mut dyn FnMut(&Entry) -> Result<()>,
) -> Result<Summary, ListError> {
    let mut sink = Sink::new(options, give);
    let outcome = read_into(path, &mut sink).and_then(|()| {
        note_unused(&mut sink);
        sink.finish()
    });
    outcome.map_err(|problem| ListError { path: path.to_owned(), problem })
}

fn read_into(path: &Path, sink: &mut Sink) -> Result<()> {
    let options = sink.options;
    let (source, packing) = Source::open(path)?;
    sink.summary.packing = packing;
    if foreign::is_zip(source.peek()) && !options.whole {
        if let Some(named) = options.format.filter(|&named| named != Format::Xlsx) {
            return Err(Problem::OtherFormat { found: "a workbook or a ZIP archive", named });
        }
        sink.summary.format = Format::Xlsx;
        return workbook::read(source, sink);
    }
    foreign::refuse_binary(source.peek())?;
    if !options.whole {
        foreign::refuse_text(source.peek())?;
    }
    let mut cursor = Cursor::new(source, options.encoding.as_deref())?;
    if !options.whole {
        cursor.skip_fence();
    }
    sink.summary.format = detect::format(path, cursor.rest(), options);
    read_text(&mut cursor, sink)?;
    sink.summary.encoding = Some(cursor.encoding());
    sink.note(cursor.doubts());
    Ok(())
}

fn read_text(cursor: &mut Cursor, sink: &mut Sink) -> Result<()> {
    let format = sink.summary.format;
    if format == Format::Lines && sink.options.format.is_none() {
        sink.note(detect::resemblance(cursor.rest()).map(Doubt::LooksLike));
    }
    match format {
        Format::Lines if sink.options.whole => plain::read_whole(cursor, sink),
        Format::Lines => plain::read_lines(cursor, sink),
        Format::Csv | Format::Tsv => delimited::read(cursor, sink),
        Format::Json | Format::JsonLines => json::read(cursor, sink),
        Format::Fasta => sequences::read_fasta(cursor, sink),
        Format::Fastq => sequences::read_fastq(cursor, sink),
        Format::Xlsx => Err(Problem::OtherFormat { found: "text", named: format }),
    }
}

/// No setting is passed over without a word.
fn note_unused(sink: &mut Sink) {
    let (options, format) = (sink.options, sink.summary.format);
    let has_columns = format != Format::Lines && !format.holds_sequences();
    let is_as_named = |named| named == format || (named == Format::Csv && format.is_delimited());
    let is_other_format = !options.format.is_none_or(is_as_named);
    let unused = [
        ("format", is_other_format),
        ("column", options.wanted().next().is_some() && !has_columns),
        ("separator", options.separator.is_some() && !format.is_delimited()),
        ("sheet", options.sheet.is_some() && sink.summary.sheet.is_none()),
        ("encoding", options.encoding.is_some() && format == Format::Xlsx),
    ];
    for (setting, _) in unused.into_iter().filter(|&(_, is_unused)| is_unused) {
        sink.note([Doubt::Unused { setting, reason: format!("it was read as {format}") }]);
    }
}
