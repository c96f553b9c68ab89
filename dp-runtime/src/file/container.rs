//! What every file has: a header, a payload and a checksum.

use super::records::Record;
use crate::KeyId;
use crate::error::{Error, Limit, Result};
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use zeroize::Zeroize;

/// As in PNG, the first byte and the line ending show a transfer that took the file for text.
const MAGIC: [u8; 8] = *b"\x89DPFHE\r\n";
const VERSION: u16 = 1;
const HEADER: usize = 36;
const CHECKSUM: usize = 32;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// A [`ClientKey`](crate::ClientKey).
    ClientKey = 1,
    /// A [`ServerKey`](crate::ServerKey).
    ServerKey = 2,
    /// An [`EncryptedText`](crate::EncryptedText).
    Text = 3,
    /// An [`EncryptedList`](crate::EncryptedList).
    List = 4,
    /// An [`EncryptedScore`](crate::EncryptedScore).
    Score = 5,
    /// An [`EncryptedMatches`](crate::EncryptedMatches).
    Matches = 6,
}

impl FileKind {
    const ALL: [Self; 6] =
        [Self::ClientKey, Self::ServerKey, Self::Text, Self::List, Self::Score, Self::Matches];

    /// The kind that a regular file claims to be, from its first bytes; `None` for any other file.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let mut header = [0; 12];
        let path = path.as_ref();
        path.is_file().then(|| File::open(path)?.read_exact(&mut header))?.ok()?;
        Self::from_number([header[10], header[11]]).filter(|_| header.starts_with(&MAGIC))
    }

    fn from_number(bytes: [u8; 2]) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| *kind as u16 == u16::from_le_bytes(bytes))
    }
}

impl fmt::Display for FileKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ClientKey => "a client key",
            Self::ServerKey => "a server key",
            Self::Text => "an encrypted text",
            Self::List => "an encrypted list",
            Self::Score => "a result",
            Self::Matches => "a search result",
        })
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

fn field<const N: usize>(header: &[u8], start: usize) -> [u8; N] {
    std::array::from_fn(|index| header[start + index])
}

/// `size` is that of the whole file, where it is known.
fn parse(header: &[u8], size: Option<u64>) -> Result<FileInfo> {
    if header.is_empty() {
        return Err(Error::damaged("it is empty"));
    }
    if !MAGIC.iter().zip(header).all(|(x, y)| x == y) {
        return Err(Error::Foreign);
    }
    if header.len() < HEADER {
        return Err(Error::damaged("it is cut short, inside its header"));
    }
    let version = match u16::from_le_bytes(field(header, 8)) {
        0 => return Err(Error::damaged("its format version is 0")),
        VERSION => VERSION,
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
        _ => Limit::BYTES.check(bytes - (HEADER + CHECKSUM) as u64)?,
    }
    Ok(FileInfo { kind, version, key: KeyId(field(header, 12)), bytes })
}

fn mismatch() -> Error {
    Error::damaged("its checksum does not match")
}

fn reading(error: io::Error) -> Error {
    Error::Io { action: "read", error }
}

pub fn seal<T: Record>(value: &T) -> Result<Vec<u8>> {
    if value.key() == KeyId::SIMULATED {
        return Err(crate::keys::only_simulated());
    }
    // Room for a whole client key, so that its bytes are never left behind by a move.
    let mut bytes = Vec::with_capacity(1 << 16);
    bytes.extend(MAGIC.iter().chain(&VERSION.to_le_bytes()).chain(&(T::KIND as u16).to_le_bytes()));
    bytes.extend(value.key().0.iter().chain(&[0; 8]));
    value.write(&mut bytes)?;
    let length = (bytes.len() - HEADER) as u64;
    bytes[HEADER - 8..HEADER].copy_from_slice(&length.to_le_bytes());
    let checksum = blake3::hash(&bytes);
    bytes.extend(checksum.as_bytes());
    Ok(bytes)
}

pub fn open<T: Record>(bytes: &[u8]) -> Result<T> {
    let info = parse(&bytes[..bytes.len().min(HEADER)], Some(bytes.len() as u64))?;
    let (covered, checksum) = bytes.split_at(bytes.len() - CHECKSUM);
    if blake3::hash(covered) != *checksum {
        return Err(mismatch());
    }
    if info.kind != T::KIND {
        return Err(Error::WrongKind { found: info.kind, expected: T::KIND });
    }
    let value = T::read(&covered[HEADER..], info.key)?;
    if value.key() != info.key || info.key == KeyId::SIMULATED {
        return Err(Error::damaged("its header names another key than its content"));
    }
    Ok(value)
}

/// Opens a file and reads its header, before anything is allocated for the rest.
fn start(path: &Path) -> Result<(File, Vec<u8>, FileInfo)> {
    let mut file = File::open(path).map_err(reading)?;
    let metadata = file.metadata().map_err(reading)?;
    let mut header = Vec::new();
    (&mut file).take(HEADER as u64).read_to_end(&mut header).map_err(reading)?;
    let info = parse(&header, metadata.is_file().then_some(metadata.len()))?;
    Ok((file, header, info))
}

pub fn load<T: Record>(path: &Path) -> Result<T> {
    let (file, mut bytes, info) = start(path)?;
    // One byte more than is due, to notice a pipe that goes on.
    let rest = info.bytes + 1 - HEADER as u64;
    let room = usize::try_from(rest).ok().and_then(|rest| bytes.try_reserve_exact(rest).ok());
    room.ok_or_else(|| reading(io::ErrorKind::OutOfMemory.into()))?;
    let value = file.take(rest).read_to_end(&mut bytes).map_err(reading).and_then(|_| open(&bytes));
    if info.kind == FileKind::ClientKey {
        bytes.zeroize();
    }
    value
}

pub fn inspect(path: &Path) -> Result<FileInfo> {
    let (mut file, header, info) = start(path)?;
    let mut hasher = blake3::Hasher::new();
    let payload = (&mut file).take(info.bytes - (HEADER + CHECKSUM) as u64);
    hasher.update(&header).update_reader(payload).map_err(reading)?;
    let mut checksum = Vec::new();
    file.take(CHECKSUM as u64 + 1).read_to_end(&mut checksum).map_err(reading)?;
    if hasher.finalize() == checksum[..] { Ok(info) } else { Err(mismatch()) }
}
