//! Results go to stdout; progress, notes and errors to stderr. Neither may panic when closed.

use crate::args::{Common, Reading};
use crate::failure::Failure;
use crate::report;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use leuvenshtein::dp_runtime::{FileKind, Stats};
use leuvenshtein::{ListFile, Options, Overwrite, TextOptions};
use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Once, OnceLock};
use std::time::{Duration, Instant};
use unicode_normalization::is_nfc;
use zeroize::Zeroizing;

const STEPS: u64 = 100_000;
/// The pace is measured for this long before anything is said about it.
const TRIAL: Duration = Duration::from_millis(1500);
const LONG: Duration = Duration::from_secs(60);

pub struct Console {
    pub overwrite: Overwrite,
    quiet: bool,
    stats: bool,
    bar: ProgressBar,
}

fn to_stderr(line: impl Display) {
    writeln!(io::stderr(), "{line}").ok();
}

impl Console {
    pub fn new(common: &Common) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {msg} left")
            .expect("a valid template");
        Self {
            overwrite: if common.force { Overwrite::Yes } else { Overwrite::No },
            quiet: common.quiet,
            stats: common.stats,
            // It draws only on a terminal, and only once it is moved.
            bar: ProgressBar::new(STEPS).with_style(style),
        }
    }

    fn clear_bar(&self) {
        if self.bar.position() > 0 {
            self.bar.finish_and_clear();
        }
    }

    pub fn print(&self, text: impl Display) -> Result<(), Failure> {
        self.clear_bar();
        let mut stdout = io::stdout().lock();
        writeln!(stdout, "{text}").and_then(|()| stdout.flush()).map_err(|error| {
            match error.kind() {
                io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
                _ => Failure::Other(format!(
                    "cannot write the output: {error}; check the free space"
                )),
            }
        })
    }

    pub fn note(&self, text: impl Display) {
        if !self.quiet {
            to_stderr(format_args!("note: {text}"));
        }
    }

    /// Refuses, before any work, an output that could not be written or would replace an input.
    pub fn check_output<'a>(
        &self,
        out: &Path,
        kind: FileKind,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<(), Failure> {
        let is_out = |input: &PathBuf| matches!((input.canonicalize(), out.canonicalize()), (Ok(x), Ok(y)) if x == y);
        if inputs.into_iter().any(is_out) {
            return Err(Failure::Other(format!(
                "{}: it is also an input; choose another name for --out",
                out.display()
            )));
        }
        Ok(self.overwrite.check(out, kind)?)
    }

    /// Reads a clear list, and passes on what the reader assumed.
    pub fn read_list(&self, path: &Path, reading: &Reading) -> Result<ListFile, Failure> {
        Ok(self.noted(path, reading.options().read(path)?))
    }

    pub fn noted(&self, path: &Path, file: ListFile) -> ListFile {
        file.notes().iter().for_each(|note| self.note(format_args!("{}: {note}", path.display())));
        file
    }

    /// Differences that the eye misses count, unless they are normalised: `é` against `e` with a
    /// combining accent, and space at the ends of a string.
    pub fn note_unseen(&self, strings: &[String], text: TextOptions) {
        let has_margin = |own: &str| own.trim() != own;
        if strings
            .iter()
            .any(|own| has_margin(own) && has_margin(&Zeroizing::new(text.prepare(own))))
        {
            self.note("the text starts or ends with a space or a line ending, which counts as a character; entries of a list lose theirs");
        }
        let is_loose = |own: &&String| !is_nfc(own) && !is_nfc(&Zeroizing::new(text.prepare(own)));
        let count = strings.iter().filter(is_loose).count();
        if count > 0 {
            self.note(format_args!(
                "{count} of {} string(s) have decomposed accents, which differ from composed ones; encrypt with --normalize name to make them equal",
                strings.len()
            ));
        }
    }

    /// Options that draw the bar, and announce work that will take more than a minute.
    pub fn options(&self) -> Options {
        if self.quiet {
            return Options::new();
        }
        let (bar, first, announced) = (self.bar.clone(), OnceLock::new(), Once::new());
        Options::new().progress(move |done| {
            let &(start, before) = first.get_or_init(|| (Instant::now(), done));
            let spent = start.elapsed();
            if spent < TRIAL || done <= before {
                return;
            }
            let left =
                Duration::try_from_secs_f64(spent.as_secs_f64() * (1.0 - done) / (done - before))
                    .unwrap_or(Duration::MAX);
            if left > LONG {
                announced.call_once(|| {
                    bar.suspend(|| {
                        to_stderr(format_args!(
                            "note: expected time: about {}",
                            HumanDuration(left)
                        ))
                    })
                });
            }
            bar.set_message(HumanDuration(left).to_string());
            bar.set_position(((done * STEPS as f64) as u64).max(1));
        })
    }

    pub fn stats(&self, stats: Option<Stats>) {
        self.clear_bar();
        if self.stats {
            to_stderr(report::json(&stats.unwrap_or_else(|| {
                let mut none = Stats::default();
                none.engine = "none";
                none
            })));
        }
    }

    pub fn fail(&self, failure: &Failure) -> ExitCode {
        self.clear_bar();
        if let Failure::Usage(message) | Failure::Other(message) = failure {
            to_stderr(format_args!("error: {message}"));
        }
        ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
    }
}
