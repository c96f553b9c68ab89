//! Each kind's payload, in tfhe's versioned and size-limited serialisation.
//!
//! Released files must open for ever. So no type that is serialised here may change its fields or
//! reorder its variants: add a `V1` to the record's versions, and an upgrade from `V0`.

use super::FileKind;
use crate::error::{Error, Limit, Result, ensure};
use crate::keys::{Origin, Source};
use crate::matches::{Content, Shard};
use crate::score::Digits;
use crate::store::Store;
use crate::{
    ClientKey, EncryptedList, EncryptedMatches, EncryptedScore, EncryptedText, KeyId, Reveal,
    ServerKey,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tfhe::named::Named;
use tfhe::safe_serialization::{safe_deserialize, safe_serialize};
use tfhe_versionable::{Unversionize, Versionize, VersionsDispatch};

pub trait Record: Sized {
    const KIND: FileKind;

    fn key(&self) -> KeyId;
    fn write(&self, bytes: &mut Vec<u8>) -> Result<()>;
    /// Checks all that later code relies on.
    fn read(payload: &[u8], key: KeyId) -> Result<Self>;
}

fn write<T: Serialize + Versionize + Named>(value: &T, bytes: &mut Vec<u8>) -> Result<()> {
    safe_serialize(value, bytes, Limit::BYTES.most).map_err(|error| {
        Error::unsupported(format!("it cannot be stored: {error}"), "divide the data")
    })
}

fn read<T: DeserializeOwned + Unversionize + Named>(mut payload: &[u8]) -> Result<T> {
    let limit = payload.len() as u64;
    // tfhe's message can quote the file, so it is kept short and printable.
    let value = safe_deserialize(&mut payload, limit)
        .map_err(|error| Error::damaged(error.escape_default().take(160).collect::<String>()))?;
    ensure(payload.is_empty(), "size and content")?;
    Ok(value)
}

impl Record for ClientKey {
    const KIND: FileKind = FileKind::ClientKey;

    fn key(&self) -> KeyId {
        self.id()
    }

    fn write(&self, bytes: &mut Vec<u8>) -> Result<()> {
        write(self.as_tfhe(), bytes)
    }

    fn read(payload: &[u8], _: KeyId) -> Result<Self> {
        Self::from_tfhe(read(payload)?)
    }
}

impl Record for ServerKey {
    const KIND: FileKind = FileKind::ServerKey;

    fn key(&self) -> KeyId {
        self.id()
    }

    fn write(&self, bytes: &mut Vec<u8>) -> Result<()> {
        let Source::Compressed(key) = &self.source else {
            return Err(Error::unsupported(
                "this server key came from tfhe",
                "store it with tfhe's `safe_serialize`",
            ));
        };
        write(&**key, bytes)
    }

    fn read(payload: &[u8], key: KeyId) -> Result<Self> {
        ensure(key != KeyId::UNKNOWN, "header and content")?;
        Self::from_compressed(key, read(payload)?)
    }
}

impl Named for Store {
    const NAME: &'static str = "dp_runtime::Store";
}

fn read_store(payload: &[u8]) -> Result<Store> {
    let store: Store = read(payload)?;
    store.validate().map(|()| store)
}

impl Record for EncryptedText {
    const KIND: FileKind = FileKind::Text;

    fn key(&self) -> KeyId {
        self.0.key
    }

    fn write(&self, bytes: &mut Vec<u8>) -> Result<()> {
        write(&self.0, bytes)
    }

    fn read(payload: &[u8], _: KeyId) -> Result<Self> {
        let store = read_store(payload)?;
        ensure(store.lengths.len() == 1, "kind and entries").map(|()| Self(store))
    }
}

impl Record for EncryptedList {
    const KIND: FileKind = FileKind::List;

    fn key(&self) -> KeyId {
        self.0.key
    }

    fn write(&self, bytes: &mut Vec<u8>) -> Result<()> {
        write(&self.0, bytes)
    }

    fn read(payload: &[u8], _: KeyId) -> Result<Self> {
        read_store(payload).map(Self)
    }
}

#[derive(Serialize, Deserialize, Versionize)]
#[versionize(ScoreVersions)]
struct Score {
    origin: Origin,
    digits: Digits,
}

#[derive(VersionsDispatch)]
#[allow(dead_code)]
enum ScoreVersions {
    V0(Score),
}

impl Named for Score {
    const NAME: &'static str = "dp_runtime::Score";
}

impl Record for EncryptedScore {
    const KIND: FileKind = FileKind::Score;

    fn key(&self) -> KeyId {
        self.origin.key
    }

    fn write(&self, bytes: &mut Vec<u8>) -> Result<()> {
        let Self { origin, digits } = self.clone();
        write(&Score { origin, digits }, bytes)
    }

    fn read(payload: &[u8], _: KeyId) -> Result<Self> {
        let Score { origin, digits } = read(payload)?;
        digits.validate().map(|()| Self { origin, digits })
    }
}

#[derive(Serialize, Deserialize, Versionize)]
#[versionize(MatchesVersions)]
struct Matches {
    origin: Origin,
    entries: u64,
    cutoff: Option<i64>,
    reveal: Reveal,
    shard: Option<Shard>,
    content: Content,
}

#[derive(VersionsDispatch)]
#[allow(dead_code)]
enum MatchesVersions {
    V0(Matches),
}

impl Named for Matches {
    const NAME: &'static str = "dp_runtime::Matches";
}

impl Record for EncryptedMatches {
    const KIND: FileKind = FileKind::Matches;

    fn key(&self) -> KeyId {
        self.origin.key
    }

    fn write(&self, bytes: &mut Vec<u8>) -> Result<()> {
        let Self { origin, entries, cutoff, reveal, shard, content } = self.clone();
        write(&Matches { origin, entries, cutoff, reveal, shard, content }, bytes)
    }

    fn read(payload: &[u8], _: KeyId) -> Result<Self> {
        let Matches { origin, entries, cutoff, reveal, shard, content } = read(payload)?;
        let matches = Self { origin, entries, cutoff, reveal, shard, content };
        matches.validate().map(|()| matches)
    }
}
