//! A clear list as it is read, before anything is encrypted.

use super::doubts::on_reading;
use super::fault::Fault;
use super::reading::Reading;
use super::remark::Remark;
use super::text::Text;
use clap::Args;
use serde::Serialize;
use std::path::Path;

#[derive(Args)]
pub struct Sampling {
    /// How many entries to show
    #[arg(long, value_name = "N", default_value = "5")]
    rows: usize,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    pub text: Text,
}

#[derive(Serialize)]
pub struct Sample {
    pub format: String,
    pub packing: Vec<&'static str>,
    pub encoding: Option<&'static str>,
    pub separator: Option<char>,
    pub sheet: Option<String>,
    pub columns: Vec<String>,
    pub read: Vec<String>,
    pub entries: usize,
    pub first: Vec<SampleRow>,
}

#[derive(Serialize)]
pub struct SampleRow {
    /// From 1.
    pub row: usize,
    pub text: String,
    /// One for each of its names.
    pub normalised: Vec<String>,
}

impl Sampling {
    pub fn read(&self, path: &Path) -> Result<(Sample, Vec<Remark>), Fault> {
        let (mut first, mut strangers) = (Vec::new(), 0);
        let summary = self.reading.options()?.visit(path, |entry| {
            let (text, names) = (self.text.options_for(entry.format()), entry.names());
            strangers += usize::from(!names.iter().all(|name| text.accepts(name)));
            if first.len() < self.rows {
                let normalised = names.iter().map(|name| text.prepare(name)).collect();
                first.push(SampleRow {
                    row: first.len() + 1,
                    text: entry.text().to_owned(),
                    normalised,
                });
            }
            Ok::<(), Fault>(())
        })?;
        let (mut notes, entries) = (on_reading(path, &summary), summary.entries);
        if strangers > 0 {
            notes.push(Remark::new(
                format_args!(
                    "{strangers} of {entries} entries have characters outside the alphabet"
                ),
                "; see `normalize` and `alphabet`",
            ));
        }
        let sample = Sample {
            format: summary.format.to_string(),
            packing: summary.packing,
            encoding: summary.encoding,
            separator: summary.separator,
            sheet: summary.sheet,
            columns: summary.columns,
            read: summary.read,
            entries,
            first,
        };
        Ok((sample, notes))
    }
}
