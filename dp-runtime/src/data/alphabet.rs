//! Symbols and their codes.

use crate::base::error::{Error, Result};
use crate::base::limit::Limit;
use crate::base::refusal::Refusal;
use dp_plan::Symbols;
use serde::{Deserialize, Serialize};
use std::fmt;
use tfhe_versionable::NotVersioned;
use zeroize::Zeroizing;

/// The code of padding, in every alphabet.
pub(crate) const PADDING: u32 = 0;
/// The code of a clear symbol outside the alphabet. It equals nothing.
pub(crate) const UNKNOWN: u32 = u32::MAX;

/// The symbols that a text may hold. Cost and size grow with the bits of the largest code.
///
/// Two texts can be compared only if their alphabets are equal, names included.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, NotVersioned)]
pub struct Alphabet {
    pub(crate) name: String,
    pub(crate) kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Kind {
    /// Characters from 1 to this one, each its own code.
    Characters(u32),
    Bytes,
    /// The integers from 0 to this one; the code is one more.
    Integers(u32),
    /// Sorted by letter.
    Letters(Vec<(char, u32)>),
}

/// Clear symbols, before they have codes.
#[derive(Clone, Copy)]
pub(crate) enum Clear<'a> {
    Characters(&'a str),
    Integers(&'a [u32]),
}

/// What becomes of a symbol outside the alphabet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strangers {
    Refused,
    Unknown,
    /// For text that meets bytes from tfhe, among which code 0 is the byte 0 and not padding.
    UnknownButZero,
}

impl Alphabet {
    /// ASCII without NUL: 7 bits.
    pub fn ascii() -> Self {
        Self { name: "ascii".into(), kind: Kind::Characters(127) }
    }

    /// Unicode scalar values without NUL: 21 bits.
    pub fn unicode() -> Self {
        Self { name: "unicode".into(), kind: Kind::Characters(char::MAX.into()) }
    }

    /// The bytes of UTF-8 text, without NUL: 8 bits.
    pub fn bytes() -> Self {
        Self { name: "bytes".into(), kind: Kind::Bytes }
    }

    /// The integers from 0 to `max`, or to `u32::MAX - 3` if that is less.
    pub fn integers(max: u32) -> Self {
        let max = max.min(u32::MAX - 3);
        Self { name: format!("0..={max}"), kind: Kind::Integers(max) }
    }

    /// These letters, with the codes 1, 2, 3 and on.
    pub fn letters(letters: &str) -> Result<Self> {
        Ok(Self::coded(letters.chars().zip(1..))?.named(format!("{letters:?}")))
    }

    /// Letters with codes of your choice, from 1 to 65,535.
    ///
    /// A search tests a code's bits from the top, and stops once one letter is left. So it is
    /// faster if common letters have codes with unused ones after them.
    pub fn coded(letters: impl IntoIterator<Item = (char, u32)>) -> Result<Self> {
        let mut letters: Vec<_> = letters.into_iter().collect();
        letters.sort_unstable();
        let alphabet = Self { name: "letters".into(), kind: Kind::Letters(letters) };
        if !alphabet.is_sound() {
            return Err(Error::refused(Refusal::NoAlphabet, "these letters make no alphabet"));
        }
        Ok(alphabet)
    }

    /// The same symbols under another name. Files keep it, so it can record how text was prepared.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The bits of one code.
    pub fn bits(&self) -> u32 {
        let largest = match &self.kind {
            Kind::Characters(last) => *last,
            Kind::Bytes => 255,
            Kind::Integers(max) => max + 1,
            Kind::Letters(letters) => letters.iter().map(|letter| letter.1).max().unwrap_or(1),
        };
        largest.ilog2() + 1
    }

    pub(crate) fn declared(symbols: &Symbols) -> Self {
        match symbols {
            Symbols::Letters(letters) => Self::letters(letters).expect("the compiler checked them"),
            Symbols::Integers(max) => Self::integers(*max),
        }
    }

    pub(crate) fn has_codes_of(&self, other: &Self) -> bool {
        self.kind == other.kind
    }

    pub(crate) fn is_sound(&self) -> bool {
        match &self.kind {
            Kind::Characters(last) => (1..=char::MAX.into()).contains(last),
            Kind::Bytes => true,
            Kind::Integers(max) => *max <= u32::MAX - 3,
            Kind::Letters(letters) => {
                let codes = self.sparse_codes().unwrap_or_default();
                !letters.is_empty()
                    && letters.is_sorted_by(|x, y| x.0 < y.0)
                    && codes.is_sorted_by(|x, y| x < y)
                    && codes.iter().all(|&code| code <= u16::MAX.into())
            }
        }
    }

    /// The codes in use, padding included, in order; `None` if they leave no gaps worth knowing.
    pub(crate) fn sparse_codes(&self) -> Option<Vec<u32>> {
        let Kind::Letters(letters) = &self.kind else { return None };
        let mut codes: Vec<u32> = letters.iter().map(|letter| letter.1).chain([PADDING]).collect();
        codes.sort_unstable();
        Some(codes)
    }

    /// Every symbol's code, if there are at most 255.
    pub(crate) fn all_codes(&self) -> Option<Vec<u32>> {
        let codes = match self.kind {
            Kind::Letters(_) => self.sparse_codes()?.split_off(1),
            Kind::Characters(last) => (1..=last.min(256)).collect(),
            Kind::Bytes => (1..=255).collect(),
            Kind::Integers(max) => (1..=max.min(255) + 1).collect(),
        };
        (codes.len() <= 255).then_some(codes)
    }

    /// The codes of a text.
    pub(crate) fn encode(&self, text: Clear, strangers: Strangers) -> Result<Zeroizing<Vec<u32>>> {
        let length = match (text, &self.kind) {
            (Clear::Characters(text), Kind::Bytes) => text.len(),
            (Clear::Characters(text), Kind::Characters(_) | Kind::Letters(_)) => {
                text.chars().count()
            }
            (Clear::Integers(values), Kind::Integers(_) | Kind::Bytes) => values.len(),
            (Clear::Characters(_), _) => {
                return Err(Error::Alphabets("text".into(), self.to_string()));
            }
            (Clear::Integers(_), _) => {
                return Err(Error::Alphabets("integers".into(), self.to_string()));
            }
        };
        Limit::LENGTH.check(length as u64)?;
        let mut codes = Zeroizing::new(Vec::with_capacity(length));
        match (text, &self.kind) {
            (Clear::Characters(text), Kind::Bytes) => codes.extend(text.bytes().map(u32::from)),
            (Clear::Characters(text), _) => codes.extend(text.chars().map(u32::from)),
            (Clear::Integers(values), _) => codes.extend(values),
        }
        for (index, code) in codes.iter_mut().enumerate() {
            *code = match (self.code(*code), strangers) {
                (Some(known), _) => known,
                (None, Strangers::Refused) => return Err(self.stranger(*code, index + 1, text)),
                (None, Strangers::UnknownButZero) if *code == 0 => 0,
                (None, _) => UNKNOWN,
            };
        }
        Ok(codes)
    }

    /// Whether some symbol has this code.
    pub(crate) fn has_code(&self, code: u32) -> bool {
        match &self.kind {
            Kind::Letters(letters) => letters.iter().any(|letter| letter.1 == code),
            Kind::Integers(max) => (1..=max + 1).contains(&code),
            Kind::Characters(_) | Kind::Bytes => self.code(code).is_some(),
        }
    }

    pub(crate) fn code(&self, symbol: u32) -> Option<u32> {
        match &self.kind {
            Kind::Characters(last) => (1..=*last).contains(&symbol).then_some(symbol),
            Kind::Bytes => (1..=255).contains(&symbol).then_some(symbol),
            Kind::Integers(max) => (symbol <= *max).then(|| symbol + 1),
            Kind::Letters(letters) => {
                let index = letters.binary_search_by_key(&symbol, |letter| letter.0.into()).ok()?;
                Some(letters[index].1)
            }
        }
    }

    fn stranger(&self, code: u32, position: usize, text: Clear) -> Error {
        let symbol = match (text, char::from_u32(code)) {
            (Clear::Characters(_), Some(letter)) => format!("{letter:?} (U+{code:04X})"),
            _ => format!("the number {code}"),
        };
        Error::Symbol { symbol, code, position, entry: None, alphabet: self.to_string() }
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The name may come from a file, so keep control characters away from terminals.
        f.write_str(&self.name.replace(char::is_control, "\u{fffd}"))
    }
}
