//! The server key, as a client names and sends it.

use super::protocol::key_name;
use crate::frontend::Fault;
use dp_runtime::{Error, FileInfo, FileKind, KeyId, ServerKey};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct SentKey {
    pub(super) name: String,
    owner: KeyId,
    source: Source,
}

enum Source {
    File(PathBuf),
    Memory(Arc<ServerKey>),
}

impl SentKey {
    /// Reads only both ends of the file, as a service usually has the rest.
    pub fn in_file(path: &Path, owner: KeyId) -> Result<Self, Fault> {
        let ends = ends(path).map_err(|error| Fault::unreadable(path, error))?;
        check(&ends, owner).map_err(|error| about(path, error))?;
        Ok(Self { name: key_name(&ends), owner, source: Source::File(path.to_owned()) })
    }

    pub fn in_memory(key: Arc<ServerKey>, owner: KeyId) -> Result<Self, Fault> {
        let bytes = key.to_bytes()?;
        check(&bytes, owner)?;
        Ok(Self { name: key_name(&bytes), owner, source: Source::Memory(key) })
    }

    pub(super) fn bytes(&self) -> Result<Vec<u8>, Fault> {
        match &self.source {
            Source::Memory(key) => Ok(key.to_bytes()?),
            Source::File(path) => {
                let mut bytes =
                    std::fs::read(path).map_err(|error| Fault::unreadable(path, error))?;
                // Nothing but the key may leave, whatever has become of the file.
                let size = check(&bytes, self.owner).map_err(|error| about(path, error))?;
                bytes.truncate(size as usize);
                Ok(bytes)
            }
        }
    }
}

fn ends(path: &Path) -> io::Result<Vec<u8>> {
    let (mut file, mut ends) = (File::open(path)?, Vec::new());
    (&file).take(FileInfo::HEADER as u64).read_to_end(&mut ends)?;
    if ends.len() == FileInfo::HEADER {
        file.seek(SeekFrom::End(-(FileInfo::CHECKSUM as i64)))?;
        file.read_to_end(&mut ends)?;
    }
    Ok(ends)
}

/// Gives the size of the file that starts so, if it is this client's server key.
fn check(start: &[u8], owner: KeyId) -> Result<u64, Error> {
    match FileInfo::peek(start)? {
        FileInfo { kind: FileKind::ServerKey, key, bytes, .. } if key == owner => Ok(bytes),
        FileInfo { kind: FileKind::ServerKey, key, .. } => {
            Err(Error::WrongKey { what: "the server key", found: key, expected: owner })
        }
        FileInfo { kind, .. } => {
            Err(Error::WrongKind { found: kind, expected: FileKind::ServerKey })
        }
    }
}

fn about(path: &Path, error: Error) -> Error {
    Error::File { path: path.to_owned(), error: error.into() }
}
