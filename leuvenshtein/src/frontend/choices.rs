//! The library's choices, under the names that users give them.

use clap::ValueEnum;

mod library {
    pub use crate::comparison::{Algorithm, Metric, Mode, Strand};
    pub use crate::lists::Format;
    pub use crate::text::Alphabet;
    pub use dp_runtime::Reveal;
}

macro_rules! choices {
    ($($name:ident { $($(#[$help:meta])* $variant:ident => $value:ident),* })*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
        pub enum $name { $($(#[$help])* $variant),* }

        impl From<$name> for library::$name {
            fn from(choice: $name) -> Self {
                match choice { $($name::$variant => Self::$value),* }
            }
        }
    )*};
}

choices! {
    Alphabet { Ascii => Ascii, Unicode => Unicode, Dna => Dna }
    Metric { Levenshtein => Levenshtein, Osa => Osa, Indel => Indel, Hamming => Hamming }
    Mode { Global => Global, Infix => Infix }
    Strand { Forward => Forward, Both => Both }
    Algorithm { Auto => Auto, Leuvenshtein => Leuvenshtein, Paper => Paper, WagnerFischer => WagnerFischer, Myers => Myers }
    Format { Lines => Lines, Csv => Csv, Tsv => Tsv, Json => Json, #[value(alias = "ndjson")] Jsonl => JsonLines, Xlsx => Xlsx, Fasta => Fasta, Fastq => Fastq }
    Reveal { Distance => Score, Match => Match, Any => Any }
}
