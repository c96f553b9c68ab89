//! How text is prepared and encrypted.

use crate::error::{Error, Result};
use crate::names;
use dp_runtime::{ClientKey, Encoding, EncryptedList, EncryptedText};
use zeroize::Zeroizing;

/// The IUPAC letters. Their order gives their codes, so it must never change.
const DNA: &str = "ACGTRYSWKMBDHVN";

/// The characters that text may hold. NUL is in none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alphabet {
    /// 7 bits a character.
    #[default]
    Ascii,
    /// Unicode scalar values: 21 bits.
    Unicode,
    /// The 15 IUPAC letters in either case, each equal only to itself, with U read as T: 4 bits.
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
}

/// How to encrypt text. Encrypted text records its alphabet and normalisation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TextOptions {
    alphabet: Alphabet,
    normalize: Normalize,
    pad: Option<usize>,
    compact: bool,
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
        Self { compact: true, ..self }
    }

    /// The alphabet and normalisation that encrypted text was made with. An alphabet that this
    /// crate did not make has no normalisation.
    pub fn recorded_in(alphabet: &dp_runtime::Alphabet) -> Result<Self> {
        let all =
            [Alphabet::Ascii, Alphabet::Unicode, Alphabet::Dna].into_iter().flat_map(|alphabet| {
                [Normalize::None, Normalize::Name, Normalize::SortedName].map(|normalize| Self {
                    alphabet,
                    normalize,
                    ..Self::new()
                })
            });
        match all.into_iter().find(|options| options.name() == alphabet.name()) {
            Some(options) => Ok(options),
            None if alphabet.name().contains("+name-") => {
                Err(Error::Preparation(alphabet.name().to_owned()))
            }
            None => Ok(Self::new()),
        }
    }

    /// The name under which files record the alphabet and the normalisation's version.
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
        }
    }

    /// The text as it is compared.
    pub fn prepare(&self, text: &str) -> String {
        let mut text = match self.normalize {
            Normalize::None => text.to_owned(),
            Normalize::Name => names::fold(text),
            Normalize::SortedName => names::sort_words(&Zeroizing::new(names::fold(text))),
        };
        if self.alphabet == Alphabet::Dna {
            text.make_ascii_uppercase();
            text = Zeroizing::new(text).replace('U', "T");
        }
        text
    }

    pub(crate) fn prepare_all(&self, entries: &[impl AsRef<str>]) -> Zeroizing<Vec<String>> {
        Zeroizing::new(entries.iter().map(|entry| self.prepare(entry.as_ref())).collect())
    }

    /// The encoding for text that is already prepared.
    pub fn encoding(&self) -> Encoding {
        let alphabet = match (self.alphabet, self.normalize) {
            (Alphabet::Ascii, Normalize::None) => Ok(dp_runtime::Alphabet::ascii()),
            (Alphabet::Ascii, _) => dp_runtime::Alphabet::coded(names::codes()),
            (Alphabet::Unicode, _) => Ok(dp_runtime::Alphabet::unicode()),
            (Alphabet::Dna, _) => dp_runtime::Alphabet::letters(DNA),
        };
        let encoding =
            Encoding::new(alphabet.expect("these letters are distinct").named(self.name()));
        let encoding = if self.compact { encoding.compact() } else { encoding };
        self.pad.into_iter().fold(encoding, Encoding::pad)
    }

    /// Prepares and encrypts one string.
    pub fn encrypt(&self, key: &ClientKey, text: &str) -> Result<EncryptedText> {
        Ok(key.encrypt(&*Zeroizing::new(self.prepare(text)), &self.encoding())?)
    }

    /// Prepares and encrypts a list.
    pub fn encrypt_list(
        &self,
        key: &ClientKey,
        entries: &[impl AsRef<str>],
    ) -> Result<EncryptedList> {
        Ok(key.encrypt_list(&*self.prepare_all(entries), &self.encoding())?)
    }

    /// Whether every character of the text, once prepared, is in the alphabet. In clear text, one
    /// that is not matches nothing.
    pub fn accepts(&self, text: &str) -> bool {
        Zeroizing::new(self.prepare(text)).chars().all(|letter| match self.alphabet {
            Alphabet::Ascii => letter.is_ascii() && letter != '\0',
            Alphabet::Unicode => letter != '\0',
            Alphabet::Dna => DNA.contains(letter),
        })
    }
}
