//! The client's key, which encrypts and decrypts, and the server's, which computes.

use crate::crypto::{self, BootstrapKey, Secret, SwitchKey};
use crate::encoding::Encoding;
use crate::error::{Error, Result};
use crate::store::Store;
use crate::{EncryptedList, EncryptedMatches, EncryptedScore, EncryptedText, List, Matches, Text};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::OnceLock;
use tfhe::conformance::ParameterSetConformant;
use tfhe::prelude::Tagged;
use tfhe_versionable::NotVersioned;

/// Makes a fresh pair of keys, with tfhe's default parameters, from the system's randomness.
pub fn generate_keys() -> (ClientKey, ServerKey) {
    let key = tfhe::ClientKey::generate(crypto::config());
    let compressed = key.generate_compressed_server_key();
    let client = ClientKey::from_tfhe(key).expect("it has the pinned parameters");
    let server = ServerKey::new(client.id, Source::Compressed(compressed.into()));
    (client, server)
}

/// Names a pair of keys. Everything made under them carries it, so that a mix-up is an error.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, NotVersioned)]
pub struct KeyId(pub(crate) [u8; 16]);

impl KeyId {
    /// For a server key or ciphertexts from tfhe, which do not say whose they are.
    pub(crate) const UNKNOWN: Self = Self([0; 16]);
    pub(crate) const SIMULATED: Self = Self([0xff; 16]);

    /// The identity that both agree on.
    pub(crate) fn unify(self, found: Self, what: &'static str) -> Result<Self> {
        match (self, found) {
            _ if self == found => Ok(self),
            (Self::UNKNOWN, known) | (known, Self::UNKNOWN) if known != Self::SIMULATED => {
                Ok(known)
            }
            _ => Err(Error::WrongKey { what, found, expected: self }),
        }
    }
}

impl fmt::Display for KeyId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::UNKNOWN => f.write_str("a tfhe key"),
            Self::SIMULATED => f.write_str("the simulator"),
            Self(bytes) => write!(f, "{:032x}", u128::from_be_bytes(bytes)),
        }
    }
}

impl fmt::Debug for KeyId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Whose keys a result was computed under.
#[derive(Clone, Serialize, Deserialize, NotVersioned)]
pub(crate) struct Origin {
    pub key: KeyId,
    /// Stands in for the identity of a server key from tfhe.
    pub witness: Option<Vec<u32>>,
}

impl Origin {
    /// Refuses to decrypt under other keys. With no key, it is the simulator that decrypts.
    pub fn check(&self, client: Option<&ClientKey>) -> Result<()> {
        let expected = client.map_or(KeyId::SIMULATED, ClientKey::id);
        expected.unify(self.key, "the result")?;
        let vouched = match (&self.witness, client) {
            (Some(witness), Some(client)) => client.secret.made(witness),
            _ => self.key == expected,
        };
        if vouched {
            Ok(())
        } else {
            Err(Error::WrongKey { what: "the result", found: KeyId::UNKNOWN, expected })
        }
    }
}

/// The secret key. It never prints, and is wiped when dropped.
pub struct ClientKey {
    id: KeyId,
    pub(crate) secret: Secret,
}

impl ClientKey {
    /// Takes over a key of tfhe's, which must have its default parameters.
    pub fn from_tfhe(key: tfhe::ClientKey) -> Result<Self> {
        let secret = Secret::new(key).ok_or(Error::Parameters)?;
        Ok(Self { id: KeyId(secret.tag("dp-runtime 2026 key identity", &[])), secret })
    }

    /// The same key for tfhe's own types.
    pub fn as_tfhe(&self) -> &tfhe::ClientKey {
        self.secret.tfhe()
    }

    /// The identity of this pair of keys.
    pub fn id(&self) -> KeyId {
        self.id
    }

    /// Encrypts one string, as selectors unless the encoding says otherwise.
    pub fn encrypt<'t>(
        &self,
        text: impl Into<Text<'t>>,
        encoding: &Encoding,
    ) -> Result<EncryptedText> {
        Store::of_text(text.into(), encoding, Some(self)).map(EncryptedText)
    }

    /// Encrypts a list: packed where the alphabet has up to 8 bits, else compact.
    pub fn encrypt_list<'t>(
        &self,
        list: impl Into<List<'t>>,
        encoding: &Encoding,
    ) -> Result<EncryptedList> {
        Store::of_list(&list.into(), encoding, Some(self)).map(EncryptedList)
    }

    /// The result of one run.
    pub fn decrypt(&self, score: &EncryptedScore) -> Result<i64> {
        score.decrypt(Some(self))
    }

    /// The result of a search.
    pub fn decrypt_matches(&self, matches: &EncryptedMatches) -> Result<Matches> {
        matches.decrypt(Some(self))
    }
}

impl fmt::Debug for ClientKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientKey").field("id", &self.id).finish_non_exhaustive()
    }
}

/// The public key that computes. Each part is expanded when it is first needed.
pub struct ServerKey {
    id: KeyId,
    pub(crate) source: Source,
    switch: OnceLock<SwitchKey>,
    bootstrap: OnceLock<BootstrapKey>,
    tfhe: OnceLock<tfhe::ServerKey>,
}

pub(crate) enum Source {
    Compressed(Box<tfhe::CompressedServerKey>),
    Tfhe(tfhe::ServerKey),
    Simulated,
}

pub(crate) fn only_simulated() -> Error {
    Error::unsupported(
        "this comes from the simulator, and is not encrypted",
        "use keys from `generate_keys`",
    )
}

/// Like `get_or_init`, but never blocks: `make` uses rayon, whose thread could come back here.
fn lazily<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}

impl ServerKey {
    pub(crate) fn new(id: KeyId, source: Source) -> Self {
        Self {
            id,
            source,
            switch: OnceLock::new(),
            bootstrap: OnceLock::new(),
            tfhe: OnceLock::new(),
        }
    }

    pub(crate) fn from_compressed(id: KeyId, key: tfhe::CompressedServerKey) -> Result<Self> {
        if !key.is_conformant(&crypto::config().into()) {
            return Err(Error::Parameters);
        }
        Ok(Self::new(id, Source::Compressed(key.into())))
    }

    /// Computes with a key of tfhe's, which must have its default parameters.
    ///
    /// Such a key has no [`KeyId`], so a mix-up shows only when the result is decrypted, and it
    /// cannot be saved here: store it with tfhe.
    pub fn from_tfhe(key: &tfhe::ServerKey) -> Result<Self> {
        if !crypto::is_conformant(key) {
            return Err(Error::Parameters);
        }
        Ok(Self::new(KeyId::UNKNOWN, Source::Tfhe(key.clone())))
    }

    /// The same key for [`tfhe::set_server_key`].
    pub fn as_tfhe(&self) -> Result<&tfhe::ServerKey> {
        match &self.source {
            Source::Compressed(key) => Ok(lazily(&self.tfhe, || key.decompress())),
            Source::Tfhe(key) => Ok(key),
            Source::Simulated => Err(only_simulated()),
        }
    }

    /// The identity of this pair of keys.
    pub fn id(&self) -> KeyId {
        self.id
    }

    pub(crate) fn is_simulated(&self) -> bool {
        matches!(self.source, Source::Simulated)
    }

    /// The label that tfhe lets users put on keys, and copies to their ciphertexts.
    pub(crate) fn tag(&self) -> tfhe::Tag {
        match &self.source {
            Source::Compressed(key) => key.tag().clone(),
            Source::Tfhe(key) => key.tag().clone(),
            Source::Simulated => tfhe::Tag::default(),
        }
    }

    pub(crate) fn refuse_simulated(&self) -> Result<()> {
        if self.is_simulated() { Err(only_simulated()) } else { Ok(()) }
    }

    /// The origin of a result that this key computes from data under `key`.
    pub(crate) fn origin(&self, key: KeyId) -> Origin {
        let witness =
            if let Source::Tfhe(key) = &self.source { Some(SwitchKey::witness(key)) } else { None };
        Origin { key, witness }
    }

    pub(crate) fn switch_key(&self) -> &SwitchKey {
        lazily(&self.switch, || self.expand(SwitchKey::from_compressed, SwitchKey::from_tfhe))
    }

    pub(crate) fn bootstrap_key(&self) -> &BootstrapKey {
        lazily(&self.bootstrap, || {
            self.expand(BootstrapKey::from_compressed, BootstrapKey::from_tfhe)
        })
    }

    fn expand<T>(
        &self,
        compressed: fn(&tfhe::CompressedServerKey) -> T,
        tfhe: fn(&tfhe::ServerKey) -> T,
    ) -> T {
        match &self.source {
            Source::Compressed(key) => compressed(key),
            Source::Tfhe(key) => tfhe(key),
            Source::Simulated => unreachable!("the simulator makes no gates"),
        }
    }
}

impl fmt::Debug for ServerKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServerKey").field("id", &self.id).finish_non_exhaustive()
    }
}
