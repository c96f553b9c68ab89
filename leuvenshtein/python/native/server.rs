//! What the server key does.

use crate::errors::worded;
use crate::rows::Rows;
use crate::stored::{Object, Stored};
use crate::work::{Watch, Work};
use dp_runtime::{EncryptedMatches, Run, ServerKey, Stats};
use leuvenshtein::Side;
use leuvenshtein::frontend::{
    self, Choice, Fault, Given, Pairing, Pairs, Question, Remark, Searched, Totals, on_clear_text,
    on_methods, on_pair,
};
use pyo3::prelude::*;
use std::sync::Arc;

/// A result, the notes on its input, and its stats as JSON.
type Computed = (Stored, Vec<String>, String);

fn computed(result: impl Into<Stored>, notes: &[Remark], stats: &Stats) -> Computed {
    (result.into(), worded(notes), serde_json::json!(stats).to_string())
}

#[derive(FromPyObject)]
pub enum Operand {
    Encrypted(Stored),
    Clear(String),
}

impl Operand {
    fn side(&self) -> Result<Side<'_>, Fault> {
        Ok(match self {
            Self::Encrypted(stored) => Side::Encrypted(stored.text()?),
            Self::Clear(text) => Side::Clear(text),
        })
    }
}

#[derive(FromPyObject)]
pub enum Choices {
    Clear(Rows),
    Encrypted(Stored),
}

#[pyfunction]
pub fn distance(
    py: Python,
    key: Stored,
    a: Operand,
    b: Operand,
    options: Pairs,
    work: &Work,
) -> PyResult<Computed> {
    work.run(py, move |watch| {
        let (pairing, sides) = (Given::<Pairing>::parse(&options)?, (a.side()?, b.side()?));
        let run = pairing.distance(key.server_key()?, sides, watch.options(0, 1))?;
        Ok(computed(run.result, &on_pair(sides, &pairing.compare)?, &run.stats))
    })
}

struct Search {
    question: Given<Question>,
    choices: Choices,
    shard: Option<(usize, usize)>,
}

impl Search {
    fn list_for(&self, query: Side, watch: &Watch) -> Result<Searched, Fault> {
        match (&self.choices, query) {
            (Choices::Clear(rows), Side::Encrypted(query)) => {
                Searched::clear(&rows.0, query, &self.question, &watch.cancellation)
            }
            (Choices::Clear(_), Side::Clear(_)) => Err(Searched::nothing_encrypted()),
            (Choices::Encrypted(list), query) => {
                let mut searched = Searched::encrypted(list.list()?.clone())?;
                if let Side::Clear(query) = query {
                    searched.notes.extend(on_clear_text(
                        query,
                        list.list()?.alphabet(),
                        &self.question.compare,
                    )?);
                }
                Ok(searched)
            }
        }
    }

    fn answer_all(
        &self,
        key: &ServerKey,
        queries: &[Operand],
        watch: &Watch,
    ) -> Result<Gathered, Fault> {
        let mut all = Gathered::default();
        let Some(first) = queries.first() else { return Ok(all) };
        let list = self.list_for(first.side()?, watch)?;
        for (index, query) in queries.iter().enumerate() {
            let mut base = watch.options(index, queries.len());
            if let Some((index, count)) = self.shard {
                base = base.shard(index, count);
            }
            all.add(self.question.answer(key, query.side()?, &list, base)?);
        }
        Ok(Gathered { notes: list.notes, ..all })
    }
}

/// The results of one query or of many.
#[derive(Default)]
struct Gathered {
    results: Vec<Arc<EncryptedMatches>>,
    notes: Vec<Remark>,
    totals: Totals,
}

impl Gathered {
    fn add(&mut self, run: Run<EncryptedMatches>) {
        self.results.push(run.result.into());
        self.totals.add(run.stats);
    }

    fn finish(self, is_series: bool) -> Computed {
        let object = match &self.results[..] {
            [only] if !is_series => Object::Matches(only.clone()),
            _ => Object::Answers(self.results),
        };
        computed(Stored(object), &self.notes, &self.totals.finish())
    }
}

/// `shard` counts from 1.
#[pyfunction]
pub fn search(
    py: Python,
    key: Stored,
    query: Operand,
    choices: Choices,
    shard: Option<(usize, usize)>,
    options: Pairs,
    work: &Work,
) -> PyResult<Computed> {
    work.run(py, move |watch| {
        let search = Search { question: Given::parse(&options)?, choices, shard };
        search.question.check()?;
        let (queries, is_series) = match query {
            Operand::Encrypted(series @ Stored(Object::Queries(_))) => {
                (series.items().into_iter().map(Operand::Encrypted).collect(), true)
            }
            one => (vec![one], false),
        };
        Ok(search.answer_all(key.server_key()?, &queries, watch)?.finish(is_series))
    })
}

#[pyfunction]
pub fn merge(py: Python, key: Stored, parts: Vec<Stored>, work: &Work) -> PyResult<Computed> {
    work.run(py, move |watch| {
        let is_series = parts.iter().any(|part| matches!(part.0, Object::Answers(_)));
        let (parts, mut all) =
            (Vec::from_iter(parts.iter().map(Stored::items)), Gathered::default());
        for query in 0..parts.iter().map(Vec::len).max().unwrap_or(1) {
            watch.check()?;
            // A part with too few answers leaves a shard missing, which the library refuses.
            let own = parts.iter().filter_map(|part| part.get(query));
            let own: Vec<_> = own
                .map(|part| part.matches().map(|part| (**part).clone()))
                .collect::<Result<_, _>>()?;
            if query == 0 {
                all.notes.extend(on_methods(&own, (1..).map(|number| format!("part {number}"))));
            }
            all.add(EncryptedMatches::merge(key.server_key()?, own)?);
        }
        Ok(all.finish(is_series))
    })
}

#[pyfunction]
pub fn preprocess(
    py: Python,
    key: Stored,
    compact: Stored,
    subset: Option<String>,
    options: Pairs,
    work: &Work,
) -> PyResult<Computed> {
    work.run(py, move |watch| {
        let plan = Given::<Choice>::parse(&options)?.comparison()?.plan()?;
        let (key, options) = (key.server_key()?, watch.options(0, 1));
        let letters = |alphabet| frontend::subset(subset.as_deref(), alphabet);
        if let Object::List(list) = &compact.0 {
            let run =
                plan.preprocess_list(key, list, letters(list.alphabet())?.as_deref(), &options)?;
            return Ok(computed(run.result, &[], &run.stats));
        }
        let text = compact.text()?;
        let run = plan.preprocess(key, text, letters(text.alphabet())?.as_deref(), &options)?;
        Ok(computed(run.result, &[], &run.stats))
    })
}
