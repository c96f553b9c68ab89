//! Encrypted symbols, as they are kept. A text is a list with one entry.

use super::alphabet::{Alphabet, Kind};
use super::encoding::Form;
use super::seal::Seal;
use super::spelling::Spelling;
use crate::base::error::{Result, ensure};
use crate::base::identity::KeyId;
use crate::base::limit::Limit;
use crate::crypto::{Lwe, N, Seeded};
use dp_plan::Scale;
use dp_plan::noise::MAX_RING;

/// The compact digits that share one seed.
pub const DIGITS_A_SEED: usize = 64;
/// The widest alphabet that the packed form takes.
pub const PACKED_BITS: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Padding {
    None,
    Front,
    /// As in tfhe's strings.
    End,
}

#[derive(Clone)]
pub(crate) struct Store {
    pub key: KeyId,
    pub alphabet: Alphabet,
    pub form: Form,
    /// Plain, unless the form is selectors.
    pub spelling: Spelling,
    pub padding: Padding,
    /// The symbols of each entry, padding included. All entries lie in one run.
    pub lengths: Vec<u32>,
    /// A list has one, by which its owner can recognise it in a result.
    pub seal: Option<Seal>,
    pub contents: Contents,
    pub preprocessed: Option<Preprocessed>,
}

#[derive(Clone)]
pub enum Contents {
    /// Ciphertexts from the client.
    Seeded(Vec<Seeded>),
    /// Compact digits that came from tfhe, each a bootstrap's output.
    Imported(Vec<Lwe>),
    /// The simulator's codes.
    Clear(Vec<u32>),
}

/// Each symbol's equality with each of some codes, computed ahead.
#[derive(Clone)]
pub struct Preprocessed {
    pub scale: Scale,
    /// In order.
    pub codes: Vec<u32>,
    /// Symbol by symbol.
    pub equalities: Vec<Lwe>,
}

/// One symbol of a store.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub store: &'a Store,
    pub index: usize,
}

/// One entry of a store.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a> {
    pub store: &'a Store,
    pub start: usize,
    pub length: usize,
}

/// A symbol of either string.
#[derive(Clone, Copy)]
pub(crate) enum Symbol<'a> {
    Clear(u32),
    Stored(Place<'a>),
}

impl<'a> Place<'a> {
    /// Its selectors, where it has that form.
    pub fn selectors(self) -> &'a [Seeded] {
        let count = self.store.spelling.selectors() as usize;
        &self.store.seeded()[self.index * count..][..count]
    }
}

impl Preprocessed {
    pub fn equality(&self, symbol: usize, code: u32) -> Option<&Lwe> {
        let column = self.codes.binary_search(&code).ok()?;
        Some(&self.equalities[symbol * self.codes.len() + column])
    }

    fn fits(&self, symbols: usize) -> bool {
        let Scale { ring, unit } = self.scale;
        (2..=MAX_RING).contains(&ring)
            && ring.is_multiple_of(2)
            && (1..ring.into()).contains(&unit)
            && self.codes.is_sorted()
            && Some(self.equalities.len()) == symbols.checked_mul(self.codes.len())
    }
}

impl Store {
    pub fn symbols(&self) -> usize {
        self.lengths.iter().map(|&length| length as usize).sum()
    }

    pub fn whole(&self) -> Stretch<'_> {
        Stretch { store: self, start: 0, length: self.symbols() }
    }

    pub fn entries(&self) -> impl Iterator<Item = Stretch<'_>> {
        self.lengths.iter().scan(0, |end, &length| {
            let entry = Stretch { store: self, start: *end, length: length as usize };
            *end += entry.length;
            Some(entry)
        })
    }

    /// The ciphertexts from the client, if that is where it came from.
    pub fn seeded(&self) -> &[Seeded] {
        if let Contents::Seeded(seeded) = &self.contents { seeded } else { &[] }
    }

    /// Whether code 0 is a symbol here, as it is among bytes from tfhe. Elsewhere it is padding.
    pub fn holds_zeros(&self) -> bool {
        matches!(self.contents, Contents::Imported(_)) && self.alphabet.kind == Kind::Bytes
    }

    /// The words in the bodies of its seeded ciphertexts.
    pub fn words(&self) -> usize {
        let bits = self.alphabet.bits();
        match self.form {
            Form::Selectors => {
                self.symbols() * self.spelling.selectors() as usize * Seeded::SELECTOR
            }
            Form::Packed => self.symbols().div_ceil(N >> bits) * N,
            Form::Compact(_) => self.digit_count(),
        }
    }

    /// The words that each seed covers, in order.
    fn chunk_sizes(&self) -> impl Iterator<Item = usize> {
        let full = match self.form {
            Form::Selectors => Seeded::SELECTOR,
            Form::Packed => N,
            Form::Compact(_) => DIGITS_A_SEED,
        };
        let words = self.words();
        (0..words.div_ceil(full)).map(move |chunk| full.min(words - chunk * full))
    }

    fn digit_count(&self) -> usize {
        let Form::Compact(method) = self.form else { return 0 };
        self.symbols() * method.digits(self.alphabet.bits()).len()
    }

    /// Tells this encryption from any other.
    pub fn identify(&self, hasher: &mut blake3::Hasher) {
        hasher.update(bytemuck::cast_slice(&self.lengths));
        match &self.contents {
            Contents::Seeded(seeded) => {
                hasher.update(&seeded.first().map_or(0, Seeded::seed).to_le_bytes());
            }
            Contents::Imported(digits) => {
                for digit in digits {
                    hasher.update(bytemuck::cast_slice(digit.words()));
                }
            }
            Contents::Clear(codes) => _ = hasher.update(bytemuck::cast_slice(codes)),
        }
    }

    /// Everything that indexing into a loaded store relies on, given a sound alphabet.
    pub fn validate(&self) -> Result<()> {
        ensure(self.form == Form::Selectors || self.spelling.groups == 0, "form and spelling")?;
        let can_be_packed = self.alphabet.bits() <= PACKED_BITS;
        ensure(self.form != Form::Packed || can_be_packed, "form and alphabet")?;
        Limit::ENTRIES.check(self.lengths.len() as u64)?;
        Limit::LENGTH.check(self.lengths.iter().copied().max().unwrap_or(0).into())?;
        Limit::BYTES.check(self.symbols() as u64)?;

        let is_whole = match &self.contents {
            Contents::Seeded(seeded) => {
                self.chunk_sizes().eq(seeded.iter().map(|chunk| chunk.bodies().len()))
            }
            Contents::Imported(digits) => {
                matches!(self.form, Form::Compact(_)) && digits.len() == self.digit_count()
            }
            Contents::Clear(_) => false,
        };
        ensure(is_whole, "lengths and ciphertexts")?;
        let fits = |preprocessed: &Preprocessed| preprocessed.fits(self.symbols());
        ensure(self.preprocessed.as_ref().is_none_or(fits), "preprocessed entries")
    }
}
