//! Runs a plan on strings: in the clear, on pairs, or against a list.

mod compact;
mod diagram;
mod expansions;
mod geometry;
mod grid;
mod integers;
mod interval;
mod job;
mod operand;
mod preprocess;
mod search;
mod survey;
mod symbols;
mod wide;
mod windows;

pub use preprocess::preprocess;
pub use search::search;

use crate::alphabet::{Alphabet, Clear};
use crate::error::{Error, Limit, Result};
use crate::stats::{Meter, Run};
use crate::store::Store;
use crate::text::TextKind;
use crate::{EncryptedScore, KeyId, Options, ServerKey, Text};
use dp_plan::Plan;
use job::{Job, TOO_LARGE};
use operand::{Pair, Symbol, clear_input, shared_alphabet};
use survey::Survey;

/// The recurrence on clear strings, over the whole grid.
pub fn clear(plan: &Plan, a: Text, b: Text) -> Result<i64> {
    let alphabet = match (&plan.symbols, a.into_clear()?) {
        (Some(symbols), _) => Alphabet::declared(symbols),
        (None, Clear::Characters(_)) => Alphabet::unicode(),
        (None, Clear::Integers(_)) => Alphabet::integers(u32::MAX),
    };
    for text in [a, b].into_iter().filter(|text| !matches!(text.0, TextKind::None)) {
        alphabet.encode(text.into_clear()?, true)?;
    }
    let pair = Pair::of_texts(a, b, &alphabet, plan)?;
    let geometry = survey::all_cells(plan, pair.a.len(), pair.b.len());
    Limit::CELLS.check(geometry.cells())?;
    let input = |index: usize, i, j| {
        let input = &plan.inputs[index];
        let value = input.known_at(i, j).unwrap_or_else(|| {
            let [x, y] = pair
                .symbols(input, i, j)
                .map(|symbol| if let Some(Symbol::Clear(code)) = symbol { code } else { 1 });
            clear_input(input, x, y)
        });
        (value, value)
    };
    Ok(interval::walk(plan, geometry, input)?.result.0)
}

/// Many pairs in one circuit, so that they share batches of bootstraps.
pub fn batch(
    plan: &Plan,
    key: &ServerKey,
    texts: &[(Text, Text)],
    options: &Options,
) -> Result<Run<Vec<EncryptedScore>>> {
    if options.shard.is_some() || options.reveal != crate::Reveal::Score {
        return Err(Error::unsupported(
            "shards and reveals belong to a search",
            "search a list, or leave them out",
        ));
    }
    let meter = Meter::new(options);
    let mut job = Job::new(plan, key, options, &meter);
    let origin = key.origin(key_of(key, texts.iter().flat_map(|(a, b)| [a.store(), b.store()]))?);
    // Every pair is checked before any is computed.
    let mut pairs = Vec::new();
    for &(a, b) in texts {
        let pair = Pair::of_texts(a, b, shared_alphabet([a.store(), b.store()], plan)?, plan)?;
        pairs.push((job.survey(&pair)?, pair));
    }
    let total: f64 = pairs.iter().map(|(survey, _)| weight(survey)).sum();
    let mut pending = Vec::new();
    for (survey, pair) in &pairs {
        let number = job.score(pair, survey, weight(survey) / total)?;
        pending.push(job.capped(number)?);
    }
    let stats = job.finish();
    let result = pending
        .iter()
        .map(|score| EncryptedScore { origin: origin.clone(), digits: score.digits() })
        .collect();
    Ok(Run { result, stats })
}

/// The one pair of keys that the server's key and all these stores belong to.
fn key_of<'a>(
    key: &ServerKey,
    stores: impl IntoIterator<Item = Option<&'a Store>>,
) -> Result<KeyId> {
    stores
        .into_iter()
        .flatten()
        .try_fold(key.id(), |id, store| id.unify(store.key, "an encrypted input"))
}

/// A pair's share of the work, for the progress reported.
fn weight(survey: &Survey) -> f64 {
    if survey.known.is_some() { 1e-3 } else { survey.geometry.cells().max(1) as f64 }
}
