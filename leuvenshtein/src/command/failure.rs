//! The library's errors, with the file that caused each and the option that mends it.

use crate::frontend::{Fault, flag};
use dp_runtime::{Error as Runtime, Refusal};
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

    /// The same, about one of many queries, from 0.
    pub fn in_query(self, index: usize) -> Self {
        match self {
            Self::Other(message) => Self::Other(format!("query {}: {message}", index + 1)),
            failure => failure,
        }
    }

    /// An error in working on these files, which the library knows nothing of.
    pub fn about<'a>(
        files: impl IntoIterator<Item = &'a PathBuf>,
        error: impl Into<Fault>,
    ) -> Self {
        let (mut files, fault): (Vec<_>, Fault) = (files.into_iter().collect(), error.into());
        match fault.runtime() {
            _ if fault.is_usage() => files.clear(),
            Some(Runtime::File { .. }) => files.clear(),
            Some(Runtime::WrongKey { found, .. }) => {
                files.retain(|file| dp_runtime::inspect(file).is_ok_and(|info| info.key == *found));
            }
            _ => {}
        }
        files.dedup();
        let names: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
        if names.is_empty() {
            return fault.into();
        }
        Self::Other(fault.remark().about(names.join(", ")).worded(flag))
    }
}

impl<E: Into<Fault>> From<E> for Failure {
    fn from(error: E) -> Self {
        let fault = error.into();
        // Without a file, it is an option that asked for the padding.
        let is_padding =
            matches!(fault.refusal(), Some(Refusal::Padding | Refusal::PaddingNeedsDiagram));
        let message = fault.remark().worded(flag);
        if fault.is_usage() || is_padding { Self::Usage(message) } else { Self::Other(message) }
    }
}
