//! Text that may be a client's secret.

use std::fmt;
use std::ops::Deref;
use zeroize::Zeroizing;

/// A string that leaves no copy behind: it wipes its old room when it grows, and its last when it
/// is dropped.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Wiped(Zeroizing<String>);

impl Wiped {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn push_str(&mut self, text: &str) {
        let needed = self.0.len() + text.len();
        if needed > self.0.capacity() {
            let mut larger = String::with_capacity(needed.max(2 * self.0.capacity()).max(16));
            larger.push_str(&self.0);
            self.0 = Zeroizing::new(larger);
        }
        self.0.push_str(text);
    }

    pub fn push(&mut self, letter: char) {
        self.push_str(letter.encode_utf8(&mut [0; 4]));
    }

    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Hands the text to a caller, whose job it then is to wipe it.
    pub fn into_string(mut self) -> String {
        std::mem::take(&mut self.0)
    }
}

impl Deref for Wiped {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl AsRef<str> for Wiped {
    fn as_ref(&self) -> &str {
        self
    }
}

impl From<&str> for Wiped {
    fn from(text: &str) -> Self {
        Self(Zeroizing::new(text.to_owned()))
    }
}

impl From<String> for Wiped {
    fn from(text: String) -> Self {
        Self(Zeroizing::new(text))
    }
}

impl Extend<char> for Wiped {
    fn extend<I: IntoIterator<Item = char>>(&mut self, letters: I) {
        letters.into_iter().for_each(|letter| self.push(letter));
    }
}

impl FromIterator<char> for Wiped {
    fn from_iter<I: IntoIterator<Item = char>>(letters: I) -> Self {
        let mut text = Self::new();
        text.extend(letters);
        text
    }
}

impl<'a> FromIterator<&'a str> for Wiped {
    fn from_iter<I: IntoIterator<Item = &'a str>>(pieces: I) -> Self {
        let mut text = Self::new();
        pieces.into_iter().for_each(|piece| text.push_str(piece));
        text
    }
}

impl fmt::Write for Wiped {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text);
        Ok(())
    }
}
