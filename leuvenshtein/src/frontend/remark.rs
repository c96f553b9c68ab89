//! Notes and errors that name options, which each way in spells as its users write them.

use serde::{Deserialize, Serialize};
use std::fmt::Display;

/// A note, or the words of an error.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remark {
    pub message: String,
    /// Follows the message. Options stand in backticks, as `name` or `name=value`. It never quotes
    /// the input, which may hold backticks of its own.
    pub hint: String,
}

impl Remark {
    pub fn new(message: impl Display, hint: impl Display) -> Self {
        Self { message: message.to_string(), hint: hint.to_string() }
    }

    /// The same, about this file or row.
    pub fn about(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// The whole text, with its options still in backticks, for a client to spell.
    pub fn unspelled(&self) -> String {
        self.message.clone() + &self.hint
    }

    /// The whole text, with each option as `spell` writes its name and value.
    pub fn worded(&self, spell: impl Fn(&str, Option<&str>) -> String) -> String {
        let piece = |(index, piece): (usize, &str)| match (index % 2, piece.split_once('=')) {
            (0, _) => piece.to_owned(),
            (_, Some((name, value))) => spell(name, Some(value)),
            (_, None) => spell(piece, None),
        };
        self.message.clone() + &String::from_iter(self.hint.split('`').enumerate().map(piece))
    }
}

/// An option as the command line has it.
pub fn flag(name: &str, value: Option<&str>) -> String {
    match (name.replace('_', "-"), value) {
        (name, _) if name == "merge" => "leuvenshtein merge".to_owned(),
        (name, Some(value)) => format!("--{name} {value}"),
        (name, None) => format!("--{name}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_hint_is_spelled() {
        let remark = Remark::new("`a_b`", " (`no_header`, `column=2`)").about("x");
        assert_eq!(remark.worded(flag), "x: `a_b` (--no-header, --column 2)");
    }
}
