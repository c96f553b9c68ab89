//! Files of many texts or many search results, written and read one at a time.
//!
//! The payload is their number, then for each its size and its whole file.

use super::atomic::{Overwrite, Staged, writing};
use super::container::{self, HEADER, Opened, reading};
use super::payload::{self, Payload};
use crate::base::error::{Error, Result, ensure, same_key};
use crate::base::identity::KeyId;
use crate::base::kind::FileKind;
use crate::base::limit::Limit;
use crate::data::matches::EncryptedMatches;
use crate::data::text::EncryptedText;
use std::io::{Read, Seek, Write};
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

/// The bytes of a count or a size.
const NUMBER: u64 = 8;

/// What a series can hold: [`EncryptedText`] or [`EncryptedMatches`].
pub trait SeriesItem: Payload {
    /// The kind of the file.
    const SERIES: FileKind;
}

impl SeriesItem for EncryptedText {
    const SERIES: FileKind = FileKind::Queries;
}

impl SeriesItem for EncryptedMatches {
    const SERIES: FileKind = FileKind::Answers;
}

/// Writes a series under one key. The file appears only at [`finish`](Self::finish).
pub struct SeriesWriter<T> {
    staged: Staged,
    path: PathBuf,
    key: KeyId,
    count: u64,
    payload: u64,
    item: PhantomData<fn(&T)>,
}

impl<T: SeriesItem> SeriesWriter<T> {
    /// Starts an empty one.
    pub fn create(path: impl AsRef<Path>, overwrite: Overwrite) -> Result<Self> {
        let path = path.as_ref().to_owned();
        let staged =
            Staged::new(&path, T::SERIES, overwrite).map_err(|error| error.in_file(&path))?;
        let mut writer = Self {
            staged,
            path,
            key: KeyId::UNKNOWN,
            count: 0,
            payload: NUMBER,
            item: PhantomData,
        };
        writer.write(&[0; HEADER + NUMBER as usize])?;
        Ok(writer)
    }

    /// Adds an item.
    pub fn push(&mut self, item: &T) -> Result<()> {
        let bytes = payload::to_bytes(item)?;
        self.key = same_key(self.key, item.key(), "an item")?;
        Limit::ENTRIES.check(self.count + 1)?;
        // Counted first, so that a write that fails half way cannot pass for a whole file.
        self.count += 1;
        self.payload += NUMBER + bytes.len() as u64;
        self.write(&(bytes.len() as u64).to_le_bytes())?;
        self.write(&bytes)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.staged.file.write_all(bytes).map_err(|error| writing(error).in_file(&self.path))
    }

    /// Completes the file and gives it its name.
    pub fn finish(mut self) -> Result<()> {
        let completed = self.complete().map_err(writing);
        completed.and_then(|()| self.staged.commit()).map_err(|error| error.in_file(&self.path))
    }

    fn complete(&mut self) -> std::io::Result<()> {
        let file = &mut self.staged.file;
        if file.stream_position()? != HEADER as u64 + self.payload {
            return Err(std::io::Error::other("an item was not written whole"));
        }
        file.rewind()?;
        file.write_all(&container::header(T::SERIES, self.key, self.payload))?;
        file.write_all(&self.count.to_le_bytes())?;
        file.rewind()?;
        let checksum = blake3::Hasher::new().update_reader(&*file)?.finalize();
        file.write_all(checksum.as_bytes())?;
        file.sync_all()
    }
}

/// Reads a series, one item at a time. It stops after the first error.
pub struct SeriesReader<T> {
    opened: Opened,
    path: PathBuf,
    hasher: blake3::Hasher,
    count: u64,
    items_left: u64,
    bytes_left: u64,
    item: PhantomData<fn() -> T>,
}

impl<T: SeriesItem> SeriesReader<T> {
    /// Opens a file. Each item is checked as it is read, and the whole file with the last.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::start(path).map_err(|error| error.in_file(path))
    }

    fn start(path: &Path) -> Result<Self> {
        let opened = Opened::new(path)?;
        opened.info.expect(T::SERIES)?;
        let (mut hasher, bytes_left) = (blake3::Hasher::new(), opened.info.payload());
        hasher.update(&opened.header);
        let path = path.to_owned();
        let mut reader =
            Self { opened, path, hasher, count: 0, items_left: 0, bytes_left, item: PhantomData };
        reader.count = reader.number()?;
        reader.items_left = reader.count;
        ensure(reader.count <= reader.bytes_left / NUMBER, "items and size")?;
        reader.check_if_done().map(|()| reader)
    }

    /// The number of items in the file.
    pub fn len(&self) -> usize {
        self.count as usize
    }

    /// Whether the file has no items.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    fn take_bytes(&mut self, size: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        ensure(size <= self.bytes_left.min(2 * Limit::BYTES.most), "items and size")?;
        (&mut self.opened.file).take(size).read_to_end(&mut bytes).map_err(reading)?;
        if bytes.len() as u64 != size {
            return Err(Error::damaged("it is cut short"));
        }
        self.bytes_left -= size;
        self.hasher.update(&bytes);
        Ok(bytes)
    }

    fn number(&mut self) -> Result<u64> {
        let bytes = self.take_bytes(NUMBER)?;
        Ok(u64::from_le_bytes(std::array::from_fn(|index| bytes[index])))
    }

    fn read_item(&mut self) -> Result<T> {
        let size = self.number()?;
        let item: T = payload::from_bytes(&self.take_bytes(size)?)?;
        same_key(self.opened.info.key, item.key(), "an item")?;
        self.check_if_done().map(|()| item)
    }

    fn check_if_done(&mut self) -> Result<()> {
        if self.items_left > 0 {
            return Ok(());
        }
        ensure(self.bytes_left == 0, "items and size")?;
        container::check_end(&mut self.opened.file, &self.hasher)
    }
}

impl<T: SeriesItem> Iterator for SeriesReader<T> {
    type Item = Result<T>;

    fn next(&mut self) -> Option<Result<T>> {
        self.items_left = self.items_left.checked_sub(1)?;
        let item = self.read_item().inspect_err(|_| self.items_left = 0);
        Some(item.map_err(|error| error.in_file(&self.path)))
    }
}
