//! Bytes to characters.

use super::note::{Doubt, Guess};
use super::problem::{Problem, Result};
use super::western;
use super::words::quote;
use crate::wiped::Wiped;
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use yore::CodePage;
use yore::code_pages as dos;
use zeroize::Zeroizing;

#[derive(Clone, Copy)]
enum Charset {
    Ascii,
    /// One of the web's, which `encoding_rs` reads.
    Web(&'static Encoding),
    Utf32 {
        is_big_endian: bool,
    },
    Dos(&'static str, &'static dyn CodePage),
}

const DOS_PAGES: [(&str, &(dyn CodePage + Sync)); 10] = [
    ("cp437", &dos::CP437),
    ("cp737", &dos::CP737),
    ("cp850", &dos::CP850),
    ("cp852", &dos::CP852),
    ("cp855", &dos::CP855),
    ("cp857", &dos::CP857),
    ("cp860", &dos::CP860),
    ("cp862", &dos::CP862),
    ("cp863", &dos::CP863),
    ("cp865", &dos::CP865),
];

impl Charset {
    fn name(self) -> &'static str {
        match self {
            Self::Ascii => "ASCII",
            Self::Web(encoding) => encoding.name(),
            Self::Utf32 { is_big_endian: false } => "UTF-32LE",
            Self::Utf32 { is_big_endian: true } => "UTF-32BE",
            Self::Dos(name, _) => name,
        }
    }

    /// Takes the web's labels, and those of Python and Excel. `seen` settles an open byte order.
    fn named(label: &str, seen: Option<Self>) -> Result<Self> {
        let bare = label.to_lowercase().replace(['-', '_', ' '], "");
        let number = bare.trim_start_matches(char::is_alphabetic);
        let is_numbered =
            ["", "cp", "ibm", "oem", "dos"].contains(&&bare[..bare.len() - number.len()]);
        if let Some(&(name, page)) =
            DOS_PAGES.iter().find(|page| is_numbered && &page.0[2..] == number)
        {
            return Ok(Self::Dos(name, page));
        }
        let seen = seen.map(Self::name);
        let web_label = match bare.as_str() {
            "ascii" | "usascii" | "ansix3.41968" => return Ok(Self::Ascii),
            "utf32" => return Ok(Self::Utf32 { is_big_endian: seen == Some("UTF-32BE") }),
            "utf32le" | "utf32be" => return Ok(Self::Utf32 { is_big_endian: bare == "utf32be" }),
            "utf16" if seen == Some("UTF-16BE") => "utf-16be",
            "utf16be" => "utf-16be",
            "utf16" | "utf16le" => "utf-16le",
            "utf8" | "utf8sig" | "utf8bom" => "utf-8",
            "macroman" => "macintosh",
            "cp932" | "shiftjis" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            _ => label,
        };
        let labels = [web_label, &bare, &label.replace('_', "-")];
        let found =
            labels.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
        found.map(Self::Web).ok_or_else(|| Problem::UnknownEncoding(quote(label)))
    }

    /// With the length of the mark.
    fn marked(head: &[u8]) -> Option<(Self, usize)> {
        match head {
            [0xff, 0xfe, 0, 0, ..] => Some((Self::Utf32 { is_big_endian: false }, 4)),
            [0, 0, 0xfe, 0xff, ..] => Some((Self::Utf32 { is_big_endian: true }, 4)),
            _ => Encoding::for_bom(head).map(|(encoding, length)| (Self::Web(encoding), length)),
        }
    }

    /// In wide text, the high byte of an alphabet's letter is below that of any printable ASCII.
    fn unmarked(head: &[u8]) -> Option<Self> {
        let sample = &head[..head.len().min(4096)];
        let is_utf32 = |&is_big_endian: &bool| {
            let (units, rest) = sample.as_chunks();
            let is_usual = |unit| (1..0x30000).contains(&scalar(unit, is_big_endian));
            !units.is_empty() && rest.is_empty() && units.iter().all(is_usual)
        };
        if let Some(is_big_endian) = [false, true].into_iter().find(is_utf32) {
            return Some(Self::Utf32 { is_big_endian });
        }
        // Devanagari's high byte is a tab.
        let usual: &[u8] = if sample.contains(&0) { b"\n\r\x1a\x1b" } else { b"\t\n\r\x1a\x1b" };
        let is_high = |byte: &&u8| **byte < 0x1f && !usual.contains(byte);
        let [even, odd] =
            [0, 1].map(|side| sample.iter().skip(side).step_by(2).filter(is_high).count());
        let is_clear =
            even.max(odd) * 4 >= sample.len().max(3) && even.min(odd) * 3 <= even.max(odd);
        (is_clear && (even.max(odd) > 1 || sample.len() == 2)).then_some(Self::Web(if odd > even {
            UTF_16LE
        } else {
            UTF_16BE
        }))
    }

    /// In Chinese, Japanese and Korean, only the line endings show UTF-16.
    fn by_line_endings(head: &[u8]) -> Option<Self> {
        let (units, rest) = head[..head.len().min(4096)].as_chunks::<2>();
        let count = |unit: [u8; 2]| units.iter().filter(|own| **own == unit).count();
        let [little, big] =
            [count([b'\n', 0]) + count([b'\r', 0]), count([0, b'\n']) + count([0, b'\r'])];
        let is_wide = rest.is_empty() && count([0, 0]) == 0 && str::from_utf8(head).is_err();
        let is_clear = is_wide && little.min(big) == 0 && little != big;
        is_clear.then_some(Self::Web(if little > 0 { UTF_16LE } else { UTF_16BE }))
    }
}

fn scalar(unit: &[u8; 4], is_big_endian: bool) -> u32 {
    if is_big_endian { u32::from_be_bytes(*unit) } else { u32::from_le_bytes(*unit) }
}

/// How far the encoding is settled.
#[derive(Clone, Copy)]
enum Certainty {
    Known,
    /// All so far was ASCII.
    Open,
    /// It is not UTF-8, so each line must look right in Windows-1252.
    Assumed(Guess),
}

/// Decodes a file, chunk by chunk.
pub struct Decoder {
    charset: Charset,
    certainty: Certainty,
    /// What `encoding_rs` keeps between chunks.
    state: Option<encoding_rs::Decoder>,
    doubts: Vec<Doubt>,
}

impl Decoder {
    /// With the length of the byte-order mark.
    pub fn new(head: &[u8], label: Option<&str>) -> Result<(Self, usize)> {
        let (marked, mut doubts) = (Charset::marked(head), Vec::new());
        let seen = marked.map(|(charset, _)| charset).or_else(|| Charset::unmarked(head));
        let named = label.map(|label| Charset::named(label, seen)).transpose()?;
        let charset = match (marked, named) {
            (Some((marked, _)), Some(named)) if marked.name() != named.name() => {
                let reason = format!("the file's own mark says {}", marked.name());
                doubts.push(Doubt::Unused { setting: "encoding", reason });
                Some(marked)
            }
            (None, Some(named)) => {
                let is_utf8 = !head.is_ascii() && seen.is_none() && str::from_utf8(head).is_ok();
                doubts.extend(
                    (is_utf8 && named.name() != "UTF-8").then(|| Doubt::AlsoUtf8(named.name())),
                );
                Some(named)
            }
            _ => seen.or_else(|| {
                Charset::by_line_endings(head).inspect(|_| doubts.push(Doubt::GuessedUtf16))
            }),
        };
        let certainty = if charset.is_some() { Certainty::Known } else { Certainty::Open };
        let charset = charset.unwrap_or(Charset::Web(UTF_8));
        Ok((Self { charset, certainty, state: None, doubts }, marked.map_or(0, |mark| mark.1)))
    }

    pub fn name(&self) -> &'static str {
        self.charset.name()
    }

    pub fn doubts(&self) -> Vec<Doubt> {
        let mut doubts = self.doubts.clone();
        if let Certainty::Assumed(guess) = self.certainty {
            doubts.push(Doubt::Western { guess });
        }
        doubts
    }

    /// Decodes some of `bytes`, which start on line `line`, or all if they are the last. Returns
    /// the text, and the number of bytes that it took.
    pub fn decode(&mut self, bytes: &[u8], is_last: bool, line: usize) -> Result<(Wiped, usize)> {
        let bytes = if is_last { bytes } else { &bytes[..self.good_end(bytes)] };
        if matches!(self.certainty, Certainty::Open) && !bytes.is_ascii() {
            self.settle(bytes);
        }
        let mut text = Wiped::new();
        let is_valid = self.decode_into(bytes, is_last, &mut text);
        let line_after = |before: &str| line + count_lines(before);
        if let Some(place) = text.find('\0') {
            return Err(Problem::Nul { line: line_after(&text[..place]) });
        }
        if !is_valid {
            return Err(Problem::BadEncoding { line: line_after(&text), encoding: self.name() });
        }
        if let Certainty::Assumed(guess) = self.certainty {
            check_western(bytes, &text, line, guess)?;
        }
        Ok((text, bytes.len()))
    }

    /// Where no character is cut in two, and if possible no line.
    fn good_end(&self, bytes: &[u8]) -> usize {
        if matches!(self.certainty, Certainty::Known) {
            return bytes.len() / 4 * 4;
        }
        let line_end = bytes.iter().rposition(|&byte| byte == b'\n').map(|place| place + 1);
        let letter_start = || bytes.iter().rposition(|byte| byte & 0xc0 != 0x80);
        line_end.or_else(letter_start).filter(|&end| end > 0).unwrap_or(bytes.len())
    }

    fn settle(&mut self, bytes: &[u8]) {
        self.certainty = Certainty::Known;
        if str::from_utf8(bytes).is_err() {
            self.certainty = Certainty::Assumed(Guess(western::better_guess(bytes)));
            (self.charset, self.state) = (Charset::Web(WINDOWS_1252), None);
        }
    }

    /// Stops at the first byte that is not valid, and returns whether there was none.
    fn decode_into(&mut self, bytes: &[u8], is_last: bool, text: &mut Wiped) -> bool {
        match self.charset {
            Charset::Ascii => {
                text.extend(
                    bytes.iter().take_while(|byte| byte.is_ascii()).map(|&byte| char::from(byte)),
                );
                bytes.is_ascii()
            }
            Charset::Utf32 { is_big_endian } => {
                let (units, rest) = bytes.as_chunks();
                text.extend(
                    units.iter().map_while(|unit| char::from_u32(scalar(unit, is_big_endian))),
                );
                rest.is_empty() && text.chars().count() == units.len()
            }
            Charset::Dos(_, page) => {
                let decoded = Wiped::from(page.decode_lossy(bytes).into_owned());
                let valid = decoded.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
                text.push_str(valid);
                valid.len() == decoded.len()
            }
            Charset::Web(encoding) => {
                let state =
                    self.state.get_or_insert_with(|| encoding.new_decoder_without_bom_handling());
                // No encoding makes more than three bytes of one.
                let mut room = Zeroizing::new(String::with_capacity(3 * bytes.len() + 16));
                let (outcome, _) =
                    state.decode_to_string_without_replacement(bytes, &mut room, is_last);
                text.push_str(&room);
                outcome == DecoderResult::InputEmpty
            }
        }
    }
}

fn count_lines(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

/// A line that is valid UTF-8 shows that files of two encodings were joined.
fn check_western(bytes: &[u8], text: &str, first_line: usize, guess: Guess) -> Result<()> {
    let raw_lines = bytes.split_inclusive(|byte| b"\n\r".contains(byte));
    let mut start = 0;
    for (raw, line) in raw_lines.zip(text.split_inclusive(['\n', '\r'])) {
        if !raw.is_ascii() && (str::from_utf8(raw).is_ok() || !western::is_plausible(line)) {
            let others = "cp850 (MS-DOS) or macintosh";
            return Err(Problem::NotWestern {
                line: first_line + count_lines(&text[..start]),
                text: quote(line.trim_end_matches(['\n', '\r'])),
                guess: guess.0.map_or(others.to_owned(), |name| format!("{name}, {others}")),
            });
        }
        start += line.len();
    }
    Ok(())
}
