//! A file's text from some place on, with every line ending as `\n`.

use super::charset::Decoder;
use super::limits;
use super::note::Doubt;
use super::problem::{Problem, Result};
use super::source::{CHUNK, Source};
use super::words::{is_rare_ending, trim};
use crate::wiped::Wiped;

/// The last bytes read stay out of sight until more follow, as the end of a file is trimmed.
const HELD_BACK: usize = 1 << 10;
/// The most that is read to tell the format and find the header.
const LONGEST_HEAD: usize = 1 << 20;

pub struct Line<'a> {
    /// From 1.
    pub number: usize,
    pub text: &'a str,
}

pub struct Cursor {
    source: Source,
    decoder: Decoder,
    buffer: Wiped,
    /// Where the cursor stands in the buffer, and on which line.
    start: usize,
    line: usize,
    /// The line on which the buffer ends.
    last_line: usize,
    is_after_return: bool,
    is_complete: bool,
    is_fenced: bool,
    takes_rare_endings: bool,
    has_rare_endings: bool,
}

impl Cursor {
    /// [`Self::rest`] is then the head of the file: enough to find a header in.
    pub fn new(mut source: Source, label: Option<&str>) -> Result<Self> {
        let (decoder, mark) = Decoder::new(source.peek(), label)?;
        source.advance(mark)?;
        let mut cursor = Self {
            source,
            decoder,
            buffer: Wiped::new(),
            start: 0,
            line: 1,
            last_line: 1,
            is_after_return: false,
            is_complete: false,
            is_fenced: false,
            takes_rare_endings: false,
            has_rare_endings: false,
        };
        while cursor.read_more()?
            && cursor.last_line <= 2 * limits::TOP
            && cursor.buffer.len() < LONGEST_HEAD
        {}
        Ok(cursor)
    }

    /// What has been read, and not yet passed.
    pub fn rest(&self) -> &str {
        let rest = &self.buffer[self.start..];
        let held_back = if self.is_complete { 0 } else { HELD_BACK };
        &rest[..rest.floor_char_boundary(rest.len().saturating_sub(held_back))]
    }

    /// Whether [`Self::rest`] reaches the end of the file.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub fn line_number(&self) -> usize {
        self.line
    }

    pub fn advance(&mut self, length: usize) {
        let passed = &self.buffer.as_bytes()[self.start..][..length];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.start += length;
    }

    /// At least doubles the rest, so that trying again and again takes linear time. Returns false
    /// if the file had already ended.
    pub fn read_more(&mut self) -> Result<bool> {
        if self.is_complete {
            return Ok(false);
        }
        (self.buffer, self.start) = (self.buffer[self.start..].into(), 0);
        let goal = (2 * self.buffer.len()).max(CHUNK / 2);
        while !self.is_complete && self.buffer.len() < goal {
            let is_last = self.source.is_at_last_chunk();
            let (text, taken) = self.decoder.decode(self.source.peek(), is_last, self.last_line)?;
            self.source.advance(taken)?;
            self.append(&text);
            self.is_complete = is_last;
        }
        if self.is_complete {
            self.trim_end();
        }
        Ok(true)
    }

    fn append(&mut self, text: &str) {
        let takes_rare = self.takes_rare_endings;
        let is_ending = |mark| matches!(mark, '\n' | '\r') || (takes_rare && is_rare_ending(mark));
        for piece in text.split_inclusive(is_ending) {
            let ending = piece.chars().next_back().filter(|&last| is_ending(last));
            if !(self.is_after_return && piece == "\n") {
                self.buffer.push_str(&piece[..piece.len() - ending.map_or(0, char::len_utf8)]);
                self.buffer.extend(ending.map(|_| '\n'));
                self.last_line += usize::from(ending.is_some());
            }
            self.is_after_return = ending == Some('\r');
            self.has_rare_endings |= ending.is_some_and(is_rare_ending);
        }
    }

    /// Old tools end a file with Ctrl-Z.
    fn trim_end(&mut self) {
        let text = self.buffer.trim_end_matches('\x1a');
        let fenced = text.trim_end().strip_suffix("\n```").filter(|_| self.is_fenced);
        let end = fenced.unwrap_or(text).len().max(self.start);
        self.buffer.truncate(end);
    }

    /// Text copied from Markdown may stand in a code fence. Its lines keep their numbers.
    pub fn skip_fence(&mut self) {
        let is_closed = !self.is_complete || self.rest().trim_end().ends_with("\n```");
        if self.rest().starts_with("```")
            && is_closed
            && let Some(length) = self.rest().find('\n')
        {
            self.is_fenced = true;
            self.advance(length);
            if self.is_complete {
                self.trim_end();
            }
        }
    }

    /// From here on, every line ending of Unicode ends a line.
    pub fn take_rare_endings(&mut self) {
        let is_after_return = std::mem::take(&mut self.is_after_return);
        let read = std::mem::take(&mut self.buffer);
        (self.takes_rare_endings, self.last_line) = (true, self.line);
        self.append(&read[self.start..]);
        (self.start, self.is_after_return) = (0, is_after_return);
    }

    /// The next line that is not blank, trimmed.
    pub fn filled_line(&mut self) -> Result<Option<Line<'_>>> {
        loop {
            let Some(length) = self.line_length()? else { return Ok(None) };
            let (start, number) = (self.start, self.line);
            self.advance(length);
            if !trim(&self.buffer[start..self.start]).is_empty() {
                return Ok(Some(Line { number, text: trim(&self.buffer[start..self.start]) }));
            }
        }
    }

    /// Reads on until the rest holds a whole line.
    pub fn line_length(&mut self) -> Result<Option<usize>> {
        loop {
            let ending = self.rest().find('\n');
            if ending.unwrap_or(self.rest().len()) > limits::LINE {
                return Err(Problem::LongLine { line: self.line });
            }
            if let Some(ending) = ending {
                return Ok(Some(ending + 1));
            }
            if !self.read_more()? {
                return Ok(Some(self.rest().len()).filter(|&length| length > 0));
            }
        }
    }

    pub fn encoding(&self) -> &'static str {
        self.decoder.name()
    }

    pub fn doubts(&self) -> Vec<Doubt> {
        let mut doubts = self.decoder.doubts();
        doubts.extend(self.is_fenced.then_some(Doubt::Fence));
        doubts.extend(self.has_rare_endings.then_some(Doubt::RareEndings));
        doubts
    }
}
