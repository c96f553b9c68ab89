//! The forms that a symbol can be encrypted in, and the caller's choice among them.

use super::alphabet::Alphabet;
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use std::fmt;
use tfhe_versionable::NotVersioned;

/// How each symbol is encrypted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, NotVersioned)]
#[non_exhaustive]
pub enum Form {
    /// 25 KB a bit. Comparing costs no bootstrap, and a search may need none at all.
    Selectors,
    /// 768 bytes an ASCII symbol. Comparing with selectors or clear text costs no bootstrap.
    Packed,
    /// 6 bytes a digit. Comparing costs bootstraps.
    Compact(Equality),
}

/// How a compact symbol is cut into digits, and so what comparing two costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Equality {
    /// Four bits, then three at a time; each digit's bootstrap takes in the one before.
    Chained,
    /// Four bits at a time, then a bootstrap that joins the answers.
    Combined,
    /// Two bits at a time, as in tfhe's own integers, then a bootstrap that joins the answers.
    TwoBit,
}

/// Some neighbouring bits of a code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct BitField {
    pub low: u32,
    pub width: u32,
}

impl BitField {
    pub fn of(self, code: u32) -> u32 {
        code >> self.low & self.max()
    }

    pub fn max(self) -> u32 {
        (1 << self.width) - 1
    }
}

impl Equality {
    /// The method with the fewest bootstraps for symbols of this width.
    pub fn cheapest(bits: u32) -> Self {
        if Self::Chained.bootstraps(bits) <= Self::Combined.bootstraps(bits) {
            Self::Chained
        } else {
            Self::Combined
        }
    }

    /// The bootstraps that compare two symbols of this width.
    pub fn bootstraps(self, bits: u32) -> usize {
        let digits = self.digits(bits).len();
        if self == Self::Chained { digits } else { digits + digits.saturating_sub(1).div_ceil(14) }
    }

    /// The digits of a code of this width, lowest first.
    pub(crate) fn digits(self, bits: u32) -> Vec<BitField> {
        let mut digits = Vec::new();
        let mut low = 0;
        while low < bits {
            let width = match self {
                Self::Chained if low > 0 => 3,
                Self::Chained | Self::Combined => 4,
                Self::TwoBit => 2,
            };
            digits.push(BitField { low, width: width.min(bits - low) });
            low += width;
        }
        digits
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Selectors => "selectors",
            Self::Packed => "packed",
            Self::Compact(Equality::Chained) => "compact, chained",
            Self::Compact(Equality::Combined) => "compact, combined",
            Self::Compact(Equality::TwoBit) => "compact, two-bit",
        })
    }
}

/// How to encrypt: an alphabet, and perhaps a form and padding.
#[derive(Clone, Debug)]
pub struct Encoding {
    pub(crate) alphabet: Alphabet,
    pub(crate) form: Option<Form>,
    pub(crate) pad: Option<usize>,
    /// Codes, the most frequent first.
    pub(crate) frequent: Vec<u32>,
}

impl Encoding {
    /// The fastest form, with no padding.
    pub fn new(alphabet: Alphabet) -> Self {
        Self { alphabet, form: None, pad: None, frequent: Vec::new() }
    }

    /// Uses this form.
    pub fn form(self, form: Form) -> Self {
        Self { form: Some(form), ..self }
    }

    /// Uses the compact form, with the cheapest equality for the alphabet.
    pub fn compact(self) -> Self {
        let form = Form::Compact(Equality::cheapest(self.alphabet.bits()));
        self.form(form)
    }

    /// Names the letters that clear text is mostly made of, the most frequent first. A diagram then
    /// takes two CMux for each of the first few, not one for each bit, and selectors grow by up to
    /// a third. Results do not change, and letters outside the alphabet are passed over.
    ///
    /// Two strings of selectors compare without bootstraps only if they name the same letters.
    pub fn frequent(self, letters: &str) -> Self {
        let codes = letters.chars().filter_map(|letter| self.alphabet.code(letter.into()));
        Self { frequent: codes.unique().collect(), ..self }
    }

    /// Hides each string's length by padding it to `length`.
    pub fn pad(self, length: usize) -> Self {
        Self { pad: Some(length), ..self }
    }
}
