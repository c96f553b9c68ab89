//! A server key.

use super::encoding::{read, write};
use crate::base::error::{Error, Result};
use crate::crypto::evaluation::TwoBitSeeds;
use crate::crypto::server::StoredKey;
use crate::format::wire::{take_versioned, write_versioned};
use serde::{Deserialize, Serialize};

/// The two-bit kernel's key. It follows tfhe's key, which is in tfhe's own serialisation.
#[derive(Serialize, Deserialize)]
struct TwoBitKey<'a> {
    seeds: Vec<u128>,
    #[serde(with = "serde_bytes")]
    bodies: &'a [u8],
}

pub fn write_server_key(key: &StoredKey, bytes: &mut Vec<u8>) -> Result<()> {
    write_versioned(&key.tfhe, bytes)?;
    write(
        &key.two_bit
            .as_ref()
            .map(|key| TwoBitKey { seeds: key.seeds().to_vec(), bodies: key.bodies() }),
        bytes,
    )
}

pub fn server_key(mut payload: &[u8]) -> Result<StoredKey> {
    let tfhe = take_versioned(&mut payload)?;
    let check = |TwoBitKey { seeds, bodies }| {
        TwoBitSeeds::from_parts(seeds, bodies.to_vec())
            .ok_or_else(|| Error::damaged("its two-bit key is not whole"))
    };
    Ok(StoredKey { tfhe, two_bit: read::<Option<TwoBitKey>>(payload)?.map(check).transpose()? })
}
