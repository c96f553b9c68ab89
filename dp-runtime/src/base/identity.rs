//! The identity of a pair of keys.

use serde::{Deserialize, Serialize};
use std::fmt;
use tfhe_versionable::NotVersioned;

/// Names a pair of keys. Everything made under them carries it, so that a mix-up is an error.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, NotVersioned)]
pub struct KeyId(pub(crate) [u8; 16]);

impl KeyId {
    /// For a server key or ciphertexts from tfhe, which do not say whose they are.
    pub(crate) const UNKNOWN: Self = Self([0; 16]);
    pub(crate) const SIMULATED: Self = Self([0xff; 16]);

    /// The identity that both agree on, if they do.
    pub(crate) fn agreed(self, other: Self) -> Option<Self> {
        match (self, other) {
            _ if self == other => Some(self),
            (Self::UNKNOWN, known) | (known, Self::UNKNOWN) if known != Self::SIMULATED => {
                Some(known)
            }
            _ => None,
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
