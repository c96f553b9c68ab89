//! How text is prepared and encrypted.

use super::choices::Alphabet;
use clap::{Args, ValueEnum};
use leuvenshtein::{Normalize, TextOptions};

#[derive(Args)]
#[command(next_help_heading = "Text options")]
pub struct Text {
    /// The characters allowed [default: ascii; dna for FASTA and FASTQ]
    #[arg(long, value_enum)]
    pub alphabet: Option<Alphabet>,
    /// What is done to text before it is compared
    #[arg(long, value_enum, default_value = "none")]
    normalize: Folding,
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
    pub fn options(&self, default: Alphabet) -> TextOptions {
        let normalize = match (self.normalize, self.sort_words) {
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

    /// For what was read from a file in this format.
    pub fn options_for(&self, format: leuvenshtein::Format) -> TextOptions {
        self.options(if format.holds_sequences() { Alphabet::Dna } else { Alphabet::Ascii })
    }
}
