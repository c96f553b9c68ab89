//! Lists, clear or encrypted, as the API takes them.

use super::alphabet::Clear;
use super::store::{Store, Stretch};
use super::text::{EncryptedList, not_clear};
use crate::base::error::Result;
use crate::base::limit::Limit;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// A clear list that need not be held in memory. A search goes through it twice: to check every
/// row, and to compute.
pub trait Rows: Sync {
    /// Calls `row` for each row in order, and stops at its first error. A row has one form or
    /// several, such as the spellings of a name; its result is the least of theirs. A row with
    /// none is missing: it keeps its place, and matches nothing.
    fn visit(&self, row: &mut dyn FnMut(&[&str]) -> Result<()>) -> Result<()>;
}

/// A list to search: made from `&EncryptedList`, from a slice of strings, or from [`Rows`].
#[derive(Clone)]
pub struct List<'a>(pub(crate) ListKind<'a>);

// Rows are only read, and each search starts them afresh.
impl UnwindSafe for List<'_> {}
impl RefUnwindSafe for List<'_> {}

#[derive(Clone)]
pub(crate) enum ListKind<'a> {
    Clear(Vec<Clear<'a>>),
    Streamed(&'a dyn Rows),
    Stored(&'a Store),
}

/// One row of a list.
#[derive(Clone, Copy)]
pub(crate) enum Row<'row, 'a> {
    /// Its forms.
    Clear(&'row [Clear<'row>]),
    Stored(Stretch<'a>),
}

impl<'a> List<'a> {
    /// A clear list of sequences of integers.
    pub fn integers(entries: &'a [impl AsRef<[u32]>]) -> Self {
        Self(ListKind::Clear(entries.iter().map(|entry| Clear::Integers(entry.as_ref())).collect()))
    }

    /// A clear list that is read as it is needed.
    pub fn rows(rows: &'a dyn Rows) -> Self {
        Self(ListKind::Streamed(rows))
    }

    pub(crate) fn store(&self) -> Option<&'a Store> {
        if let ListKind::Stored(store) = self.0 { Some(store) } else { None }
    }

    /// Calls `visit` with each row and its index, and gives their number.
    pub(crate) fn visit(
        &self,
        mut visit: impl FnMut(usize, Row<'_, 'a>) -> Result<()>,
    ) -> Result<usize> {
        let mut count = 0;
        let mut next = |row: Row<'_, 'a>| {
            count += 1;
            Limit::ENTRIES.check(count as u64)?;
            visit(count - 1, row)
        };
        match &self.0 {
            ListKind::Clear(entries) => entries.chunks(1).map(Row::Clear).try_for_each(next)?,
            ListKind::Stored(store) => store.entries().map(Row::Stored).try_for_each(next)?,
            ListKind::Streamed(rows) => rows.visit(&mut |forms| {
                next(Row::Clear(&Vec::from_iter(forms.iter().copied().map(Clear::Characters))))
            })?,
        }
        Ok(count)
    }

    /// The same for a list that must be clear.
    pub(crate) fn visit_clear(
        &self,
        mut visit: impl FnMut(usize, &[Clear]) -> Result<()>,
    ) -> Result<usize> {
        if self.store().is_some() {
            return Err(not_clear());
        }
        self.visit(|index, row| match row {
            Row::Clear(forms) => visit(index, forms),
            Row::Stored(_) => Err(not_clear()),
        })
    }
}

impl<'a> From<&'a EncryptedList> for List<'a> {
    fn from(list: &'a EncryptedList) -> Self {
        Self(ListKind::Stored(&list.0))
    }
}

impl<'a, S: AsRef<str>> From<&'a [S]> for List<'a> {
    fn from(entries: &'a [S]) -> Self {
        Self(ListKind::Clear(
            entries.iter().map(|entry| Clear::Characters(entry.as_ref())).collect(),
        ))
    }
}

impl<'a, S: AsRef<str>> From<&'a Vec<S>> for List<'a> {
    fn from(entries: &'a Vec<S>) -> Self {
        entries.as_slice().into()
    }
}

impl<'a, S: AsRef<str>, const N: usize> From<&'a [S; N]> for List<'a> {
    fn from(entries: &'a [S; N]) -> Self {
        entries.as_slice().into()
    }
}
