//! The kinds of file.

use std::fmt;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// A [`ClientKey`](crate::ClientKey).
    ClientKey = 1,
    /// A [`ServerKey`](crate::ServerKey).
    ServerKey = 2,
    /// An [`EncryptedText`](crate::EncryptedText).
    Text = 3,
    /// An [`EncryptedList`](crate::EncryptedList).
    List = 4,
    /// An [`EncryptedScore`](crate::EncryptedScore).
    Score = 5,
    /// An [`EncryptedMatches`](crate::EncryptedMatches).
    Matches = 6,
    /// A [series](crate::SeriesReader) of encrypted texts.
    Queries = 7,
    /// A [series](crate::SeriesReader) of search results.
    Answers = 8,
}

impl fmt::Display for FileKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ClientKey => "a client key",
            Self::ServerKey => "a server key",
            Self::Text => "an encrypted text",
            Self::List => "an encrypted list",
            Self::Score => "a result",
            Self::Matches => "a search result",
            Self::Queries => "a file of encrypted queries",
            Self::Answers => "a search result for many queries",
        })
    }
}
