//! A service, and the server key that it may ask for.

use crate::errors::worded;
use crate::stored::Stored;
use crate::work::run;
use leuvenshtein::frontend::{Fault, Given, Pairs, Question};
use leuvenshtein::service::{Reach, Remote, SentKey, Token};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;
use zeroize::Zeroizing;

#[pyclass(frozen, module = "leuvenshtein._native")]
pub struct Link(Arc<(Remote, SentKey)>);

#[derive(FromPyObject)]
enum Key {
    Memory(Stored),
    File(PathBuf),
}

#[pymethods]
impl Link {
    /// It keeps nothing of the client key but its identity.
    #[new]
    fn new(
        py: Python,
        url: String,
        client: Stored,
        server: Key,
        token: Option<String>,
        options: Pairs,
    ) -> PyResult<Self> {
        let token = token.map(Zeroizing::new);
        run(py, move |_| {
            let token = token.map(|text| Token::new(&text)).transpose().map_err(Fault::Usage)?;
            let remote = Remote::new(&url, &*Given::<Reach>::parse(&options)?, token)?;
            let owner = client.client_key()?.id();
            let key = match server {
                Key::Memory(key) => SentKey::in_memory(key.server_key()?.clone(), owner)?,
                Key::File(path) => SentKey::in_file(&path, owner)?,
            };
            Ok(Self((remote, key).into()))
        })
    }

    /// The result, the notes on the list, and the list's version.
    fn search(
        &self,
        py: Python,
        query: Stored,
        options: Pairs,
    ) -> PyResult<(Stored, Vec<String>, String)> {
        let link = self.0.clone();
        run(py, move |watch| {
            let ((remote, key), question) = (&*link, Given::<Question>::parse(&options)?);
            question.check()?;
            let answer = remote.search(key, query.text()?, &question, &watch.cancellation)?;
            Ok((answer.result.into(), worded(&answer.notes), answer.list_version))
        })
    }
}
