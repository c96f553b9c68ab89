//! The order of a window's gates. A gate starts as soon as its inputs exist, the longest remaining
//! chain first, and bootstraps that are ready together share a batch.

use super::gate::{Gate, Work};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// More bootstraps than this in a batch gain nothing from sharing a pass over their key.
const MAX_BATCH: usize = 8;

pub struct Queue<'a> {
    gates: Vec<Option<Gate<'a>>>,
    readers: Vec<Vec<usize>>,
    missing_inputs: Vec<usize>,
    /// The bootstraps on the longest chain that starts at each gate.
    heights: Vec<usize>,
    /// Cheap gates that are ready, earliest first, so that expanded symbols are soon freed.
    cheap: BinaryHeap<Reverse<usize>>,
    batched: BinaryHeap<(usize, Reverse<usize>)>,
    /// The batched gates that threads are working on.
    running: usize,
    unfinished: usize,
    threads: usize,
}

/// One cheap gate, or a batch; and their places in the queue.
pub struct Taken<'a> {
    pub gates: Vec<Gate<'a>>,
    pub places: Vec<usize>,
}

impl<'a> Queue<'a> {
    pub fn new(gates: Vec<Gate<'a>>, threads: usize) -> Self {
        let count = gates.len();
        let mut queue = Self {
            gates: Vec::new(),
            readers: vec![Vec::new(); count],
            missing_inputs: vec![0; count],
            heights: vec![0; count],
            cheap: BinaryHeap::new(),
            batched: BinaryHeap::new(),
            running: 0,
            unfinished: count,
            threads,
        };
        for (index, gate) in gates.iter().enumerate().rev() {
            queue.heights[index] += usize::from(matches!(gate.work, Work::Bootstrap { .. }));
            for input in gate.inputs.iter().filter(|input| input.output().is_none()) {
                queue.readers[input.gate].push(index);
                queue.missing_inputs[index] += 1;
                queue.heights[input.gate] = queue.heights[input.gate].max(queue.heights[index]);
            }
        }
        queue.gates = gates.into_iter().map(Some).collect();
        (0..count).for_each(|index| queue.offer(index));
        queue
    }

    pub fn is_done(&self) -> bool {
        self.unfinished == 0
    }

    pub fn abandon(&mut self) {
        self.unfinished = 0;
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
    pub fn take(&mut self) -> Option<Taken<'a>> {
        let cheap = self.cheap.peek().and_then(|next| self.gates[next.0].as_ref());
        // Another thread can read symbols while this one starts the chain of bootstraps.
        let is_stalled = self.threads > 1 && self.running == 0 && !self.batched.is_empty();
        let places = match cheap {
            Some(gate) if !(is_stalled && matches!(gate.work, Work::Read(_))) => {
                vec![self.cheap.pop()?.0]
            }
            _ => self.take_batch(),
        };
        let gates: Vec<Gate> =
            places.iter().filter_map(|&place| self.gates[place].take()).collect();
        (!gates.is_empty()).then_some(Taken { gates, places })
    }

    fn take_batch(&mut self) -> Vec<usize> {
        let share = (self.batched.len() + self.running).div_ceil(self.threads).min(MAX_BATCH);
        let ready = std::iter::from_fn(|| self.batched.pop());
        let batch: Vec<usize> = ready.take(share).map(|(_, place)| place.0).collect();
        self.running += batch.len();
        batch
    }

    /// Offers the gates that waited for these, of which `batched` were in a batch.
    pub fn finish(&mut self, places: &[usize], batched: usize) {
        self.running -= batched;
        self.unfinished = self.unfinished.saturating_sub(places.len());
        for &place in places {
            for reader in std::mem::take(&mut self.readers[place]) {
                self.missing_inputs[reader] -= 1;
                self.offer(reader);
            }
        }
    }
}
