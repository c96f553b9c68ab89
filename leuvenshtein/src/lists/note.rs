//! What was assumed in reading.

use super::format::Format;
use super::problem::Remedy;
use std::fmt;

/// Something that the user should see, as the file may have been misread.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Note(pub(super) Doubt);

impl Note {
    /// The setting that reads the file otherwise.
    pub fn remedy(&self) -> Option<Remedy> {
        use Doubt::*;
        Some(match self.0 {
            Western { .. } | GuessedUtf16 => Remedy::Encoding,
            TakenForHeader { .. } => Remedy::NoHeader,
            LooksLike(_) | OwnName(_) => Remedy::Format,
            UnreadColumns(_) | OnlyAliases => Remedy::Column,
            TwoSeparators { .. } => Remedy::Separator,
            OtherSheets { .. } | OneRecord => Remedy::Sheet,
            SplitAndJoined => Remedy::Aliases,
            _ => return None,
        })
    }
}

/// How often something was seen, and where first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    count: usize,
    first: usize,
}

impl Tally {
    pub fn add(&mut self, place: usize) {
        if self.count == 0 {
            self.first = place;
        }
        self.count += 1;
    }

    pub fn if_any(self) -> Option<Self> {
        (self.count > 0).then_some(self)
    }
}

/// A better guess at an encoding, if there is one.
#[derive(Clone, Copy, Debug)]
pub struct Guess(pub Option<&'static str>);

impl fmt::Display for Guess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |name| write!(f, ", though it looks more like {name}"))
    }
}

/// Text from the file is already quoted.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Doubt {
    #[error("the {setting} given was not used, as {reason}")]
    Unused { setting: &'static str, reason: String },

    #[error(
        "it is not UTF-8, so it was read as Windows-1252{guess}; name its encoding if that is wrong"
    )]
    Western { guess: Guess },
    #[error(
        "it has no byte-order mark, and was read as UTF-16 by its line endings; name its encoding if that is wrong"
    )]
    GuessedUtf16,
    #[error("it is valid UTF-8, but was read as {0}, as asked")]
    AlsoUtf8(&'static str),
    #[error("{} row(s), from line {} on, look like UTF-8 that was encoded twice, as \"Ã«\" is for \"ë\", and will not match; export the list again", .0.count, .0.first)]
    EncodedTwice(Tally),
    #[error("{} row(s), from line {} on, hold U+FFFD, which stands for a letter lost in an earlier conversion; export the list again", .0.count, .0.first)]
    LostLetters(Tally),
    #[error(
        "some of its lines end in a form feed, U+0085, U+2028 or the like, and were read as entries of their own"
    )]
    RareEndings,
    #[error("{} row(s), from line {} on, hold a form feed, U+0085, U+2028 or the like, which was not taken for the end of a row", .0.count, .0.first)]
    EndingsInCells(Tally),
    #[error("its first and last lines are a Markdown code fence, not entries")]
    Fence,

    #[error("it starts like {0}, but was read as plain text; name its format if it is {0}")]
    LooksLike(Format),
    #[error("every line has a {0:?}, but each is one entry; if it is a table, name a column")]
    UnreadColumns(char),

    #[error(
        "line {line}, {text}, was taken for a header; if it is an entry, read the file without one"
    )]
    TakenForHeader { line: usize, text: String },
    #[error(
        "{count} line(s) above the header on line {line} are not entries, starting with {text}"
    )]
    Title { count: usize, line: usize, text: String },
    #[error(
        "its cells were taken to end at {taken:?}, though {other:?} fits too; name the separator if that is wrong"
    )]
    TwoSeparators { taken: char, other: char },
    #[error("{} row(s), from line {} on, hold the name of the column, and count as entries; if they are further headers, check that the column is in the same place below them", .0.count, .0.first)]
    RepeatedHeader(Tally),
    #[error("{} row(s), from line {} on, run over several lines; a stray quote there would hide the rows between", .0.count, .0.first)]
    SpanningRows(Tally),
    #[error("{} row(s), from row {} on, are empty in what is read of them, and count as empty entries", .0.count, .0.first)]
    EmptyEntries(Tally),
    #[error(
        "each name in a cell is joined with those of the other columns; if a column holds whole names, read it as aliases"
    )]
    SplitAndJoined,
    #[error("only the aliases were read; name the column of the main names too")]
    OnlyAliases,

    #[error("only {read} was read, not {others}; name another to read that")]
    OtherSheets { read: String, others: String },
    #[error(
        "the list under {0} was read, not the name beside it; if it is all one record, name its format as jsonl"
    )]
    OwnName(String),
    #[error("it was read as one record; if the list is under one of its keys, name that")]
    OneRecord,

    #[error("the gaps of an alignment were dropped from {} line(s), from line {} on", .0.count, .0.first)]
    Gaps(Tally),
}
