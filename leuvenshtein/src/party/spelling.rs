//! One spelling for the letters that languages use differently for the same sound.

use crate::wiped::Wiped;

/// The first that fits is used.
const SOUNDS: [(&str, &str); 14] = [
    ("sch", "sh"),
    ("tch", "ch"),
    ("ch", "ch"),
    ("ck", "k"),
    ("ph", "f"),
    ("kh", "h"),
    ("ou", "u"),
    ("oo", "u"),
    ("ks", "x"),
    ("q", "k"),
    ("w", "v"),
    ("y", "i"),
    ("j", "i"),
    ("c", "k"),
];

/// A word of lower-case ASCII letters and digits.
pub fn respell(word: &str) -> Wiped {
    let is_roman_number = word.chars().all(|letter| matches!(letter, 'i' | 'v' | 'x'));
    if is_roman_number {
        return word.into();
    }
    let word = without_disguised_letters(word);
    let (mut spelt, mut rest) = (Wiped::new(), &*word);
    while !rest.is_empty() {
        let sound = SOUNDS.iter().find(|(written, _)| rest.starts_with(written));
        let (written, kept) = sound.copied().unwrap_or((&rest[..1], &rest[..1]));
        for letter in kept.chars() {
            if letter.is_ascii_digit() || !spelt.ends_with(letter) {
                spelt.push(letter);
            }
        }
        rest = &rest[written.len()..];
    }
    spelt
}

/// A lone 0 or 1 in a word of letters stands for the letter that it looks like.
fn without_disguised_letters(word: &str) -> Wiped {
    let digits = word.bytes().filter(u8::is_ascii_digit).count();
    let is_letters = 2 * digits < word.len() && word.ends_with(char::is_alphabetic);
    let unmask = |letter| match letter {
        '0' if is_letters => 'o',
        '1' if is_letters => 'i',
        _ => letter,
    };
    word.chars().map(unmask).collect()
}
