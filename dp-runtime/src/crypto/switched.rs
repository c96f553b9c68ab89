//! Ciphertexts under the small key.

use super::parameters::SMALL;
use dp_plan::noise::POSITIONS;

pub(super) const POSITION_BITS: u32 = POSITIONS.ilog2();

/// An LWE under the small key, in positions: what a blind rotation takes, and the smallest form
/// of a result. With no mask it is a clear position.
#[derive(Clone)]
pub struct Switched(pub(super) Vec<u16>);

impl Switched {
    pub fn clear(phase: u32) -> Self {
        Self(vec![(phase >> (32 - POSITION_BITS)) as u16])
    }

    /// From its mask and body, or `None` if these are not those.
    pub fn from_positions(positions: Vec<u16>) -> Option<Self> {
        let in_range = positions.iter().all(|&position| u32::from(position) < POSITIONS);
        (in_range && positions.len() == SMALL + 1).then_some(Self(positions))
    }

    pub fn positions(&self) -> &[u16] {
        &self.0
    }

    pub fn mask(&self) -> &[u16] {
        &self.0[..self.0.len() - 1]
    }

    pub fn body(&self) -> usize {
        self.0[self.0.len() - 1].into()
    }
}
