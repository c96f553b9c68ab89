//! `ask`: encrypts, has a service search, and decrypts.

use super::args::Ask;
use super::console::Console;
use super::decrypt::{Printer, Queries, read_queries};
use super::encrypt::read_one;
use super::failure::Failure;
use crate::frontend::{Doubts, Reading, on_compared, only_name};
use crate::lists::{Format, ListFile};
use crate::service::{Answer, Remote, SentKey};
use crate::text::TextOptions;
use dp_runtime::{Cancellation, ClientKey, Stats};
use std::path::PathBuf;
use zeroize::Zeroizing;

struct Asker<'a> {
    remote: Remote,
    key: ClientKey,
    sent_key: SentKey,
    args: &'a Ask,
    console: &'a Console,
}

pub fn run(mut args: Ask, console: &Console) -> Result<Stats, Failure> {
    let string = Zeroizing::new(args.string.take().unwrap_or_default());
    args.question.check()?;
    let remote = Remote::new(&args.url, &args.reach, None)?;
    let key = ClientKey::load(args.keys.join("client.key"))?;
    let sent_key = SentKey::in_file(&args.keys.join("server.key"), key.id())?;
    let asker = Asker { remote, key, sent_key, args: &args, console };

    if let Some(path) = &args.showing.asked.queries {
        let queries = read_queries(path, &args.showing, console)?;
        for (names, row) in queries.names().zip(1..) {
            only_name(names, row).map_err(|fault| Failure::about([path], fault))?;
        }
        return asker.print(asker.ask_all(&queries)?, Queries::Many(Some(&queries)));
    }
    let (string, format) = match &args.file {
        Some(path) => read_one(path, &Reading::default(), &args.text, console)?,
        None => (string, Format::Lines),
    };
    let text = asker.text(format)?;
    console.notes(on_compared(&string, text, &args.question.compare));
    asker.print(vec![asker.ask(&string, text)?], Queries::One)
}

impl Asker<'_> {
    fn text(&self, format: Format) -> Result<TextOptions, Failure> {
        Ok(self.args.question.adapt(self.args.text.options_for(format))?)
    }

    fn ask(&self, string: &str, text: TextOptions) -> Result<Answer, Failure> {
        let query = text.encrypt(&self.key, string)?;
        Ok(self.remote.search(&self.sent_key, &query, &self.args.question, &Cancellation::new())?)
    }

    /// Nothing is decrypted until all is answered, so the service cannot tell what was found from
    /// when the next query comes.
    fn ask_all(&self, queries: &ListFile) -> Result<Vec<Answer>, Failure> {
        let text = self.text(queries.summary().format)?;
        let mut doubts = Doubts::new(self.args.question.compare.iupac);
        queries.entries().iter().for_each(|query| doubts.see(query, text));
        self.console.notes(doubts.notes());
        let mut answers: Vec<Answer> = Vec::new();
        for (index, query) in queries.entries().iter().enumerate() {
            let answer = self.ask(query, text).map_err(|failure| failure.in_query(index))?;
            if answers.first().is_some_and(|first| first.list_version != answer.list_version) {
                let words = "the service's list has changed, and with it the rows; ask again";
                return Err(Failure::Other(words.to_owned()).in_query(index));
            }
            answers.push(answer);
        }
        Ok(answers)
    }

    /// A service keeps its counts to itself, as they tell of its list.
    fn print(&self, answers: Vec<Answer>, queries: Queries) -> Result<Stats, Failure> {
        let Self { key, args, console, .. } = self;
        let mut stats = Stats::default();
        (stats.engine, stats.seconds) =
            ("remote", answers.iter().map(|answer| answer.seconds).sum());
        if let Some(first) = answers.first() {
            console.notes(first.notes.clone());
            console.tell(format_args!("searched version {} of the list", first.list_version));
        }
        let printer =
            Printer { key, source: &PathBuf::from(&args.url), showing: &args.showing, console };
        printer.print(answers.into_iter().map(|answer| Ok(answer.result)), queries)?;
        Ok(stats)
    }
}
