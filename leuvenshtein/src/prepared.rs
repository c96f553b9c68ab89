//! A clear list as a search compares it.

use crate::error::Result;
use crate::lists::ListFile;
use crate::party::Placement;
use crate::text::TextOptions;
use crate::wiped::Wiped;
use dp_runtime::{ClientKey, EncryptedMatches, List, Rows};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

/// The bytes of a list that are in memory at once.
const BLOCK: usize = 1 << 22;
/// Bytes that are in no UTF-8.
const END_OF_FORM: u8 = 0xfe;
const END_OF_ROW: u8 = 0xff;

type Visitor<'a> = &'a mut dyn FnMut(&[&str]) -> dp_runtime::Result<()>;

/// A clear list, normalised once for any number of searches. [`Comparison::prepare`] starts one.
///
/// Past 4 MiB it is kept in a temporary file without a name, so it may be of any length. It is the
/// server's own, and is not wiped.
///
/// [`Comparison::prepare`]: crate::Comparison::prepare
#[derive(Debug)]
pub struct PreparedList {
    pub(crate) text: TextOptions,
    pub(crate) placement: Placement,
    /// The full blocks, and the size of each.
    file: Option<Mutex<File>>,
    sizes: Vec<usize>,
    last_block: Vec<u8>,
    rows: usize,
    with_strangers: usize,
}

impl PreparedList {
    pub(crate) fn new(text: TextOptions, placement: Placement) -> Self {
        Self {
            text,
            placement,
            file: None,
            sizes: Vec::new(),
            last_block: Vec::new(),
            rows: 0,
            with_strangers: 0,
        }
    }

    /// Adds a row, which matches by the nearest of its names. With none it matches nothing.
    pub fn push(&mut self, names: &[impl AsRef<str>]) -> Result<()> {
        if self.last_block.len() >= BLOCK {
            self.spill().map_err(temporary)?;
        }
        let forms = self.text.forms(names, self.placement);
        for form in &forms {
            self.last_block.extend(form.as_bytes());
            self.last_block.push(END_OF_FORM);
        }
        self.last_block.push(END_OF_ROW);
        self.rows += 1;
        self.with_strangers += usize::from(!forms.iter().all(|form| self.text.covers(form)));
        Ok(())
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.rows
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// The number of rows with characters outside the alphabet. Those characters match nothing.
    pub fn rows_outside_alphabet(&self) -> usize {
        self.with_strangers
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?.into()),
        };
        let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.sizes.iter().sum::<usize>() as u64))?;
        file.write_all(&self.last_block)?;
        self.sizes.push(self.last_block.len());
        self.last_block.clear();
        Ok(())
    }
}

impl Rows for PreparedList {
    fn visit(&self, row: Visitor) -> dp_runtime::Result<()> {
        let (mut block, mut start) = (Vec::new(), 0);
        for (&size, file) in self.sizes.iter().zip(self.file.iter().cycle()) {
            block.resize(size, 0);
            read_at(file, start, &mut block).map_err(temporary)?;
            visit_block(&block, row)?;
            start += size as u64;
        }
        visit_block(&self.last_block, row)
    }
}

/// Holds the lock only while it reads, so that searches can share a list.
fn read_at(file: &Mutex<File>, start: u64, block: &mut [u8]) -> io::Result<()> {
    let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(block)
}

fn visit_block(block: &[u8], row: Visitor) -> dp_runtime::Result<()> {
    for stored in ended_by(block, END_OF_ROW) {
        let forms: Result<Vec<&str>, _> =
            ended_by(stored, END_OF_FORM).map(str::from_utf8).collect();
        row(&forms.map_err(|error| temporary(io::Error::other(error)))?)?;
    }
    Ok(())
}

fn ended_by(bytes: &[u8], end: u8) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(move |&byte| byte == end).map(|piece| &piece[..piece.len() - 1])
}

fn temporary(error: io::Error) -> dp_runtime::Error {
    let error = dp_runtime::Error::Io { action: "keep the list in", error };
    dp_runtime::Error::File { path: std::env::temp_dir(), error: error.into() }
}

/// Each row's forms, in memory that is wiped.
pub(crate) struct Forms(pub Vec<Vec<Wiped>>);

impl Rows for Forms {
    fn visit(&self, row: Visitor) -> dp_runtime::Result<()> {
        self.0.iter().try_for_each(|forms| row(&Vec::from_iter(forms.iter().map(|form| &**form))))
    }
}

impl ListFile {
    /// Whether this is the list that a result is of, row for row, whether it was searched in the
    /// clear or encrypted. Check this before you show an entry's text beside its result.
    pub fn was_searched_for(&self, result: &EncryptedMatches, key: &ClientKey) -> Result<bool> {
        let Some(alphabet) = result.alphabet() else { return Ok(false) };
        let text = TextOptions::recorded_in(alphabet)?;
        // A result does not say in which way its list was searched.
        let cutoff = result.cutoff().map_or(0, |cutoff| cutoff as usize);
        let ways = [Placement::Whole, Placement::InsideQuery { cutoff }, Placement::AroundQuery];
        for placement in ways.into_iter().take(if text.has_forms() { ways.len() } else { 1 }) {
            let forms = Forms(self.names().map(|names| text.forms(names, placement)).collect());
            if result.is_of_list(key, List::rows(&forms))? {
                return Ok(true);
            }
        }
        Ok(text.has_forms() && result.is_of_list(key, &text.prepare_all(self.entries()))?)
    }
}
