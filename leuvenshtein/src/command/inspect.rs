//! `inspect`: checks a file and says what it is.

use super::console::Console;
use super::failure::Failure;
use crate::frontend::facts;
use std::path::Path;

pub fn run(path: &Path, console: &Console) -> Result<(), Failure> {
    let (facts, note) = facts(path)?;
    console.notes(note);
    let lines: Vec<String> = facts.iter().map(|(name, value)| format!("{name}: {value}")).collect();
    console.print(lines.join("\n"))
}
