//! Results go to stdout; progress, notes and errors to stderr. Neither may panic when closed.

use super::args::{Common, Reading};
use super::failure::Failure;
use super::progress::Progress;
use super::report;
use crate::frontend::{Remark, flag, on_reading};
use crate::lists::{ListFile, Summary};
use dp_runtime::{FileKind, Options, Overwrite, Stats};
use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub struct Console {
    pub overwrite: Overwrite,
    pub quiet: bool,
    stats: bool,
    progress: Progress,
}

fn to_stderr(line: impl Display) {
    writeln!(io::stderr(), "{line}").ok();
}

impl Console {
    pub fn new(common: &Common) -> Self {
        Self {
            overwrite: if common.force { Overwrite::Yes } else { Overwrite::No },
            quiet: common.quiet,
            stats: common.stats,
            progress: Progress::new(),
        }
    }

    pub fn print(&self, text: impl Display) -> Result<(), Failure> {
        self.progress.clear();
        let mut stdout = io::stdout().lock();
        writeln!(stdout, "{text}").and_then(|()| stdout.flush()).map_err(Failure::of_output)
    }

    /// The input may have been misread, or an option was not used. Nothing silences this.
    pub fn note(&self, text: impl Display) {
        to_stderr(format_args!("note: {text}"));
    }

    pub fn notes(&self, notes: impl IntoIterator<Item = Remark>) {
        notes.into_iter().for_each(|note| self.note(note.worded(flag)));
    }

    /// What has been done, unless `--quiet` is given.
    pub fn tell(&self, text: impl Display) {
        if !self.quiet {
            self.note(text);
        }
    }

    /// Refuses, before any work, an output that could not be written or would replace an input.
    pub fn check_output<'a>(
        &self,
        out: &Path,
        kind: FileKind,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<(), Failure> {
        let existing = out.canonicalize().ok();
        let is_out = |input: &PathBuf| existing.is_some() && input.canonicalize().ok() == existing;
        if inputs.into_iter().any(is_out) {
            return Err(Failure::Other(format!(
                "{}: it is also an input; choose another name for --out",
                out.display()
            )));
        }
        Ok(self.overwrite.check(out, kind)?)
    }

    /// Reads a clear list into memory, and passes on what the reader assumed.
    pub fn read_list(&self, path: &Path, reading: &Reading) -> Result<ListFile, Failure> {
        let file = ListFile::read(path, &reading.options()?)?;
        self.note_reading(path, file.summary());
        Ok(file)
    }

    pub fn note_reading(&self, path: &Path, summary: &Summary) {
        self.notes(on_reading(path, summary));
    }

    /// Options that show the progress of the command's one run.
    pub fn options(&self) -> Options {
        self.options_for_run(0, 1)
    }

    /// The same for run `index`, from 0, of `count` that take about equally long.
    pub fn options_for_run(&self, index: usize, count: usize) -> Options {
        if self.quiet {
            return Options::new();
        }
        let progress = if count == 1 { self.progress.restarted() } else { self.progress.clone() };
        Options::new().progress(move |done| progress.show((index as f64 + done) / count as f64))
    }

    pub fn stats(&self, stats: Option<Stats>) {
        self.progress.clear();
        if self.stats {
            to_stderr(report::json(&stats.unwrap_or_else(|| {
                let mut none = Stats::default();
                none.engine = "none";
                none
            })));
        }
    }

    pub fn fail(&self, failure: &Failure) -> u8 {
        self.progress.clear();
        if let Failure::Usage(message) | Failure::Other(message) = failure {
            to_stderr(format_args!("error: {message}"));
        }
        if matches!(failure, Failure::Usage(_)) { 2 } else { 1 }
    }
}
