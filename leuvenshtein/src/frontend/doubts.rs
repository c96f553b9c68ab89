//! Notes on strings that will not be compared as their owner expects.

use super::compare::Compare;
use super::fault::{Fault, hint_for};
use super::remark::Remark;
use crate::lists::{ListFile, Summary, is_encoded_twice};
use crate::text::TextOptions;
use dp_runtime::Alphabet;
use std::path::Path;
use unicode_normalization::is_nfc;
use zeroize::Zeroizing;

/// How many strings had some fault, and which first, from 1.
#[derive(Clone, Copy, Default)]
struct Count {
    strings: usize,
    first: usize,
}

impl Count {
    fn add_if(&mut self, has_fault: bool, number: usize) {
        if has_fault && self.strings == 0 {
            self.first = number;
        }
        self.strings += usize::from(has_fault);
    }
}

/// Watches strings go by.
#[derive(Default)]
pub struct Doubts {
    /// Whether ambiguous bases will match what they stand for.
    iupac: bool,
    seen: usize,
    empty: Count,
    emptied: Count,
    several_lines: Count,
    margins: Count,
    damaged: Count,
    decomposed: Count,
    unseen: Count,
    ambiguous: Count,
}

impl Doubts {
    pub fn new(iupac: bool) -> Self {
        Self { iupac, ..Self::default() }
    }

    /// A query, or any text that the client encrypts.
    pub fn see(&mut self, given: &str, text: TextOptions) {
        self.see_entry(given, text);
        let prepared = Zeroizing::new(text.prepare(given));
        let is_ending = |mark| {
            matches!(mark, '\n' | '\r' | '\x0b' | '\x0c' | '\u{85}' | '\u{2028}' | '\u{2029}')
        };
        self.empty.add_if(given.is_empty(), self.seen);
        self.emptied.add_if(prepared.is_empty() && !given.is_empty(), self.seen);
        self.several_lines.add_if(given.trim().contains(is_ending), self.seen);
        self.margins.add_if(keeps_margin(given, text), self.seen);
    }

    /// An entry of a list that is searched. Its reader has seen to all else.
    pub fn see_entry(&mut self, given: &str, text: TextOptions) {
        self.seen += 1;
        let is_decomposed = !is_nfc(given) && !is_nfc(&Zeroizing::new(text.prepare(given)));
        self.decomposed.add_if(is_decomposed, self.seen);
        let has_unseen =
            given.contains(is_unseen) && Zeroizing::new(text.prepare(given)).contains(is_unseen);
        self.unseen.add_if(has_unseen, self.seen);
        self.ambiguous.add_if(!self.iupac && text.has_ambiguous_bases(given), self.seen);
    }

    fn on_one(mut self, given: &str, text: TextOptions) -> Vec<Remark> {
        self.see(given, text);
        self.notes()
    }

    pub fn notes(self) -> Vec<Remark> {
        let faults = [
            (self.empty, "is empty, so no name will be found for it; check where it came from"),
            (self.emptied, "is empty once normalised, so no name will be found for it"),
            (
                self.several_lines,
                "holds several lines, but is compared as one string; `queries` takes one from each line",
            ),
            (
                self.margins,
                "starts or ends with a space or a line ending, which counts as a character; the entries of a file lose theirs",
            ),
            (
                self.damaged,
                "has U+FFFD, or looks like UTF-8 that was encoded twice, and will not match; decode it with its own encoding",
            ),
            (
                self.decomposed,
                "has decomposed accents, which differ from composed ones; encrypt with `normalize=name` to make them equal",
            ),
            (
                self.unseen,
                "has a no-break space or a character that does not show, which counts; encrypt with `normalize=name` to set it aside",
            ),
            (
                self.ambiguous,
                "has ambiguous bases such as N, which match only themselves unless it is compared with `iupac`",
            ),
        ];
        let note = |(Count { strings, first }, fault)| match self.seen {
            1 => Remark::new("the text ", fault),
            all => Remark::new(
                format_args!("{strings} of {all} strings, such as number {first}, which "),
                fault,
            ),
        };
        faults.into_iter().filter(|(count, _)| count.strings > 0).map(note).collect()
    }
}

fn keeps_margin(given: &str, text: TextOptions) -> bool {
    let has_margin = |own: &str| own.trim() != own;
    has_margin(given) && has_margin(&Zeroizing::new(text.prepare(given)))
}

fn is_unseen(mark: char) -> bool {
    let is_odd_space = mark.is_whitespace() && !mark.is_ascii();
    let is_invisible =
        matches!(mark, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}');
    is_odd_space || is_invisible || (mark.is_control() && !mark.is_whitespace())
}

/// Text that the client encrypts.
pub fn on_query(query: &str, text: TextOptions) -> Vec<Remark> {
    Doubts::default().on_one(query, text)
}

/// The same, where it is known how it will be compared.
pub fn on_compared(string: &str, text: TextOptions, compare: &Compare) -> Vec<Remark> {
    Doubts::new(compare.iupac).on_one(string, text)
}

/// Of all doubts about two strings, only that about ambiguous bases.
pub fn on_bases(strings: [&str; 2], text: TextOptions, compare: &Compare) -> Vec<Remark> {
    let mut all = Doubts::new(compare.iupac);
    strings.into_iter().for_each(|string| all.see_entry(string, text));
    Doubts { seen: all.seen, ambiguous: all.ambiguous, ..Doubts::default() }.notes()
}

/// What a reader would have mended or noted, in a list that a program made.
pub fn on_unread(list: &ListFile, text: TextOptions) -> Vec<Remark> {
    if list.was_read {
        return Vec::new();
    }
    if list.entries().is_empty() {
        let message = "the list is empty, so nothing can match; an iterator serves only once";
        return vec![Remark::new(message, "")];
    }
    let is_damaged =
        |name: &String| name.contains(char::REPLACEMENT_CHARACTER) || is_encoded_twice(name);
    let mut doubts = Doubts::default();
    for names in list.names() {
        doubts.seen += 1;
        doubts.margins.add_if(names.iter().any(|name| keeps_margin(name, text)), doubts.seen);
        doubts.damaged.add_if(names.iter().any(is_damaged), doubts.seen);
    }
    doubts.notes()
}

/// The server's own string, which meets encrypted text in this alphabet.
pub fn on_clear_text(
    clear: &str,
    alphabet: &Alphabet,
    compare: &Compare,
) -> Result<Vec<Remark>, Fault> {
    let text = TextOptions::recorded_in(alphabet)?;
    let mut notes = on_compared(clear, text, compare);
    notes.extend(on_strangers(usize::from(!text.accepts(clear)), 1, alphabet));
    Ok(notes)
}

pub fn on_strangers(count: usize, all: usize, alphabet: &Alphabet) -> Option<Remark> {
    let message = format!(
        "{count} of {all} clear string(s) have characters outside the alphabet {alphabet}; those characters match nothing"
    );
    (count > 0).then(|| Remark::new(message, ""))
}

/// For anything but the search of a clear list.
pub fn on_one_form(text: TextOptions) -> Option<Remark> {
    let message = "here each party's name has one form, so word order and middle names count; only the search of a clear list tries others";
    text.has_forms().then(|| Remark::new(message, ""))
}

/// What a list's reader assumed.
pub fn on_reading(path: &Path, summary: &Summary) -> Vec<Remark> {
    let notes = summary.notes.iter();
    notes.map(|note| Remark::new(note, hint_for(note.remedy())).about(path.display())).collect()
}
