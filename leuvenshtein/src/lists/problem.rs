//! Why a file was refused.

use super::format::Format;
use super::limits;
use crate::error::Error;
use std::io;
use std::path::{Path, PathBuf};

/// The setting of [`ListOptions`](crate::ListOptions) that an error or a note advises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Name a column.
    Column,
    /// Read it without a header.
    NoHeader,
    /// Read it without a header, and take the column with this number.
    NoHeaderAndColumn(usize),
    /// Name a column of further names.
    Aliases,
    /// Name the format.
    Format,
    /// Name the separator.
    Separator,
    /// Name the sheet.
    Sheet,
    /// Name the encoding.
    Encoding,
    /// Read it as a list, not as one entry.
    List,
}

/// A file cannot be read without guessing or skipping. As an [`Error`] it is [`Error::List`].
#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
pub struct ListError {
    pub(super) path: PathBuf,
    pub(super) problem: Problem,
}

impl ListError {
    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The setting that may mend it.
    pub fn remedy(&self) -> Option<Remedy> {
        use Problem::*;
        Some(match self.problem {
            UnknownEncoding(_) | BadEncoding { .. } | NotWestern { .. } | Nul { .. } => {
                Remedy::Encoding
            }
            LooksHeaderless { column, .. } => Remedy::NoHeaderAndColumn(column),
            SeveralColumns { .. } | NoColumn { .. } | NoPlace { .. } | Nested { .. } => {
                Remedy::Column
            }
            SeveralSheets(_) | NoSheet { .. } => Remedy::Sheet,
            Sequences { .. } | Json(_) | RecordsOrLists(_) | OtherFormat { .. } => Remedy::Format,
            SeveralSequences(_) => Remedy::List,
            _ => return None,
        })
    }
}

impl From<ListError> for Error {
    fn from(ListError { path, problem }: ListError) -> Self {
        Self::List { path, problem: problem.to_string() }
    }
}

pub type Result<T, E = Problem> = std::result::Result<T, E>;

/// Each names its cause and a fix. Text from the file is already quoted.
#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("cannot read it: {0}; check the path, and that the file is whole")]
    Unreadable(#[from] io::Error),
    /// The caller's own error is returned in its place.
    #[error("reading was stopped")]
    Stopped,

    #[error(
        "it is a key or a ciphertext, or the start of one, and not clear text; check that it is the right file, and whole"
    )]
    Encrypted,
    #[error("it is {name}, which is not read as a list; {fix}")]
    Foreign { name: &'static str, fix: &'static str },
    #[error("it is {found}, not {named}; leave the format out")]
    OtherFormat { found: &'static str, named: Format },
    #[error("it has no entries; check that it is the right file")]
    Empty,

    #[error("{what} is larger than {limit} bytes; divide it, or export the list as CSV")]
    TooLarge { what: &'static str, limit: u64 },
    #[error(
        "from line {line} it has a line or a record of more than {} bytes; check that it is text, and cut it into pieces",
        limits::LINE
    )]
    LongLine { line: usize },
    #[error("entry {row} has more than {} characters; cut it into pieces", limits::ENTRY)]
    LongEntry { row: usize },
    #[error("it has more than {} entries; divide it", limits::ENTRIES)]
    TooManyEntries,
    #[error("entry {row} has more than {} names; give them rows of their own", limits::NAMES)]
    TooManyNames { row: usize },
    #[error("there is not enough memory to hold it; divide it")]
    OutOfMemory,

    #[error("there is no encoding {0}; try utf-8, utf-16le, windows-1250, cp850 or macintosh")]
    UnknownEncoding(String),
    #[error("line {line} is not valid {encoding}; save it as UTF-8, or name its encoding")]
    BadEncoding { line: usize, encoding: &'static str },
    #[error(
        "it is not UTF-8, and as Windows-1252 line {line} would read {text}; save it as UTF-8, or name its encoding, which may be {guess}"
    )]
    NotWestern { line: usize, text: String, guess: String },
    #[error(
        "line {line} holds a NUL, so it is not text, or is in an encoding that is not marked; export it without NULs, as CSV or plain lines in UTF-8, or name its encoding"
    )]
    Nul { line: usize },

    #[error("it has no header; check that it is the right file")]
    NoHeader,
    #[error("it has several columns; name one of {names}")]
    SeveralColumns { names: String },
    #[error(
        "{cause}, and its first line, {first}, looks like an entry; if so, read it without a header and choose a column by its number"
    )]
    LooksHeaderless { cause: String, first: String, column: usize },
    #[error("it has no column {wanted}; name one of {names}")]
    NoColumn { wanted: String, names: String },
    #[error("it has no column {wanted}; give a number from 1 to {width}")]
    NoPlace { wanted: String, width: usize },
    #[error("it has more than one column {0}; rename one of them, or give its number")]
    DoubleColumn(String),
    #[error(
        "lines {first} and {second} could each be the header; keep one table in the file, with as many fields in each row as in its header"
    )]
    TwoHeaders { first: usize, second: usize },
    #[error(
        "line {line} is a second header, with the columns in other places; keep one table in each file"
    )]
    SecondHeader { line: usize },
    #[error(
        "the quote that opens on line {line} does not close at the end of its value; close it, and double any quote inside a value"
    )]
    OpenQuote { line: usize },
    #[error(
        "line {line} has {fields} fields, but the table has {width} columns; fill in the row, or remove the line if it is no row"
    )]
    ShortRow { line: usize, fields: usize, width: usize },
    #[error(
        "line {line} has {fields} fields, but the table has {width} columns and the first row {first}; put quotes around values that hold a {separator:?}, or remove the line if it is no row"
    )]
    LongRow { line: usize, fields: usize, width: usize, first: usize, separator: char },

    #[error("it is not valid JSON: {0}; check that it is whole, or name its format")]
    Json(String),
    #[error("on line {line}, {key} holds an object; name one of its keys, as in {example}")]
    Nested { line: usize, key: String, example: String },
    #[error("line {line} mixes arrays with other entries; write every entry in the same way")]
    MixedRows { line: usize },

    #[error(
        "it is not text, and cannot be opened as a workbook: {0}; check that it is whole, or export it as CSV"
    )]
    Workbook(String),
    #[error("it has several lists, {0}; name the one to read")]
    SeveralSheets(String),
    #[error(
        "each of its objects could be a record, or hold a list under {0}; name its format as jsonl for records, or that key as its sheet"
    )]
    RecordsOrLists(String),
    #[error("it has no list {wanted}; name one of {names}")]
    NoSheet { wanted: String, names: String },

    #[error(
        "it is not valid FASTA or FASTQ: on line {line}, {cause}; check that it is whole, or name its format"
    )]
    Sequences { line: usize, cause: String },
    #[error(
        "line {line} has a record's header in the middle of a sequence; end each file with a line ending before you join them"
    )]
    Glued { line: usize },
    #[error("it has {0} sequences, not one; read it as a list")]
    SeveralSequences(usize),
}
