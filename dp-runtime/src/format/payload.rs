//! Each kind's payload: written in the newest version, read in any, and then checked.

use super::container::{self, FileInfo};
use super::{version1, version2, wire};
use crate::base::error::{Error, Result, ensure};
use crate::base::identity::KeyId;
use crate::base::kind::FileKind;
use crate::base::refusal::Refusal;
use crate::crypto::server::ServerMaterial;
use crate::data::keys::{ClientKey, ServerKey, only_simulated};
use crate::data::matches::EncryptedMatches;
use crate::data::score::EncryptedScore;
use crate::data::store::Store;
use crate::data::text::{EncryptedList, EncryptedText};

pub trait Payload: Sized {
    const KIND: FileKind;

    fn key(&self) -> KeyId;
    fn write(&self, bytes: &mut Vec<u8>) -> Result<()>;
    /// Checks all that later code relies on.
    fn read(payload: &[u8], info: &FileInfo) -> Result<Self>;
}

pub fn to_bytes<T: Payload>(value: &T) -> Result<Vec<u8>> {
    if value.key() == KeyId::SIMULATED {
        return Err(only_simulated());
    }
    container::wrap(T::KIND, value.key(), |bytes| value.write(bytes))
}

pub fn from_bytes<T: Payload>(bytes: &[u8]) -> Result<T> {
    let (info, payload) = container::unwrap(bytes)?;
    info.expect(T::KIND)?;
    let value = T::read(payload, &info)?;
    if value.key() != info.key || info.key == KeyId::SIMULATED {
        return Err(Error::damaged("its header names another key than its content"));
    }
    Ok(value)
}

impl Payload for ClientKey {
    const KIND: FileKind = FileKind::ClientKey;

    fn key(&self) -> KeyId {
        self.id()
    }

    fn write(&self, bytes: &mut Vec<u8>) -> Result<()> {
        wire::write_versioned(self.as_tfhe(), bytes)
    }

    fn read(payload: &[u8], _: &FileInfo) -> Result<Self> {
        Self::from_tfhe(wire::read_versioned(payload)?)
    }
}

impl Payload for ServerKey {
    const KIND: FileKind = FileKind::ServerKey;

    fn key(&self) -> KeyId {
        self.id()
    }

    fn write(&self, bytes: &mut Vec<u8>) -> Result<()> {
        let from_tfhe = || Error::refused(Refusal::KeyFromTfhe, "this server key came from tfhe");
        version2::write_server_key(self.real()?.stored().ok_or_else(from_tfhe)?, bytes)
    }

    fn read(payload: &[u8], info: &FileInfo) -> Result<Self> {
        ensure(info.key != KeyId::UNKNOWN, "header and content")?;
        let stored = match info.version {
            1 => version1::server_key(payload),
            _ => version2::server_key(payload),
        };
        let material = ServerMaterial::from_stored(stored?).ok_or(Error::Parameters)?;
        Ok(Self { id: info.key, material: Some(material) })
    }
}

fn read_store(payload: &[u8], info: &FileInfo) -> Result<Store> {
    let store = match info.version {
        1 => version1::store(payload, info.kind),
        _ => version2::store(payload),
    }?;
    ensure(store.seal.is_some() == (info.kind == FileKind::List), "kind and seal")?;
    store.validate().map(|()| store)
}

impl Payload for EncryptedText {
    const KIND: FileKind = FileKind::Text;

    fn key(&self) -> KeyId {
        self.0.key
    }

    fn write(&self, bytes: &mut Vec<u8>) -> Result<()> {
        version2::write_store(&self.0, bytes)
    }

    fn read(payload: &[u8], info: &FileInfo) -> Result<Self> {
        let store = read_store(payload, info)?;
        ensure(store.lengths.len() == 1, "kind and entries").map(|()| Self(store))
    }
}

impl Payload for EncryptedList {
    const KIND: FileKind = FileKind::List;

    fn key(&self) -> KeyId {
        self.0.key
    }

    fn write(&self, bytes: &mut Vec<u8>) -> Result<()> {
        version2::write_store(&self.0, bytes)
    }

    fn read(payload: &[u8], info: &FileInfo) -> Result<Self> {
        read_store(payload, info).map(Self)
    }
}

impl Payload for EncryptedScore {
    const KIND: FileKind = FileKind::Score;

    fn key(&self) -> KeyId {
        self.origin.key
    }

    fn write(&self, bytes: &mut Vec<u8>) -> Result<()> {
        version2::write_score(self, bytes)
    }

    fn read(payload: &[u8], info: &FileInfo) -> Result<Self> {
        let score = match info.version {
            1 => version1::score(payload),
            _ => version2::score(payload),
        }?;
        score.validate().map(|()| score)
    }
}

impl Payload for EncryptedMatches {
    const KIND: FileKind = FileKind::Matches;

    fn key(&self) -> KeyId {
        self.origin.key
    }

    fn write(&self, bytes: &mut Vec<u8>) -> Result<()> {
        version2::write_matches(self, bytes)
    }

    fn read(payload: &[u8], info: &FileInfo) -> Result<Self> {
        let matches = match info.version {
            1 => version1::matches(payload),
            _ => version2::matches(payload),
        }?;
        matches.validate().map(|()| matches)
    }
}
