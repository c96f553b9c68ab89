//! `encrypt`: one text, many queries, or a list.

use crate::args::{Alphabet, Encrypt};
use crate::console::Console;
use crate::doubts::{Doubts, note_one_form};
use crate::failure::Failure;
use leuvenshtein::dp_runtime::{FileKind, SeriesWriter};
use leuvenshtein::{ClientKey, Format, ListFile};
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
    let file = ListFile::read(path, &args.reading.options()?.whole())?;
    console.note_reading(path, file.summary());
    let mut string = Zeroizing::new(file.entries().concat());
    if args.text.alphabet == Some(Alphabet::Dna) {
        // A bare sequence may be wrapped over lines, as it is in FASTA.
        string.retain(|mark| !mark.is_whitespace());
    }
    one(&string, file.summary().format, key, args, console)
}

fn one(
    string: &str,
    format: Format,
    key: &ClientKey,
    args: &Encrypt,
    console: &Console,
) -> Result<(), Failure> {
    let (text, mut doubts) = (args.text.options_for(format), Doubts::default());
    doubts.see(string, text);
    doubts.note(console);
    let encrypted = text.encrypt(key, string).map_err(|error| Failure::about(&args.file, error))?;
    Ok(encrypted.save(&args.out, console.overwrite)?)
}

fn list(path: &PathBuf, key: &ClientKey, args: &Encrypt, console: &Console) -> Result<(), Failure> {
    let file = console.read_list(path, &args.reading)?;
    if let Some(index) = file.names().position(|names| names.len() > 1) {
        return Err(several_names(path, index + 1));
    }
    let (text, mut doubts) = (args.text.options_for(file.summary().format), Doubts::default());
    let text = if args.selectors { text.selectors() } else { text };
    file.entries().iter().for_each(|entry| doubts.see_entry(entry, text));
    doubts.note(console);
    note_one_form(text, console);
    let encrypted =
        text.encrypt_list(key, file.entries()).map_err(|error| Failure::about([path], error))?;
    Ok(encrypted.save(&args.out, console.overwrite)?)
}

/// One query is in memory at a time.
fn queries(path: &Path, key: &ClientKey, args: &Encrypt, console: &Console) -> Result<(), Failure> {
    let mut series = SeriesWriter::create(&args.out, console.overwrite)?;
    let (mut doubts, mut row) = (Doubts::default(), 0);
    let summary = args.reading.options()?.visit(path, |entry| {
        row += 1;
        if entry.names().len() > 1 {
            return Err(several_names(path, row));
        }
        let text = args.text.options_for(entry.format());
        doubts.see(entry.text(), text);
        let place = [PathBuf::from(format!("{}: row {row}", path.display()))];
        let query =
            text.encrypt(key, entry.text()).map_err(|error| Failure::about(&place, error))?;
        Ok(series.push(&query)?)
    })?;
    console.note_reading(path, &summary);
    doubts.note(console);
    Ok(series.finish()?)
}

fn several_names(path: &Path, row: usize) -> Failure {
    Failure::Other(format!(
        "{}: row {row} has several names, but an encrypted row has one; give each a row of its own",
        path.display()
    ))
}
