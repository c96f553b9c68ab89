//! The result of a pair: its fields, and a drawing of any alignment.

use super::failure::Failure;
use super::listing::Style;
use super::report::{is_active, strand};
use crate::outcome::Outcome;
use dp_runtime::EncryptedScore;
use serde_json::{Value, json};

/// The columns of an alignment on one line.
const WIDTH: usize = 80;

/// `strings` are the two that were compared, as far as they are known.
pub fn show(
    result: &EncryptedScore,
    outcome: &Outcome,
    style: Style,
    strings: [Option<String>; 2],
) -> Result<String, Failure> {
    let fields = fields(result, outcome);
    let join = |write: fn(&str, &Value) -> String, between: &str| {
        Vec::from_iter(fields.iter().map(|(name, value)| write(name, value))).join(between)
    };
    let column = |_: &str, value: &Value| match value {
        Value::Null => "*".to_owned(),
        Value::String(text) => text.clone(),
        _ => value.to_string(),
    };
    Ok(match style {
        Style::Json => format!("{{{}}}", join(|name, value| format!("{name:?}: {value}"), ", ")),
        Style::Csv => format!("{}\n{}", join(|name, _| name.to_owned(), ","), join(column, ",")),
        Style::Plain => join(column, "\t") + &drawing(outcome, strings)?,
    })
}

/// Those that were asked for. Past the cutoff, all but the distance are null.
fn fields(result: &EncryptedScore, outcome: &Outcome) -> Vec<(&'static str, Value)> {
    let all = [
        (true, "distance", json!(outcome.distance)),
        (result.has_end() && result.has_path(), "start", json!(outcome.start)),
        (result.has_end(), "end", json!(outcome.end)),
        (result.has_mirror(), "strand", json!(outcome.mirrored.map(strand))),
        (result.has_path(), "cigar", json!(outcome.cigar.as_ref().map(ToString::to_string))),
    ];
    all.into_iter()
        .filter_map(|(is_asked, name, value)| is_asked.then_some((name, value)))
        .collect()
}

/// Each block of three lines follows an empty one.
fn drawing(outcome: &Outcome, [first, second]: [Option<String>; 2]) -> Result<String, Failure> {
    let Some(cigar) = &outcome.cigar else { return Ok(String::new()) };
    let Some(rows) = outcome.draw(first.as_deref(), second.as_deref()) else {
        let option = if outcome.draw(first.as_deref(), None).is_none() { "--a" } else { "--b" };
        return Err(Failure::Other(format!(
            "{option} does not have the length of the string that was aligned; give that string as it was compared, or leave {option} out"
        )));
    };
    let inert = |mark| if is_active(mark) { char::REPLACEMENT_CHARACTER } else { mark };
    let rows = rows.map(|row| Vec::from_iter(row.chars().map(inert)));
    let mut drawing = String::new();
    for start in (0..cigar.edits().len()).step_by(WIDTH) {
        drawing.push('\n');
        for (label, row) in ["A ", "  ", "B "].into_iter().zip(&rows) {
            let piece = String::from_iter(row[start..].iter().take(WIDTH));
            drawing += format!("\n{label}{piece}").trim_end_matches(' ');
        }
    }
    Ok(drawing)
}
