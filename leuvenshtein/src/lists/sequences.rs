//! FASTA and FASTQ.

use crate::error::Problem;
use seq_io::{fasta, fastq};

/// The text from its first record on.
fn records(text: &str) -> &str {
    let mut text = text.trim_start();
    while text.starts_with(';') {
        text = text.split_once('\n').map_or("", |parts| parts.1).trim_start();
    }
    text
}

/// For files whose name does not say. A list of handles may start with `@`, so look further.
pub fn looks_like(text: &str) -> bool {
    let mut lines = records(text).lines().map(str::trim).filter(|line| !line.is_empty());
    let (Some(header), Some(sequence)) = (lines.next(), lines.next()) else { return false };
    let is_record = header.starts_with('>')
        || (header.starts_with('@') && lines.next().is_some_and(|line| line.starts_with('+')));
    is_record && sequence.bytes().all(|byte| byte.is_ascii_alphabetic() || b"-* ".contains(&byte))
}

pub fn read(text: &str) -> Result<Vec<String>, Problem> {
    let text = records(text);
    let malformed = |error: String| {
        // The message may hold a record's name, so all but its quotes is escaped.
        let error = error.escape_debug().to_string().replace("\\'", "'");
        Problem::new(
            format!("it is not valid FASTA or FASTQ: {error}"),
            "check that it is whole; name a list of plain lines .txt",
        )
    };
    let tidy = || {
        text.lines()
            .map(super::trim)
            .filter(|line| !line.is_empty())
            .flat_map(|line| [line, "\n"])
            .collect::<String>()
    };
    let sequence =
        |bytes: &[u8]| String::from_utf8_lossy(bytes).split_whitespace().collect::<String>();
    if text.starts_with('@') {
        let parse = |text: &str| -> Result<Vec<String>, fastq::Error> {
            fastq::Reader::new(text.as_bytes())
                .into_records()
                .map(|record| Ok(sequence(&record?.seq)))
                .collect()
        };
        // A blank line may be an empty read, so drop them only if the file does not parse with them.
        return parse(text)
            .or_else(|_| parse(&tidy()))
            .map_err(|error| malformed(error.to_string()));
    }
    let is_data = |line: &&str| !line.starts_with(';');
    let text: String = tidy().split_inclusive('\n').filter(is_data).collect();
    let records = fasta::Reader::new(text.as_bytes()).into_records();
    records
        .map(|record| Ok(sequence(&record.map_err(|error| malformed(error.to_string()))?.seq)))
        .collect()
}
