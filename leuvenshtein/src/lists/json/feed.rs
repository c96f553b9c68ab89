//! The cursor's text, as the bytes that `serde_json` reads.

use crate::lists::cursor::Cursor;
use crate::lists::limits;
use crate::lists::problem::{Problem, Result};
use std::cell::{Cell, RefCell};
use std::io::{self, Read};

/// What the feed and the reader of the records share, while the parser stands between them.
#[derive(Default)]
pub struct Progress {
    pub line: Cell<usize>,
    /// The bytes since the last record ended.
    pub pending: Cell<usize>,
    /// What stopped the parser, if it was not the syntax.
    pub problem: RefCell<Option<Problem>>,
}

pub struct Feed<'a> {
    cursor: &'a mut Cursor,
    progress: &'a Progress,
    /// How much of the cursor's rest has been given.
    given: usize,
}

impl<'a> Feed<'a> {
    pub fn new(cursor: &'a mut Cursor, progress: &'a Progress) -> Self {
        progress.line.set(cursor.line_number());
        Self { cursor, progress, given: 0 }
    }

    fn next_byte(&mut self) -> Result<Option<u8>> {
        while self.given == self.cursor.rest().len() {
            self.cursor.advance(std::mem::take(&mut self.given));
            if !self.cursor.read_more()? {
                return Ok(None);
            }
        }
        let Progress { line, pending, .. } = self.progress;
        if pending.replace(pending.get() + 1) > limits::LINE {
            return Err(Problem::LongLine { line: line.get() });
        }
        let byte = self.cursor.rest().as_bytes()[self.given];
        self.given += 1;
        line.set(line.get() + usize::from(byte == b'\n'));
        Ok(Some(byte))
    }
}

impl Read for Feed<'_> {
    /// One byte at a time, which is how the parser asks, so that the line is always right.
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.progress.problem.borrow().is_none() {
            match self.next_byte() {
                Ok(byte) => return byte.as_slice().read(room),
                Err(problem) => _ = self.progress.problem.replace(Some(problem)),
            }
        }
        Err(io::ErrorKind::Other.into())
    }
}
