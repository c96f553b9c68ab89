//! The server's keys, and the two halves of a bootstrap: the key switch, and a blind rotation by
//! one of the kernels. Both work on batches, which share each pass over their key.

mod floor;
mod key_switch;
mod one_bit;
mod rotation;
pub(super) mod tfhe_keys;
mod two_bit;

pub use floor::{Floor, floor};
pub use key_switch::SwitchKey;
pub use one_bit::BootstrapKey;
pub use rotation::{Rotation, Rotator, accumulator};
pub use tfhe_keys::is_conformant;
pub use two_bit::{TwoBitKey, TwoBitSeeds};

use super::kernel::shape;
use super::parameters::PARAMETERS;

// The kernels know nothing of tfhe.
const _: () = assert!(
    shape::N == PARAMETERS.polynomial_size.0
        && shape::SMALL == PARAMETERS.lwe_dimension.0
        && shape::LEVELS == PARAMETERS.ks_level.0
        && shape::DIGIT_BITS as usize == PARAMETERS.pbs_base_log.0
        && PARAMETERS.pbs_level.0 == 1
        && PARAMETERS.glwe_dimension.0 == 1
);
