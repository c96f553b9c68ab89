//! A bar on a terminal, and the expected time of long work anywhere.

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use std::io::{self, Write};
use std::sync::{Arc, Once, OnceLock};
use std::time::{Duration, Instant};

const STEPS: u64 = 100_000;
/// The pace is measured for this long before anything is said about it.
const TRIAL: Duration = Duration::from_millis(1500);
const LONG: Duration = Duration::from_secs(60);

#[derive(Clone)]
pub struct Progress {
    bar: ProgressBar,
    /// When the first share of the work was reported, and how large it was.
    first: Arc<OnceLock<(Instant, f64)>>,
    announced: Arc<Once>,
}

impl Progress {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {msg} left")
            .expect("a valid template");
        // It draws only on a terminal, and only once it is moved.
        Self::on(ProgressBar::new(STEPS).with_style(style))
    }

    /// The same bar, for other work.
    pub fn restarted(&self) -> Self {
        Self::on(self.bar.clone())
    }

    fn on(bar: ProgressBar) -> Self {
        Self { bar, first: Arc::default(), announced: Arc::new(Once::new()) }
    }

    pub fn show(&self, done: f64) {
        let &(start, before) = self.first.get_or_init(|| (Instant::now(), done));
        let spent = start.elapsed();
        if spent < TRIAL || done <= before {
            return;
        }
        let seconds = spent.as_secs_f64() * (1.0 - done) / (done - before);
        let left = HumanDuration(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        if left.0 > LONG {
            let announce = || _ = writeln!(io::stderr(), "note: expected time: about {left}");
            self.announced.call_once(|| self.bar.suspend(announce));
        }
        self.bar.set_message(left.to_string());
        self.bar.set_position(((done * STEPS as f64) as u64).max(1));
    }

    pub fn clear(&self) {
        if self.bar.position() > 0 {
            self.bar.finish_and_clear();
        }
    }
}
