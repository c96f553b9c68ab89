//! Each kernel's entry in the noise model.

use serde::{Deserialize, Serialize};
use std::fmt;

/// A way to do the blind rotation of a bootstrap. All compute the same tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Kernel {
    /// One bit of the key a step. Every server key can run it.
    OneBit,
    /// Two bits of the key a step: faster and noisier.
    TwoBit,
}

struct Entry {
    name: &'static str,
    variance: f64,
    cost: f64,
}

impl Kernel {
    /// Every kernel, the quietest first.
    pub const ALL: [Self; 2] = [Self::OneBit, Self::TwoBit];

    const fn entry(self) -> Entry {
        match self {
            Self::OneBit => Entry { name: "one-bit", variance: 1.0, cost: 1.0 },
            Self::TwoBit => Entry { name: "two-bit", variance: 2.0, cost: 0.64 },
        }
    }

    /// Its name in plans and statistics.
    pub const fn name(self) -> &'static str {
        self.entry().name
    }

    /// A bound on the variance of its output, in units of [`BOOTSTRAP`](crate::noise::BOOTSTRAP).
    pub const fn variance(self) -> f64 {
        self.entry().variance
    }

    /// The time of one bootstrap in a batch, where the one-bit kernel takes 1.
    pub const fn cost(self) -> f64 {
        self.entry().cost
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
