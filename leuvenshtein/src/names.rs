//! Folds the ways of writing one name into one.
//!
//! Client and server must fold alike, even across releases. So any change here, to the folding or
//! to the codes, is a new version that stands beside this one.

use crate::wiped::Wiped;
use unicode_normalization::UnicodeNormalization;

pub const VERSION: u32 = 1;

pub fn fold(text: &str) -> Wiped {
    // Punctuation goes first and last: an acute accent used as an apostrophe would decompose to a
    // space, and some letters decompose to an apostrophe.
    let letters =
        text.chars().map(punctuation).nfkd().flat_map(char::to_lowercase).nfkd().map(punctuation);
    let mut folded = Wiped::new();
    for letter in letters.filter(|&letter| !is_silent(letter)) {
        match spelling(letter) {
            Some(plain) => folded.push_str(plain),
            None if !letter.is_whitespace() => folded.push(letter),
            None if folded.is_empty() || folded.ends_with(' ') => {}
            None => folded.push(' '),
        }
    }
    // Syllables of Korean and Japanese count as one character again.
    folded.trim_end().nfc().collect()
}

pub fn sort_words(folded: &str) -> Wiped {
    let mut words: Vec<&str> = folded.split([' ', ',']).filter(|word| !word.is_empty()).collect();
    words.sort_unstable();
    words.join(" ").into()
}

fn punctuation(mark: char) -> char {
    match mark {
        '`'
        | '´'
        | '\u{2b9}'
        | '\u{2bb}'..='\u{2bf}'
        | '\u{2018}'..='\u{201b}'
        | '′'
        | '‹'
        | '›' => '\'',
        '\u{2ba}' | '\u{201c}'..='\u{201f}' | '″' | '«' | '»' => '"',
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        '\u{2044}' | '\u{2215}' => '/',
        '·' => '.',
        _ => mark,
    }
}

/// Accents, and characters that leave no mark.
fn is_silent(mark: char) -> bool {
    let is_accent = matches!(mark, '\u{300}'..='\u{36f}' | '\u{1ab0}'..='\u{1aff}' | '\u{1dc0}'..='\u{1dff}' | '\u{20d0}'..='\u{20ff}' | '\u{fe20}'..='\u{fe2f}');
    let is_invisible = matches!(
        mark,
        '\u{ad}' | '\u{61c}' | '\u{115f}' | '\u{1160}' | '\u{180b}'..='\u{180f}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{e0000}'..='\u{e0fff}'
    );
    is_accent || is_invisible || (mark.is_control() && !mark.is_whitespace())
}

/// Lower-case letters that Unicode does not decompose.
fn spelling(letter: char) -> Option<&'static str> {
    Some(match letter {
        'ß' => "ss",
        'æ' => "ae",
        'œ' => "oe",
        'þ' => "th",
        'ŋ' => "ng",
        'ɓ' | 'ƀ' => "b",
        'đ' | 'ð' | 'ɖ' | 'ɗ' => "d",
        'ə' | 'ǝ' | 'ɛ' => "e",
        'ƒ' => "f",
        'ǥ' => "g",
        'ħ' => "h",
        'ı' | 'ɨ' => "i",
        'ȷ' => "j",
        'ĸ' | 'ƙ' => "k",
        'ł' => "l",
        'ɲ' => "n",
        'ø' | 'ɔ' => "o",
        'ŧ' => "t",
        'ʉ' => "u",
        'ƴ' => "y",
        'ƶ' => "z",
        'ς' => "σ",
        _ => return None,
    })
}

/// Seven-bit codes for folded ASCII. A common letter is told from all others by its first four or
/// five bits, so a search spends about five CMux on a letter, not seven.
pub fn codes() -> Vec<(char, u32)> {
    const COMMON: [(&str, u32); 3] = [("aen", 8), (" cilmorstu", 4), ("bdghkpy", 2)];
    let is_common = |letter: char| COMMON.iter().any(|(letters, _)| letters.contains(letter));
    let rare: String =
        (' '..='~').filter(|&letter| !letter.is_ascii_uppercase() && !is_common(letter)).collect();
    let (mut codes, mut code) = (Vec::new(), 128);
    for (letters, room) in COMMON.into_iter().chain([(rare.as_str(), 1)]) {
        for letter in letters.chars() {
            code -= room;
            codes.push((letter, code));
        }
    }
    codes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_name_fold_together() {
        for (written, folded) in [
            ("Estée", "estee"),
            ("ESTEE", "estee"),
            ("Este\u{301}e", "estee"),
            ("O’Neil", "o'neil"),
            ("O´Neil", "o'neil"),
            ("Straße", "strasse"),
            ("STRAẞE", "strasse"),
            ("Gold\u{200b}man  Sachs\u{a0}", "goldman sachs"),
            ("\u{feff} Ada \u{200b} Stone\t", "ada stone"),
            ("İSTANBUL", "istanbul"),
            ("Łódź–Ærø", "lodz-aero"),
            ("ＡＢ ﬁn №", "ab fin no"),
            ("МОСКВА", "москва"),
            ("서울", "서울"),
        ] {
            assert_eq!(&*fold(written), folded);
        }
    }

    #[test]
    fn word_order_does_not_matter_once_sorted() {
        assert_eq!(&*sort_words(&fold("Stone, Ada")), "ada stone");
        assert_eq!(&*sort_words(&fold("Ada Stone")), "ada stone");
    }

    #[test]
    fn every_ascii_character_folds_to_letters_that_have_codes() {
        let codes = codes();
        assert_eq!(codes.last(), Some(&('~', 1)));
        let folded = fold(&('\0'..='\x7f').collect::<String>());
        assert!(folded.chars().all(|letter| codes.iter().any(|code| code.0 == letter)));
    }
}
