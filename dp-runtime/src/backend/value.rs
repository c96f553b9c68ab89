//! The values that a backend hands out.

use crate::crypto::{Lwe, Switched, accumulator};
use dp_plan::Table;
use std::sync::{Arc, OnceLock};

/// A phase that is clear, or a ciphertext that exists once the backend has been flushed.
#[derive(Clone)]
pub enum Value {
    Clear(u32),
    Pending(Arc<Slot>),
}

impl Value {
    pub fn as_clear(&self) -> Option<u32> {
        if let Self::Clear(phase) = self { Some(*phase) } else { None }
    }

    /// Its ciphertext under the large key.
    pub fn large(&self) -> Lwe {
        match self {
            Self::Clear(phase) => Lwe::clear(*phase),
            Self::Pending(slot) => slot.large().clone(),
        }
    }

    /// Its ciphertext under the small key, if it came from a switch.
    pub fn small(&self) -> Switched {
        match self {
            Self::Clear(phase) => Switched::clear(*phase),
            Self::Pending(slot) => slot.small().clone(),
        }
    }

    /// What a blind rotation gives for a clear position.
    pub fn looked_up(table: &Table, input: &Switched) -> Self {
        let (centred, offset) = accumulator(table, input.body());
        Self::Clear(centred.wrapping_add(offset))
    }
}

pub enum Output {
    Large(Lwe),
    Small(Switched),
}

/// Where a gate leaves its ciphertext.
pub struct Slot {
    /// The gate that fills it, in the window in which it was waiting.
    pub gate: usize,
    output: OnceLock<Output>,
}

impl Slot {
    pub fn waiting(gate: usize) -> Arc<Self> {
        Arc::new(Self { gate, output: OnceLock::new() })
    }

    pub fn filled(output: Output) -> Arc<Self> {
        Arc::new(Self { gate: 0, output: output.into() })
    }

    pub fn fill(&self, output: Output) {
        self.output.get_or_init(|| output);
    }

    pub fn output(&self) -> Option<&Output> {
        self.output.get()
    }

    pub fn large(&self) -> &Lwe {
        let Some(Output::Large(lwe)) = self.output() else { unreachable!("its gate has run") };
        lwe
    }

    pub fn small(&self) -> &Switched {
        let Some(Output::Small(switched)) = self.output() else { unreachable!("its gate has run") };
        switched
    }
}
