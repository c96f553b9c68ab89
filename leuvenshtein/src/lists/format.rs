//! The formats that are read.

use std::fmt;

/// How a file lays out its entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One entry on each line.
    #[default]
    Lines,
    /// A table with commas, semicolons, tabs or bars between its cells.
    Csv,
    /// A table with tabs between its cells.
    Tsv,
    /// An array of strings, objects or rows, alone or inside an object.
    Json,
    /// One string, object or row of JSON on each line.
    JsonLines,
    /// An Excel workbook.
    Xlsx,
    /// Sequences, each below a line that starts with `>`.
    Fasta,
    /// Sequences with their qualities.
    Fastq,
}

impl Format {
    /// Whether it is FASTA or FASTQ.
    pub fn holds_sequences(self) -> bool {
        matches!(self, Self::Fasta | Self::Fastq)
    }

    pub(super) fn is_delimited(self) -> bool {
        matches!(self, Self::Csv | Self::Tsv)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Lines => "plain lines",
            Self::Csv => "CSV",
            Self::Tsv => "TSV",
            Self::Json => "JSON",
            Self::JsonLines => "JSON Lines",
            Self::Xlsx => "XLSX",
            Self::Fasta => "FASTA",
            Self::Fastq => "FASTQ",
        })
    }
}
