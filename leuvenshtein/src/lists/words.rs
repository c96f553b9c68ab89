//! How a file's text is trimmed, compared and quoted.

use unicode_normalization::UnicodeNormalization;

/// Files that were joined can carry a byte-order mark or DOS's end-of-file mark on any line.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|mark: char| mark.is_whitespace() || matches!(mark, '\u{feff}' | '\x1a'))
}

/// The line endings of Unicode besides `\n` and `\r`.
pub fn is_rare_ending(mark: char) -> bool {
    matches!(mark, '\x0b' | '\x0c' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

pub fn filled_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(trim).filter(|line| !line.is_empty())
}

/// Whether two names of columns are the same, but for case and spacing.
pub fn is_same_name(one: &str, other: &str) -> bool {
    fn folded(name: &str) -> impl Iterator<Item = char> {
        let words = name.split_whitespace().flat_map(|word| word.chars().chain([' ']));
        words.nfkc().flat_map(char::to_lowercase)
    }
    let differs_at_once = match (one.bytes().next(), other.bytes().next()) {
        (Some(first @ b'!'..=b'~'), Some(rival @ b'!'..=b'~')) => {
            one.is_ascii() && other.is_ascii() && !first.eq_ignore_ascii_case(&rival)
        }
        _ => false,
    };
    !differs_at_once && folded(one).eq(folded(other))
}

/// Text from a file, safe to put in a message.
pub fn quote(text: &str) -> String {
    format!("{:?}", text.chars().take(60).collect::<String>())
}

pub fn quote_all<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    texts.into_iter().take(20).map(quote).collect::<Vec<_>>().join(", ")
}
