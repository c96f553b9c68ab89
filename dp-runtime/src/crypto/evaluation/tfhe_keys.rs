//! The parts of tfhe's server keys.

use crate::crypto::parameters::PARAMETERS;
use tfhe::conformance::ParameterSetConformant;
use tfhe::shortint::atomic_pattern::compressed::{
    CompressedAtomicPatternServerKey, CompressedStandardAtomicPatternServerKey,
};
use tfhe::shortint::atomic_pattern::{AtomicPatternServerKey, StandardAtomicPatternServerKey};

pub const CHECKED: &str = "keys are checked when they come in";

/// Whether the part of a key that computes has the pinned parameters, whatever else it holds.
pub fn is_conformant(key: &tfhe::ServerKey) -> bool {
    let key: &tfhe::integer::ServerKey = key.as_ref();
    key.is_conformant(&PARAMETERS.into())
}

pub fn standard(key: &tfhe::ServerKey) -> &StandardAtomicPatternServerKey {
    let key: &tfhe::shortint::ServerKey = key.as_ref().as_ref();
    let AtomicPatternServerKey::Standard(key) = &key.atomic_pattern else {
        unreachable!("{CHECKED}")
    };
    key
}

pub fn seeded(key: &tfhe::CompressedServerKey) -> CompressedStandardAtomicPatternServerKey {
    let key = key.clone().into_raw_parts().0.into_raw_parts().compressed_ap_server_key;
    let CompressedAtomicPatternServerKey::Standard(key) = key else { unreachable!("{CHECKED}") };
    key
}
