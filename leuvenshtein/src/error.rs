//! Every error names its cause and a fix.

use std::path::PathBuf;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why nothing was computed or read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// From the keys, files or engines.
    #[error(transparent)]
    Runtime(#[from] dp_runtime::Error),

    /// A file cannot be read without guessing or skipping. See [`ListError`](crate::ListError).
    #[error("{}: {problem}", path.display())]
    List {
        /// The file.
        path: PathBuf,
        /// The cause and the fix.
        problem: String,
    },

    /// A comparison's choices do not go together, or not with this text or a prepared list.
    #[error("{0}")]
    Combination(&'static str),

    /// A result is not that of a distance or an alignment.
    #[error("this result is of another recurrence; read it with the program that declares that")]
    OtherRecurrence,

    /// Text was normalised by a later release, in a way that this one cannot repeat.
    #[error(
        "the text was prepared as {0:?}, which this release does not know; upgrade, or encrypt it again"
    )]
    Preparation(String),
}
