//! Errors, each with the option that mends it.

use super::remark::Remark;
use crate::error::Error;
use crate::lists::{ListError, Remedy};
use crate::text::{Normalize, TextOptions};
use dp_runtime::{Error as Runtime, Refusal};
use std::io;
use std::path::Path;

#[derive(Debug)]
pub enum Fault {
    Library(Error),
    List(ListError),
    /// Options are wrong, or cannot go together.
    Usage(Remark),
    /// The data does not suit what was asked.
    Input(Remark),
    /// A service cannot be started or reached, or refused with this HTTP status.
    Service(Option<u16>, Remark),
}

impl Fault {
    pub fn unreadable(path: &Path, error: io::Error) -> Self {
        let error = Runtime::Io { action: "read", error }.into();
        Runtime::File { path: path.to_owned(), error }.into()
    }

    pub fn remark(&self) -> Remark {
        match self {
            Self::Library(Error::Runtime(error)) => Remark::new(error, hint(error)),
            Self::Library(error @ Error::Combination(_)) => {
                Remark::new(error, " (`algorithm`, `metric`, `mode`)")
            }
            Self::Library(error) => Remark::new(error, ""),
            Self::List(error) => Remark::new(error, hint_for(error.remedy())),
            Self::Usage(remark) | Self::Input(remark) | Self::Service(_, remark) => remark.clone(),
        }
    }

    pub fn runtime(&self) -> Option<&Runtime> {
        if let Self::Library(Error::Runtime(error)) = self { Some(error) } else { None }
    }

    pub fn refusal(&self) -> Option<Refusal> {
        self.runtime()?.refusal()
    }

    /// Whether the options alone are at fault, whatever the data.
    pub fn is_usage(&self) -> bool {
        use Refusal::{Band, NeedsCutoff, NoSuchShard, NothingEncrypted};
        matches!(self, Self::Usage(_) | Self::Library(Error::Combination(_)))
            || matches!(self.refusal(), Some(Band | NeedsCutoff | NoSuchShard | NothingEncrypted))
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<Runtime> for Fault {
    fn from(error: Runtime) -> Self {
        Self::Library(error.into())
    }
}

impl From<ListError> for Fault {
    fn from(error: ListError) -> Self {
        Self::List(error)
    }
}

fn hint(error: &Runtime) -> &'static str {
    match error {
        Runtime::File { error, .. } if matches!(**error, Runtime::Exists) => " with `force`",
        Runtime::Alphabets(..) => " (`alphabet`, `normalize` and `sort_words`)",
        Runtime::Symbol { code: 0, .. } => " (no alphabet has NUL)",
        Runtime::Symbol { code: ..128, .. } => " (`alphabet=ascii` accepts it)",
        Runtime::Symbol { code, .. } if folds_to_ascii(*code) => {
            " (`alphabet=unicode` accepts it, and `normalize=name` folds it)"
        }
        Runtime::Symbol { .. } => {
            " (`alphabet=unicode` accepts it, and `normalize=party` transliterates it)"
        }
        _ => match error.refusal() {
            Some(Refusal::Band) => " (`band`, `cutoff`)",
            Some(Refusal::NeedsCutoff) => " (`cutoff`)",
            Some(Refusal::UnequalLengths) => " (`metric`)",
            Some(Refusal::LongerThanPadding | Refusal::Padding | Refusal::PaddingNeedsDiagram) => {
                " (`pad`)"
            }
            Some(Refusal::NeedsNoPreprocessing) => " (`compact`)",
            Some(Refusal::TooManyLetters) => " (`subset`)",
            Some(Refusal::PositionInForms) => " (`locate`, `split`, `aliases`)",
            Some(Refusal::OnlyAPart) => " (`merge`)",
            _ => "",
        },
    }
}

fn folds_to_ascii(code: u32) -> bool {
    let folding = TextOptions::new().normalize(Normalize::Name);
    char::from_u32(code).is_some_and(|letter| folding.accepts(&letter.to_string()))
}

/// What follows the words of a list's error or note.
pub fn hint_for(remedy: Option<Remedy>) -> String {
    let options = match remedy {
        Some(Remedy::NoHeaderAndColumn(number)) => &format!("`no_header` `column={number}`"),
        Some(Remedy::Column) => "`column`",
        Some(Remedy::NoHeader) => "`no_header`",
        Some(Remedy::Aliases) => "`aliases`",
        Some(Remedy::Format) => "`format`",
        Some(Remedy::Separator) => "`separator`",
        Some(Remedy::Sheet) => "`sheet`",
        Some(Remedy::Encoding) => "`encoding`",
        Some(Remedy::List) => "`list` or `queries`",
        None => return String::new(),
    };
    format!(" ({options})")
}
