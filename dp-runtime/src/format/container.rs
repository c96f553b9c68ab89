//! What every file has: a header, a payload and a checksum.

use crate::base::error::{Error, Result};
use crate::base::identity::KeyId;
use crate::base::kind::FileKind;
use crate::base::limit::Limit;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// As in PNG, the first byte and the line ending show a transfer that took the file for text.
const MAGIC: [u8; 8] = *b"\x89DPFHE\r\n";
/// The version that is written.
const VERSION: u16 = 2;
pub const HEADER: usize = 36;
pub const CHECKSUM: usize = 32;

impl FileKind {
    const ALL: [Self; 8] = [
        Self::ClientKey,
        Self::ServerKey,
        Self::Text,
        Self::List,
        Self::Score,
        Self::Matches,
        Self::Queries,
        Self::Answers,
    ];

    /// The kind that a regular file claims to be, from its first bytes; `None` for any other file.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let mut header = [0; 12];
        let path = path.as_ref();
        path.is_file().then(|| File::open(path)?.read_exact(&mut header))?.ok()?;
        Self::of_bytes(&header)
    }

    /// The same for a file that starts with these bytes, in any format version.
    pub fn of_bytes(start: &[u8]) -> Option<Self> {
        Self::from_number([*start.get(10)?, *start.get(11)?]).filter(|_| start.starts_with(&MAGIC))
    }

    fn from_number(bytes: [u8; 2]) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| *kind as u16 == u16::from_le_bytes(bytes))
    }
}

/// A file's header.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FileInfo {
    /// What it holds.
    pub kind: FileKind,
    /// Its format version.
    pub version: u16,
    /// The keys that it belongs to.
    pub key: KeyId,
    /// Its size.
    pub bytes: u64,
}

impl FileInfo {
    /// The size of a header.
    pub const HEADER: usize = HEADER;
    /// The size of the checksum that ends a file: BLAKE3 of all before it.
    pub const CHECKSUM: usize = CHECKSUM;

    /// Reads the header at the start of these bytes, and checks nothing that follows it.
    pub fn peek(bytes: &[u8]) -> Result<Self> {
        parse(&bytes[..bytes.len().min(HEADER)], None)
    }

    pub(super) fn payload(&self) -> u64 {
        self.bytes - (HEADER + CHECKSUM) as u64
    }

    pub(super) fn expect(&self, expected: FileKind) -> Result<()> {
        if self.kind == expected {
            Ok(())
        } else {
            Err(Error::WrongKind { found: self.kind, expected })
        }
    }
}

fn field<const SIZE: usize>(header: &[u8], start: usize) -> [u8; SIZE] {
    std::array::from_fn(|index| header[start + index])
}

/// `size` is that of the whole file, where it is known.
fn parse(header: &[u8], size: Option<u64>) -> Result<FileInfo> {
    if header.is_empty() {
        return Err(Error::damaged("it is empty"));
    }
    if !MAGIC.iter().zip(header).all(|(due, found)| due == found) {
        return Err(Error::Foreign);
    }
    if header.len() < HEADER {
        return Err(Error::damaged("it is cut short, inside its header"));
    }
    let version = match u16::from_le_bytes(field(header, 8)) {
        0 => return Err(Error::damaged("its format version is 0")),
        known @ ..=VERSION => known,
        later => return Err(Error::NewerFormat(later)),
    };
    let kind = FileKind::from_number(field(header, 10))
        .ok_or_else(|| Error::damaged("its kind is unknown"))?;
    let bytes = u64::from_le_bytes(field(header, 28)).saturating_add((HEADER + CHECKSUM) as u64);
    match size {
        Some(size) if size < bytes => {
            return Err(Error::damaged(format!("it is cut short, at {size} of {bytes} bytes")));
        }
        Some(size) if size > bytes => {
            return Err(Error::damaged(format!(
                "it has {size} bytes, where its header says {bytes}"
            )));
        }
        // A series is never held whole.
        _ if matches!(kind, FileKind::Queries | FileKind::Answers) => {}
        _ => Limit::BYTES.check(bytes - (HEADER + CHECKSUM) as u64)?,
    }
    Ok(FileInfo { kind, version, key: KeyId(field(header, 12)), bytes })
}

pub fn mismatch() -> Error {
    Error::damaged("its checksum does not match")
}

pub fn reading(error: io::Error) -> Error {
    Error::Io { action: "read", error }
}

pub fn header(kind: FileKind, key: KeyId, payload: u64) -> Vec<u8> {
    let (version, kind) = (VERSION.to_le_bytes(), (kind as u16).to_le_bytes());
    [&MAGIC[..], &version, &kind, &key.0, &payload.to_le_bytes()].concat()
}

/// A whole file around the payload that `write` appends.
pub fn wrap(
    kind: FileKind,
    key: KeyId,
    write: impl FnOnce(&mut Vec<u8>) -> Result<()>,
) -> Result<Vec<u8>> {
    // Room for a whole client key, so that its bytes are never left behind by a move.
    let mut bytes = Vec::with_capacity(1 << 16);
    bytes.resize(HEADER, 0);
    write(&mut bytes)?;
    let payload = (bytes.len() - HEADER) as u64;
    Limit::BYTES.check(payload)?;
    bytes[..HEADER].copy_from_slice(&header(kind, key, payload));
    let checksum = blake3::hash(&bytes);
    bytes.extend(checksum.as_bytes());
    Ok(bytes)
}

/// The header and the payload of a whole file.
pub fn unwrap(bytes: &[u8]) -> Result<(FileInfo, &[u8])> {
    let info = parse(&bytes[..bytes.len().min(HEADER)], Some(bytes.len() as u64))?;
    let (covered, checksum) = bytes.split_at(bytes.len() - CHECKSUM);
    if blake3::hash(covered) != *checksum {
        return Err(mismatch());
    }
    Ok((info, &covered[HEADER..]))
}

/// A file of which only the header has been read, so nothing is allocated for the rest yet.
pub struct Opened {
    pub file: File,
    pub header: Vec<u8>,
    pub info: FileInfo,
}

impl Opened {
    pub fn new(path: &Path) -> Result<Self> {
        let mut file = File::open(path).map_err(reading)?;
        let metadata = file.metadata().map_err(reading)?;
        let mut header = Vec::new();
        (&mut file).take(HEADER as u64).read_to_end(&mut header).map_err(reading)?;
        let info = parse(&header, metadata.is_file().then_some(metadata.len()))?;
        Ok(Self { file, header, info })
    }

    /// Reads all of it, header included, into an empty buffer.
    pub fn read_into(self, bytes: &mut Vec<u8>) -> Result<()> {
        // One byte more than is due, to notice a pipe that goes on.
        let size = self.info.bytes.saturating_add(1);
        let room = usize::try_from(size).ok().and_then(|size| bytes.try_reserve_exact(size).ok());
        room.ok_or_else(|| reading(io::ErrorKind::OutOfMemory.into()))?;
        bytes.extend(self.header);
        self.file.take(size - HEADER as u64).read_to_end(bytes).map(drop).map_err(reading)
    }

    /// Checks the checksum without holding the file.
    pub fn verify(mut self) -> Result<FileInfo> {
        let mut hasher = blake3::Hasher::new();
        let payload = (&mut self.file).take(self.info.payload());
        hasher.update(&self.header).update_reader(payload).map_err(reading)?;
        check_end(&mut self.file, &hasher).map(|()| self.info)
    }
}

/// Checks that all that is left of a file is the checksum of what was hashed.
pub fn check_end(file: &mut File, hasher: &blake3::Hasher) -> Result<()> {
    let mut checksum = Vec::new();
    file.take(CHECKSUM as u64 + 1).read_to_end(&mut checksum).map_err(reading)?;
    if hasher.finalize() == checksum[..] { Ok(()) } else { Err(mismatch()) }
}
