//! The library's errors, with the file that caused each and the option that mends it.

use leuvenshtein::dp_runtime::{self, Error as Runtime, Refusal};
use leuvenshtein::{Error, ListError, Normalize, Remedy, TextOptions};
use std::io;
use std::path::PathBuf;

pub enum Failure {
    /// Exit status 2.
    Usage(String),
    Other(String),
    /// The reader of our output has gone; there is nobody to tell.
    ClosedPipe,
}

impl Failure {
    pub fn of_output(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Other(format!("cannot write the output: {error}; check the free space")),
        }
    }

    /// An error in working on these files, which the library knows nothing of.
    pub fn about<'a>(
        files: impl IntoIterator<Item = &'a PathBuf>,
        error: impl Into<Error>,
    ) -> Self {
        let (mut files, error): (Vec<_>, _) = (files.into_iter().collect(), error.into());
        match &error {
            Error::Runtime(Runtime::File { .. }) | Error::Combination(_) => return error.into(),
            Error::Runtime(error) if error.refusal().is_some_and(is_of_options_alone) => {
                files.clear()
            }
            Error::Runtime(Runtime::WrongKey { found, .. }) => {
                files.retain(|file| dp_runtime::inspect(file).is_ok_and(|info| info.key == *found));
            }
            _ => {}
        }
        files.dedup();
        let names: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
        match error.into() {
            Self::Usage(message) | Self::Other(message) if !names.is_empty() => {
                Self::Other(format!("{}: {message}", names.join(", ")))
            }
            failure => failure,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Runtime(error) => error.into(),
            Error::Combination(_) => {
                Self::Usage(format!("{error} (--algorithm, --metric, --mode)"))
            }
            _ => Self::Other(error.to_string()),
        }
    }
}

impl From<ListError> for Failure {
    fn from(error: ListError) -> Self {
        Self::Other(format!("{error}{}", flags_for(error.remedy())))
    }
}

impl From<Runtime> for Failure {
    fn from(error: Runtime) -> Self {
        let message = format!("{error}{}", hint(&error));
        match error.refusal() {
            // Without a file, it is an option that asked for the padding.
            Some(Refusal::Padding | Refusal::PaddingNeedsDiagram) => Self::Usage(message),
            Some(refusal) if is_of_options_alone(refusal) => Self::Usage(message),
            _ => Self::Other(message),
        }
    }
}

fn is_of_options_alone(refusal: Refusal) -> bool {
    matches!(
        refusal,
        Refusal::Band | Refusal::NeedsCutoff | Refusal::NoSuchShard | Refusal::NothingEncrypted
    )
}

fn hint(error: &Runtime) -> &'static str {
    match error {
        Runtime::File { error, .. } if matches!(**error, Runtime::Exists) => " with --force",
        Runtime::Alphabets(..) => " (--alphabet, --normalize and --sort-words)",
        Runtime::Symbol { code: 0, .. } => " (no alphabet has NUL)",
        Runtime::Symbol { code: ..128, .. } => " (--alphabet ascii accepts it)",
        Runtime::Symbol { code, .. } if folds_to_ascii(*code) => {
            " (--alphabet unicode accepts it, and --normalize name folds it)"
        }
        Runtime::Symbol { .. } => {
            " (--alphabet unicode accepts it, and --normalize party transliterates it)"
        }
        _ => match error.refusal() {
            Some(Refusal::Band) => " (--band, --cutoff)",
            Some(Refusal::NeedsCutoff) => " (--cutoff)",
            Some(Refusal::UnequalLengths) => " (--metric)",
            Some(Refusal::LongerThanPadding | Refusal::Padding | Refusal::PaddingNeedsDiagram) => {
                " (--pad)"
            }
            Some(Refusal::NeedsNoPreprocessing) => " (--compact)",
            Some(Refusal::TooManyLetters) => " (--subset)",
            Some(Refusal::OnlyAPart) => " (leuvenshtein merge)",
            _ => "",
        },
    }
}

fn folds_to_ascii(code: u32) -> bool {
    let folding = TextOptions::new().normalize(Normalize::Name);
    char::from_u32(code).is_some_and(|letter| folding.accepts(&letter.to_string()))
}

/// What follows the words of a list's error or note.
pub fn flags_for(remedy: Option<Remedy>) -> String {
    let flags = match remedy {
        Some(Remedy::NoHeaderAndColumn(number)) => &format!("--no-header --column {number}"),
        Some(Remedy::Column) => "--column",
        Some(Remedy::NoHeader) => "--no-header",
        Some(Remedy::Aliases) => "--aliases",
        Some(Remedy::Format) => "--format",
        Some(Remedy::Separator) => "--separator",
        Some(Remedy::Sheet) => "--sheet",
        Some(Remedy::Encoding) => "--encoding",
        Some(Remedy::List) => "--list or --queries",
        _ => return String::new(),
    };
    format!(" ({flags})")
}
