//! What is not read, told by its content. Searched as plain lines, it would match nothing.

use super::problem::{Problem, Result};
use super::words::filled_lines;
use crate::wiped::Wiped;

/// How keys and ciphertexts start. Cut short enough, one would pass for Windows-1252.
const STORED: &[u8] = b"\x89DPFHE";

pub const UNPACK: &str = "unpack it, and name the list in it";
pub const EXPORT: &str = "export the list as CSV, JSON or plain lines";
const TO_FASTA: &str = "convert it to FASTA";

pub fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
}

/// Refuses what is not text.
pub fn refuse_binary(head: &[u8]) -> Result<()> {
    if !head.is_empty() && head.iter().zip(STORED).all(|(own, expected)| own == expected) {
        return Err(Problem::Encrypted);
    }
    let is_tar = head.get(257..262) == Some(b"ustar") && head[..257].contains(&0);
    let (name, fix) = match head {
        _ if is_tar => ("a tar archive", UNPACK),
        _ if is_zip(head) => ("a ZIP archive or a workbook", UNPACK),
        [b'7', b'z', 0xbc, 0xaf, ..] => ("a 7z archive", UNPACK),
        [b'R', b'a', b'r', b'!', 0x1a, ..] => ("a RAR archive", UNPACK),
        [b'M', b'S', b'C', b'F', 0, ..] => ("a cabinet archive", UNPACK),
        _ if head.starts_with(b"!<arch>\n") => ("an ar archive", UNPACK),
        [0x04, 0x22, 0x4d, 0x18, ..] => ("packed with LZ4", "unpack it"),
        [0x1f, 0x9d, ..] => ("packed with compress", "unpack it"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => (
            "an old Office file (XLS or DOC), or one with a password",
            "save it as XLSX or CSV, without a password",
        ),
        _ if head.starts_with(b"SQLite format 3\0") => ("an SQLite database", EXPORT),
        [b'P', b'A', b'R', b'1', 0x15, ..] => ("a Parquet file", EXPORT),
        _ if head.starts_with(b"ARROW1\0") => ("an Arrow file", EXPORT),
        [b'B', b'A', b'M', 1, ..] | [b'C', b'R', b'A', b'M', 1..=4, ..] => {
            ("BAM or CRAM", TO_FASTA)
        }
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => ("a picture", EXPORT),
        _ => return Ok(()),
    };
    Err(Problem::Foreign { name, fix })
}

/// Refuses text in a format that is not read. Their marks are ASCII, so the bytes show them in any
/// encoding, even one that could not be decoded.
pub fn refuse_text(head: &[u8]) -> Result<()> {
    let ascii = head.iter().filter(|byte| (1..0x80).contains(*byte));
    let text: Wiped = ascii
        .map(|&byte| if byte == b'\r' { '\n' } else { char::from(byte.to_ascii_lowercase()) })
        .collect();
    let mut text = text.trim_start();
    if text.starts_with("```") {
        text = text.split_once('\n').map_or("", |(_, inside)| inside.trim_start());
    }
    let first = filled_lines(text).next().unwrap_or_default();
    let has_line = |start: &str| text.lines().any(|line| line.starts_with(start));
    let is_genbank_record = has_line("locus  ")
        && (has_line("origin") || has_line("definition ") || has_line("features "));
    let (name, fix) = if is_markup(text) {
        let is_html = ["<!doctype html", "<html", "<body", "<table", "<ul>", "<div", "<p>"];
        (if is_html.iter().any(|tag| text.contains(tag)) { "HTML" } else { "XML" }, EXPORT)
    } else if first.contains("%pdf-") {
        ("a PDF document", EXPORT)
    } else if first.starts_with("{\\rtf") {
        ("an RTF document", EXPORT)
    } else if is_genbank_record || (first.starts_with("locus ") && first.contains(" bp ")) {
        ("GenBank", TO_FASTA)
    } else if first.starts_with("id   ")
        && (has_line("xx") || has_line("ac   ") || has_line("sq   "))
    {
        ("EMBL", TO_FASTA)
    } else if first.starts_with("@hd\tvn:") || first.starts_with("@sq\tsn:") {
        ("SAM", TO_FASTA)
    } else if first.starts_with("##fileformat=vcf") || first.starts_with("##gff-version") {
        ("VCF or GFF", TO_FASTA)
    } else if first.starts_with("# stockholm 1") || first.starts_with("clustal w") {
        ("a Stockholm or Clustal alignment", TO_FASTA)
    } else {
        return Ok(());
    };
    Err(Problem::Foreign { name, fix })
}

/// A list may start with an entry such as `<unknown>`, but it closes no tag.
fn is_markup(text: &str) -> bool {
    let is_declared =
        ["<?xml", "<!doctype", "<!--", "<html"].iter().any(|mark| text.starts_with(mark));
    let opens_tag =
        text.strip_prefix('<').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    is_declared || (opens_tag && (text.contains("</") || text.contains("/>")))
}
