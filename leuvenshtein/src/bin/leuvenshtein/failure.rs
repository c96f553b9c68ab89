//! The library's errors, with the option that mends each.

use leuvenshtein::dp_runtime::Error as Runtime;
use leuvenshtein::{Error, Normalize, TextOptions};

pub enum Failure {
    /// Exit status 2.
    Usage(String),
    Other(String),
    /// The reader of our output has gone; there is nobody to tell.
    ClosedPipe,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Runtime(error) => error.into(),
            Error::Combination(_) => Self::Usage(error.to_string()),
            _ => Self::Other(error.to_string()),
        }
    }
}

impl From<Runtime> for Failure {
    fn from(error: Runtime) -> Self {
        let hint = match &error {
            Runtime::File { error, .. } if matches!(**error, Runtime::Exists) => " with --force",
            Runtime::Alphabets(..) => " (--alphabet, --normalize and --sort-words)",
            Runtime::Symbol { code: 0, .. } => " (no alphabet has NUL)",
            Runtime::Symbol { code: ..128, .. } => " (--alphabet ascii accepts it)",
            Runtime::Symbol { code, .. } if folds_to_ascii(*code) => {
                " (--alphabet unicode accepts it, and --normalize name folds it)"
            }
            Runtime::Symbol { .. } => " (--alphabet unicode accepts it)",
            _ => "",
        };
        Self::Other(format!("{error}{hint}"))
    }
}

fn folds_to_ascii(code: u32) -> bool {
    char::from_u32(code).is_some_and(|letter| {
        TextOptions::new().normalize(Normalize::Name).accepts(&letter.to_string())
    })
}
