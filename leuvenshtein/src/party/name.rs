//! A name as the words that tell its party from others.

use super::letters;
use super::spelling::respell;
use super::vocabulary::{
    FILLERS, JOINED_LEGAL_FORMS, KINSHIP, LEGAL_FORMS, LONGEST_LEGAL_FORM, PARTICLES,
    SHORT_LEGAL_FORMS, SYLLABLES, TITLES, TRADES, VESSEL_PREFIXES, Words, usual_form,
};
use crate::wiped::Wiped;

pub struct Name {
    pub words: Vec<Word>,
    /// It has a legal form, a number or the word for a trade, so it is not a person's.
    pub is_organisation: bool,
}

#[derive(Clone)]
pub struct Word {
    pub text: Wiped,
    /// Its length before it was respelt.
    pub written: usize,
    /// No comma stands before it.
    pub is_before_comma: bool,
    pub is_in_brackets: bool,
    /// One letter that stands alone.
    pub is_initial: bool,
}

impl Name {
    pub fn parse(text: &str) -> Self {
        let joined_form = JOINED_LEGAL_FORMS.iter().find_map(|form| {
            text.trim().strip_suffix(form).or_else(|| text.trim().strip_prefix(form))
        });
        let joined_form = joined_form.filter(|rest| !rest.is_empty());
        let mut words = split(&letters::to_ascii(joined_form.unwrap_or(text).trim()));

        let count = words.len();
        drop_legal_forms(&mut words);
        let has_legal_form = joined_form.is_some() || words.len() < count;
        if let Some(length) = phrase_at(&words, 0, &VESSEL_PREFIXES)
            && (length == 1 || !words[0].is_initial)
            && length < words.len()
        {
            words.drain(..length);
        }
        drop_unless_all(&mut words, &FILLERS);
        drop_unless_all(&mut words, &TITLES);

        let is_trade = |word: &Word| TRADES.has(&word.text) || word.text.contains(char::is_numeric);
        let is_organisation = has_legal_form || words.iter().any(is_trade);
        let mut words = join_particles(join_initials(words));
        words.dedup_by(|next, word| next.text == word.text && word.text.len() > 3);
        Self { words, is_organisation }
    }
}

/// Apostrophes do not part words; every other sign does.
fn split(ascii: &str) -> Vec<Word> {
    let is_sign = |letter: char| !letter.is_ascii_alphanumeric() && !matches!(letter, '\'' | '`');
    let (mut words, mut is_before_comma, mut is_in_brackets) = (Vec::new(), true, false);
    for piece in ascii.split_inclusive(is_sign) {
        let text: Wiped = piece.chars().filter(char::is_ascii_alphanumeric).collect();
        let is_letter = text.len() == 1 && text.starts_with(char::is_alphabetic);
        let is_initial = is_letter && !piece.ends_with(['-', '/', '&']);
        if !text.is_empty() {
            let text = Wiped::from(usual_form(&text));
            words.push(Word {
                written: text.len(),
                text,
                is_before_comma,
                is_in_brackets,
                is_initial,
            });
        }
        match piece.chars().next_back() {
            Some(',') => is_before_comma = false,
            Some('(' | '[') => is_in_brackets = true,
            Some(')' | ']') => is_in_brackets = false,
            _ => {}
        }
    }
    words
}

/// How many words from `start` on make the longest of the phrases, if any do.
fn phrase_at(words: &[Word], start: usize, phrases: &Words) -> Option<usize> {
    let (mut phrase, mut longest) = (Wiped::new(), None);
    for (length, word) in (1..=LONGEST_LEGAL_FORM).zip(&words[start..]) {
        phrase.push_str(&word.text);
        if phrases.has(&phrase) {
            longest = Some(length);
        }
    }
    longest
}

/// A name that is nothing but legal forms keeps them.
fn drop_legal_forms(words: &mut Vec<Word>) {
    let (mut kept, mut start) = (Vec::new(), 0);
    while start < words.len() {
        let form = phrase_at(words, start, &LEGAL_FORMS);
        if form.is_none() {
            kept.push(words[start].clone());
        }
        start += form.unwrap_or(1);
    }
    if kept.iter().any(|word| !FILLERS.has(&word.text)) {
        *words = kept;
    }
    while let Some(length) = (1..=3).rev().find(|&length| ends_in_short_form(words, length)) {
        words.truncate(words.len() - length);
    }
    if words.len() > 1 && is_short_form(&words[..1], &words[1..]) {
        words.remove(0);
    }
}

fn ends_in_short_form(words: &[Word], length: usize) -> bool {
    let (rest, form) = words.split_at(words.len().saturating_sub(length));
    !rest.is_empty() && is_short_form(form, rest)
}

fn is_short_form(form: &[Word], rest: &[Word]) -> bool {
    let text: Wiped = form.iter().map(|word| &*word.text).collect();
    // Li Na and Kim Se are people.
    let is_syllable =
        form.len() == 1 && SYLLABLES.has(&text) && rest.iter().all(|word| word.text.len() < 5);
    SHORT_LEGAL_FORMS.has(&text) && !is_syllable
}

fn drop_unless_all(words: &mut Vec<Word>, unwanted: &Words) {
    if !words.iter().all(|word| unwanted.has(&word.text)) {
        words.retain(|word| !unwanted.has(&word.text));
    }
}

/// `J. P.` is the word `JP`.
fn join_initials(words: Vec<Word>) -> Vec<Word> {
    let is_letter =
        |word: &Word| word.text.len() == 1 && word.text.starts_with(char::is_alphabetic);
    let join = |run: &[Word]| Word {
        text: run.iter().map(|word| &*word.text).collect(),
        is_initial: run.len() == 1 && run[0].is_initial,
        ..run[0].clone()
    };
    words.chunk_by(|word, next| is_letter(word) && is_letter(next)).map(join).collect()
}

/// Also gives each word its one spelling.
fn join_particles(words: Vec<Word>) -> Vec<Word> {
    // In a short name, Ben, Van or Le is as likely to be a name of its own.
    let is_particle = |word: &Word| match words.len() {
        ..=2 => false,
        3 => KINSHIP.has(&word.text),
        _ => KINSHIP.has(&word.text) || PARTICLES.has(&word.text),
    };
    let is_bound = |word: &Word, next: &Word| {
        is_particle(word) && word.is_before_comma == next.is_before_comma
    };
    let join = |run: &[Word]| {
        let mut text = Wiped::new();
        run.iter().for_each(|word| text.push_str(&respell(&word.text)));
        Word { text, written: run.iter().map(|word| word.text.len()).sum(), ..run[0].clone() }
    };
    words.chunk_by(is_bound).map(join).collect()
}
