//! `search`: one query or many, against a clear or an encrypted list. It cannot read a client key.

use super::args::Search;
use super::console::Console;
use super::failure::Failure;
use crate::comparison::Side;
use crate::frontend::{ListBuilder, Searched, Totals, on_clear_text};
use dp_runtime::{
    EncryptedList, EncryptedMatches, EncryptedText, FileKind, Options, Run, SeriesReader,
    SeriesWriter, ServerKey, Stats,
};
use std::path::PathBuf;

pub fn run(args: &Search, console: &Console) -> Result<Stats, Failure> {
    args.question.check()?;
    let has_many = args.query.as_ref().and_then(FileKind::of) == Some(FileKind::Queries);
    let kind = if has_many { FileKind::Answers } else { FileKind::Matches };
    console.check_output(&args.out, kind, args.query.iter().chain([&args.list]))?;
    let server = Server { key: ServerKey::load(&args.key)?, args, console };
    let run = match &args.query {
        Some(path) if has_many => return server.answer_all(path),
        Some(path) => {
            let query = EncryptedText::load(path)?;
            server.answer(Side::from(&query), &server.list_for(&query)?, console.options())?
        }
        None => server.answer_clear(args.clear.as_deref().unwrap_or_default())?,
    };
    run.result.save(&args.out, console.overwrite)?;
    Ok(run.stats)
}

struct Server<'a> {
    key: ServerKey,
    args: &'a Search,
    console: &'a Console,
}

impl Server<'_> {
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
            let run =
                self.answer(Side::from(&query), list, self.console.options_for_run(index, count));
            let run = run.map_err(|failure| failure.in_query(index))?;
            answers.push(&run.result)?;
            totals.add(run.stats);
        }
        answers.finish()?;
        Ok(totals.finish())
    }

    fn answer(
        &self,
        query: Side,
        list: &Searched,
        mut base: Options,
    ) -> Result<Run<EncryptedMatches>, Failure> {
        if let Some((index, count)) = self.args.shard {
            base = base.shard(index, count);
        }
        let run = self.args.question.answer(&self.key, query, list, base);
        run.map_err(|fault| Failure::about(self.args.query.iter().chain([&self.args.list]), fault))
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
        let alphabet = list.alphabet().clone();
        let list = self.searched(list)?;
        self.console.notes(on_clear_text(query, &alphabet, &self.args.question.compare)?);
        self.answer(Side::Clear(query), &list, self.console.options())
    }

    fn list_for(&self, query: &EncryptedText) -> Result<Searched, Failure> {
        match self.encrypted_list()? {
            Some(list) => self.searched(list),
            None => self.clear_list(query),
        }
    }

    fn encrypted_list(&self) -> Result<Option<EncryptedList>, Failure> {
        let (list, note) = self.args.reading.encrypted(&self.args.list)?.unzip();
        self.console.notes(note.flatten());
        Ok(list)
    }

    fn searched(&self, list: EncryptedList) -> Result<Searched, Failure> {
        let list = Searched::encrypted(list.into())
            .map_err(|fault| Failure::about([&self.args.list], fault))?;
        self.console.notes(list.notes.clone());
        Ok(list)
    }

    fn clear_list(&self, query: &EncryptedText) -> Result<Searched, Failure> {
        let Self { args, console, .. } = self;
        let mut builder = ListBuilder::new(query, &args.question)
            .map_err(|fault| Failure::about(&args.query, fault))?;
        let options = args.reading.options()?;
        let summary =
            options.visit(&args.list, |entry| builder.push(entry.text(), &entry.names()))?;
        console.note_reading(&args.list, &summary);
        let list = builder.finish(summary.format);
        console.notes(list.notes.clone());
        Ok(list)
    }
}
