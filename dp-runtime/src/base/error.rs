//! Every error names its cause and a fix.

use super::identity::KeyId;
use super::kind::FileKind;
use super::refusal::Refusal;
use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why nothing was computed, read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Error {
    /// Another error, about this file.
    #[error("{}: {error}", path.display())]
    File { path: PathBuf, error: Box<Error> },

    /// The operating system refused.
    #[error("cannot {action} it: {error}; check {}", match error.kind() {
        io::ErrorKind::NotFound => "the path",
        _ => "the path, its permissions and the free space",
    })]
    Io { action: &'static str, error: io::Error },

    /// The file to write exists.
    #[error("it already exists; choose another name, or allow overwriting")]
    Exists,

    /// The bytes are not of this library's making.
    #[error(
        "it is not a key, a ciphertext or a result of this library; check that it is the right file"
    )]
    Foreign,

    /// The bytes are cut short or changed.
    #[error("it is damaged: {0}; copy it again from where it was made")]
    Damaged(String),

    /// The file is of another kind.
    #[error("it is {found}, where {expected} is needed; check which file goes where")]
    WrongKind { found: FileKind, expected: FileKind },

    /// The file is from a later release.
    #[error("it has format version {0}, which this release does not know; upgrade to read it")]
    NewerFormat(u16),

    /// Data and key do not belong together.
    #[error(
        "{what} was made under another key ({found}, not {expected}); use keys and data of one key pair"
    )]
    WrongKey { what: &'static str, found: KeyId, expected: KeyId },

    /// A tfhe key or ciphertext has other parameters than the proofs assume.
    #[error(
        "it has other parameters than the noise proofs assume; use tfhe's V1_8_PARAM_MESSAGE_2_CARRY_2_KS_PBS_TUNIFORM_2M128"
    )]
    Parameters,

    /// Two texts, or a text and a recurrence, have different alphabets.
    #[error("the alphabets differ: {0} and {1}; encrypt everything with the same one")]
    Alphabets(String, String),

    /// A symbol is not in the alphabet. Positions and entries count from 1.
    #[error("{symbol} at position {position}{} is not in the alphabet {alphabet}; remove it, or use an alphabet that has it",
        entry.map_or(String::new(), |entry| format!(" of entry {entry}")))]
    Symbol { symbol: String, code: u32, position: usize, entry: Option<usize>, alphabet: String },

    /// Something is past a stated limit.
    #[error("{what} is {size}, over the limit of {limit}; {fix}")]
    Limit { what: &'static str, size: u64, limit: u64, fix: &'static str },

    /// What was asked for cannot be done. [`Error::refusal`] tells which case it is.
    #[error("{cause}; {fix}")]
    Unsupported { cause: String, fix: String },

    /// A value was too noisy to bootstrap safely, so the run stopped.
    #[error(
        "a key on ring {ring} has variance {variance:.0}, over its budget of {budget:.0}; the result would not be safe, so let the compiler choose the keys and refreshes"
    )]
    Noise { ring: u32, variance: f64, budget: f64 },

    /// A [`Cancellation`](crate::Cancellation) stopped the work.
    #[error("the work was cancelled; start it again for a result")]
    Cancelled,
}

impl Error {
    /// Which case of [`Error::Unsupported`] it is, also where it is about a file.
    pub fn refusal(&self) -> Option<Refusal> {
        match self {
            Self::File { error, .. } => error.refusal(),
            Self::Unsupported { fix, .. } => Refusal::with_fix(fix),
            _ => None,
        }
    }

    pub(crate) fn refused(refusal: Refusal, cause: impl Display) -> Self {
        Self::Unsupported { cause: cause.to_string(), fix: refusal.fix().to_owned() }
    }

    pub(crate) fn too_long_to_pad(length: usize, padding: usize) -> Self {
        Self::Unsupported {
            cause: format!("it has {length} symbols, more than the padding of {padding}"),
            fix: format!("{} {length}", Refusal::LongerThanPadding.fix()),
        }
    }

    pub(crate) fn damaged(how: impl Display) -> Self {
        Self::Damaged(how.to_string())
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self::File { path: path.to_owned(), error: self.into() }
    }

    pub(crate) fn in_entry(mut self, index: usize) -> Self {
        match &mut self {
            Self::Symbol { entry, .. } => *entry = Some(index + 1),
            Self::Unsupported { cause, .. } => *cause = format!("entry {}: {cause}", index + 1),
            _ => {}
        }
        self
    }
}

/// The identity that a key and some data agree on. `what` names the data.
pub(crate) fn same_key(expected: KeyId, found: KeyId, what: &'static str) -> Result<KeyId> {
    expected.agreed(found).ok_or(Error::WrongKey { what, found, expected })
}

/// Refuses stored data that breaks one of its own rules.
pub(crate) fn ensure(holds: bool, what: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::damaged(format!("its {what} do not fit together"))) }
}
