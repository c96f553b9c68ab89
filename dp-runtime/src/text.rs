//! Strings and lists, clear or encrypted, as the API takes them.

use crate::alphabet::{Alphabet, Clear};
use crate::encoding::Form;
use crate::error::{Error, Result};
use crate::store::{Padding, Store};
use std::fmt;

/// One encrypted string. Its length, alphabet and form are public.
#[derive(Clone)]
pub struct EncryptedText(pub(crate) Store);

/// An encrypted list of strings. Their number and lengths, the alphabet and the form are public.
#[derive(Clone)]
pub struct EncryptedList(pub(crate) Store);

macro_rules! accessors {
    ($type:ident, $counted:literal, $count:expr) => {
        impl $type {
            #[doc = concat!("The number of ", $counted, ".")]
            pub fn len(&self) -> usize {
                $count(&self.0)
            }

            #[doc = concat!("Whether there are no ", $counted, ".")]
            pub fn is_empty(&self) -> bool {
                self.len() == 0
            }

            /// The alphabet.
            pub fn alphabet(&self) -> &Alphabet {
                &self.0.alphabet
            }

            /// The form.
            pub fn form(&self) -> Form {
                self.0.form
            }

            /// Whether padding hides the true length.
            pub fn is_padded(&self) -> bool {
                self.0.padding != Padding::None
            }

            /// The number of letters that it is preprocessed for, if it is.
            pub fn preprocessed_letters(&self) -> Option<usize> {
                self.0.table.as_ref().map(|table| table.codes.len())
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($type))
                    .field("len", &self.len())
                    .field("alphabet", &self.alphabet().name())
                    .field("form", &self.form())
                    .finish_non_exhaustive()
            }
        }
    };
}

accessors!(EncryptedText, "symbols, padding included", Store::symbols);
accessors!(EncryptedList, "entries", |store: &Store| store.lengths.len());

/// A string for a recurrence: made from `&EncryptedText`, `&str` or `&[u32]`.
///
/// Clear text takes the alphabet of the encrypted text that it meets. A symbol outside that
/// alphabet equals nothing.
#[derive(Clone, Copy)]
pub struct Text<'a>(pub(crate) TextKind<'a>);

#[derive(Clone, Copy)]
pub(crate) enum TextKind<'a> {
    Clear(Clear<'a>),
    Stored(&'a Store),
    None,
}

impl<'a> Text<'a> {
    /// The second string of a recurrence that reads only one.
    pub fn none() -> Self {
        Self(TextKind::None)
    }

    pub(crate) fn into_clear(self) -> Result<Clear<'a>> {
        if let TextKind::Clear(clear) = self.0 { Ok(clear) } else { Err(not_clear()) }
    }

    pub(crate) fn store(self) -> Option<&'a Store> {
        if let TextKind::Stored(store) = self.0 { Some(store) } else { None }
    }
}

fn not_clear() -> Error {
    Error::unsupported("this needs clear text", "pass a `&str` or a `&[u32]`")
}

impl<'a> From<&'a EncryptedText> for Text<'a> {
    fn from(text: &'a EncryptedText) -> Self {
        Self(TextKind::Stored(&text.0))
    }
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        Self(TextKind::Clear(Clear::Characters(text)))
    }
}

impl<'a> From<&'a String> for Text<'a> {
    fn from(text: &'a String) -> Self {
        text.as_str().into()
    }
}

impl<'a> From<&'a [u32]> for Text<'a> {
    fn from(values: &'a [u32]) -> Self {
        Self(TextKind::Clear(Clear::Integers(values)))
    }
}

impl<'a> From<&'a Vec<u32>> for Text<'a> {
    fn from(values: &'a Vec<u32>) -> Self {
        values.as_slice().into()
    }
}

impl<'a, const N: usize> From<&'a [u32; N]> for Text<'a> {
    fn from(values: &'a [u32; N]) -> Self {
        values.as_slice().into()
    }
}

/// A list to search: made from `&EncryptedList`, or from a slice of strings.
#[derive(Clone)]
pub struct List<'a>(pub(crate) ListKind<'a>);

#[derive(Clone)]
pub(crate) enum ListKind<'a> {
    Clear(Vec<Clear<'a>>),
    Stored(&'a Store),
}

impl<'a> List<'a> {
    /// A clear list of sequences of integers.
    pub fn integers(entries: &'a [impl AsRef<[u32]>]) -> Self {
        Self(ListKind::Clear(entries.iter().map(|entry| Clear::Integers(entry.as_ref())).collect()))
    }

    pub(crate) fn as_clear(&self) -> Result<&[Clear<'a>]> {
        if let ListKind::Clear(entries) = &self.0 { Ok(entries) } else { Err(not_clear()) }
    }
}

impl<'a> From<&'a EncryptedList> for List<'a> {
    fn from(list: &'a EncryptedList) -> Self {
        Self(ListKind::Stored(&list.0))
    }
}

impl<'a, S: AsRef<str>> From<&'a [S]> for List<'a> {
    fn from(entries: &'a [S]) -> Self {
        Self(ListKind::Clear(
            entries.iter().map(|entry| Clear::Characters(entry.as_ref())).collect(),
        ))
    }
}

impl<'a, S: AsRef<str>> From<&'a Vec<S>> for List<'a> {
    fn from(entries: &'a Vec<S>) -> Self {
        entries.as_slice().into()
    }
}

impl<'a, S: AsRef<str>, const N: usize> From<&'a [S; N]> for List<'a> {
    fn from(entries: &'a [S; N]) -> Self {
        entries.as_slice().into()
    }
}
