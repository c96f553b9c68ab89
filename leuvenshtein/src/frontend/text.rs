//! How text is prepared and encrypted.

use super::choices::Alphabet;
use super::fault::Fault;
use super::remark::Remark;
use crate::lists::Format;
use crate::text::{Normalize, TextOptions};
use clap::{Args, ValueEnum};

#[derive(Args)]
#[command(next_help_heading = "Text options")]
pub struct Text {
    /// The characters allowed [default: ascii; dna for FASTA and FASTQ]
    #[arg(long, value_enum)]
    pub alphabet: Option<Alphabet>,
    /// What is done to text before it is compared [default: none]
    #[arg(long, value_enum)]
    normalize: Option<Folding>,
    /// Sort each name's words, so that "Stone, Ada" meets "Ada Stone"; implies --normalize name
    #[arg(long)]
    sort_words: bool,
    /// Hide the length by padding to N
    #[arg(long, value_name = "N")]
    pad: Option<usize>,
    /// The paper's small ciphertexts, whose equality costs bootstraps
    #[arg(long)]
    compact: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Folding {
    /// Compare the characters as given
    None,
    /// Fold case, accents, punctuation, invisible characters and spaces
    Name,
    /// The name of a person, company or vessel in any script, as screening needs it
    Party,
}

impl Text {
    /// Refuses options that cannot go together, and notes those that others leave without effect.
    pub fn check(&self) -> Result<Vec<Remark>, Fault> {
        let is_party = self.normalize == Some(Folding::Party);
        if is_party && self.alphabet == Some(Alphabet::Dna) {
            let hint = "`normalize=party` is for names, not for `alphabet=dna`; leave one out";
            return Err(Fault::Usage(Remark::new("", hint)));
        }
        let party = "`normalize=party` takes any script, and sees to word order";
        let is_overruled = self.normalize == Some(Folding::None) && self.sort_words;
        let unused = [
            ("alphabet", is_party && self.alphabet.is_some(), party),
            ("sort_words", is_party && self.sort_words, party),
            ("normalize", is_overruled, "`sort_words` implies `normalize=name`"),
        ];
        let note = |(name, _, reason)| Remark::new("", format!("`{name}` is not used: {reason}"));
        Ok(unused.into_iter().filter(|&(_, is_unused, _)| is_unused).map(note).collect())
    }

    pub fn options(&self, default: Alphabet) -> TextOptions {
        let normalize = match (self.normalize.unwrap_or(Folding::None), self.sort_words) {
            (Folding::Party, _) => Normalize::Party,
            (_, true) => Normalize::SortedName,
            (Folding::Name, _) => Normalize::Name,
            (Folding::None, _) => Normalize::None,
        };
        let alphabet = self.alphabet.unwrap_or(default).into();
        let mut options = TextOptions::new().alphabet(alphabet).normalize(normalize);
        if let Some(length) = self.pad {
            options = options.pad(length);
        }
        if self.compact { options.compact() } else { options }
    }

    /// For a list that is encrypted whole.
    pub fn options_for_list(&self, format: Format, selectors: bool) -> Result<TextOptions, Fault> {
        match (selectors, self.compact) {
            (true, true) => {
                Err(Fault::Usage(Remark::new("give", " `selectors` or `compact`, not both")))
            }
            (true, false) => Ok(self.options_for(format).selectors()),
            (false, _) => Ok(self.options_for(format)),
        }
    }

    /// For what was read from a file in this format.
    pub fn options_for(&self, format: Format) -> TextOptions {
        self.options(if format.holds_sequences() { Alphabet::Dna } else { Alphabet::Ascii })
    }
}
