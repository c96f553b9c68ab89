//! Reads the files that people really have. A missed entry is a missed match, so nothing is
//! skipped or guessed in silence: a doubt is an error, and an assumption is a note.
//!
//! A file is read once, as a stream: `source` unpacks it, `charset` decodes it, a `cursor` walks
//! the text, the reader of its `format` finds the entries, and the `sink` checks and hands them on.

mod charset;
mod cursor;
mod delimited;
mod detect;
mod file;
mod foreign;
mod format;
mod header;
mod json;
mod limits;
mod note;
mod options;
mod plain;
mod problem;
mod read;
mod record;
mod sequences;
mod sink;
mod source;
mod table;
mod western;
mod words;
mod workbook;

pub use file::ListFile;
pub use format::Format;
pub use note::Note;
pub use options::ListOptions;
pub use problem::{ListError, Remedy};
pub use sink::{Entry, Summary};
pub(crate) use western::is_encoded_twice;
