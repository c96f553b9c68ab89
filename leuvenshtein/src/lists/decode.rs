//! Bytes to text: compression, encodings and line endings.

use super::quote;
use crate::error::Problem;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use zeroize::Zeroizing;

/// The largest file, after decompression.
const MAX_BYTES: u64 = 1 << 32;
/// A line this long is past the limit on entries in any encoding, unless it is mostly other columns.
const MAX_LINE: usize = 1 << 24;
/// How keys and ciphertexts start. Cut short enough, one would pass for Windows-1252.
const STORED: &[u8] = b"\x89DPFHE";
const NAME_IT: &str = "save it as UTF-8, or name its encoding with --encoding";

/// The text, with every line ending as `\n`.
pub fn read(
    path: &Path,
    label: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Zeroizing<String>, Problem> {
    let mut bytes = if path == Path::new("-") {
        read_all(io::stdin().lock(), 0)?
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        read_all(file, size)?
    };
    if bytes.starts_with(&[0x1f, 0x8b]) {
        bytes = read_all(flate2::read::MultiGzDecoder::new(&bytes[..]), 0)?;
    }
    if !bytes.is_empty() && bytes.iter().zip(STORED).all(|(own, expected)| own == expected) {
        return Err(Problem::new(
            "it is a key or a ciphertext, or the start of one, and not clear text",
            "check that it is the right file, and whole",
        ));
    }
    let mut text = decode(&bytes, label, notes)?;
    if text.contains('\r') {
        text = Zeroizing::new(Zeroizing::new(text.replace("\r\n", "\n")).replace('\r', "\n"));
    }
    // Old tools end a file with Ctrl-Z.
    let end = text.trim_end_matches('\x1a').len();
    text.truncate(end);
    if text.contains('\0') {
        return Err(Problem::new(
            "it is not text, or is in an encoding that is not marked",
            "export it as CSV or plain lines, in UTF-8",
        ));
    }
    Ok(text)
}

fn unreadable(error: io::Error) -> Problem {
    Problem::new(format!("cannot read it: {error}"), "check the path, and that the file is whole")
}

/// Stops at a limit before it takes the memory.
fn read_all(mut source: impl Read, size: u64) -> Result<Zeroizing<Vec<u8>>, Problem> {
    let too_large = || Problem::new(format!("it is larger than {MAX_BYTES} bytes"), "divide it");
    if size > MAX_BYTES {
        return Err(too_large());
    }
    let (mut bytes, mut line) =
        (Zeroizing::new(Vec::with_capacity(size.clamp(1 << 16, 1 << 24) as usize + 1)), 0);
    loop {
        let start = bytes.len();
        if (&mut source).take(1 << 20).read_to_end(&mut bytes).map_err(unreadable)? == 0 {
            return Ok(bytes);
        }
        let new = &bytes[start..];
        line = new.iter().rev().position(|byte| b"\r\n".contains(byte)).unwrap_or(line + new.len());
        if line > MAX_LINE {
            return Err(Problem::new(
                format!("it has a line of more than {MAX_LINE} bytes"),
                "check that it is text, and cut it into pieces",
            ));
        }
        if bytes.len() as u64 > MAX_BYTES {
            return Err(too_large());
        }
    }
}

fn decode(
    bytes: &[u8],
    label: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Zeroizing<String>, Problem> {
    let named = label.map(|label| {
        let unknown = || {
            Problem::new(
                format!("there is no encoding {}", quote(label)),
                "try utf-8, utf-16le, windows-1250 or macintosh",
            )
        };
        Encoding::for_label(label.as_bytes()).ok_or_else(unknown)
    });
    let (known, bytes) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (named.transpose()?.or_else(|| unmarked_utf16(bytes)), bytes),
    };
    let strictly = |encoding: &'static Encoding| {
        encoding
            .decode_without_bom_handling_and_without_replacement(bytes)
            .map(|text| Zeroizing::new(text.into_owned()))
    };
    if let Some(text) = strictly(known.unwrap_or(UTF_8)) {
        return Ok(text);
    }
    if let Some(encoding) = known {
        return Err(Problem::new(format!("it is not valid {}", encoding.name()), NAME_IT));
    }

    let text = Zeroizing::new(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned());
    let is_end = |mark: char| mark == '\n' || mark == '\r';
    let lines = bytes.split(|&byte| is_end(byte.into())).zip(text.split(is_end));
    for (raw, line) in lines.filter(|(raw, _)| !raw.is_ascii()) {
        if !line.contains('\0') && (str::from_utf8(raw).is_ok() || !reads_as_western(line)) {
            let cause =
                format!("it is not UTF-8, and as Windows-1252 a line would read {}", quote(line));
            return Err(Problem::new(cause, NAME_IT));
        }
    }
    notes.push(
        "it is not UTF-8, so it was read as Windows-1252; --encoding names another".to_owned(),
    );
    Ok(text)
}

/// In UTF-16, line endings and Latin letters have a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let [even, odd] =
        [0, 1].map(|side| sample.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count());
    let is_clear = even.max(odd) * 4 >= sample.len().max(1) && even.min(odd) * 8 <= even.max(odd);
    is_clear.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

/// Any bytes are valid Windows-1252, but text in another code page comes out with signs inside
/// words, capitals after small letters, or long runs with no ASCII.
fn reads_as_western(line: &str) -> bool {
    let letters: Vec<char> = [' '].into_iter().chain(line.chars()).chain([' ']).collect();
    let is_odd = |window: &[char]| {
        let &[before, own, after] = window else { return false };
        let touches_word = before.is_alphabetic() || after.is_alphabetic();
        match own {
            _ if own.is_ascii() => false,
            _ if own.is_control() => true,
            'ˆ' | 'ƒ' | '˜' | '‚' | '†' | '‡' | '‰' | '¤' | '¦' | '¨' | '¬' | '¯' | '¸' | '¢' => {
                touches_word
            }
            '’' | '‘' | '´' | '–' | '—' | '·' | '\u{a0}' | '\u{ad}' => false,
            _ if own.is_alphabetic() => own.is_uppercase() && before.is_lowercase(),
            _ => before.is_alphabetic() && after.is_alphabetic(),
        }
    };
    let is_foreign =
        |run: &[char]| run.iter().all(|letter| !letter.is_ascii() && !letter.is_whitespace());
    !letters.windows(3).any(is_odd) && !letters.windows(4).any(is_foreign)
}
