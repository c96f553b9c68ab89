//! Files that appear whole or not at all.
//!
//! On Linux the data goes to a file with no name, which the kernel drops if the process dies.
//! Elsewhere it goes to a hidden file beside the target, which only a kill can leave behind.

use crate::base::error::{Error, Result};
use crate::base::kind::FileKind;
use crate::base::refusal::Refusal;
use std::fs::{File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};
use tempfile::TempPath;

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
        Staged::new(path, kind, self).map(drop).map_err(|error| error.in_file(path))
    }
}

/// Data on the disk, still without its name.
pub struct Staged {
    pub file: File,
    hidden: Option<TempPath>,
    path: PathBuf,
    overwrite: Overwrite,
}

pub fn writing(error: io::Error) -> Error {
    if error.kind() == io::ErrorKind::AlreadyExists {
        Error::Exists
    } else {
        Error::Io { action: "write", error }
    }
}

fn directory(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn options(kind: FileKind) -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(
        &mut options,
        if kind == FileKind::ClientKey { 0o600 } else { 0o666 },
    );
    #[cfg(not(unix))]
    let _ = kind;
    options.read(true).write(true);
    options
}

impl Staged {
    pub fn new(path: &Path, kind: FileKind, overwrite: Overwrite) -> Result<Self> {
        if path.exists() && !path.is_file() {
            return Err(Error::refused(Refusal::NotAFile, "it is not a regular file"));
        }
        if let Some(old @ (FileKind::ClientKey | FileKind::ServerKey)) =
            FileKind::of(path).filter(|&old| old != kind)
        {
            let cause = format!("it is {old}, which {kind} must not replace");
            return Err(Error::refused(Refusal::WouldReplaceKey, cause));
        }
        if overwrite == Overwrite::No && path.symlink_metadata().is_ok() {
            return Err(Error::Exists);
        }
        let (file, hidden) = match nameless::create(directory(path), options(kind)) {
            Some(file) => (file, None),
            None => {
                let create = |path: &Path| options(kind).create_new(true).open(path);
                let (file, path) = tempfile::Builder::new()
                    .make_in(directory(path), create)
                    .map_err(writing)?
                    .into_parts();
                (file, Some(path))
            }
        };
        Ok(Self { file, hidden, path: path.to_owned(), overwrite })
    }

    /// Gives the file its name. Its data must be synced.
    pub fn commit(self) -> Result<()> {
        let Self { file, hidden, path, overwrite } = self;
        match (hidden, overwrite) {
            (None, Overwrite::No) => nameless::link(&file, &path),
            (None, Overwrite::Yes) => (tempfile::Builder::new())
                .make_in(directory(&path), |hidden| nameless::link(&file, hidden))
                .and_then(|hidden| Ok(hidden.into_temp_path().persist(&path)?)),
            (Some(hidden), Overwrite::No) => hidden.persist_noclobber(&path).map_err(Into::into),
            (Some(hidden), Overwrite::Yes) => hidden.persist(&path).map_err(Into::into),
        }
        .map_err(writing)?;
        // Not every system can sync a directory, and the file is whole either way.
        File::open(directory(&path)).and_then(|directory| directory.sync_all()).ok();
        Ok(())
    }
}

#[cfg(target_os = "linux")]
mod nameless {
    use rustix::fs::{AtFlags, CWD, OFlags, linkat};
    use std::fs::{File, OpenOptions};
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::OpenOptionsExt;
    use std::path::{Path, PathBuf};

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    /// `None` where the file system cannot do this, or there is no `/proc` to name it through.
    pub fn create(directory: &Path, mut options: OpenOptions) -> Option<File> {
        let file = options.custom_flags(OFlags::TMPFILE.bits() as i32).open(directory).ok()?;
        handle(&file).exists().then_some(file)
    }

    pub fn link(file: &File, path: &Path) -> std::io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::{File, OpenOptions};
    use std::path::Path;

    pub fn create(_: &Path, _: OpenOptions) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> std::io::Result<()> {
        Err(std::io::ErrorKind::Unsupported.into())
    }
}
