//! The list as it was at one reading. A search keeps the edition that it began with.

use super::recent::Recent;
use crate::frontend::{Fault, Given, Question, Reading, Remark, Searched, on_reading};
use crate::lists::ListFile;
use dp_runtime::{Cancellation, EncryptedList, EncryptedText};
use std::path::PathBuf;
use std::sync::Arc;

/// The kinds of question for which the list is kept normalised.
const PREPARED: usize = 8;

pub struct Source {
    pub path: PathBuf,
    pub reading: Reading,
}

pub struct Edition {
    /// Follows from the rows alone, so instances with the same list agree on it.
    pub version: String,
    pub entries: usize,
    rows: Rows,
    prepared: Recent<Searched>,
}

enum Rows {
    Clear(Box<ListFile>),
    Encrypted(Arc<EncryptedList>),
}

impl Source {
    pub(super) fn read(&self) -> Result<(Edition, Vec<Remark>), Fault> {
        let mut hasher = blake3::Hasher::new_derive_key("leuvenshtein 2026 list version");
        let (entries, rows, notes) = match self.reading.encrypted(&self.path)? {
            Some((list, note)) => {
                hasher.update(&list.to_bytes()?);
                (list.len(), Rows::Encrypted(list.into()), Vec::from_iter(note))
            }
            None => {
                let file = ListFile::read(&self.path, &self.reading.options()?)?;
                file.names().for_each(|names| hash_row(names, &mut hasher));
                let notes = on_reading(&self.path, file.summary());
                (file.entries().len(), Rows::Clear(file.into()), notes)
            }
        };
        let version = hasher.finalize().to_hex()[..16].to_owned();
        Ok((Edition { version, entries, rows, prepared: Recent::new(PREPARED) }, notes))
    }
}

/// The marks are bytes that are in no UTF-8.
fn hash_row(names: &[String], hasher: &mut blake3::Hasher) {
    for name in names {
        hasher.update(name.as_bytes()).update(&[0xfe]);
    }
    hasher.update(&[0xff]);
}

impl Edition {
    /// `on_new` is told the notes of a list that had to be prepared.
    pub fn prepared_for(
        &self,
        query: &EncryptedText,
        question: &Given<Question>,
        cancellation: &Cancellation,
        on_new: impl FnOnce(&[Remark]),
    ) -> Result<Arc<Searched>, Fault> {
        let name = format!("{:?}", (query.alphabet().name(), &question.pairs));
        if let Some(list) = self.prepared.get(&name) {
            return Ok(list);
        }
        let list = match &self.rows {
            Rows::Clear(file) => Searched::clear(file, query, question, cancellation)?,
            Rows::Encrypted(list) => Searched::encrypted(list.clone())?,
        };
        on_new(&list.notes);
        Ok(self.prepared.keep(&name, list))
    }
}
