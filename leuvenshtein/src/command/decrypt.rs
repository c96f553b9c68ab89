//! `decrypt`: prints a distance, or the matches of one search or of many.

use super::args::{Decrypt, Showing};
use super::console::Console;
use super::failure::Failure;
use super::listing::{Listing, Shown, Style};
use super::pair;
use crate::frontend::{Fault, check_searched, flag, on_reading};
use crate::lists::ListFile;
use crate::outcome::Outcome;
use crate::text::{Alphabet, TextOptions};
use dp_runtime::{ClientKey, EncryptedMatches, EncryptedScore, FileKind, Reveal, SeriesReader};
use std::path::{Path, PathBuf};

pub fn run(args: &Decrypt, console: &Console) -> Result<(), Failure> {
    let key = ClientKey::load(&args.key)?;
    let kind = FileKind::of(&args.file);
    if args.showing.asked.queries.is_some() && kind != Some(FileKind::Answers) {
        console.note("--queries is not used: the result is not of a file of queries");
    }
    if matches!(kind, Some(FileKind::Matches | FileKind::Answers)) {
        note_undrawn(args, "the result is of a search", console);
    }
    let printer = Printer { key: &key, source: &args.file, showing: &args.showing, console };
    match kind {
        Some(FileKind::Matches) => {
            printer.print([EncryptedMatches::load(&args.file)], Queries::One)
        }
        Some(FileKind::Answers) => {
            // Answers are printed as they are read, so damage must show before the first.
            dp_runtime::inspect(&args.file)?;
            let answers = SeriesReader::open(&args.file)?;
            let queries = asked_queries(answers.len(), args, console)?;
            printer.print(answers, Queries::Many(queries.as_ref()))
        }
        _ => distance(&key, args, console),
    }
}

fn style(showing: &Showing) -> Style {
    match (showing.json, showing.csv) {
        (true, _) => Style::Json,
        (_, true) => Style::Csv,
        _ => Style::Plain,
    }
}

fn distance(key: &ClientKey, args: &Decrypt, console: &Console) -> Result<(), Failure> {
    let (result, style) = (EncryptedScore::load(&args.file)?, style(&args.showing));
    let outcome = Outcome::decrypt(key, &result);
    let outcome = outcome.map_err(|error| Failure::about([&args.file], error))?;
    if args.showing.list.is_some() {
        console.note("--list is not used: the result is a distance, and has no rows");
    }
    match (style, &outcome.cigar) {
        (_, None) => note_undrawn(args, "the result holds no alignment", console),
        (Style::Json | Style::Csv, _) => note_undrawn(args, "only plain output draws", console),
        _ => {}
    }
    // A result with a strand is of DNA, whose letters must be capitals to be complemented.
    let text = TextOptions::new();
    let text = if result.has_mirror() { text.alphabet(Alphabet::Dna) } else { text };
    let strings = [&args.a, &args.b].map(|own| own.as_deref().map(|own| text.prepare(own)));
    console.print(pair::show(&result, &outcome, style, strings)?)
}

fn note_undrawn(args: &Decrypt, reason: &str, console: &Console) {
    for (option, _) in [("a", &args.a), ("b", &args.b)].iter().filter(|own| own.1.is_some()) {
        console.note(format_args!("--{option} is not used: {reason}"));
    }
}

/// What some results answer.
#[derive(Clone, Copy)]
pub enum Queries<'a> {
    One,
    /// With their texts, if those are to be shown.
    Many(Option<&'a ListFile>),
}

/// Decrypts the results of searches, and prints their matches.
pub struct Printer<'a> {
    pub key: &'a ClientKey,
    /// Where the results came from, for errors to name.
    pub source: &'a PathBuf,
    pub showing: &'a Showing,
    pub console: &'a Console,
}

impl Printer<'_> {
    pub fn print(
        &self,
        results: impl IntoIterator<Item = dp_runtime::Result<EncryptedMatches>>,
        queries: Queries,
    ) -> Result<(), Failure> {
        let decrypt = |result: &_| {
            self.key.decrypt_matches(result).map_err(|error| Failure::about([self.source], error))
        };
        let mut results = results.into_iter();
        let Some(first) = results.next().transpose()? else {
            return Err(Failure::Other(format!(
                "{}: it answers no query; check that it is the right file",
                self.source.display()
            )));
        };
        let found = decrypt(&first)?;
        let list = self.searched_list(&first)?;
        let mut listing = Listing::new(Shown {
            style: style(self.showing),
            reveal: first.reveal(),
            has_ends: first.has_ends(),
            has_strands: first.has_mirrors(),
            has_many_queries: matches!(queries, Queries::Many(_)),
            entries: list.as_ref().map(ListFile::entries),
            queries: if let Queries::Many(Some(file)) = queries {
                Some(file.entries())
            } else {
                None
            },
        });
        listing.add(&found).map_err(Failure::of_output)?;
        for result in results {
            listing.add(&decrypt(&result?)?).map_err(Failure::of_output)?;
        }
        listing.finish().map_err(Failure::of_output)
    }

    fn searched_list(&self, result: &EncryptedMatches) -> Result<Option<ListFile>, Failure> {
        let Some(path) = &self.showing.list else { return Ok(None) };
        if result.reveal() == Reveal::Any {
            self.console.note("--list is not used: the result says only whether any row matches");
            return Ok(None);
        }
        let list = self.console.read_list(path, &self.showing.reading)?;
        check_searched(&list, result, self.key).map_err(|fault| match fault {
            Fault::Input(_) => Failure::about([path], fault),
            _ => Failure::about([self.source], fault),
        })?;
        Ok(Some(list))
    }
}

/// Reads the file of `--queries`, whose list options start with `--query-`.
pub fn read_queries(
    path: &Path,
    showing: &Showing,
    console: &Console,
) -> Result<ListFile, Failure> {
    let own_flag = |name: &str, value: Option<&str>| flag(&format!("query_{name}"), value);
    let queries = ListFile::read(path, &showing.asked.reading().options()?)
        .map_err(|error| Failure::Other(Fault::from(error).remark().worded(own_flag)))?;
    for note in on_reading(path, queries.summary()) {
        console.note(note.worded(own_flag));
    }
    Ok(queries)
}

/// A result holds nothing of its queries, so only their number can be checked.
fn asked_queries(
    count: usize,
    args: &Decrypt,
    console: &Console,
) -> Result<Option<ListFile>, Failure> {
    let Some(path) = &args.showing.asked.queries else { return Ok(None) };
    let queries = read_queries(path, &args.showing, console)?;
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
