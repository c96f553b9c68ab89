//! How text is prepared and encrypted.

use crate::bases;
use crate::error::{Error, Result};
use crate::names;
use crate::party::{self, Placement};
use crate::wiped::Wiped;
use dp_runtime::{ClientKey, Encoding, EncryptedList, EncryptedText, Form};

/// The commonest characters in names, most frequent first. A diagram is cheapest for these.
const FREQUENT: &str = "aen oirlstumhdckgbypv";

/// The characters that text may hold. NUL is in none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alphabet {
    /// 7 bits a character.
    #[default]
    Ascii,
    /// Unicode scalar values: 21 bits.
    Unicode,
    /// The 15 IUPAC letters in either case, with U read as T: 4 bits. Each equals only itself,
    /// unless [`Comparison::iupac`](crate::Comparison::iupac) is set.
    Dna,
}

/// What is done to text before it is compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Normalize {
    /// Nothing.
    #[default]
    None,
    /// Folds case, accents, compatibility forms, typographic punctuation, invisible characters
    /// and outer or repeated spaces. Scripts other than Latin are not transliterated.
    Name,
    /// The same, then reads commas as spaces and sorts the words.
    SortedName,
    /// The name of a person, company or vessel in any script, as screening compares it: see
    /// `docs/names.md`. It brings its own alphabet. A cutoff of 2 is the usual one.
    Party,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Storage {
    #[default]
    Usual,
    Compact,
    Selectors,
}

/// How to encrypt text. Encrypted text records its alphabet and normalisation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TextOptions {
    alphabet: Alphabet,
    normalize: Normalize,
    pad: Option<usize>,
    storage: Storage,
}

impl TextOptions {
    /// ASCII, as given, in the fastest form.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the alphabet.
    pub fn alphabet(self, alphabet: Alphabet) -> Self {
        Self { alphabet, ..self }
    }

    /// Sets the normalisation.
    pub fn normalize(self, normalize: Normalize) -> Self {
        Self { normalize, ..self }
    }

    /// Hides lengths by padding each prepared string to `length`.
    pub fn pad(self, length: usize) -> Self {
        Self { pad: Some(length), ..self }
    }

    /// Uses the paper's small ciphertexts, whose equality costs bootstraps.
    pub fn compact(self) -> Self {
        Self { storage: Storage::Compact, ..self }
    }

    /// Stores a list as selectors, as one string is by default. It is 221 KB an ASCII character,
    /// but a clear query then searches it by diagram, without a bootstrap for each cell.
    pub fn selectors(self) -> Self {
        Self { storage: Storage::Selectors, ..self }
    }

    /// The alphabet and normalisation that encrypted text was made with. An alphabet that this
    /// crate did not make has no normalisation.
    pub fn recorded_in(alphabet: &dp_runtime::Alphabet) -> Result<Self> {
        for own in [Alphabet::Ascii, Alphabet::Unicode, Alphabet::Dna] {
            for normalize in
                [Normalize::None, Normalize::Name, Normalize::SortedName, Normalize::Party]
            {
                let options = Self::new().alphabet(own).normalize(normalize);
                if options.name() == alphabet.name() {
                    return Ok(options);
                }
            }
        }
        if alphabet.name().contains("+name-") {
            return Err(Error::Preparation(alphabet.name().to_owned()));
        }
        Ok(Self::new())
    }

    /// The name under which files record the alphabet and the normalisation's version. Every
    /// release refuses one with `+name-` in it that it does not know.
    fn name(&self) -> String {
        let alphabet = match self.alphabet {
            Alphabet::Ascii => "ascii",
            Alphabet::Unicode => "unicode",
            Alphabet::Dna => "dna",
        };
        match self.normalize {
            Normalize::None => alphabet.to_owned(),
            Normalize::Name => format!("{alphabet}+name-{}", names::VERSION),
            Normalize::SortedName => format!("{alphabet}+name-{}+sorted", names::VERSION),
            Normalize::Party => format!("ascii+name-party-{}", party::VERSION),
        }
    }

    /// The text as it is compared. Wipe it if it is secret.
    pub fn prepare(&self, text: &str) -> String {
        self.prepared(text).into_string()
    }

    pub(crate) fn prepared(&self, text: &str) -> Wiped {
        let text = match self.normalize {
            Normalize::None => text.into(),
            Normalize::Name => names::fold(text),
            Normalize::SortedName => names::sort_words(&names::fold(text)),
            Normalize::Party => return party::query(text),
        };
        let base = |letter: char| match letter.to_ascii_uppercase() {
            'U' => 'T',
            upper => upper,
        };
        if self.alphabet == Alphabet::Dna { text.chars().map(base).collect() } else { text }
    }

    pub(crate) fn prepare_all(&self, entries: &[impl AsRef<str>]) -> Vec<Wiped> {
        entries.iter().map(|entry| self.prepared(entry.as_ref())).collect()
    }

    /// Whether the entries of a clear list are searched in several forms. Any other string has
    /// only the one that [`Self::prepare`] gives.
    pub fn has_forms(&self) -> bool {
        self.normalize == Normalize::Party
    }

    /// What a row of a clear list with these names is searched as: no form if it has no name.
    pub(crate) fn forms(&self, names: &[impl AsRef<str>], placement: Placement) -> Vec<Wiped> {
        if self.has_forms() {
            names.iter().flat_map(|name| party::forms(name.as_ref(), placement)).collect()
        } else {
            self.prepare_all(names)
        }
    }

    /// The encoding for text that is already prepared.
    pub fn encoding(&self) -> Encoding {
        let alphabet = match (self.alphabet, self.normalize) {
            (_, Normalize::Party) => dp_runtime::Alphabet::coded(party::codes()),
            (Alphabet::Ascii, Normalize::None) => Ok(dp_runtime::Alphabet::ascii()),
            (Alphabet::Ascii, _) => dp_runtime::Alphabet::coded(names::codes()),
            (Alphabet::Unicode, _) => Ok(dp_runtime::Alphabet::unicode()),
            (Alphabet::Dna, _) => dp_runtime::Alphabet::letters(bases::LETTERS),
        };
        let encoding =
            Encoding::new(alphabet.expect("these letters are distinct").named(self.name()));
        let encoding = encoding.frequent(if self.is_dna() { "ACGT" } else { FREQUENT });
        let encoding = match self.storage {
            Storage::Usual => encoding,
            Storage::Compact => encoding.compact(),
            Storage::Selectors => encoding.form(Form::Selectors),
        };
        match self.pad {
            Some(length) => encoding.pad(length),
            None => encoding,
        }
    }

    /// Prepares and encrypts one string.
    pub fn encrypt(&self, key: &ClientKey, text: &str) -> Result<EncryptedText> {
        Ok(key.encrypt(&*self.prepared(text), &self.encoding())?)
    }

    /// Prepares and encrypts a list.
    pub fn encrypt_list(
        &self,
        key: &ClientKey,
        entries: &[impl AsRef<str>],
    ) -> Result<EncryptedList> {
        Ok(key.encrypt_list(&self.prepare_all(entries), &self.encoding())?)
    }

    /// Whether every character of the text, once prepared, is in the alphabet. In clear text, one
    /// that is not matches nothing.
    pub fn accepts(&self, text: &str) -> bool {
        self.covers(&self.prepared(text))
    }

    /// Whether the text is DNA with a letter that stands for several bases, such as N.
    pub fn has_ambiguous_bases(&self, text: &str) -> bool {
        self.is_dna() && self.prepared(text).contains(bases::is_ambiguous)
    }

    pub(crate) fn is_padded(&self) -> bool {
        self.pad.is_some()
    }

    pub(crate) fn is_dna(&self) -> bool {
        self.alphabet == Alphabet::Dna && !self.has_forms()
    }

    pub(crate) fn covers(&self, prepared: &str) -> bool {
        prepared.chars().all(|letter| match self.alphabet {
            _ if self.normalize == Normalize::Party => true,
            Alphabet::Ascii => letter.is_ascii() && letter != '\0',
            Alphabet::Unicode => letter != '\0',
            Alphabet::Dna => bases::LETTERS.contains(letter),
        })
    }
}
