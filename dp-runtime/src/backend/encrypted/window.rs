//! Runs a window of gates on all threads.

use super::gate::{self, Gate};
use super::queue::{Queue, Taken};
use crate::base::meter::Meter;
use crate::crypto::kernel::Workspace;
use crate::crypto::server::ServerMaterial;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// `share` is the window's part of all the work.
pub fn run(gates: Vec<Gate>, key: &ServerMaterial, meter: &Meter, share: f64) {
    let batched = gates.iter().filter(|gate| gate.work.is_batched()).count();
    if !gates.is_empty() {
        let threads = rayon::current_num_threads();
        let window = Window {
            queue: Mutex::new(Queue::new(gates, threads)),
            changed: Condvar::new(),
            key,
            meter,
            share_a_gate: share / batched.max(1) as f64,
        };
        // Workers wait for each other, which a pool's threads must not do.
        std::thread::scope(|scope| {
            for _ in 1..threads {
                scope.spawn(|| window.work());
            }
            window.work();
        });
    }
    if batched == 0 {
        meter.advance(share);
    }
}

struct Window<'w, 'a> {
    queue: Mutex<Queue<'a>>,
    changed: Condvar,
    key: &'w ServerMaterial,
    meter: &'w Meter,
    share_a_gate: f64,
}

impl<'a> Window<'_, 'a> {
    fn lock(&self) -> MutexGuard<'_, Queue<'a>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self) {
        let _stop = StopOthers(self);
        let mut workspace = Workspace::new();
        let mut queue = self.lock();
        while !queue.is_done() && !self.meter.is_cancelled() {
            let Some(Taken { gates, places }) = queue.take() else {
                queue = self.changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            drop(queue);
            let batched = self.run_gates(gates, &mut workspace);
            queue = self.lock();
            queue.finish(&places, batched);
            self.changed.notify_all();
        }
    }

    /// Gives the size of the batch, or 0 for a cheap gate.
    fn run_gates(&self, mut gates: Vec<Gate>, workspace: &mut Workspace) -> usize {
        if !gates[0].work.is_batched() {
            gate::run_alone(gates.remove(0), workspace);
            return 0;
        }
        gate::run_batch(&gates, self.key, workspace);
        self.meter.advance(self.share_a_gate * gates.len() as f64);
        gates.len()
    }
}

/// If a worker stops early, by cancellation or by a panic in a progress callback, the others must
/// not wait for it.
struct StopOthers<'s, 'w, 'a>(&'s Window<'w, 'a>);

impl Drop for StopOthers<'_, '_, '_> {
    fn drop(&mut self) {
        self.0.lock().abandon();
        self.0.changed.notify_all();
    }
}
