//! The members of a list in JSON: strings, objects or rows.

use super::node::Node;
use crate::lists::header::place_of;
use crate::lists::note::Doubt;
use crate::lists::problem::{Problem, Result};
use crate::lists::record::Record;
use crate::lists::sink::{Sink, Values};
use crate::lists::table::Grid;
use crate::lists::words::{quote, quote_all};

/// The most keys that a summary lists.
const MOST_KEYS: usize = 64;

struct Key {
    path: String,
    is_found: bool,
}

pub struct Records<'a, 's> {
    pub sink: &'a mut Sink<'s>,
    /// Those of the columns, then those of the aliases. The first object settles them.
    keys: Vec<Key>,
    grid: Option<Grid>,
}

impl<'a, 's> Records<'a, 's> {
    pub fn new(sink: &'a mut Sink<'s>) -> Self {
        Self { sink, keys: Vec::new(), grid: None }
    }

    pub fn add(&mut self, line: usize, member: &Node) -> Result<()> {
        let is_row = matches!(member, Node::Array(_));
        if is_row != self.grid.is_some() && (!is_row || self.sink.summary.entries > 0) {
            return Err(Problem::MixedRows { line });
        }
        match member {
            Node::Text(text) => self.sink.row(line, &[vec![text]], &[]),
            Node::Array(cells) => self.row(line, cells),
            Node::Object(_) => self.object(line, member),
        }
    }

    fn row(&mut self, line: usize, cells: &[Node]) -> Result<()> {
        let grid = self.grid.get_or_insert_default();
        let mut row = Record::default();
        // Rows may share a line, but the table tells them apart by it.
        row.restart(line.max(grid.last_line() + 1));
        for cell in cells {
            match cell {
                Node::Text(text) => row.write(text),
                _ => return Err(Problem::MixedRows { line }),
            }
            row.end_cell();
        }
        grid.row(&row, self.sink)
    }

    fn object(&mut self, line: usize, object: &Node) -> Result<()> {
        self.list_keys(object);
        if self.keys.is_empty() {
            self.settle_keys(object)?;
        }
        let first_alias = self.keys.len() - self.sink.options.aliases.len();
        let (joined, aliases) = self.keys.split_at_mut(first_alias);
        let (skipped, members) = members_with(joined, object)?;
        let groups = members.into_iter().map(|member| cells(line, member, joined, skipped));
        let groups: Vec<Vec<Values>> = groups.collect::<Result<_>>()?;
        let groups = Vec::from_iter(groups.iter().map(Vec::as_slice));
        self.sink.row_of_groups(line, &groups, &cells(line, object, aliases, 0)?)
    }

    fn list_keys(&mut self, object: &Node) {
        let listed = &mut self.sink.summary.columns;
        for key in object.keys() {
            if listed.len() < MOST_KEYS && !listed.iter().any(|known| known == key) {
                listed.push(key.to_owned());
            }
        }
    }

    fn settle_keys(&mut self, first: &Node) -> Result<()> {
        let own = first.keys();
        let mut paths: Vec<&str> = self.sink.options.wanted().collect();
        if paths.is_empty() {
            let [only] = own[..] else {
                return Err(Problem::SeveralColumns { names: quote_all(own) });
            };
            paths.push(only);
        }
        for path in paths {
            let place = place_of(path, own.len()).filter(|_| !own.contains(&path));
            let path = place.map_or(path, |place| own[place]).to_owned();
            self.sink.summary.read.push(path.clone());
            self.keys.push(Key { path, is_found: false });
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        let Self { sink, keys, grid } = self;
        if let Some(grid) = grid {
            return grid.finish(sink);
        }
        if let Some(missing) = keys.iter().find(|key| !key.is_found) {
            let names = quote_all(sink.summary.columns.iter().map(String::as_str));
            return Err(Problem::NoColumn { wanted: quote(&missing.path), names });
        }
        // Plain strings under a key were found by the column.
        let is_by_key = sink.summary.sheet.is_some() && sink.options.sheet.is_none();
        if keys.is_empty() && sink.options.wanted().next().is_some() && !is_by_key {
            let reason = "its entries are plain strings".to_owned();
            sink.note([Doubt::Unused { setting: "column", reason }]);
        }
        Ok(())
    }
}

/// Keys such as `names.first` and `names.last` are joined within each member of `names`. This gives
/// the length of the start that they share, and what stands there.
fn members_with<'n>(joined: &[Key], object: &'n Node) -> Result<(usize, Vec<&'n Node>)> {
    if let [first, _, ..] = joined {
        let is_shared =
            |&dot: &usize| joined.iter().all(|key| key.path.starts_with(&first.path[..=dot]));
        for dot in first.path.rmatch_indices('.').map(|(dot, _)| dot).filter(is_shared) {
            let found = object.under(&first.path[..dot])?;
            let members = Vec::from_iter(found.into_iter().flat_map(Node::members));
            if members.len() > 1 {
                return Ok((dot + 1, members));
            }
        }
    }
    Ok((0, vec![object]))
}

/// The values under each key, of which the first bytes are `skipped`.
fn cells<'n>(
    line: usize,
    object: &'n Node,
    keys: &mut [Key],
    skipped: usize,
) -> Result<Vec<Values<'n>>> {
    let cell = |key: &mut Key| {
        let mut values = Vec::new();
        for value in object.under(&key.path[skipped..])? {
            key.is_found = true;
            value.texts(&mut values).map_err(|inner| nested(line, &key.path, inner))?;
        }
        Ok(values)
    };
    keys.iter_mut().map(cell).collect()
}

fn nested(line: usize, path: &str, object: &Node) -> Problem {
    let inner = object.keys().first().copied().unwrap_or("key");
    Problem::Nested { line, key: quote(path), example: quote(&format!("{path}.{inner}")) }
}
