//! Ciphertexts under the small key.

use super::SMALL;
use dp_plan::noise::POSITIONS;
use serde::{Deserialize, Serialize};

pub(super) const POSITION_BITS: u32 = POSITIONS.ilog2();

/// An LWE under the small key, in positions: what a blind rotation takes, and the smallest form
/// of a result. With no mask it is a clear position.
#[derive(Clone)]
pub struct Switched(pub(super) Vec<u16>);

impl Switched {
    pub fn clear(phase: u32) -> Self {
        Self(vec![(phase >> (32 - POSITION_BITS)) as u16])
    }

    pub fn is_whole(&self) -> bool {
        self.0.len() == SMALL + 1
    }

    pub fn mask(&self) -> &[u16] {
        &self.0[..self.0.len() - 1]
    }

    pub fn body(&self) -> usize {
        self.0[self.0.len() - 1].into()
    }
}

/// Two positions go into three bytes.
impl Serialize for Switched {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let words = [&vec![0; SMALL + 1 - self.0.len()][..], &self.0].concat();
        let pairs = words.chunks(2).map(|pair| {
            pair.iter().rfold(0, |bits, &word| bits << POSITION_BITS | u32::from(word))
        });
        pairs
            .map(|bits| [0, 8, 16].map(|shift| (bits >> shift) as u8))
            .collect::<Vec<_>>()
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Switched {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let pairs = Vec::<[u8; 3]>::deserialize(deserializer)?;
        if pairs.len() != (SMALL + 1).div_ceil(2) {
            return Err(serde::de::Error::custom("a digit has the wrong size"));
        }
        let words = pairs.into_iter().flat_map(|[x, y, z]| {
            let bits = u32::from_le_bytes([x, y, z, 0]);
            [bits % POSITIONS, bits / POSITIONS].map(|word| word as u16)
        });
        Ok(Self(words.take(SMALL + 1).collect()))
    }
}
