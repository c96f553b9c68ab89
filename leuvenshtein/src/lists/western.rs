//! Whether text that is not UTF-8 may be read as Windows-1252, in which any bytes are valid.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::WINDOWS_1252;
use yore::code_pages::CP1252;
use zeroize::Zeroizing;

/// Text in another code page comes out with signs inside words, capitals after small letters, or
/// long runs with no ASCII.
pub fn is_plausible(line: &str) -> bool {
    let (mut before, mut foreign_run) = (' ', 0);
    for (letter, after) in line.chars().zip(line.chars().skip(1).chain([' '])) {
        let is_foreign = !letter.is_ascii() && !letter.is_whitespace();
        foreign_run = if is_foreign { foreign_run + 1 } else { 0 };
        if foreign_run == 4 || is_out_of_place(before, letter, after) {
            return false;
        }
        before = letter;
    }
    true
}

fn is_out_of_place(before: char, letter: char, after: char) -> bool {
    match letter {
        _ if letter.is_ascii() => false,
        _ if letter.is_control() => true,
        'ˆ' | 'ƒ' | '˜' | '‚' | '†' | '‡' | '‰' | '¤' | '¦' | '¨' | '¬' | '¯' | '¸' | '¢' => {
            before.is_alphabetic() || after.is_alphabetic()
        }
        '’' | '‘' | '´' | '–' | '—' | '·' | '\u{a0}' | '\u{ad}' => false,
        _ if letter.is_alphabetic() => letter.is_uppercase() && before.is_lowercase(),
        _ => before.is_alphabetic() && after.is_alphabetic(),
    }
}

/// The code page that a browser would take these bytes for, unless that is Windows-1252. A few
/// names are too little to be sure by, so it is only ever advice.
pub fn better_guess(bytes: &[u8]) -> Option<&'static str> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    (guess != WINDOWS_1252).then(|| guess.name())
}

/// Whether it is UTF-8 that was once read as Windows-1252 or Latin-1, and saved so.
pub fn is_encoded_twice(text: &str) -> bool {
    if !text.contains(|letter| ('Â'..='ô').contains(&letter)) {
        return false;
    }
    let mut bytes = Zeroizing::new(Vec::with_capacity(text.len()));
    for letter in text.chars() {
        let Some(byte) = u8::try_from(letter).ok().or_else(|| CP1252.encode_char(letter)) else {
            return false;
        };
        bytes.push(byte);
    }
    str::from_utf8(&bytes).is_ok()
}
