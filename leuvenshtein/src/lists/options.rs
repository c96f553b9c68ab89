//! What the caller says about a file.

use super::format::Format;

/// How to read a file. The path `-` is standard input.
#[derive(Clone, Debug, Default)]
pub struct ListOptions {
    pub(super) columns: Vec<String>,
    pub(super) aliases: Vec<String>,
    pub(super) no_header: bool,
    pub(super) split: Option<String>,
    pub(super) format: Option<Format>,
    pub(super) separator: Option<char>,
    pub(super) sheet: Option<String>,
    pub(super) encoding: Option<String>,
    pub(super) whole: bool,
}

impl ListOptions {
    /// Detects the format and the encoding.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this column of a table, or this key of JSON. Case does not matter. A number from 1
    /// names a column by its place, unless the header has that name.
    pub fn column(self, name: impl Into<String>) -> Self {
        self.columns([name])
    }

    /// Reads these columns, joined in this order with single spaces.
    pub fn columns(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Each of these columns holds further names of its row.
    pub fn aliases(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { aliases: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// The first row of a table is an entry.
    pub fn no_header(self) -> Self {
        Self { no_header: true, ..self }
    }

    /// A cell holds several names, with `mark` between them.
    pub fn split(self, mark: impl Into<String>) -> Self {
        Self { split: Some(mark.into()).filter(|mark| !mark.is_empty()), ..self }
    }

    /// Reads the file in this format, whatever its name.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The file is a table with this between its cells.
    pub fn separator(self, separator: char) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// Reads this sheet of a workbook, or the array under this key of a JSON object.
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// Reads the file in this encoding, such as `windows-1250`, `cp850` or `shift_jis`.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// The file is one entry: a lone FASTA or FASTQ record, or else all its text but the last line
    /// ending.
    pub fn whole(self) -> Self {
        Self { whole: true, ..self }
    }

    /// The columns, then those of the aliases.
    pub(super) fn wanted(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().chain(&self.aliases).map(String::as_str)
    }
}
