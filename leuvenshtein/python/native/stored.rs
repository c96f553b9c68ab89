//! Whatever a file can hold.

use crate::errors::raise;
use crate::work::run;
use dp_runtime::{
    ClientKey, EncryptedList, EncryptedMatches, EncryptedScore, EncryptedText, Error, FileInfo,
    FileKind, Overwrite, Result, SeriesItem, SeriesReader, SeriesWriter, ServerKey,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use zeroize::Zeroizing;

#[derive(Clone)]
pub enum Object {
    ClientKey(Arc<ClientKey>),
    ServerKey(Arc<ServerKey>),
    Text(Arc<EncryptedText>),
    List(Arc<EncryptedList>),
    Score(Arc<EncryptedScore>),
    Matches(Arc<EncryptedMatches>),
    Queries(Vec<Arc<EncryptedText>>),
    Answers(Vec<Arc<EncryptedMatches>>),
}

/// Clones share their data.
#[pyclass(frozen, module = "leuvenshtein._native")]
#[derive(Clone)]
pub struct Stored(pub Object);

/// For each kind that is no series: its accessor, and its arm in each way in or out.
macro_rules! singles {
    ($($kind:ident: $type:ident, $accessor:ident;)*) => {
        $(impl From<$type> for Stored {
            fn from(value: $type) -> Self {
                Self(Object::$kind(value.into()))
            }
        })*

        impl Stored {
            $(pub fn $accessor(&self) -> Result<&Arc<$type>> {
                if let Object::$kind(value) = &self.0 {
                    return Ok(value);
                }
                Err(Error::WrongKind { found: self.file_kind(), expected: FileKind::$kind })
            })*

            fn file_kind(&self) -> FileKind {
                match self.0 {
                    $(Object::$kind(_) => FileKind::$kind,)*
                    Object::Queries(_) => FileKind::Queries,
                    Object::Answers(_) => FileKind::Answers,
                }
            }

            fn read(path: &Path) -> Result<Self> {
                let checked = || dp_runtime::inspect(path).map(|info| info.kind);
                match FileKind::of(path).map_or_else(checked, Ok)? {
                    $(FileKind::$kind => $type::load(path).map(Self::from),)*
                    FileKind::Queries => read_series(path).map(Object::Queries).map(Self),
                    _ => read_series(path).map(Object::Answers).map(Self),
                }
            }

            fn write(&self, path: &Path, overwrite: Overwrite) -> Result<()> {
                match &self.0 {
                    $(Object::$kind(value) => value.save(path, overwrite),)*
                    Object::Queries(items) => write_series(items, path, overwrite),
                    Object::Answers(items) => write_series(items, path, overwrite),
                }
            }

            fn decode(bytes: &[u8]) -> Result<Self> {
                match FileInfo::peek(bytes)?.kind {
                    $(FileKind::$kind => $type::from_bytes(bytes).map(Self::from),)*
                    _ => through_file(|path| {
                        std::fs::write(path, bytes).map_err(temporary)?;
                        Self::read(path).map_err(without_path)
                    }),
                }
            }

            fn encode(&self) -> Result<Zeroizing<Vec<u8>>> {
                match &self.0 {
                    $(Object::$kind(value) => value.to_bytes().map(Into::into),)*
                    _ => through_file(|path| {
                        self.write(path, Overwrite::No)?;
                        std::fs::read(path).map(Into::into).map_err(temporary)
                    }),
                }
            }
        }
    };
}

singles! {
    ClientKey: ClientKey, client_key;
    ServerKey: ServerKey, server_key;
    Text: EncryptedText, text;
    List: EncryptedList, list;
    Score: EncryptedScore, score;
    Matches: EncryptedMatches, matches;
}

fn read_series<T: SeriesItem>(path: &Path) -> Result<Vec<Arc<T>>> {
    SeriesReader::open(path)?.map(|item| item.map(Arc::new)).collect()
}

fn write_series<T: SeriesItem>(items: &[Arc<T>], path: &Path, overwrite: Overwrite) -> Result<()> {
    let mut writer = SeriesWriter::create(path, overwrite)?;
    items.iter().try_for_each(|item| writer.push(&**item))?;
    writer.finish()
}

/// The library reads and writes a series only as a file.
fn through_file<T>(work: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
    work(&tempfile::tempdir().map_err(temporary)?.path().join("series"))
}

fn temporary(error: io::Error) -> Error {
    Error::File { path: std::env::temp_dir(), error: Error::Io { action: "use", error }.into() }
}

fn without_path(error: Error) -> Error {
    if let Error::File { error, .. } = error { *error } else { error }
}

pub fn overwriting(is_allowed: bool) -> Overwrite {
    if is_allowed { Overwrite::Yes } else { Overwrite::No }
}

#[pymethods]
impl Stored {
    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        run(py, move |_| Ok(Self::read(&path)?))
    }

    #[staticmethod]
    fn loads(py: Python, data: PyBackedBytes) -> PyResult<Self> {
        py.allow_threads(|| Self::decode(&data)).map_err(raise)
    }

    /// Ctrl-C waits for it, so that no file appears after an exception.
    fn save(&self, py: Python, path: PathBuf, overwrite: bool) -> PyResult<()> {
        py.allow_threads(|| self.write(&path, overwriting(overwrite))).map_err(raise)
    }

    fn dumps<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &py.allow_threads(|| self.encode()).map_err(raise)?))
    }

    fn kind(&self) -> String {
        format!("{:?}", self.file_kind())
    }

    /// What it shows without a key.
    fn describe(&self) -> String {
        match &self.0 {
            Object::ClientKey(key) => key.id().to_string(),
            Object::ServerKey(key) => key.id().to_string(),
            Object::Text(text) => format!("of {} symbols in {}", text.len(), text.alphabet()),
            Object::List(list) => format!("of {} entries in {}", list.len(), list.alphabet()),
            Object::Score(score) => format!("in {:?}", score.range()),
            Object::Matches(result) => format!("of {} entries", result.entries()),
            Object::Queries(_) | Object::Answers(_) => format!("of {} queries", self.items().len()),
        }
    }

    /// Those of a series, or else itself.
    pub fn items(&self) -> Vec<Self> {
        match &self.0 {
            Object::Queries(all) => all.iter().cloned().map(Object::Text).map(Self).collect(),
            Object::Answers(all) => all.iter().cloned().map(Object::Matches).map(Self).collect(),
            _ => vec![self.clone()],
        }
    }
}
