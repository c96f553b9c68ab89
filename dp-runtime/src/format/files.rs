//! Saving and loading.

use super::atomic::{Overwrite, Staged, writing};
use super::container::{FileInfo, Opened};
use super::payload::{self, Payload};
use crate::base::error::{Error, Result, same_key};
use crate::base::kind::FileKind;
use crate::data::keys::{ClientKey, ServerKey};
use crate::data::matches::EncryptedMatches;
use crate::data::score::EncryptedScore;
use crate::data::text::{EncryptedList, EncryptedText};
use std::io::Write;
use std::path::Path;
use zeroize::{Zeroize, Zeroizing};

/// Reads a file's header and checks its checksum, without a key.
pub fn inspect(path: impl AsRef<Path>) -> Result<FileInfo> {
    let path = path.as_ref();
    Opened::new(path).and_then(Opened::verify).map_err(|error| error.in_file(path))
}

/// Saves `client.key` and `server.key` in a directory, which it makes if need be. Both are written
/// out before either gets its name, so a full disk leaves any old pair as it was.
pub fn save_keys(
    directory: impl AsRef<Path>,
    client: &ClientKey,
    server: &ServerKey,
    overwrite: Overwrite,
) -> Result<()> {
    let directory = directory.as_ref();
    same_key(client.id(), server.id(), "the server key")?;
    std::fs::create_dir_all(directory)
        .map_err(|error| Error::Io { action: "create", error }.in_file(directory))?;
    let [client_path, server_path] = ["client.key", "server.key"].map(|name| directory.join(name));
    let client = stage(client, &client_path, overwrite)?;
    let server = stage(server, &server_path, overwrite)?;
    // The old secret goes last: it alone cannot be made again.
    server.commit().map_err(|error| error.in_file(&server_path))?;
    client.commit().map_err(|error| error.in_file(&client_path))
}

fn stage<T: Payload>(value: &T, path: &Path, overwrite: Overwrite) -> Result<Staged> {
    let bytes = Zeroizing::new(payload::to_bytes(value)?);
    let write = |mut staged: Staged| {
        staged.file.write_all(&bytes).and_then(|()| staged.file.sync_all()).map_err(writing)?;
        Ok(staged)
    };
    Staged::new(path, T::KIND, overwrite).and_then(write).map_err(|error| error.in_file(path))
}

fn load<T: Payload>(path: &Path) -> Result<T> {
    let opened = Opened::new(path)?;
    let (kind, mut bytes) = (opened.info.kind, Vec::new());
    if matches!(kind, FileKind::Queries | FileKind::Answers) {
        opened.info.expect(T::KIND)?;
    }
    let value = opened.read_into(&mut bytes).and_then(|()| payload::from_bytes(&bytes));
    if kind == FileKind::ClientKey {
        bytes.zeroize();
    }
    value
}

macro_rules! storable {
    ($($type:ident => $bytes:ty),*) => {$(
        impl $type {
            /// It as the bytes of a file.
            pub fn to_bytes(&self) -> Result<$bytes> {
                payload::to_bytes(self).map(Into::into)
            }

            /// Reads the bytes of a file, of this or any earlier release.
            pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
                payload::from_bytes(bytes)
            }

            /// Writes a file, which appears whole or not at all.
            pub fn save(&self, path: impl AsRef<Path>, overwrite: Overwrite) -> Result<()> {
                let path = path.as_ref();
                stage(self, path, overwrite)?.commit().map_err(|error| error.in_file(path))
            }

            /// Reads a file, of this or any earlier release.
            pub fn load(path: impl AsRef<Path>) -> Result<Self> {
                let path = path.as_ref();
                load(path).map_err(|error| error.in_file(path))
            }
        }
    )*};
}

storable!(
    ClientKey => Zeroizing<Vec<u8>>,
    ServerKey => Vec<u8>,
    EncryptedText => Vec<u8>,
    EncryptedList => Vec<u8>,
    EncryptedScore => Vec<u8>,
    EncryptedMatches => Vec<u8>
);
