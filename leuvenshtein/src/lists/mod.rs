//! Reads the files that people really have. A missed entry is a missed match, so nothing is
//! skipped or guessed in silence: a doubt is an error, and an assumption is a note.

mod decode;
mod sequences;
mod table;

use crate::error::{Error, Problem, Result};
use std::path::Path;
use zeroize::{Zeroize, Zeroizing};

/// The longest entry, in characters.
const MAX_ENTRY: usize = 1 << 20;
const MAX_ENTRIES: usize = 1 << 27;

/// How to read a file. The path `-` is standard input.
#[derive(Clone, Debug, Default)]
pub struct ListOptions {
    column: Option<String>,
    encoding: Option<String>,
}

/// What a file holds. The entries are wiped when it is dropped.
#[derive(Debug)]
pub struct ListFile {
    entries: Vec<String>,
    notes: Vec<String>,
    sequences: bool,
}

impl ListFile {
    /// The entries, in order, without header or blank lines.
    pub fn entries(&self) -> &[String] {
        &self.entries
    }

    /// What was assumed in reading, for the user to see.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether it was FASTA or FASTQ.
    pub fn holds_sequences(&self) -> bool {
        self.sequences
    }
}

impl Drop for ListFile {
    fn drop(&mut self) {
        self.entries.zeroize();
    }
}

impl ListOptions {
    /// Detects the format and the encoding.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this column of a CSV or TSV file. Case does not matter.
    pub fn column(self, name: impl Into<String>) -> Self {
        Self { column: Some(name.into()), ..self }
    }

    /// Reads the file in this encoding, such as `windows-1250` or `shift_jis`.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Reads a list: plain lines, CSV, TSV, FASTA or FASTQ, gzipped or not. Entries lose their
    /// outer spaces.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<ListFile> {
        let path = path.as_ref();
        let extension = extension(path);
        self.read_with(path, |text, file| {
            let text = without_fence(text, &mut file.notes);
            let is_table =
                self.column.is_some() || ["csv", "tsv", "tab"].contains(&extension.as_str());
            if is_table {
                file.entries = table::read(text, self.column.as_deref(), &mut file.notes)?;
            } else if !read_sequences(text, &extension, file)? {
                let lines = text.lines().map(trim).filter(|line| !line.is_empty());
                file.entries = lines.take(MAX_ENTRIES + 1).map(str::to_owned).collect();
                table::note_unread_columns(&file.entries, &mut file.notes);
            }
            if file.entries.is_empty() {
                return Err(Problem::new("it has no entries", "check that it is the right file"));
            }
            Ok(())
        })
    }

    /// Reads a file as one entry: a lone FASTA or FASTQ record, or else all its text but the last
    /// line ending.
    pub fn read_one(&self, path: impl AsRef<Path>) -> Result<ListFile> {
        let path = path.as_ref();
        self.read_with(path, |text, file| {
            if !read_sequences(text, &extension(path), file)? {
                file.entries.push(text.strip_suffix('\n').unwrap_or(text).to_owned());
            }
            match file.entries.len() {
                1 => Ok(()),
                count => Err(Problem::new(
                    format!("it has {count} sequences, not one"),
                    "read it as a list, with --list",
                )),
            }
        })
    }

    fn read_with(
        &self,
        path: &Path,
        parse: impl FnOnce(&str, &mut ListFile) -> Result<(), Problem>,
    ) -> Result<ListFile> {
        let mut file = ListFile { entries: Vec::new(), notes: Vec::new(), sequences: false };
        let text: Result<Zeroizing<String>, _> =
            decode::read(path, self.encoding.as_deref(), &mut file.notes);
        let outcome = text
            .and_then(|text| parse(&text, &mut file))
            .and_then(|()| check_limits(&file.entries));
        outcome
            .map(|()| file)
            .map_err(|Problem(problem)| Error::List { path: path.to_owned(), problem })
    }
}

fn check_limits(entries: &[String]) -> Result<(), Problem> {
    if entries.len() > MAX_ENTRIES {
        return Err(Problem::new(format!("it has more than {MAX_ENTRIES} entries"), "divide it"));
    }
    match entries
        .iter()
        .position(|entry| entry.len() > MAX_ENTRY && entry.chars().count() > MAX_ENTRY)
    {
        Some(index) => Err(Problem::new(
            format!("entry {} has more than {MAX_ENTRY} characters", index + 1),
            "cut it into pieces",
        )),
        None => Ok(()),
    }
}

/// Whether the file is FASTA or FASTQ, which it then reads. A `.txt` file never is.
fn read_sequences(text: &str, extension: &str, file: &mut ListFile) -> Result<bool, Problem> {
    let is_named_so = ["fa", "fasta", "fna", "ffn", "fas", "faa", "fsa", "mfa", "fq", "fastq"]
        .contains(&extension);
    file.sequences = is_named_so || (extension != "txt" && sequences::looks_like(text));
    if file.sequences {
        file.entries = sequences::read(text)?;
    } else if text.trim_start().starts_with('>') {
        file.notes.push(
            "it starts like FASTA, but was read as plain text; name it .fa if it is FASTA"
                .to_owned(),
        );
    }
    Ok(file.sequences)
}

/// Text copied from Markdown may stand in a code fence. Its lines keep their numbers.
fn without_fence<'t>(text: &'t str, notes: &mut Vec<String>) -> &'t str {
    let inside = text.trim_end().strip_prefix("```").and_then(|rest| rest.strip_suffix("\n```"));
    let start = inside.and_then(|inside| inside.find('\n'));
    let Some((inside, start)) = inside.zip(start) else { return text };
    notes.push("its first and last lines are a Markdown code fence, not entries".to_owned());
    &inside[start..]
}

/// In lower case, and without `.gz`.
fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.strip_suffix(".gz")
        .unwrap_or(&name)
        .rsplit_once('.')
        .map_or("", |parts| parts.1)
        .to_owned()
}

/// Joined files can carry a byte-order mark at the start of any line.
fn trim(text: &str) -> &str {
    text.trim_matches(|mark: char| mark.is_whitespace() || mark == '\u{feff}')
}

/// Text from a file, safe to put in a message.
fn quote(text: &str) -> String {
    format!("{:?}", text.chars().take(60).collect::<String>())
}
