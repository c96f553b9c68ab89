//! What the client key does.

use crate::errors::{raise, worded};
use crate::rows::Rows;
use crate::stored::{Object, Stored, overwriting};
use crate::work::run;
use dp_runtime::{Match, Reveal};
use leuvenshtein::Outcome;
use leuvenshtein::frontend::{
    self, Alphabet, Doubts, Fault, Given, Pairs, Question, Remark, Text, check_searched,
    on_compared, on_query, only_name,
};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;
use zeroize::Zeroizing;

/// An object, and the notes on its input.
type Made = (Stored, Vec<String>);

#[pyfunction]
pub fn generate_keys(py: Python) -> PyResult<(Stored, Stored)> {
    let (client, server) = run(py, |_| Ok(dp_runtime::generate_keys()))?;
    Ok((client.into(), server.into()))
}

#[pyfunction]
pub fn save_keys(
    py: Python,
    directory: PathBuf,
    client: Stored,
    server: Stored,
    overwrite: bool,
) -> PyResult<()> {
    let save = || {
        dp_runtime::save_keys(
            directory,
            client.client_key()?,
            server.server_key()?,
            overwriting(overwrite),
        )
    };
    py.allow_threads(save).map_err(raise)
}

pub fn text_options(pairs: &Pairs) -> Result<(Given<Text>, Vec<Remark>), Fault> {
    let text = Given::<Text>::parse(pairs)?;
    let notes = text.check()?;
    Ok((text, notes))
}

#[pyfunction]
pub fn encrypt(py: Python, key: Stored, string: String, options: Pairs) -> PyResult<Made> {
    let string = Zeroizing::new(string);
    run(py, move |_| {
        let (text, mut notes) = text_options(&options)?;
        let text = text.options(Alphabet::Ascii);
        notes.extend(on_query(&string, text));
        Ok((text.encrypt(key.client_key()?, &string)?.into(), worded(&notes)))
    })
}

/// The same, where the question that it will ask is known.
#[pyfunction]
pub fn encrypt_for(
    py: Python,
    key: Stored,
    string: String,
    options: Pairs,
    question: Pairs,
) -> PyResult<Made> {
    let string = Zeroizing::new(string);
    run(py, move |_| {
        let ((text, mut notes), question) =
            (text_options(&options)?, Given::<Question>::parse(&question)?);
        let text = question.adapt(text.options(Alphabet::Ascii))?;
        notes.extend(on_compared(&string, text, &question.compare));
        Ok((text.encrypt(key.client_key()?, &string)?.into(), worded(&notes)))
    })
}

#[pyfunction]
pub fn encrypt_list(
    py: Python,
    key: Stored,
    rows: Rows,
    selectors: bool,
    options: Pairs,
) -> PyResult<Made> {
    run(py, move |_| {
        let (text, notes) = text_options(&options)?;
        let text = text.options_for_list(rows.0.summary().format, selectors)?;
        let (list, doubts) = frontend::encrypt_list(key.client_key()?, &rows.0, text)?;
        Ok((list.into(), worded(&[notes, doubts].concat())))
    })
}

#[pyfunction]
pub fn encrypt_queries(py: Python, key: Stored, rows: Rows, options: Pairs) -> PyResult<Made> {
    run(py, move |watch| {
        let (text, notes) = text_options(&options)?;
        let text = text.options_for(rows.0.summary().format);
        let (mut doubts, mut queries) = (Doubts::default(), Vec::new());
        for (index, names) in rows.0.names().enumerate() {
            watch.check()?;
            let string = only_name(names, index + 1)?;
            doubts.see(string, text);
            let query = text.encrypt(key.client_key()?, string).map_err(|error| {
                Fault::Input(Fault::from(error).remark().about(format_args!("row {}", index + 1)))
            })?;
            queries.push(Arc::new(query));
        }
        Ok((Stored(Object::Queries(queries)), worded(&[notes, doubts.notes()].concat())))
    })
}

/// The library counts positions from 1, and Python from 0.
fn index(position: usize) -> i64 {
    position as i64 - 1
}

fn strand(is_mirrored: bool) -> char {
    if is_mirrored { '-' } else { '+' }
}

#[derive(IntoPyObject)]
pub enum Scored {
    Distance(i64),
    /// The fields of `Alignment` in Python, in its order.
    Alignment(i64, Option<String>, Option<i64>, Option<i64>, Option<char>),
}

#[pyfunction]
pub fn decrypt_score(py: Python, key: Stored, score: Stored) -> PyResult<Scored> {
    run(py, move |_| {
        let (key, score) = (key.client_key()?, score.score()?);
        if !(score.has_path() || score.has_end() || score.has_mirror()) {
            return Ok(Scored::Distance(key.decrypt(score)?));
        }
        let Outcome { distance, cigar, start, end, mirrored, .. } = Outcome::decrypt(key, score)?;
        let cigar = cigar.map(|cigar| cigar.to_string());
        Ok(Scored::Alignment(
            distance,
            cigar,
            start.map(index),
            end.map(index),
            mirrored.map(strand),
        ))
    })
}

/// The fields of `Match` in Python, in its order.
#[derive(IntoPyObject)]
pub struct Found(Option<String>, Option<i64>, usize, Option<i64>, Option<char>);

#[derive(IntoPyObject)]
pub enum Finding {
    Any(bool),
    Rows(Vec<Found>),
}

/// One finding for each query.
#[pyfunction]
pub fn decrypt_matches(
    py: Python,
    key: Stored,
    results: Stored,
    rows: Option<Rows>,
) -> PyResult<Vec<Finding>> {
    run(py, move |watch| {
        let (key, mut findings) = (key.client_key()?, Vec::new());
        for result in results.items() {
            watch.check()?;
            let result = result.matches()?;
            let decrypted = key.decrypt_matches(result)?;
            if result.reveal() == Reveal::Any {
                findings.push(Finding::Any(decrypted.any));
                continue;
            }
            let list = rows.as_ref().map(|rows| &*rows.0);
            list.map(|list| check_searched(list, result, key)).transpose()?;
            let found = |found: &Match| {
                let choice = list.and_then(|list| list.entries().get(found.index)).cloned();
                Found(
                    choice,
                    found.score,
                    found.index,
                    found.end.map(index),
                    found.mirrored.map(strand),
                )
            };
            findings.push(Finding::Rows(decrypted.matches.iter().map(found).collect()));
        }
        Ok(findings)
    })
}
