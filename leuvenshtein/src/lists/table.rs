//! One column of a CSV or TSV file.

use super::{quote, trim};
use crate::error::Problem;
use csv::StringRecord;
use unicode_normalization::UnicodeNormalization;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// For a file of one column, whose entries may hold any of the others.
const NO_DELIMITER: u8 = 0;
/// The lines in which a header is looked for, below any title.
const TOP: usize = 64;

struct Header {
    delimiter: u8,
    /// The line that it starts on, from 0.
    line: usize,
    fields: Vec<String>,
}

pub fn read(
    text: &str,
    column: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Vec<String>, Problem> {
    let (header, index) = find_column(text, column)?;
    if column.is_none() {
        notes.push(format!(
            "its first line, {}, was taken for a header; name the file .txt if it has none",
            quote(&header.fields[0])
        ));
    }
    let above: Vec<&str> = text
        .lines()
        .take(header.line)
        .filter(|line| line.chars().any(char::is_alphanumeric))
        .collect();
    if let Some(title) = above.first() {
        notes.push(format!(
            "{} line(s) above the header on line {} are not entries, starting with {}",
            above.len(),
            header.line + 1,
            quote(title)
        ));
    }

    let delimiter = if header.fields.len() == 1 { NO_DELIMITER } else { header.delimiter };
    let start: usize = text.split_inclusive('\n').take(header.line).map(str::len).sum();
    let body = check_quotes(&text[start..], delimiter, header.line + 1)?;
    let (mut entries, mut width, mut spanning) = (Vec::new(), None, Vec::new());
    for (line, record) in records(&body, delimiter).skip(1) {
        let filled =
            record.iter().collect::<Vec<_>>().iter().rposition(|field| !trim(field).is_empty());
        let Some(last) = filled else { continue };
        // Spare empty fields are harmless on every row; on some, they show that a value was split.
        let first = *width.get_or_insert(record.len());
        let is_uneven = record.len() != first && record.len().max(first) > header.fields.len();
        if record.len() <= index || last >= header.fields.len() || is_uneven {
            let cause = format!(
                "line {} has {} fields, but the header has {} and the first row {first}",
                header.line + line + 1,
                record.len(),
                header.fields.len()
            );
            let mend = match record.len() <= index {
                true => "fill in the row".to_owned(),
                false => format!("put quotes around values that hold a {:?}", delimiter as char),
            };
            return Err(Problem::new(cause, format!("{mend}, or remove the line if it is no row")));
        }
        spanning.extend(record.as_slice().contains('\n').then_some(header.line + line + 1));
        entries.push(trim(&record[index]).to_owned());
    }
    if let Some(first) = spanning.first() {
        notes.push(format!(
            "{} row(s), from line {first} on, run over several lines; a stray quote there would hide the rows between",
            spanning.len()
        ));
    }
    if delimiter == NO_DELIMITER {
        note_unread_columns(&entries, notes);
    }
    if let Some(first) = entries.iter().position(String::is_empty) {
        let count = entries.iter().filter(|entry| entry.is_empty()).count();
        notes.push(format!(
            "{count} row(s), from row {} on, are empty in this column, and count as empty entries",
            first + 1
        ));
    }
    Ok(entries)
}

/// For entries that are whole lines, but may have been meant as rows.
pub fn note_unread_columns(entries: &[String], notes: &mut Vec<String>) {
    let is_in_all = |mark: &char| entries.iter().all(|entry| entry.contains(*mark));
    if let Some(mark) = DELIMITERS.map(char::from).into_iter().find(is_in_all)
        && entries.len() > 1
    {
        notes.push(format!(
            "every line has a {mark:?}, but each is one entry; if it is a table, name a column of its header with --column"
        ));
    }
}

/// Each record, with the line that it starts on.
fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (usize, StringRecord)> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    // The reader is flexible, and its input is UTF-8 in memory, so it has no way to fail.
    reader.into_records().flatten().map(|record| {
        let (line, byte) =
            record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
        (
            line - 1 + text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count(),
            record,
        )
    })
}

fn comparable(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").nfkc().collect::<String>().to_lowercase()
}

/// The header is the first of the widest lines that name the column.
fn find_column(text: &str, column: Option<&str>) -> Result<(Header, usize), Problem> {
    let top = &text[..text.split_inclusive('\n').take(TOP).map(str::len).sum()];
    let mut candidates = Vec::new();
    for delimiter in DELIMITERS {
        let tidy = check_quotes(top, delimiter, 1).unwrap_or_else(|_| top.to_owned());
        for (line, record) in records(&tidy, delimiter) {
            let fields: Vec<String> = record.iter().map(|field| trim(field).to_owned()).collect();
            candidates.extend(fields.iter().any(|field| !field.is_empty()).then_some(Header {
                delimiter,
                line,
                fields,
            }));
        }
    }
    let filled = |header: &Header| header.fields.iter().filter(|field| !field.is_empty()).count();
    candidates.sort_by_key(|header| (std::cmp::Reverse(filled(header)), header.line));
    let Some(widest) = candidates.first() else {
        return Err(Problem::new("it has no header", "check that it is the right file"));
    };
    let names =
        widest.fields.iter().take(20).map(|field| quote(field)).collect::<Vec<_>>().join(", ");
    let choose = format!("name one of {names} with --column");

    let Some(column) = column else {
        if widest.fields.len() > 1 {
            return Err(Problem::new("it has several columns", choose));
        }
        return Ok((candidates.swap_remove(0), 0));
    };
    let wanted = comparable(column);
    let places = |header: &Header, is_it: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..header.fields.len()).filter(|&index| is_it(&header.fields[index])).collect()
    };
    let is_like = |field: &str| comparable(field) == wanted;
    let names_it = |header: &Header| !places(header, &is_like).is_empty();
    let best = candidates.iter().position(names_it);
    let best =
        best.ok_or_else(|| Problem::new(format!("it has no column {}", quote(column)), choose))?;
    let header = candidates.swap_remove(best);

    // A narrower line above may name it too. With rows of its own, that is no title.
    candidates.retain(|above| above.delimiter == header.delimiter && above.line < header.line);
    let has_rows = |above: &Header| {
        candidates.iter().any(|row| row.line > above.line && row.fields.len() == above.fields.len())
    };
    if let Some(rival) = candidates.iter().find(|above| names_it(above) && has_rows(above)) {
        return Err(Problem::new(
            format!("lines {} and {} could each be the header", rival.line + 1, header.line + 1),
            "keep one table in the file, with as many fields in each row as in its header",
        ));
    }
    match (&places(&header, &is_like)[..], &places(&header, &|field| field == column)[..]) {
        (&[index], _) | (_, &[index]) => Ok((header, index)),
        _ => Err(Problem::new(
            format!("it has more than one column {}", quote(column)),
            "rename one of them",
        )),
    }
}

/// The CSV reader forgives a quote that is never closed, by taking the rows after it for one
/// value. This refuses that. It also drops spaces before an opening quote, which would hide it.
fn check_quotes(text: &str, delimiter: u8, first_line: usize) -> Result<String, Problem> {
    let delimiter = delimiter as char;
    let is_end = |mark: char| mark == delimiter || mark == '\n';
    let (mut tidy, mut rest) = (String::with_capacity(text.len()), text);
    while !rest.is_empty() {
        let field = rest.trim_start_matches(' ');
        let Some(inside) = field.strip_prefix('"') else {
            let end = rest.find(is_end).map_or(rest.len(), |end| end + 1);
            tidy.push_str(&rest[..end]);
            rest = &rest[end..];
            continue;
        };
        let mut quotes = inside.match_indices('"').map(|found| found.0).peekable();
        let close = loop {
            match quotes.next() {
                Some(at) if quotes.next_if_eq(&(at + 1)).is_some() => {}
                close => break close,
            }
        };
        let after = close.map(|close| inside[close + 1..].trim_start_matches(' '));
        let (Some(close), Some(after)) =
            (close, after.filter(|after| after.is_empty() || after.starts_with(is_end)))
        else {
            let line = first_line + tidy.matches('\n').count();
            return Err(Problem::new(
                format!(
                    "the quote that opens on line {line} does not close at the end of its value"
                ),
                "close it, and double any quote inside a value",
            ));
        };
        tidy.push_str(&field[..close + 2]);
        rest = after;
    }
    Ok(tidy)
}
