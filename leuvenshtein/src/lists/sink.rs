//! Where every reader's entries go: they are split, joined, counted, checked and handed on.

use super::format::Format;
use super::limits;
use super::note::{Doubt, Note, Tally};
use super::options::ListOptions;
use super::problem::{Problem, Result};
use super::western::is_encoded_twice;
use super::words::{is_rare_ending, quote, trim};
use crate::wiped::Wiped;

/// One row of a list. It lives until the next is read.
pub struct Entry<'a> {
    text: &'a str,
    /// Empty where the text is the only name.
    names: &'a [Wiped],
    format: Format,
}

impl<'a> Entry<'a> {
    /// What was read of the row, with its columns joined.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// Its names: the text, unless cells were split or aliases read. There is at least one.
    pub fn names(&self) -> Vec<&'a str> {
        if self.names.is_empty() {
            vec![self.text]
        } else {
            self.names.iter().map(|name| &**name).collect()
        }
    }

    /// The format of its file.
    pub fn format(&self) -> Format {
        self.format
    }
}

/// How a file was read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// The format.
    pub format: Format,
    /// Its layers of compression, outermost first.
    pub packing: Vec<&'static str>,
    /// The encoding, unless it is a workbook.
    pub encoding: Option<&'static str>,
    /// What stands between the cells, where something does.
    pub separator: Option<char>,
    /// The sheet, or the key in JSON, that holds the list.
    pub sheet: Option<String>,
    /// Every column or key, by name, or by number if there is no header.
    pub columns: Vec<String>,
    /// Those that were read.
    pub read: Vec<String>,
    /// The number of entries.
    pub entries: usize,
    /// What was assumed, for the user to see.
    pub notes: Vec<Note>,
}

/// The values in one cell: one, or those of an array in JSON.
pub type Values<'a> = Vec<&'a str>;

pub struct Sink<'a> {
    pub options: &'a ListOptions,
    pub summary: Summary,
    give: &'a mut dyn FnMut(&Entry) -> Result<()>,
    empty: Tally,
    encoded_twice: Tally,
    lost_letters: Tally,
    rare_endings: Tally,
    has_split: bool,
    /// Whether one of several cells that were joined had several names.
    has_combined: bool,
}

impl<'a> Sink<'a> {
    pub fn new(options: &'a ListOptions, give: &'a mut dyn FnMut(&Entry) -> Result<()>) -> Self {
        Self {
            options,
            summary: Summary::default(),
            give,
            empty: Tally::default(),
            encoded_twice: Tally::default(),
            lost_letters: Tally::default(),
            rare_endings: Tally::default(),
            has_split: false,
            has_combined: false,
        }
    }

    pub fn note(&mut self, doubts: impl IntoIterator<Item = Doubt>) {
        self.summary.notes.extend(doubts.into_iter().map(Note));
    }

    /// An entry that is one piece of text.
    pub fn entry(&mut self, line: usize, text: &str) -> Result<()> {
        match self.options.split {
            Some(_) => self.row(line, &[vec![text]], &[]),
            None => self.hand_on(line, text, &[]),
        }
    }

    /// An entry whose `cells` are joined, and whose `aliases` each stand alone.
    pub fn row(&mut self, line: usize, cells: &[Values], aliases: &[Values]) -> Result<()> {
        self.row_of_groups(line, &[cells], aliases)
    }

    /// The same, where cells are joined only with those of their own group.
    pub fn row_of_groups(
        &mut self,
        line: usize,
        groups: &[&[Values]],
        aliases: &[Values],
    ) -> Result<()> {
        let mut text = Wiped::new();
        for cells in groups.iter().copied().chain(aliases.chunks(1)) {
            append_joined(&mut text, cells);
        }
        self.check_length(&text)?;
        let is_plain = self.options.split.is_none() && aliases.is_empty() && groups.len() == 1;
        if is_plain && groups[0].iter().all(|values| values.len() <= 1) {
            return self.hand_on(line, &text, &[]);
        }
        let mut names = Vec::new();
        for cells in groups {
            names.extend(self.combinations(cells)?);
            self.check_names(&names)?;
        }
        for values in aliases {
            names.extend(self.names_in(values).into_iter().map(Wiped::from));
        }
        names.retain(|name| !name.is_empty());
        self.check_names(&names)?;
        self.hand_on(line, &text, &names)
    }

    fn check_names(&self, names: &[Wiped]) -> Result<()> {
        let bytes: usize = names.iter().map(|name| name.len()).sum();
        if names.len() > limits::NAMES || bytes > 2 * limits::LINE {
            return Err(Problem::TooManyNames { row: self.summary.entries + 1 });
        }
        Ok(())
    }

    fn names_in<'v>(&mut self, values: &[&'v str]) -> Vec<&'v str> {
        let mut names = values.to_vec();
        if let Some(mark) = &self.options.split {
            names = values.iter().flat_map(|value| value.split(mark.as_str())).collect();
            self.has_split |= names.len() > values.len();
        }
        names.into_iter().map(trim).filter(|name| !name.is_empty()).collect()
    }

    /// Each name of each cell, joined with each of the others.
    fn combinations(&mut self, cells: &[Values]) -> Result<Vec<Wiped>> {
        let mut joined = vec![Wiped::new()];
        for values in cells {
            let names = self.names_in(values);
            if names.is_empty() {
                continue;
            }
            let bytes = names.len() * joined.iter().map(|start| start.len()).sum::<usize>()
                + joined.len() * names.iter().map(|name| name.len()).sum::<usize>();
            if joined.len() * names.len() > limits::NAMES || bytes > limits::LINE {
                return Err(Problem::TooManyNames { row: self.summary.entries + 1 });
            }
            self.has_combined |= cells.len() > 1 && names.len() > 1;
            let starts = std::mem::take(&mut joined);
            for (start, name) in
                starts.iter().flat_map(|start| names.iter().map(move |name| (start, name)))
            {
                let mut whole = start.clone();
                append(&mut whole, " ", name);
                joined.push(whole);
            }
        }
        Ok(joined)
    }

    /// For a reader that builds an entry up, to call as it grows.
    pub fn check_length(&self, text: &str) -> Result<()> {
        let is_too_long = match text.len() {
            bytes if bytes <= limits::ENTRY => false,
            _ => text.chars().count() > limits::ENTRY,
        };
        if is_too_long { Err(Problem::LongEntry { row: self.summary.entries + 1 }) } else { Ok(()) }
    }

    fn hand_on(&mut self, line: usize, text: &str, names: &[Wiped]) -> Result<()> {
        self.check_length(text)?;
        if self.summary.entries == limits::ENTRIES {
            return Err(Problem::TooManyEntries);
        }
        self.summary.entries += 1;
        if text.is_empty() && !self.options.whole {
            self.empty.add(self.summary.entries);
        }
        if !text.is_ascii() && is_encoded_twice(text) {
            self.encoded_twice.add(line);
        }
        if text.contains(char::REPLACEMENT_CHARACTER) {
            self.lost_letters.add(line);
        }
        if self.summary.format.is_delimited() && text.contains(is_rare_ending) {
            self.rare_endings.add(line);
        }
        (self.give)(&Entry { text, names, format: self.summary.format })
    }

    pub fn finish(mut self) -> Result<Summary> {
        match self.summary.entries {
            0 => return Err(Problem::Empty),
            count @ 2.. if self.options.whole => return Err(Problem::SeveralSequences(count)),
            _ => {}
        }
        self.note(self.empty.if_any().map(Doubt::EmptyEntries));
        self.note(self.encoded_twice.if_any().map(Doubt::EncodedTwice));
        self.note(self.lost_letters.if_any().map(Doubt::LostLetters));
        self.note(self.rare_endings.if_any().map(Doubt::EndingsInCells));
        if let Some(mark) = self.options.split.as_ref().filter(|_| !self.has_split) {
            let reason = format!("no entry has a {}", quote(mark));
            self.note([Doubt::Unused { setting: "mark between names", reason }]);
        }
        self.note(self.has_combined.then_some(Doubt::SplitAndJoined));
        let ListOptions { columns, aliases, .. } = self.options;
        self.note((columns.is_empty() && !aliases.is_empty()).then_some(Doubt::OnlyAliases));
        Ok(self.summary)
    }
}

/// Adds cells with spaces between them. Whatever starts another name comes after a semicolon.
fn append_joined(text: &mut Wiped, cells: &[Values]) {
    let start = text.len();
    for values in cells {
        let filled = values.iter().map(|value| trim(value)).filter(|value| !value.is_empty());
        for (index, value) in filled.enumerate() {
            append(text, if index == 0 && text.len() > start { " " } else { "; " }, value);
        }
    }
}

fn append(text: &mut Wiped, glue: &str, more: &str) {
    if !text.is_empty() {
        text.push_str(glue);
    }
    text.push_str(more);
}
