//! A payload's bytes.

use crate::base::error::Result;
use crate::format::wire::{unreadable, unwritable};
use bincode::Options;
use serde::{Deserialize, Serialize};

pub fn write(value: &impl Serialize, bytes: &mut Vec<u8>) -> Result<()> {
    bincode::options().with_fixint_encoding().serialize_into(bytes, value).map_err(unwritable)
}

pub fn read<'a, T: Deserialize<'a>>(payload: &'a [u8]) -> Result<T> {
    bincode::options().with_fixint_encoding().deserialize(payload).map_err(unreadable)
}
