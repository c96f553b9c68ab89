//! What needs no key.

use crate::client::text_options;
use crate::errors::{raise, worded};
use crate::work::run;
use dp_runtime::FileKind;
use leuvenshtein::frontend::{Alphabet, Given, Pairs, Sampling, Study, facts};
use pyo3::prelude::*;
use serde_json::{Map, json};
use std::ffi::OsString;
use std::path::PathBuf;

/// JSON or text, and the notes on its input.
type Told = (String, Vec<String>);

#[pyfunction]
pub fn version() -> &'static str {
    env!("CARGO_PKG_VERSION")
}

#[pyfunction]
pub fn command(py: Python, line: Vec<OsString>) -> u8 {
    py.allow_threads(|| leuvenshtein::command::main(line))
}

/// As `Stored.kind` names it.
#[pyfunction]
pub fn kind_of(start: &[u8]) -> Option<String> {
    FileKind::of_bytes(start).map(|kind| format!("{kind:?}"))
}

#[pyfunction]
pub fn prepare(string: &str, options: Pairs) -> PyResult<Told> {
    let (text, notes) = text_options(&options).map_err(raise)?;
    Ok((text.options(Alphabet::Ascii).prepare(string), worded(&notes)))
}

#[pyfunction]
pub fn inspect(py: Python, path: PathBuf) -> PyResult<Told> {
    run(py, move |_| {
        let (facts, note) = facts(&path)?;
        let facts = facts.into_iter().map(|(name, value)| (name.to_owned(), value.into()));
        Ok((json!(Map::from_iter(facts)).to_string(), worded(note.as_slice())))
    })
}

#[pyfunction]
pub fn preview(py: Python, path: PathBuf, options: Pairs) -> PyResult<Told> {
    run(py, move |_| {
        let sampling = Given::<Sampling>::parse(&options)?;
        let (unused, (sample, notes)) = (sampling.text.check()?, sampling.read(&path)?);
        Ok((json!(sample).to_string(), worded(&[unused, notes].concat())))
    })
}

#[pyfunction]
pub fn explain(py: Python, options: Pairs) -> PyResult<Told> {
    run(py, move |watch| {
        let study = Given::<Study>::parse(&options)?;
        let (notes, stats) = (study.text.check()?, study.simulate(watch.options(0, 1))?);
        Ok((study.fields(&stats)?.to_string(), worded(&notes)))
    })
}
