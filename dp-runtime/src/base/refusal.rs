//! The requests that are refused, each with its fix.

macro_rules! refusals {
    ($($(#[$doc:meta])* $name:ident => $fix:literal,)*) => {
        /// Why a request was refused: the cases of [`Error::Unsupported`](crate::Error::Unsupported).
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Refusal {
            $($(#[$doc])* $name,)*
        }

        impl Refusal {
            const ALL: &[Self] = &[$(Self::$name),*];

            pub(crate) fn fix(self) -> &'static str {
                match self {
                    $(Self::$name => $fix,)*
                }
            }
        }
    };
}

refusals! {
    /// Letters are missing or repeated, or a code is out of range.
    NoAlphabet => "give at least one letter, each once and with its own code from 1 to 65535",
    /// The packed form takes alphabets of up to 8 bits.
    AlphabetTooWideToPack => "use the compact form",
    /// A string is longer than the length that it is padded to.
    LongerThanPadding => "pad to at least",
    /// Clear text is needed.
    NotClear => "pass text that is not encrypted",
    /// Both sides are clear.
    NothingEncrypted => "encrypt one side, or evaluate the recurrence in the clear",
    /// One string was given for two, or two for one.
    NumberOfStrings => "pass as many strings as it reads",
    /// A row to encrypt has no form, or several.
    NumberOfForms => "give each row of an encrypted list one form",
    /// The recurrence reads two strings side by side, and their lengths differ.
    UnequalLengths => "compare strings of one length, or use a comparison that allows gaps",
    /// Padding would change the result.
    Padding => "encrypt without padding",
    /// Only a diagram can hide this length, and there can be none.
    PaddingNeedsDiagram => "compare selectors with clear text under a small cutoff, or encrypt without padding",
    /// One string is padded in front, the other at its end.
    MixedPadding => "pad both the same way",
    /// A band could change the result by more than it promises.
    Band => "leave the band out, and save work with a cutoff alone",
    /// Two compact texts are cut into different digits.
    MixedEquality => "encrypt both with the same equality method",
    /// The recurrence reads symbols' values, which only selectors give.
    NeedsSelectors => "encrypt its strings as selectors",
    /// A search for matches has no cutoff.
    NeedsCutoff => "set a cutoff",
    /// An option of searches was given for a pair.
    OnlyInSearch => "search a list, or leave them out",
    /// A search was asked for a path, for further values, or for no value.
    OnlyForPairs => "run it on pairs",
    /// Letters cannot be equated or swapped in this alphabet or this recurrence.
    LettersDoNotPair => "pair letters of an alphabet of up to 15, where a recurrence only compares them",
    /// A mirror was asked of a result with several values.
    MirrorOfValues => "leave the mirror out, or declare one value",
    /// A mirror was asked of a recurrence that reads one string.
    MirrorOfOneString => "leave the mirror out, and run it again on the reversed string",
    /// A position was asked of a row with several forms.
    PositionInForms => "put each form in a row of its own",
    /// The result is only a position or a path.
    NoValue => "ask for its outcome, or declare a value",
    /// A shard's number is 0 or past their count.
    NoSuchShard => "count shards from 1 to their number",
    /// A streamed list gave other rows the second time.
    ListChanged => "keep the list as it is during a search",
    /// A part is missing, repeated or of another search.
    PartsDoNotMerge => "merge each shard of one search exactly once",
    /// A part of a search was given for the whole.
    OnlyAPart => "merge all the shards first",
    /// The result is not the one bit of a whole search.
    NotOneBit => "search for whether any entry matches, and merge any shards",
    /// Only compact text can be preprocessed.
    NeedsNoPreprocessing => "use it as it is, or encrypt it in the compact form",
    /// The alphabet is too large to preprocess for all of it.
    TooManyLetters => "name a subset of its letters",
    /// The result is infinite.
    Infinite => "treat these strings as having no path, or set a cutoff, above which infinity lies too",
    /// A result decrypts to a value outside its range.
    ImpossibleValue => "check that it was computed from data under this key",
    /// A value does not fit a bootstrap on the declared ring.
    RingTooSmall => "declare a larger ring",
    /// A table was given too many or too few arguments.
    NumberOfArguments => "pass one for each",
    /// A table's argument can lie outside its range.
    ArgumentOutOfRange => "declare a wider range",
    /// A table does not fit tfhe's blocks.
    NotOnBlocks => "declare `ring = 32`, with values from 0 to 15",
    /// A ciphertext of tfhe has another tag than the key.
    OtherTag => "use data and keys of one key pair",
    /// A ciphertext of tfhe has carries in it.
    CarriesLeft => "propagate them first",
    /// One of tfhe's integers cannot hold every possible score.
    TypeTooNarrow => "convert to a wider or a signed type, or set a cutoff",
    /// The simulator's data was used as if encrypted.
    Simulated => "use real keys",
    /// A server key from tfhe cannot be saved here.
    KeyFromTfhe => "store it with tfhe's `safe_serialize`",
    /// The path to write is a directory or a device.
    NotAFile => "name a file to write",
    /// Another kind of file would replace a key.
    WouldReplaceKey => "choose another name",
    /// The data cannot be serialised.
    TooLargeToStore => "divide the data",
}

impl Refusal {
    /// Programs match on the two fields of `Error::Unsupported`, so it cannot gain a third for
    /// its case. Each case has a fix of its own instead.
    pub(crate) fn with_fix(fix: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|refusal| fix.starts_with(refusal.fix()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_case_is_known_by_its_fix() {
        for &refusal in Refusal::ALL {
            assert_eq!(Refusal::with_fix(refusal.fix()), Some(refusal));
        }
    }
}
