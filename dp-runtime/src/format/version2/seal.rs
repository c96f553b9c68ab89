//! The seal of a list.

use crate::data::seal;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub enum Seal {
    Plain([u8; 16]),
    Fixed([u8; 16]),
    Salted { nonce: [u8; 16], tag: [u8; 16] },
}

impl Seal {
    pub fn of(seal: seal::Seal) -> Self {
        match seal {
            seal::Seal::Plain(hash) => Self::Plain(hash),
            seal::Seal::Fixed(tag) => Self::Fixed(tag),
            seal::Seal::Salted { nonce, tag } => Self::Salted { nonce, tag },
        }
    }

    pub fn read(self) -> seal::Seal {
        match self {
            Self::Plain(hash) => seal::Seal::Plain(hash),
            Self::Fixed(tag) => seal::Seal::Fixed(tag),
            Self::Salted { nonce, tag } => seal::Seal::Salted { nonce, tag },
        }
    }
}
