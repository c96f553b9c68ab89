//! A clear list.

use crate::errors::worded;
use crate::work::run;
use leuvenshtein::ListFile;
use leuvenshtein::frontend::{Given, Pairs, Reading, on_reading};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

#[pyclass(frozen, module = "leuvenshtein._native")]
#[derive(Clone)]
pub struct Rows(pub Arc<ListFile>);

#[derive(FromPyObject)]
enum Row {
    One(String),
    /// None at all, if it is missing.
    Names(Vec<String>),
}

#[pymethods]
impl Rows {
    #[new]
    fn new(rows: Vec<Row>) -> Self {
        let names = |row| match row {
            Row::One(name) => vec![name],
            Row::Names(names) => names,
        };
        Self(ListFile::of_rows(rows.into_iter().map(names)).into())
    }

    #[staticmethod]
    fn read(py: Python, path: PathBuf, options: Pairs) -> PyResult<(Self, Vec<String>)> {
        run(py, move |_| {
            let file = ListFile::read(&path, &Given::<Reading>::parse(&options)?.options()?)?;
            let notes = worded(&on_reading(&path, file.summary()));
            Ok((Self(file.into()), notes))
        })
    }

    fn entries(&self) -> &[String] {
        self.0.entries()
    }
}
