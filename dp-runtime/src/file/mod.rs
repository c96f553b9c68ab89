//! Keys, ciphertexts and results as bytes and as files. `docs/formats.md` has the layout.

mod atomic;
mod container;
mod records;

pub use container::{FileInfo, FileKind};

use crate::error::{Error, Result};
use crate::{ClientKey, EncryptedList, EncryptedMatches, EncryptedScore, EncryptedText, ServerKey};
use atomic::Staged;
use records::Record;
use std::path::Path;
use zeroize::Zeroizing;

/// Whether saving may replace a file. A key is never replaced by anything but a key of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overwrite {
    /// An existing file is an error.
    No,
    /// An existing file is replaced, in one step.
    Yes,
}

impl Overwrite {
    /// Tells, before long work, whether a file of this kind could be saved at `path`.
    pub fn check(self, path: impl AsRef<Path>, kind: FileKind) -> Result<()> {
        let path = path.as_ref();
        Staged::new(path, &[], kind, self).map(drop).map_err(|error| error.in_file(path))
    }
}

/// Reads a file's header and checks its checksum, without a key.
pub fn inspect(path: impl AsRef<Path>) -> Result<FileInfo> {
    let path = path.as_ref();
    container::inspect(path).map_err(|error| error.in_file(path))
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
    client.id().unify(server.id(), "the server key")?;
    std::fs::create_dir_all(directory)
        .map_err(|error| Error::Io { action: "create", error }.in_file(directory))?;
    let paths = ["client.key", "server.key"].map(|name| directory.join(name));
    let (client, server) =
        (stage(client, &paths[0], overwrite)?, stage(server, &paths[1], overwrite)?);
    // The old secret goes last: it alone cannot be made again.
    server.commit().map_err(|error| error.in_file(&paths[1]))?;
    client.commit().map_err(|error| error.in_file(&paths[0]))
}

fn stage<T: Record>(value: &T, path: &Path, overwrite: Overwrite) -> Result<Staged> {
    let bytes = Zeroizing::new(container::seal(value)?);
    Staged::new(path, &bytes, T::KIND, overwrite).map_err(|error| error.in_file(path))
}

macro_rules! storable {
    ($($type:ident => $bytes:ty),*) => {$(
        impl $type {
            /// It as the bytes of a file.
            pub fn to_bytes(&self) -> Result<$bytes> {
                container::seal(self).map(Into::into)
            }

            /// Reads the bytes of a file, of this or any earlier release.
            pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
                container::open(bytes)
            }

            /// Writes a file, which appears whole or not at all.
            pub fn save(&self, path: impl AsRef<Path>, overwrite: Overwrite) -> Result<()> {
                let path = path.as_ref();
                stage(self, path, overwrite)?.commit().map_err(|error| error.in_file(path))
            }

            /// Reads a file, of this or any earlier release.
            pub fn load(path: impl AsRef<Path>) -> Result<Self> {
                let path = path.as_ref();
                container::load(path).map_err(|error| error.in_file(path))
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
