//! Strings, clear or encrypted, as the API takes them.

use super::alphabet::{Alphabet, Clear};
use super::encoding::Form;
use super::store::{Padding, Store};
use crate::base::error::{Error, Result};
use crate::base::refusal::Refusal;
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
                self.0.preprocessed.as_ref().map(|preprocessed| preprocessed.codes.len())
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

pub(crate) fn not_clear() -> Error {
    Error::refused(Refusal::NotClear, "this needs clear text")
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
