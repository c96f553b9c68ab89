//! Work runs on threads of its own. The caller's waits without the GIL, and wakes to see to signals
//! and to report progress, so no other thread ever calls Python.

use crate::errors::{exception, raise};
use dp_runtime::{Cancellation, Options};
use leuvenshtein::frontend::Fault;
use pyo3::prelude::*;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

const TICK: Duration = Duration::from_millis(50);

/// How some work is to be run.
#[pyclass(frozen, module = "leuvenshtein._native")]
#[derive(Default)]
pub struct Work {
    /// 0 is one for each core.
    threads: usize,
    progress: Option<Py<PyAny>>,
}

/// The work's side of the wait.
#[derive(Clone, Default)]
pub struct Watch {
    pub cancellation: Cancellation,
    /// The bits of the share that is done.
    done: Arc<AtomicU64>,
}

impl Watch {
    /// For run `index`, from 0, of `count` that take about equally long.
    pub fn options(&self, index: usize, count: usize) -> Options {
        let done = self.done.clone();
        Options::new().cancel(&self.cancellation).progress(move |share| {
            done.store(((index as f64 + share) / count as f64).to_bits(), Ordering::Relaxed);
        })
    }

    pub fn check(&self) -> Result<(), Fault> {
        if self.cancellation.is_cancelled() {
            Err(dp_runtime::Error::Cancelled.into())
        } else {
            Ok(())
        }
    }
}

#[pymethods]
impl Work {
    #[new]
    fn new(threads: usize, progress: Option<Py<PyAny>>) -> Self {
        Self { threads, progress }
    }
}

impl Work {
    /// An exception, as from Ctrl-C, is raised at once. The work ends at its next check.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Watch) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        let (watch, (sender, receiver)) = (Watch::default(), mpsc::channel());
        // Not rayon's global pool, whose threads would be missing after a fork.
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(self.threads).panic_handler(drop).build();
        let pool = pool.map_err(|error| {
            exception("Error", format!("cannot start threads: {error}; lower workers"))
        })?;
        let own = watch.clone();
        pool.spawn(move || _ = sender.send(work(&own)));
        self.wait(py, &watch, &Mutex::new(receiver)).inspect_err(|_| watch.cancellation.cancel())
    }

    fn wait<T: Send>(
        &self,
        py: Python,
        watch: &Watch,
        receiver: &Mutex<mpsc::Receiver<Result<T, Fault>>>,
    ) -> PyResult<T> {
        let receive = || receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(TICK);
        loop {
            match py.allow_threads(receive) {
                Ok(outcome) => {
                    let value = outcome.map_err(raise)?;
                    return self.report(py, 1.0).map(|()| value);
                }
                Err(RecvTimeoutError::Timeout) => py.check_signals()?,
                Err(RecvTimeoutError::Disconnected) => {
                    let words = "the work failed with the message above; please report it";
                    return Err(exception("Error", words.to_owned()));
                }
            }
            self.report(py, f64::from_bits(watch.done.load(Ordering::Relaxed)))?;
        }
    }

    fn report(&self, py: Python, done: f64) -> PyResult<()> {
        self.progress.as_ref().map_or(Ok(()), |progress| progress.call1(py, (done,)).map(drop))
    }
}

/// On all cores, with no progress.
pub fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Watch) -> Result<T, Fault> + Send + 'static,
) -> PyResult<T> {
    Work::default().run(py, work)
}
