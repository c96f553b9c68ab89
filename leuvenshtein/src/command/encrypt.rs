//! `encrypt`: one text, many queries, or a list.

use super::args::{Alphabet, Encrypt};
use super::console::Console;
use super::failure::Failure;
use crate::frontend::{Doubts, Reading, Text, encrypt_list, on_query, only_name};
use crate::lists::{Format, ListFile};
use dp_runtime::{ClientKey, FileKind, SeriesWriter};
use std::path::{Path, PathBuf};
use zeroize::Zeroizing;

pub fn run(mut args: Encrypt, console: &Console) -> Result<(), Failure> {
    let string = Zeroizing::new(args.string.take().unwrap_or_default());
    let kind = match (&args.list, &args.queries) {
        (Some(_), _) => FileKind::List,
        (_, Some(_)) => FileKind::Queries,
        _ => FileKind::Text,
    };
    console.check_output(
        &args.out,
        kind,
        args.file.iter().chain(&args.list).chain(&args.queries),
    )?;
    let key = ClientKey::load(&args.key)?;
    match (&args.list, &args.queries, &args.file) {
        (Some(path), ..) => list(path, &key, &args, console),
        (_, Some(path), _) => queries(path, &key, &args, console),
        (.., Some(path)) => file(path, &key, &args, console),
        _ => one(&string, Format::Lines, &key, &args, console),
    }
}

fn file(path: &Path, key: &ClientKey, args: &Encrypt, console: &Console) -> Result<(), Failure> {
    let (string, format) = read_one(path, &args.reading, &args.text, console)?;
    one(&string, format, key, args, console)
}

/// A file as one string, and its format.
pub fn read_one(
    path: &Path,
    reading: &Reading,
    text: &Text,
    console: &Console,
) -> Result<(Zeroizing<String>, Format), Failure> {
    let file = ListFile::read(path, &reading.options()?.whole())?;
    console.note_reading(path, file.summary());
    let mut string = Zeroizing::new(file.entries().concat());
    if text.alphabet == Some(Alphabet::Dna) {
        // A bare sequence may be wrapped over lines, as it is in FASTA.
        string.retain(|mark| !mark.is_whitespace());
    }
    Ok((string, file.summary().format))
}

fn one(
    string: &str,
    format: Format,
    key: &ClientKey,
    args: &Encrypt,
    console: &Console,
) -> Result<(), Failure> {
    let text = args.text.options_for(format);
    console.notes(on_query(string, text));
    let encrypted = text.encrypt(key, string).map_err(|error| Failure::about(&args.file, error))?;
    Ok(encrypted.save(&args.out, console.overwrite)?)
}

fn list(path: &PathBuf, key: &ClientKey, args: &Encrypt, console: &Console) -> Result<(), Failure> {
    let file = console.read_list(path, &args.reading)?;
    let text = args.text.options_for_list(file.summary().format, args.selectors)?;
    let (encrypted, notes) =
        encrypt_list(key, &file, text).map_err(|fault| Failure::about([path], fault))?;
    console.notes(notes);
    Ok(encrypted.save(&args.out, console.overwrite)?)
}

/// One query is in memory at a time.
fn queries(
    path: &PathBuf,
    key: &ClientKey,
    args: &Encrypt,
    console: &Console,
) -> Result<(), Failure> {
    let mut series = SeriesWriter::create(&args.out, console.overwrite)?;
    let (mut doubts, mut row) = (Doubts::default(), 0);
    let summary = args.reading.options()?.visit(path, |entry| {
        row += 1;
        only_name(&entry.names(), row).map_err(|fault| Failure::about([path], fault))?;
        let text = args.text.options_for(entry.format());
        doubts.see(entry.text(), text);
        let place = [PathBuf::from(format!("{}: row {row}", path.display()))];
        let query =
            text.encrypt(key, entry.text()).map_err(|error| Failure::about(&place, error))?;
        series.push(&query).map_err(Failure::from)
    })?;
    console.note_reading(path, &summary);
    console.notes(doubts.notes());
    Ok(series.finish()?)
}
