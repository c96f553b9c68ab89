//! JSON and JSON Lines. One record is in memory at a time.

mod feed;
mod node;
mod records;

use super::cursor::Cursor;
use super::format::Format;
use super::limits;
use super::note::Doubt;
use super::options::ListOptions;
use super::problem::{Problem, Result};
use super::sink::Sink;
use super::words::{is_same_name, quote, quote_all};
use feed::{Feed, Progress};
use node::{Node, visit_plain_values};
use records::Records;
use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

pub fn read(cursor: &mut Cursor, sink: &mut Sink) -> Result<()> {
    let progress = Progress::default();
    let is_by_line = sink.summary.format == Format::JsonLines;
    let mut parser = serde_json::Deserializer::from_reader(Feed::new(cursor, &progress));
    let mut reader = Reader::new(Records::new(sink), &progress);
    // Files that were joined hold one document after another.
    while parser.end().is_err() {
        let outcome = match is_by_line {
            true => Node::deserialize(&mut parser).and_then(|record| reader.add(&record)),
            false => reader.document(&mut parser),
        };
        if let Err(error) = outcome {
            return Err(progress
                .problem
                .take()
                .unwrap_or_else(|| Problem::Json(error.to_string())));
        }
    }
    reader.finish()
}

struct Reader<'a, 's> {
    records: Records<'a, 's>,
    progress: &'a Progress,
    /// Whether the current document's list has been found.
    has_list: bool,
    /// The keys of the arrays that are not the list.
    others: Vec<String>,
    /// The documents that were themselves a record.
    lone_records: usize,
    documents: usize,
    /// Whether one with a list under a key could also be a record, with that list as its aliases.
    has_doubtful_list: bool,
}

impl<'a, 's> Reader<'a, 's> {
    fn new(records: Records<'a, 's>, progress: &'a Progress) -> Self {
        Self {
            records,
            progress,
            has_list: false,
            others: Vec::new(),
            lone_records: 0,
            documents: 0,
            has_doubtful_list: false,
        }
    }

    /// Stops the parser, and keeps the reason.
    fn stop<E: de::Error>(&self, problem: Problem) -> E {
        self.progress.problem.replace(Some(problem));
        E::custom("stopped")
    }

    fn add<E: de::Error>(&mut self, record: &Node) -> Result<(), E> {
        self.progress.pending.set(0);
        self.records.add(self.progress.line.get(), record).map_err(|problem| self.stop(problem))
    }

    fn document<'de, D: Deserializer<'de>>(&mut self, parser: D) -> Result<(), D::Error> {
        self.has_list = false;
        let rest = Search { reader: self, key: None }.deserialize(parser)?;
        let options = self.records.sink.options;
        self.documents += 1;
        self.has_doubtful_list |= self.has_list && could_be_record(&rest, options);
        if self.has_doubtful_list && self.documents > 1 {
            return Err(self.stop(Problem::RecordsOrLists(self.list_key())));
        }
        if self.has_list {
            return Ok(());
        }
        if let Some(sheet) = &options.sheet {
            let names = quote_all(self.others.iter().map(String::as_str));
            return Err(self.stop(Problem::NoSheet { wanted: quote(sheet), names }));
        }
        let lacks = |key: &&str| rest.under(key).is_ok_and(|found| found.is_empty());
        if let Some((missing, inner)) = options.wanted().find(lacks).zip(inner_keys(&rest)) {
            return Err(self.stop(Problem::NoColumn { wanted: quote(missing), names: inner }));
        }
        self.others.clear();
        self.lone_records += 1;
        self.add(&rest)
    }

    fn list_key(&self) -> String {
        quote(self.records.sink.summary.sheet.as_deref().unwrap_or_default())
    }

    /// Whether the array under `key`, which starts with `first`, is the list.
    fn is_list(&self, key: &str, first: &Node) -> bool {
        let options = self.records.sink.options;
        if let Some(sheet) = &options.sheet {
            return is_same_name(key, sheet);
        }
        let is_in_first = |column| first.under(column).map_or(true, |found| !found.is_empty());
        match first {
            _ if options.wanted().next().is_none() => true,
            Node::Text(_) => {
                options.aliases.is_empty()
                    && options.wanted().all(|column| is_same_name(key, column))
            }
            Node::Array(_) => true,
            Node::Object(_) => options.wanted().any(is_in_first),
        }
    }

    fn finish(self) -> Result<()> {
        let key = self.list_key();
        let sink = &mut *self.records.sink;
        if self.has_doubtful_list && sink.options.wanted().next().is_some() {
            sink.note([Doubt::OwnName(key)]);
        }
        if let Some(read) = sink.summary.sheet.as_deref().filter(|_| sink.options.sheet.is_none())
            && !self.others.is_empty()
        {
            let others = quote_all(self.others.iter().map(String::as_str));
            sink.note([Doubt::OtherSheets { read: quote(read), others }]);
        }
        sink.note((self.lone_records == 1).then_some(Doubt::OneRecord));
        self.records.finish()
    }
}

/// Whether what is left of a document, beside its list, has text that would be read of a record.
fn could_be_record(rest: &Node, options: &ListOptions) -> bool {
    let has_text = |key: &str| {
        let mut texts = Vec::new();
        rest.under(key).into_iter().flatten().for_each(|value| _ = value.texts(&mut texts));
        texts.iter().any(|text| !text.is_empty())
    };
    let wanted = Vec::from_iter(options.wanted());
    let keys = if wanted.is_empty() { rest.keys() } else { wanted };
    options.sheet.is_none() && keys.into_iter().any(has_text)
}

/// The keys of the records in the longest array of an object, to choose from.
fn inner_keys(document: &Node) -> Option<String> {
    let Node::Object(fields) = document else { return None };
    let arrays = fields.iter().filter_map(|(_, value)| match value {
        Node::Array(members) => Some(members),
        _ => None,
    });
    let keys = arrays.max_by_key(|members| members.len())?.first()?.keys();
    (!keys.is_empty()).then(|| quote_all(keys))
}

/// Walks a value, and hands the members of the list to the reader. What is left is the result.
struct Search<'r, 'a, 's> {
    reader: &'r mut Reader<'a, 's>,
    /// The key that the value stands under, unless it is the document.
    key: Option<&'r str>,
}

impl<'de> DeserializeSeed<'de> for Search<'_, '_, '_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Node, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Search<'_, '_, '_> {
    type Value = Node;

    visit_plain_values!();

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Node, A::Error> {
        let mut fields = Vec::new();
        while let Some(key) = object.next_key::<String>()? {
            let value = object.next_value_seed(Search { reader: self.reader, key: Some(&key) })?;
            fields.push((key, value));
        }
        Ok(Node::Object(fields))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<Node, A::Error> {
        let Self { reader, key } = self;
        let mut next = array.next_element::<Node>()?;
        if let Some(key) = key {
            let Some(first) = next.take() else { return Ok(Node::Array(Vec::new())) };
            if !reader.is_list(key, &first) {
                reader.others.push(key.to_owned());
                return keep_start(first, array, reader.progress);
            }
            let earlier = reader.records.sink.summary.sheet.replace(key.to_owned());
            if let Some(earlier) = earlier.filter(|_| reader.has_list) {
                return Err(reader.stop(Problem::SeveralSheets(quote_all([&*earlier, key]))));
            }
            next = Some(first);
        }
        reader.has_list = true;
        while let Some(member) = next {
            reader.add(&member)?;
            next = array.next_element()?;
        }
        Ok(Node::Array(Vec::new()))
    }
}

/// An array that is not the list may be a record's names, or far too long to hold.
fn keep_start<'de, A: SeqAccess<'de>>(
    first: Node,
    mut array: A,
    progress: &Progress,
) -> Result<Node, A::Error> {
    let mut members = vec![first];
    while let Some(member) = array.next_element()? {
        if members.len() <= limits::NAMES {
            members.push(member);
        } else {
            progress.pending.set(progress.pending.get().min(limits::LINE / 2));
        }
    }
    Ok(Node::Array(members))
}
