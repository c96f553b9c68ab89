//! A search: what it asks, and its list made ready, with notes on what will not match as expected.

use super::choices::Reveal;
use super::compare::{Compare, clash};
use super::doubts::{Doubts, on_one_form, on_strangers, on_unread};
use super::fault::Fault;
use super::remark::Remark;
use crate::comparison::Side;
use crate::lists::{Format, ListFile};
use crate::prepared::PreparedList;
use crate::text::TextOptions;
use clap::Args;
use dp_runtime::{
    Alphabet, Cancellation, EncryptedList, EncryptedMatches, EncryptedText, Options, Run, ServerKey,
};
use std::sync::Arc;

#[derive(Args)]
#[command(next_help_heading = "Compare options")]
pub struct Question {
    /// Make each entry the first string; with --mode infix, find entries inside the query
    #[arg(long)]
    pub swap: bool,
    /// What the key's holder learns; match and any need --cutoff
    #[arg(long, value_enum, default_value = "distance", requires_ifs = [("match", "cutoff"), ("any", "cutoff")])]
    pub reveal: Reveal,
    #[command(flatten)]
    pub compare: Compare,
}

/// A list that is ready for one question, and for any number of queries in one alphabet.
pub struct Searched {
    list: List,
    pub notes: Vec<Remark>,
}

enum List {
    Encrypted(Arc<EncryptedList>),
    Clear(PreparedList),
}

impl Question {
    /// Refuses options that cannot go together, before any work.
    pub fn check(&self) -> Result<(), Fault> {
        let checked = self.compare.comparison()?.check_search(&self.options(Options::new()));
        checked.map_err(clash(" (`locate`, `reveal`)"))
    }

    /// How to encrypt a query for it, if such text suits it.
    pub fn adapt(&self, text: TextOptions) -> Result<TextOptions, Fault> {
        let text = self.compare.choice.adapt(text);
        self.compare.comparison_of(text).map(|_| text)
    }

    pub fn options(&self, base: Options) -> Options {
        let options = self.compare.options(base).reveal(self.reveal.into());
        if self.swap { options.swap() } else { options }
    }

    /// `base` has what does not change the answer: progress, cancellation, a budget or a shard.
    pub fn answer(
        &self,
        key: &ServerKey,
        query: Side,
        list: &Searched,
        base: Options,
    ) -> Result<Run<EncryptedMatches>, Fault> {
        let alphabet = match (&list.list, query) {
            (_, Side::Encrypted(query)) => query.alphabet(),
            (List::Encrypted(list), _) => list.alphabet(),
            _ => return Err(Searched::nothing_encrypted()),
        };
        self.check()?;
        let comparison = self.compare.comparison_of(TextOptions::recorded_in(alphabet)?)?;
        let options = self.options(base);
        Ok(match (&list.list, query) {
            (List::Encrypted(list), _) => comparison.search(key, query, &**list, &options)?,
            (List::Clear(list), Side::Encrypted(query)) => {
                comparison.search_prepared(key, query, list, &options)?
            }
            (List::Clear(_), Side::Clear(_)) => return Err(Searched::nothing_encrypted()),
        })
    }
}

impl Searched {
    pub fn encrypted(list: Arc<EncryptedList>) -> Result<Self, Fault> {
        let notes = Vec::from_iter(on_one_form(TextOptions::recorded_in(list.alphabet())?));
        Ok(Self { list: List::Encrypted(list), notes })
    }

    pub fn clear(
        list: &ListFile,
        query: &EncryptedText,
        question: &Question,
        cancellation: &Cancellation,
    ) -> Result<Self, Fault> {
        let mut builder = ListBuilder::new(query, question)?;
        for (text, names) in list.entries().iter().zip(list.names()) {
            if cancellation.is_cancelled() {
                return Err(dp_runtime::Error::Cancelled.into());
            }
            builder.push(text, names)?;
        }
        let unread = on_unread(list, builder.text);
        let mut searched = builder.finish(list.summary().format);
        searched.notes.extend(unread);
        Ok(searched)
    }

    pub fn nothing_encrypted() -> Fault {
        Fault::Usage(Remark::new("both the query and the list are clear; encrypt one of them", ""))
    }
}

/// Takes a clear list row by row, so that it need not be held.
pub struct ListBuilder<'a> {
    alphabet: &'a Alphabet,
    text: TextOptions,
    list: PreparedList,
    doubts: Doubts,
    /// The cutoff, where entries are sought inside the query.
    always_found_up_to: Option<usize>,
    always_found: usize,
}

impl<'a> ListBuilder<'a> {
    pub fn new(query: &'a EncryptedText, question: &Question) -> Result<Self, Fault> {
        let Compare { choice, cutoff, iupac, .. } = &question.compare;
        let text = TextOptions::recorded_in(query.alphabet())?;
        let comparison = question.check().and(question.compare.comparison_of(text))?;
        let is_inside = question.swap && choice.is_infix() && !text.has_forms();
        Ok(Self {
            alphabet: query.alphabet(),
            text,
            list: comparison.prepare(query, &question.options(Options::new()))?,
            doubts: Doubts::new(*iupac),
            always_found_up_to: cutoff.filter(|_| is_inside).map(|cutoff| cutoff as usize),
            always_found: 0,
        })
    }

    pub fn push(&mut self, text: &str, names: &[impl AsRef<str>]) -> Result<(), Fault> {
        self.doubts.see_entry(text, self.text);
        if let Some(most) = self.always_found_up_to {
            let is_short = names.iter().any(|name| name.as_ref().chars().count() <= most);
            self.always_found += usize::from(is_short);
        }
        Ok(self.list.push(names)?)
    }

    /// `format` is that of the file that the rows came from.
    pub fn finish(self, format: Format) -> Searched {
        let Self { alphabet, list, doubts, always_found, .. } = self;
        let mut notes = doubts.notes();
        notes.extend(on_strangers(list.rows_outside_alphabet(), list.len(), alphabet));
        if format.holds_sequences() && !alphabet.name().starts_with("dna") {
            notes.push(Remark::new(
                "the list holds sequences, but the query was not encrypted with",
                " `alphabet=dna`, so case matters and U is not T",
            ));
        }
        if always_found > 0 {
            let fault = "entries are no longer than the cutoff, so they are found inside any query";
            notes.push(Remark::new(format_args!("{always_found} {fault}"), ""));
        }
        Searched { list: List::Clear(list), notes }
    }
}
