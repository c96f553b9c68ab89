//! Runs a window of gates. A gate starts as soon as its inputs exist, the longest remaining chain
//! first, and bootstraps that are ready together share a batch.

use crate::crypto::kernel::Workspace;
use crate::crypto::{BootstrapKey, Lwe, Rotation, SwitchKey, Switched};
use dp_plan::Table;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};

/// More bootstraps than this in a batch no longer fit the cache beside their key.
const MAX_BATCH: usize = 16;

pub enum Output {
    Large(Lwe),
    Small(Switched),
}

pub struct Node {
    /// The gate that makes it, in the window in which it was waiting.
    gate: usize,
    value: OnceLock<Output>,
}

impl Node {
    pub fn waiting(gate: usize) -> Arc<Self> {
        Arc::new(Self { gate, value: OnceLock::new() })
    }

    pub fn done(value: Output) -> Arc<Self> {
        Arc::new(Self { gate: 0, value: value.into() })
    }

    pub fn large(&self) -> &Lwe {
        let Some(Output::Large(lwe)) = self.value.get() else { unreachable!("its gate has run") };
        lwe
    }

    pub fn small(&self) -> &Switched {
        let Some(Output::Small(switched)) = self.value.get() else {
            unreachable!("its gate has run")
        };
        switched
    }

    fn is_large(&self) -> bool {
        matches!(self.value.get(), Some(Output::Large(_)))
    }

    fn set(&self, value: Output) {
        self.value.get_or_init(|| value);
    }
}

pub struct Gate<'a> {
    pub inputs: Vec<Arc<Node>>,
    pub work: Work<'a>,
    pub output: Arc<Node>,
}

pub enum Work<'a> {
    Input(Box<dyn FnOnce(&mut Workspace) -> Lwe + Send + 'a>),
    /// A constant phase, and a weight for each input.
    Sum(u32, Vec<i64>),
    /// A table and a salt.
    Bootstrap(Table, u64),
    Switch,
}

impl Work<'_> {
    fn is_batched(&self) -> bool {
        matches!(self, Self::Bootstrap(..) | Self::Switch)
    }
}

/// The keys that a window's gates need.
pub type Keys<'a> = (Option<&'a SwitchKey>, Option<&'a BootstrapKey>);

/// `report` gets the share of the window that each finished batch was.
pub fn run(gates: Vec<Gate>, keys: Keys, report: &(dyn Fn(f64) + Sync)) {
    let batched = gates.iter().filter(|gate| gate.work.is_batched()).count();
    if !gates.is_empty() {
        let threads = rayon::current_num_threads();
        let shared =
            Shared { queue: Mutex::new(Queue::new(gates, threads)), changed: Condvar::new() };
        // Workers wait for each other, which a pool's threads must not do.
        std::thread::scope(|scope| {
            let work = || shared.work(keys, &|count| report(count as f64 / batched as f64));
            (1..threads).for_each(|_| _ = scope.spawn(work));
            work();
        });
    }
    if batched == 0 {
        report(1.0);
    }
}

struct Queue<'a> {
    gates: Vec<Option<Gate<'a>>>,
    readers: Vec<Vec<usize>>,
    missing_inputs: Vec<usize>,
    /// The bootstraps on the longest chain that starts at each gate.
    heights: Vec<usize>,
    /// Cheap gates that are ready, earliest first, so that expanded symbols are soon freed.
    cheap: BinaryHeap<Reverse<usize>>,
    batched: BinaryHeap<(usize, Reverse<usize>)>,
    running: usize,
    unfinished: usize,
    threads: usize,
}

impl<'a> Queue<'a> {
    fn new(gates: Vec<Gate<'a>>, threads: usize) -> Self {
        let count = gates.len();
        let (mut readers, mut missing_inputs, mut heights) =
            (vec![Vec::new(); count], vec![0; count], vec![0; count]);
        for (index, gate) in gates.iter().enumerate().rev() {
            heights[index] += usize::from(matches!(gate.work, Work::Bootstrap(..)));
            for input in gate.inputs.iter().filter(|input| input.value.get().is_none()) {
                readers[input.gate].push(index);
                missing_inputs[index] += 1;
                heights[input.gate] = heights[input.gate].max(heights[index]);
            }
        }
        let gates = gates.into_iter().map(Some).collect();
        let (cheap, batched) = Default::default();
        let mut queue = Self {
            gates,
            readers,
            missing_inputs,
            heights,
            cheap,
            batched,
            running: 0,
            unfinished: count,
            threads,
        };
        (0..count).for_each(|index| queue.offer(index));
        queue
    }

    fn offer(&mut self, index: usize) {
        match &self.gates[index] {
            _ if self.missing_inputs[index] > 0 => {}
            Some(gate) if gate.work.is_batched() => {
                self.batched.push((self.heights[index], Reverse(index)))
            }
            _ => self.cheap.push(Reverse(index)),
        }
    }

    /// One cheap gate, or this thread's fair share of the bootstraps in sight.
    fn take(&mut self) -> Vec<usize> {
        let cheap = self.cheap.peek().and_then(|next| self.gates[next.0].as_ref());
        // Another thread can make inputs while this one starts the chain of bootstraps.
        let is_stalled = self.threads > 1 && self.running == 0 && !self.batched.is_empty();
        if cheap.is_some_and(|gate| !(is_stalled && matches!(gate.work, Work::Input(_)))) {
            return Vec::from_iter(self.cheap.pop().map(|index| index.0));
        }
        let share = (self.batched.len() + self.running).div_ceil(self.threads).min(MAX_BATCH);
        let batch: Vec<usize> = std::iter::from_fn(|| self.batched.pop())
            .take(share)
            .map(|(_, index)| index.0)
            .collect();
        self.running += batch.len();
        batch
    }

    fn finish(&mut self, index: usize) {
        self.unfinished = self.unfinished.saturating_sub(1);
        for reader in std::mem::take(&mut self.readers[index]) {
            self.missing_inputs[reader] -= 1;
            self.offer(reader);
        }
    }
}

struct Shared<'a> {
    queue: Mutex<Queue<'a>>,
    changed: Condvar,
}

impl<'a> Shared<'a> {
    fn lock(&self) -> MutexGuard<'_, Queue<'a>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self, keys: Keys, report: &dyn Fn(usize)) {
        let _stop = StopOthers(self);
        let mut workspace = Workspace::new();
        let mut queue = self.lock();
        while queue.unfinished > 0 {
            let indices = queue.take();
            let mut gates: Vec<Gate> =
                indices.iter().filter_map(|&index| queue.gates[index].take()).collect();
            if gates.is_empty() {
                queue = self.changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
                continue;
            }
            drop(queue);
            let batched = if gates[0].work.is_batched() { gates.len() } else { 0 };
            if batched == 0 {
                run_cheap(gates.remove(0), &mut workspace);
            } else {
                run_batch(gates, keys, &mut workspace);
                report(batched);
            }
            queue = self.lock();
            queue.running -= batched;
            indices.into_iter().for_each(|index| queue.finish(index));
            self.changed.notify_all();
        }
    }
}

/// If a worker panics, as a progress callback can make it, the others must not wait for it.
struct StopOthers<'s, 'a>(&'s Shared<'a>);

impl Drop for StopOthers<'_, '_> {
    fn drop(&mut self) {
        self.0.lock().unfinished = 0;
        self.0.changed.notify_all();
    }
}

fn run_cheap(gate: Gate, workspace: &mut Workspace) {
    gate.output.set(Output::Large(match gate.work {
        Work::Input(compute) => compute(workspace),
        Work::Sum(constant, weights) => {
            Lwe::sum(constant, weights.into_iter().zip(gate.inputs.iter().map(|node| node.large())))
        }
        Work::Bootstrap(..) | Work::Switch => unreachable!("those go in batches"),
    }));
}

fn run_batch(gates: Vec<Gate>, (switch_key, bootstrap_key): Keys, workspace: &mut Workspace) {
    let (large, small): (Vec<&Gate>, Vec<&Gate>) =
        gates.iter().partition(|gate| gate.inputs[0].is_large());
    let inputs: Vec<&Lwe> = large.iter().map(|gate| gate.inputs[0].large()).collect();
    let switched = switch_key.map_or(Vec::new(), |key| key.switch(&inputs, workspace));
    let resumed = small.iter().map(|gate| (gate, gate.inputs[0].small().clone()));

    let (mut rotations, mut outputs) = (Vec::new(), Vec::new());
    for (gate, input) in large.iter().zip(switched).chain(resumed) {
        if let Work::Bootstrap(table, salt) = &gate.work {
            rotations.push(Rotation { input, table, salt: *salt });
            outputs.push(&gate.output);
        } else {
            gate.output.set(Output::Small(input));
        }
    }
    let rotated = bootstrap_key.map_or(Vec::new(), |key| key.rotate(&rotations, workspace));
    outputs.into_iter().zip(rotated).for_each(|(output, lwe)| output.set(Output::Large(lwe)));
}
