//! The library's readers, on files in the shapes that people have. They are tested here, where the
//! crates that can write those files are at hand.

mod encodings;
mod formats;
mod tables;

use leuvenshtein::{ListError, ListFile, ListOptions, Remedy};

fn read(name: &str, bytes: impl AsRef<[u8]>, options: &ListOptions) -> Result<ListFile, ListError> {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join(name), bytes).unwrap();
    ListFile::read(directory.path().join(name), options)
}

fn plain() -> ListOptions {
    ListOptions::new()
}

fn by_name() -> ListOptions {
    ListOptions::new().column("name")
}

/// It must be read without a note.
#[track_caller]
fn gives(outcome: Result<ListFile, ListError>, entries: &[&str]) {
    let file = outcome.unwrap();
    assert_eq!(
        (file.entries(), file.notes()),
        (&entries.iter().map(|entry| entry.to_string()).collect::<Vec<_>>()[..], &[][..])
    );
}

#[track_caller]
fn gives_with_note(outcome: Result<ListFile, ListError>, entries: &[&str], words: &str) {
    let file = outcome.unwrap();
    assert_eq!(file.entries(), entries);
    assert!(file.notes().iter().any(|note| note.contains(words)), "{:?}", file.notes());
    assert!(!file.notes().concat().contains("--"), "the library names no flag");
}

#[track_caller]
fn is_refused(outcome: Result<ListFile, ListError>, words: &str) -> Option<Remedy> {
    let error = outcome.unwrap_err();
    assert!(error.to_string().contains(words), "{error}");
    assert!(!error.to_string().contains("--"), "the library names no flag");
    error.remedy()
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn utf32(text: &str, order: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(order).collect()
}

/// The text in each encoding of Unicode, with a byte-order mark and without.
fn in_unicode(text: &str) -> Vec<Vec<u8>> {
    let encode = |text: String| {
        [
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            utf32(&text, u32::to_le_bytes),
            utf32(&text, u32::to_be_bytes),
            text.into_bytes(),
        ]
    };
    [text.to_owned(), format!("\u{feff}{text}")].into_iter().flat_map(encode).collect()
}

pub use formats::workbook;
