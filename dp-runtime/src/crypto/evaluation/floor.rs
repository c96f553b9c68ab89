//! The least time that a bootstrap could take on one core.

use super::{key_switch, one_bit, two_bit};
use crate::crypto::kernel::Rates;
use dp_plan::Kernel;

/// Two lower bounds, in seconds.
#[derive(Clone, Copy, Debug)]
pub struct Floor {
    /// The blind rotation's floating-point operations, at the peak rate.
    pub arithmetic: f64,
    /// One pass over its key and the key-switching key. A batch shares that.
    pub memory: f64,
}

/// The floor under one kernel.
pub fn floor(kernel: Kernel, rates: Rates) -> Floor {
    let (flops, bytes) = match kernel {
        Kernel::OneBit => (one_bit::FLOPS, one_bit::KEY_BYTES),
        Kernel::TwoBit => (two_bit::FLOPS, two_bit::KEY_BYTES),
    };
    Floor {
        arithmetic: flops as f64 / rates.flops,
        memory: (bytes + key_switch::KEY_BYTES) as f64 / rates.bytes,
    }
}
