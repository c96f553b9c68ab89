//! The client's key, which encrypts and decrypts, and the server's, which computes.

use crate::base::error::{Error, Result};
use crate::base::identity::KeyId;
use crate::base::refusal::Refusal;
use crate::crypto::Secret;
use crate::crypto::server::{self, ServerMaterial};
use std::fmt;

/// Makes a fresh pair of keys, with tfhe's default parameters, from the system's randomness.
pub fn generate_keys() -> (ClientKey, ServerKey) {
    let (secret, material) = server::generate();
    let client = ClientKey::new(secret);
    let server = ServerKey { id: client.id, material: Some(material) };
    (client, server)
}

/// Whose keys a result was computed under.
#[derive(Clone)]
pub(crate) struct Origin {
    pub key: KeyId,
    /// Stands in for the identity of a server key from tfhe.
    pub witness: Option<Vec<u32>>,
}

/// The secret key. It never prints, and is wiped when dropped.
pub struct ClientKey {
    id: KeyId,
    pub(crate) secret: Secret,
}

impl ClientKey {
    fn new(secret: Secret) -> Self {
        Self { id: KeyId(secret.tag("dp-runtime 2026 key identity", &[])), secret }
    }

    /// Takes over a key of tfhe's, which must have its default parameters.
    pub fn from_tfhe(key: tfhe::ClientKey) -> Result<Self> {
        Secret::new(key).map(Self::new).ok_or(Error::Parameters)
    }

    /// The same key for tfhe's own types.
    pub fn as_tfhe(&self) -> &tfhe::ClientKey {
        self.secret.tfhe()
    }

    /// The identity of this pair of keys.
    pub fn id(&self) -> KeyId {
        self.id
    }
}

impl fmt::Debug for ClientKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientKey").field("id", &self.id).finish_non_exhaustive()
    }
}

/// The public key that computes. Each part is expanded when it is first needed.
pub struct ServerKey {
    pub(crate) id: KeyId,
    /// The simulator's has none.
    pub(crate) material: Option<ServerMaterial>,
}

pub(crate) fn only_simulated() -> Error {
    Error::refused(Refusal::Simulated, "this comes from the simulator, and is not encrypted")
}

impl ServerKey {
    /// Computes with a key of tfhe's, which must have its default parameters.
    ///
    /// Such a key has no [`KeyId`], so a mix-up shows only when the result is decrypted, and it
    /// cannot be saved here: store it with tfhe. It runs only the one-bit kernel.
    pub fn from_tfhe(key: &tfhe::ServerKey) -> Result<Self> {
        let material = ServerMaterial::from_tfhe(key).ok_or(Error::Parameters)?;
        Ok(Self { id: KeyId::UNKNOWN, material: Some(material) })
    }

    /// The same key for [`tfhe::set_server_key`].
    pub fn as_tfhe(&self) -> Result<&tfhe::ServerKey> {
        self.real().map(ServerMaterial::tfhe)
    }

    /// The identity of this pair of keys.
    pub fn id(&self) -> KeyId {
        self.id
    }

    /// Its material, for what has no meaning in the simulator.
    pub(crate) fn real(&self) -> Result<&ServerMaterial> {
        self.material.as_ref().ok_or_else(only_simulated)
    }

    /// The origin of a result that this key computes from data under `key`.
    pub(crate) fn origin(&self, key: KeyId) -> Origin {
        Origin { key, witness: self.material.as_ref().and_then(ServerMaterial::witness) }
    }
}

impl fmt::Debug for ServerKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServerKey").field("id", &self.id).finish_non_exhaustive()
    }
}
