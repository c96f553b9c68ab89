//! How far work has come, and whether it should stop.

use super::error::{Error, Result};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// Stops work from another thread. Give it to [`Options::cancel`](crate::Options::cancel); its
/// clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// One that is not cancelled yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes all work that has it end soon with [`Error::Cancelled`]. It cannot be undone.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Is told the share of the work done, from 0 to 1.
pub type Report = Arc<dyn Fn(f64) + Send + Sync>;

/// Adds up shares of the work from all threads.
#[derive(Default)]
pub struct Meter {
    report: Option<Report>,
    cancellation: Option<Cancellation>,
    done: Mutex<f64>,
}

impl Meter {
    pub fn new(report: Option<Report>, cancellation: Option<Cancellation>) -> Self {
        Self { report, cancellation, done: Mutex::new(0.0) }
    }

    pub fn advance(&self, share: f64) {
        if let Some(report) = &self.report
            && let Ok(mut done) = self.done.lock()
        {
            *done = (*done + share).min(1.0);
            report(*done);
        }
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled)
    }

    /// An error once the work is cancelled.
    pub fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}
