//! A table of figures, for people or as JSON.

use serde::Serialize;
use serde_json::Value;
use std::fmt;

#[derive(Serialize)]
pub struct Table {
    title: String,
    columns: Vec<&'static str>,
    rows: Vec<Vec<Value>>,
}

impl Table {
    pub fn new(title: impl Into<String>, columns: &[&'static str]) -> Self {
        Self { title: title.into(), columns: columns.to_vec(), rows: Vec::new() }
    }

    /// `row` is a JSON array, with a value or `null` for each column.
    pub fn add(&mut self, row: Value) {
        self.rows.extend(row.as_array().cloned());
    }
}

fn show(value: &Value) -> String {
    match (value, value.as_f64()) {
        (Value::String(text), _) => text.clone(),
        (Value::Null, _) => "-".to_owned(),
        (_, Some(number)) if value.is_f64() => match number {
            100.0.. => format!("{number:.0}"),
            10.0.. => format!("{number:.1}"),
            1.0.. => format!("{number:.2}"),
            _ => format!("{number:.3}"),
        },
        _ => value.to_string(),
    }
}

/// As Markdown, so that it can go into a report as it is.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let header: Vec<String> = self.columns.iter().map(|&name| name.to_owned()).collect();
        let rows: Vec<Vec<String>> =
            self.rows.iter().map(|row| row.iter().map(show).collect()).collect();
        let width = |column: usize| {
            rows.iter().chain([&header]).map(|row| row[column].chars().count()).max().unwrap_or(0)
        };
        let rule: Vec<String> = (0..header.len()).map(|column| "-".repeat(width(column))).collect();
        writeln!(f, "{}", self.title)?;
        for row in [&header, &rule].into_iter().chain(&rows) {
            let cells: Vec<String> = row
                .iter()
                .enumerate()
                .map(|(column, cell)| format!("{cell:0$}", width(column)))
                .collect();
            write!(f, "\n| {} |", cells.join(" | "))?;
        }
        Ok(())
    }
}
