//! `decrypt`: prints a distance, or the matches of one search or of many.

use crate::args::Decrypt;
use crate::console::Console;
use crate::failure::Failure;
use crate::listing::{Listing, Shown, Style};
use crate::report;
use leuvenshtein::dp_runtime::{self, FileKind, SeriesReader};
use leuvenshtein::{ClientKey, EncryptedMatches, EncryptedScore, ListFile, Reveal};

pub fn run(args: &Decrypt, console: &Console) -> Result<(), Failure> {
    let key = ClientKey::load(&args.key)?;
    let kind = FileKind::of(&args.file);
    if args.asked.queries.is_some() && kind != Some(FileKind::Answers) {
        console.note("--queries is not used: the result is not of a file of queries");
    }
    match kind {
        Some(FileKind::Matches) => list_matches(
            std::iter::once(EncryptedMatches::load(&args.file)),
            None,
            &key,
            args,
            console,
        ),
        Some(FileKind::Answers) => {
            // Answers are printed as they are read, so damage must show before the first.
            dp_runtime::inspect(&args.file)?;
            let answers = SeriesReader::open(&args.file)?;
            let count = answers.len();
            list_matches(answers, Some(count), &key, args, console)
        }
        _ => distance(&key, args, console),
    }
}

fn distance(key: &ClientKey, args: &Decrypt, console: &Console) -> Result<(), Failure> {
    let distance = key.decrypt(&EncryptedScore::load(&args.file)?);
    let distance = distance.map_err(|error| Failure::about([&args.file], error))?;
    if args.list.is_some() {
        console.note("--list is not used: the result is a distance, and has no rows");
    }
    let header = if args.csv { "distance\n" } else { "" };
    console.print(format_args!("{header}{}", report::distance(distance, args.json)))
}

/// `count` is that of the queries, where the file is of many.
fn list_matches(
    mut results: impl Iterator<Item = dp_runtime::Result<EncryptedMatches>>,
    count: Option<usize>,
    key: &ClientKey,
    args: &Decrypt,
    console: &Console,
) -> Result<(), Failure> {
    let decrypt = |result: &_| {
        key.decrypt_matches(result).map_err(|error| Failure::about([&args.file], error))
    };
    let Some(first) = results.next().transpose()? else {
        return Err(Failure::Other(format!(
            "{}: it answers no query; check that it is the right file",
            args.file.display()
        )));
    };
    let found = decrypt(&first)?;
    let list = searched_list(&first, key, args, console)?;
    let queries = count.map(|count| asked_queries(count, args, console)).transpose()?.flatten();
    let mut listing = Listing::new(Shown {
        style: if args.json {
            Style::Json
        } else if args.csv {
            Style::Csv
        } else {
            Style::Plain
        },
        reveal: first.reveal(),
        has_many_queries: count.is_some(),
        entries: list.as_ref().map(ListFile::entries),
        queries: queries.as_ref().map(ListFile::entries),
    });
    listing.add(&found).map_err(Failure::of_output)?;
    for result in results {
        listing.add(&decrypt(&result?)?).map_err(Failure::of_output)?;
    }
    listing.finish().map_err(Failure::of_output)
}

/// The wrong list would put an innocent name beside a match.
fn searched_list(
    result: &EncryptedMatches,
    key: &ClientKey,
    args: &Decrypt,
    console: &Console,
) -> Result<Option<ListFile>, Failure> {
    let Some(path) = &args.list else { return Ok(None) };
    if result.reveal() == Reveal::Any {
        console.note("--list is not used: the result says only whether any row matches");
        return Ok(None);
    }
    let list = console.read_list(path, &args.reading)?;
    if list.was_searched_for(result, key).map_err(|error| Failure::about([&args.file], error))? {
        return Ok(Some(list));
    }
    Err(Failure::Other(format!(
        "{}: its {} entries are not the {} that were searched; give the same list, --column and other list options, or leave out --list",
        path.display(),
        list.entries().len(),
        result.entries()
    )))
}

/// A result holds nothing of its queries, so only their number can be checked.
fn asked_queries(
    count: usize,
    args: &Decrypt,
    console: &Console,
) -> Result<Option<ListFile>, Failure> {
    let Some(path) = &args.asked.queries else { return Ok(None) };
    let queries = ListFile::read(path, &args.asked.reading().options()?).map_err(|error| {
        Failure::Other(format!(
            "{error} (--query-column, --query-no-header, --query-sheet, --query-encoding)"
        ))
    })?;
    if queries.entries().len() != count {
        return Err(Failure::Other(format!(
            "{}: it has {} queries, but {count} were answered; give the file that was encrypted, or leave out --queries",
            path.display(),
            queries.entries().len()
        )));
    }
    console.note(format_args!(
        "{}: its rows are shown by their number; if it was sorted or changed after it was encrypted, they are the wrong ones",
        path.display()
    ));
    Ok(Some(queries))
}
