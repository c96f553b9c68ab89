//! Any script, as lower-case ASCII.

use crate::wiped::Wiped;
use any_ascii::any_ascii_char;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_script::{Script, UnicodeScript};
use unicode_security::skeleton;

pub fn to_ascii(text: &str) -> Wiped {
    if text.is_ascii() {
        return text.chars().map(|letter| letter.to_ascii_lowercase()).collect();
    }
    let bare: Wiped = text.chars().filter_map(plain_sign).nfkd().filter(is_kept).nfc().collect();
    let bare = with_family_name_apart(bare);
    let (census, mut ascii) = (Census::of(&bare), Wiped::new());
    for word in bare.split_inclusive(|letter: char| !letter.is_alphanumeric()) {
        let script = meant_script(word, &census);
        for letter in word.chars() {
            let seen = as_seen_in(script, letter);
            seen.to_lowercase().for_each(|lower| transliterate(lower, &mut ascii));
        }
    }
    ascii
}

/// A Chinese or Korean name is written as one word, whose first syllable is the family's.
fn with_family_name_apart(name: Wiped) -> Wiped {
    let is_syllable = |letter: char| matches!(letter.script(), Script::Han | Script::Hangul);
    if !(2..=3).contains(&name.chars().count()) || !name.chars().all(is_syllable) {
        return name;
    }
    name.chars().take(1).chain([' ']).chain(name.chars().skip(1)).collect()
}

/// Signs that would decompose to a space or to letters, though they are neither.
fn plain_sign(sign: char) -> Option<char> {
    match sign {
        '´' => Some('\''),
        '™' | '®' | '©' | '℠' => None,
        _ => Some(sign),
    }
}

/// Accents and vowel points are written or not at will. The marks of Indic scripts and of kana
/// always are, and tell letters apart.
fn is_kept(mark: &char) -> bool {
    let is_voicing = matches!(mark, '\u{3099}' | '\u{309a}');
    let is_optional = matches!(
        mark.script(),
        Script::Inherited | Script::Arabic | Script::Hebrew | Script::Syriac | Script::Cyrillic
    );
    let is_invisible = !mark.is_alphanumeric() && any_ascii_char(*mark).is_empty();
    if is_combining_mark(*mark) { is_voicing || !is_optional } else { !is_invisible }
}

/// The letters of a stretch of text, by script.
#[derive(Default)]
struct Census {
    latin: usize,
    cyrillic: usize,
    /// Those of other scripts that do not look like a Latin letter.
    unlike_latin: usize,
}

impl Census {
    fn of(text: &str) -> Self {
        let mut census = Self::default();
        for letter in text.chars().filter(|letter| letter.is_alphabetic()) {
            let script = letter.script();
            census.latin += usize::from(script == Script::Latin);
            census.cyrillic += usize::from(script == Script::Cyrillic);
            census.unlike_latin +=
                usize::from(script != Script::Latin && latin_twin(letter).is_none());
        }
        census
    }
}

/// The script that a word is meant to be in, where it or its name mixes Latin with another.
fn meant_script(word: &str, name: &Census) -> Option<Script> {
    if name.latin == 0 {
        return None;
    }
    if name.unlike_latin == 0 {
        return Some(Script::Latin);
    }
    let own = Census::of(word);
    let looks_russian =
        |letter: char| !letter.is_ascii_alphabetic() || russian_twin(letter).is_some();
    match (own.latin, own.cyrillic) {
        (0, _) => None,
        (_, 0) => Some(Script::Latin),
        _ if word.chars().all(looks_russian) => Some(Script::Cyrillic),
        (latin, cyrillic) if own.unlike_latin > 0 && cyrillic >= latin => Some(Script::Cyrillic),
        _ => Some(Script::Latin),
    }
}

/// The letter that a reader sees, in a word of this script.
fn as_seen_in(script: Option<Script>, letter: char) -> char {
    let twin = match script {
        Some(Script::Latin) => latin_twin(letter),
        Some(Script::Cyrillic) => russian_twin(letter),
        _ => None,
    };
    twin.unwrap_or(letter)
}

fn russian_twin(latin: char) -> Option<char> {
    ('А'..='я').find(|&russian| latin_twin(russian) == Some(latin))
}

/// By Unicode's table of confusables, for the scripts whose letters stand apart as Latin ones do.
fn latin_twin(letter: char) -> Option<char> {
    let scripts = [Script::Cyrillic, Script::Greek, Script::Armenian, Script::Cherokee];
    if !scripts.contains(&letter.script()) {
        return None;
    }
    let mut room = [0; 4];
    let mut shape = skeleton(letter.encode_utf8(&mut room));
    match (shape.next()?, shape.next()) {
        // The table files every upright stroke under `l`.
        ('l', None) if letter.is_uppercase() => Some('I'),
        (twin, None) if twin.is_ascii_alphabetic() => Some(twin),
        _ => None,
    }
}

fn transliterate(letter: char, ascii: &mut Wiped) {
    let spelt = match letter {
        // Arabic's long vowels, in their Arabic, Persian and Urdu shapes.
        'ا' | 'ٱ' => "a",
        'و' => "u",
        'ي' | 'ى' | 'ی' | 'ے' => "i",
        'ة' | 'ه' | 'ە' | 'ہ' | 'ھ' => "h",
        '·' | '・' => " ",
        _ => any_ascii_char(letter),
    };
    // Symbols come as their names, such as `:star:`.
    let spelt = if spelt.starts_with(':') { " " } else { spelt };
    ascii.extend(spelt.chars().map(|letter| letter.to_ascii_lowercase()));
}
