//! `search`: one query or many, against a clear or an encrypted list. It cannot read a client key.

use crate::args::Search;
use crate::console::Console;
use crate::doubts::{Doubts, note_clear, note_one_form, note_strangers};
use crate::failure::Failure;
use crate::totals::Totals;
use leuvenshtein::dp_runtime::{FileKind, Run, SeriesReader, SeriesWriter, Stats};
use leuvenshtein::{
    Comparison, EncryptedList, EncryptedMatches, EncryptedText, Options, PreparedList, ServerKey,
    Side, TextOptions,
};
use std::path::PathBuf;

pub fn run(args: &Search, console: &Console) -> Result<Stats, Failure> {
    let comparison = args.compare.choice.comparison()?;
    let has_many = args.query.as_ref().and_then(FileKind::of) == Some(FileKind::Queries);
    let kind = if has_many { FileKind::Answers } else { FileKind::Matches };
    console.check_output(&args.out, kind, args.query.iter().chain([&args.list]))?;
    let server = Server { key: ServerKey::load(&args.key)?, comparison, args, console };
    let run = match &args.query {
        Some(path) if has_many => return server.answer_all(path),
        Some(path) => {
            let query = EncryptedText::load(path)?;
            server.answer(&query, &server.list_for(&query)?, console.options())?
        }
        None => server.answer_clear(args.clear.as_deref().unwrap_or_default())?,
    };
    run.result.save(&args.out, console.overwrite)?;
    Ok(run.stats)
}

enum List {
    Encrypted(Box<EncryptedList>),
    Clear(PreparedList),
}

struct Server<'a> {
    key: ServerKey,
    comparison: Comparison,
    args: &'a Search,
    console: &'a Console,
}

impl Server<'_> {
    fn options(&self, base: Options) -> Options {
        let mut options = self.args.compare.options(base).reveal(self.args.reveal.into());
        if let Some((index, count)) = self.args.shard {
            options = options.shard(index, count);
        }
        if self.args.swap { options.swap() } else { options }
    }

    fn blame(&self, error: leuvenshtein::Error) -> Failure {
        Failure::about(self.args.query.iter().chain([&self.args.list]), error)
    }

    /// The list is read once, and one query and its answer are in memory at a time.
    fn answer_all(&self, path: &PathBuf) -> Result<Stats, Failure> {
        let queries = SeriesReader::<EncryptedText>::open(path)?;
        let mut answers = SeriesWriter::create(&self.args.out, self.console.overwrite)?;
        let (count, mut list, mut totals) = (queries.len(), None, Totals::default());
        for (index, query) in queries.enumerate() {
            let query = query?;
            let list = match &mut list {
                Some(list) => list,
                none => none.insert(self.list_for(&query)?),
            };
            let run = self.answer(&query, list, self.console.options_for_run(index, count));
            let run = run.map_err(|failure| match failure {
                Failure::Other(message) => {
                    Failure::Other(format!("query {}: {message}", index + 1))
                }
                failure => failure,
            })?;
            answers.push(&run.result)?;
            totals.add(run.stats);
        }
        answers.finish()?;
        Ok(totals.finish())
    }

    fn answer(
        &self,
        query: &EncryptedText,
        list: &List,
        base: Options,
    ) -> Result<Run<EncryptedMatches>, Failure> {
        let (key, options) = (&self.key, self.options(base));
        let run = match list {
            List::Encrypted(list) => self.comparison.search(key, query, &**list, &options),
            List::Clear(list) => self.comparison.search_prepared(key, query, list, &options),
        };
        run.map_err(|error| self.blame(error))
    }

    fn answer_clear(&self, query: &str) -> Result<Run<EncryptedMatches>, Failure> {
        let Some(list) = self.encrypted_list()? else {
            // A file that is missing or damaged is no fault of the options.
            self.args.reading.options()?.visit(&self.args.list, |_| Ok::<(), Failure>(()))?;
            return Err(Failure::Usage(format!(
                "both --clear and the list {} are clear; encrypt one of them",
                self.args.list.display()
            )));
        };
        note_clear(query, list.alphabet(), self.console)?;
        let options = self.options(self.console.options());
        self.comparison
            .search(&self.key, Side::Clear(query), &list, &options)
            .map_err(|error| self.blame(error))
    }

    fn list_for(&self, query: &EncryptedText) -> Result<List, Failure> {
        match self.encrypted_list()? {
            Some(list) => Ok(List::Encrypted(list.into())),
            None => self.clear_list(query).map(List::Clear),
        }
    }

    fn encrypted_list(&self) -> Result<Option<EncryptedList>, Failure> {
        let path = &self.args.list;
        if FileKind::of(path).is_none() {
            return Ok(None);
        }
        let list = EncryptedList::load(path)?;
        if self.args.reading.is_given() {
            self.console.note(format_args!(
                "{}: --column and the other list options are not used: it was read when it was encrypted",
                path.display()
            ));
        }
        let text = TextOptions::recorded_in(list.alphabet())
            .map_err(|error| Failure::about([path], error))?;
        note_one_form(text, self.console);
        Ok(Some(list))
    }

    fn clear_list(&self, query: &EncryptedText) -> Result<PreparedList, Failure> {
        let Self { args, console, .. } = self;
        let about_query = |error| Failure::about(&args.query, error);
        let text = TextOptions::recorded_in(query.alphabet()).map_err(about_query)?;
        let mut list =
            self.comparison.prepare(query, &self.options(Options::new())).map_err(about_query)?;
        let is_inside = args.swap && args.compare.choice.is_infix() && !text.has_forms();
        let cutoff = args.compare.cutoff.filter(|_| is_inside).map(|cutoff| cutoff as usize);
        let is_too_short =
            |name: &&str| cutoff.is_some_and(|cutoff| name.chars().count() <= cutoff);

        let (mut doubts, mut too_short) = (Doubts::default(), 0);
        let summary = args.reading.options()?.visit(&args.list, |entry| {
            let names = entry.names();
            doubts.see_entry(entry.text(), text);
            too_short += usize::from(names.iter().any(is_too_short));
            list.push(&names).map_err(Failure::from)
        })?;

        console.note_reading(&args.list, &summary);
        doubts.note(console);
        note_strangers(list.rows_outside_alphabet(), list.len(), query.alphabet(), console);
        if summary.format.holds_sequences() && !query.alphabet().name().starts_with("dna") {
            console.note("the list holds sequences, but the query was not encrypted with --alphabet dna, so case matters and U is not T");
        }
        if too_short > 0 {
            console.note(format_args!("{too_short} entries are no longer than the cutoff, so they are found inside any query"));
        }
        Ok(list)
    }
}
