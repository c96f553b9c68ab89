//! Which format a text is in, from the caller's word, its content and its name.

use super::format::Format;
use super::options::ListOptions;
use super::words::filled_lines;
use serde::de::IgnoredAny;
use std::path::Path;

const SEQUENCE_EXTENSIONS: [&str; 10] =
    ["fa", "fasta", "fna", "ffn", "fas", "faa", "fsa", "mfa", "fq", "fastq"];
const JSON_EXTENSIONS: [&str; 3] = ["json", "jsonl", "ndjson"];
const PACKED_EXTENSIONS: [&str; 5] = ["gz", "bz2", "xz", "zst", "zstd"];

pub fn format(path: &Path, head: &str, options: &ListOptions) -> Format {
    let extension = extension(path);
    let has_cells = options.wanted().next().is_some() || options.separator.is_some();
    let sequences = sequence_start(head).unwrap_or(Format::Fasta);
    match (options.format, extension.as_str()) {
        (Some(named), _) if named.holds_sequences() => sequence_start(head).unwrap_or(named),
        (Some(named), _) if !options.whole => named,
        (Some(_), _) => Format::Lines,
        (_, "jsonl" | "ndjson") if !options.whole && !head.trim_start().starts_with('[') => {
            Format::JsonLines
        }
        _ if !options.whole && (JSON_EXTENSIONS.contains(&extension.as_str()) || is_json(head)) => {
            if is_json_lines(head) {
                Format::JsonLines
            } else {
                Format::Json
            }
        }
        (_, "csv" | "tsv" | "tab") if !options.whole => Format::Csv,
        _ if has_cells && !options.whole => Format::Csv,
        (_, name) if SEQUENCE_EXTENSIONS.contains(&name) => sequences,
        (_, name) if name != "txt" && is_sequences(head) => sequences,
        _ => Format::Lines,
    }
}

/// The format that plain text may have been meant as.
pub fn resemblance(head: &str) -> Option<Format> {
    sequence_start(head).filter(|&format| format == Format::Fasta || is_sequences(head))
}

/// In lower case, and without those of compression.
fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let extensions: Vec<&str> = name.split('.').skip(1).collect();
    let own = extensions.into_iter().rfind(|extension| !PACKED_EXTENSIONS.contains(extension));
    own.unwrap_or_default().to_owned()
}

fn is_json(head: &str) -> bool {
    let mut marks = head.chars().filter(|mark| !mark.is_whitespace());
    let opens = matches!(
        (marks.next(), marks.next()),
        (Some('['), Some('"' | '{' | '[')) | (Some('{'), Some('"'))
    );
    // Wiki links start in the same way.
    let is_link = head
        .trim_start()
        .strip_prefix("[[")
        .is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    opens && !is_link && !is_value_in_prose(head)
}

/// As in the name `["Ada"] Holdings`.
fn is_value_in_prose(head: &str) -> bool {
    let first = filled_lines(head).next().unwrap_or_default();
    let mut values = serde_json::Deserializer::from_str(first).into_iter::<IgnoredAny>();
    values.next().is_some_and(|value| value.is_ok())
        && first[values.byte_offset()..].trim_start().starts_with(char::is_alphanumeric)
}

fn is_json_lines(head: &str) -> bool {
    let mut lines = filled_lines(head);
    let is_value = |line| serde_json::from_str::<IgnoredAny>(line).is_ok();
    lines.next().is_some_and(is_value) && lines.next().is_some()
}

fn data_lines(head: &str) -> impl Iterator<Item = &str> {
    filled_lines(head).filter(|line| !line.starts_with([';', '#']))
}

fn sequence_start(head: &str) -> Option<Format> {
    match data_lines(head).next()?.chars().next()? {
        '>' => Some(Format::Fasta),
        '@' => Some(Format::Fastq),
        _ => None,
    }
}

/// For files whose name does not say. A list of handles may start with `@`, so look further.
fn is_sequences(head: &str) -> bool {
    let is_sequence = |line: &&str| {
        let own = line.split('>').next().unwrap_or_default();
        !own.is_empty()
            && own.bytes().all(|byte| byte.is_ascii_alphabetic() || b"-* ".contains(&byte))
    };
    let mut lines = data_lines(head).skip(1).peekable();
    let has_sequence = lines.peek().is_some_and(is_sequence);
    match sequence_start(head) {
        Some(Format::Fastq) => {
            has_sequence
                && lines.find(|line| !is_sequence(line)).is_some_and(|line| line.starts_with('+'))
        }
        start => start.is_some() && has_sequence,
    }
}
