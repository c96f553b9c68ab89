//! The units of encrypted work, and how they are run.

use crate::backend::interface::Bootstrap;
use crate::backend::value::{Output, Slot};
use crate::crypto::kernel::Workspace;
use crate::crypto::server::ServerMaterial;
use crate::crypto::{Lwe, Rotation, Switched};
use dp_plan::{Kernel, Table};
use std::sync::Arc;

/// Makes a ciphertext from no other gate's output.
pub type Compute<'a> = Box<dyn FnOnce(&mut Workspace) -> Lwe + Send + 'a>;

pub struct Gate<'a> {
    pub inputs: Vec<Arc<Slot>>,
    pub work: Work<'a>,
    pub output: Arc<Slot>,
}

pub enum Work<'a> {
    Read(Compute<'a>),
    /// A weight for each input.
    Sum {
        constant: u32,
        weights: Vec<i64>,
    },
    Bootstrap {
        table: Table,
        kernel: Kernel,
        salt: u64,
    },
    Switch,
}

impl From<Bootstrap<'_>> for Work<'_> {
    fn from(Bootstrap { table, kernel, salt }: Bootstrap) -> Self {
        Self::Bootstrap { table: table.clone(), kernel, salt }
    }
}

impl Work<'_> {
    /// Whether it passes over a large key, which several gates can share.
    pub fn is_batched(&self) -> bool {
        matches!(self, Self::Bootstrap { .. } | Self::Switch)
    }

    /// Expands the keys that it needs.
    pub fn prepare(&self, key: &ServerMaterial) {
        if self.is_batched() {
            key.switch_key();
        }
        if let Self::Bootstrap { kernel, .. } = self {
            key.rotator(*kernel);
        }
    }
}

pub fn run_alone(gate: Gate, workspace: &mut Workspace) {
    gate.output.fill(Output::Large(match gate.work {
        Work::Read(compute) => compute(workspace),
        Work::Sum { constant, weights } => {
            Lwe::sum(constant, weights.into_iter().zip(gate.inputs.iter().map(|slot| slot.large())))
        }
        Work::Bootstrap { .. } | Work::Switch => unreachable!("those go in batches"),
    }));
}

pub fn run_batch(gates: &[Gate], key: &ServerMaterial, workspace: &mut Workspace) {
    let switched = switch_inputs(gates, key, workspace);
    for (gate, input) in &switched {
        if matches!(gate.work, Work::Switch) {
            gate.output.fill(Output::Small(input.clone()));
        }
    }
    for kernel in Kernel::ALL {
        rotate(&switched, kernel, key, workspace);
    }
}

/// Each gate with its input under the small key.
fn switch_inputs<'g, 'a>(
    gates: &'g [Gate<'a>],
    key: &ServerMaterial,
    workspace: &mut Workspace,
) -> Vec<(&'g Gate<'a>, Switched)> {
    let is_large = |gate: &&Gate| matches!(gate.inputs[0].output(), Some(Output::Large(_)));
    let (large, small): (Vec<&Gate>, Vec<&Gate>) = gates.iter().partition(is_large);
    let inputs: Vec<&Lwe> = large.iter().map(|gate| gate.inputs[0].large()).collect();
    let switched = large.into_iter().zip(key.switch_key().switch(&inputs, workspace));
    switched.chain(small.into_iter().map(|gate| (gate, gate.inputs[0].small().clone()))).collect()
}

/// Runs the bootstraps that are on this kernel.
fn rotate(
    gates: &[(&Gate, Switched)],
    wanted: Kernel,
    key: &ServerMaterial,
    workspace: &mut Workspace,
) {
    let (mut rotations, mut outputs) = (Vec::new(), Vec::new());
    for (gate, input) in gates {
        if let Work::Bootstrap { table, kernel, salt } = &gate.work
            && *kernel == wanted
        {
            rotations.push(Rotation { input: input.clone(), table, salt: *salt });
            outputs.push(&gate.output);
        }
    }
    if !rotations.is_empty() {
        for (output, lwe) in
            outputs.into_iter().zip(key.rotator(wanted).rotate(&rotations, workspace))
        {
            output.fill(Output::Large(lwe));
        }
    }
}
