//! The pinned parameters.

use tfhe::core_crypto::prelude::{CiphertextModulus, GlweSize};
use tfhe::shortint::parameters::ClassicPBSParameters;
use tfhe::shortint::parameters::v1_8::V1_8_PARAM_MESSAGE_2_CARRY_2_KS_PBS_TUNIFORM_2M128;

/// tfhe's default parameters, by the name that will not move.
pub const PARAMETERS: ClassicPBSParameters = V1_8_PARAM_MESSAGE_2_CARRY_2_KS_PBS_TUNIFORM_2M128;
/// The polynomial size, which is also the dimension of the large key.
pub const N: usize = PARAMETERS.polynomial_size.0;
/// The dimension of the small key, and so the steps of a blind rotation.
pub const SMALL: usize = PARAMETERS.lwe_dimension.0;
/// The ring of tfhe's own blocks: two bits of message, two of carry, one of padding.
pub const BLOCK_RING: u32 = 32;
/// A bound on the variance of a fresh encryption, in bootstrap outputs, once cut to 32 bits.
pub const FRESH_VARIANCE: f64 = 1e-4;
/// The rows of a key-switching key by which a secret key recognises it.
pub const WITNESS_ROWS: usize = 3;

pub const GLWE_SIZE: GlweSize = GlweSize(2);
pub const MODULUS: CiphertextModulus<u64> = CiphertextModulus::new_native();

pub fn config() -> tfhe::Config {
    tfhe::ConfigBuilder::with_custom_parameters(PARAMETERS).use_dedicated_oprf_key(false).build()
}
