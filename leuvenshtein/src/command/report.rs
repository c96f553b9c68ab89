//! Results as text and as JSON. Text from a list stays text: it cannot steer a terminal.

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};
use std::io::{self, Write};

/// Characters that move the cursor, start an escape sequence or reorder what is shown.
pub fn is_active(mark: char) -> bool {
    mark.is_control()
        || matches!(mark, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Doubles backslashes too, so that the text can be read back.
pub fn printable(text: &str) -> String {
    inactive(&text.replace('\\', r"\\"))
}

pub fn inactive(text: &str) -> String {
    let escape = |mark: char| {
        if is_active(mark) { mark.escape_default().to_string() } else { mark.to_string() }
    };
    text.chars().map(escape).collect()
}

/// One line, with a space after each comma and colon.
struct Spaced;

impl Formatter for Spaced {
    fn begin_array_value<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        writer.write_all(if first { b"" } else { b", " })
    }

    fn begin_object_key<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        self.begin_array_value(writer, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        writer.write_all(b": ")
    }

    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        text: &str,
    ) -> io::Result<()> {
        text.chars().try_for_each(|mark| {
            if is_active(mark) {
                write!(writer, "\\u{:04x}", u32::from(mark))
            } else {
                write!(writer, "{mark}")
            }
        })
    }
}

pub fn json(value: &impl Serialize) -> String {
    let mut bytes = Vec::new();
    value
        .serialize(&mut Serializer::with_formatter(&mut bytes, Spaced))
        .expect("plain data, written to memory");
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The strand of a result that is mirrored or not.
pub fn strand(mirrored: bool) -> &'static str {
    if mirrored { "-" } else { "+" }
}
