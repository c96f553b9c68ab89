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

    /// Each row's text, with its names if the text is not the only one.
    fn entries(&self) -> Vec<(&String, Option<&[String]>)> {
        let rows = self.0.entries().iter().zip(self.0.names());
        rows.map(|(text, names)| (text, (names != std::slice::from_ref(text)).then_some(names)))
            .collect()
    }
}
