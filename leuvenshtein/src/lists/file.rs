//! A whole list, in memory.

use super::options::ListOptions;
use super::problem::{ListError, Problem};
use super::read::read;
use super::sink::{Entry, Summary};
use crate::error::Result;
use std::collections::{BTreeMap, TryReserveError};
use std::path::Path;
use zeroize::Zeroize;

/// What a file holds. The entries are wiped when it is dropped.
#[derive(Debug, Default)]
pub struct ListFile {
    entries: Vec<String>,
    /// By index, for the entries whose text is not their only name.
    names: BTreeMap<usize, Vec<String>>,
    notes: Vec<String>,
    summary: Summary,
    /// Whether a reader has trimmed and checked its rows.
    pub(crate) was_read: bool,
}

impl ListOptions {
    /// Reads a list into memory, as [`Self::visit`] finds it.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<ListFile> {
        Ok(ListFile::read(path, self)?)
    }

    /// Reads a file as one entry; see [`Self::whole`].
    pub fn read_one(&self, path: impl AsRef<Path>) -> Result<ListFile> {
        self.clone().whole().read(path)
    }
}

impl ListFile {
    /// [`ListOptions::read`], with an error that tells its [`Remedy`](crate::Remedy).
    pub fn read(path: impl AsRef<Path>, options: &ListOptions) -> Result<Self, ListError> {
        let mut file = Self::default();
        let mut keep = |entry: &Entry| file.keep(entry).map_err(|_| Problem::OutOfMemory);
        file.summary = read(path.as_ref(), options, &mut keep)?;
        file.was_read = true;
        file.notes = file.summary.notes.iter().map(ToString::to_string).collect();
        Ok(file)
    }

    /// A list that was never in a file, from the names of each row. A row with none is missing: it
    /// keeps its place, and matches nothing.
    pub fn of_rows(rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        let mut file = Self::default();
        for names in rows {
            file.entries.push(match <[String; 1]>::try_from(names) {
                Ok([only]) => only,
                Err(names) => file.names.entry(file.entries.len()).or_insert(names).join("; "),
            });
        }
        file.summary.entries = file.entries.len();
        file
    }

    /// A small file may unpack to more than there is room for.
    fn keep(&mut self, entry: &Entry) -> Result<(), TryReserveError> {
        let names = entry.names();
        if names != [entry.text()] {
            let copies = names.into_iter().map(copy).collect::<Result<_, _>>()?;
            self.names.insert(self.entries.len(), copies);
        }
        self.entries.try_reserve(1)?;
        self.entries.push(copy(entry.text())?);
        Ok(())
    }

    /// The entries, in order, without header or blank lines.
    pub fn entries(&self) -> &[String] {
        &self.entries
    }

    /// Each entry's names; see [`Entry::names`].
    pub fn names(&self) -> impl Iterator<Item = &[String]> {
        let entries = self.entries.iter().enumerate();
        entries.map(|(index, text)| {
            self.names.get(&index).map_or(std::slice::from_ref(text), Vec::as_slice)
        })
    }

    /// What was assumed in reading, for the user to see.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// How it was read.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Whether it was FASTA or FASTQ.
    pub fn holds_sequences(&self) -> bool {
        self.summary.format.holds_sequences()
    }
}

fn copy(text: &str) -> Result<String, TryReserveError> {
    let mut copy = String::new();
    copy.try_reserve_exact(text.len())?;
    copy.push_str(text);
    Ok(copy)
}

impl Drop for ListFile {
    fn drop(&mut self) {
        self.entries.zeroize();
        self.names.values_mut().for_each(Zeroize::zeroize);
    }
}
