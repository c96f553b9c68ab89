//! Pairs of strings.

use super::job::{Job, key_of};
use crate::base::error::{Error, Result};
use crate::base::refusal::Refusal;
use crate::data::alphabet::{Alphabet, Clear, Strangers};
use crate::data::keys::ServerKey;
use crate::data::options::{Options, Reveal};
use crate::data::outcome::Outcome;
use crate::data::score::{EncryptedScore, Field};
use crate::data::stats::Run;
use crate::data::text::{Text, TextKind};
use crate::engines::evaluate;
use crate::engines::operand::{Coder, Pair};
use crate::engines::task::Task;
use crate::engines::variants::Variants;
use crate::output::scores::Scores;
use dp_plan::Plan;

/// The recurrence on clear strings, over the whole grid.
pub fn clear(plan: &Plan, a: Text, b: Text) -> Result<Outcome> {
    if !matches!(b.0, TextKind::None) {
        b.into_clear()?;
    }
    let alphabet = match (&plan.symbols, a.into_clear()?) {
        (Some(symbols), _) => Alphabet::declared(symbols),
        (None, Clear::Characters(_)) => Alphabet::unicode(),
        (None, Clear::Integers(_)) => Alphabet::integers(u32::MAX),
    };
    let pair =
        Pair::of_texts(a, b, Coder { alphabet: &alphabet, strangers: Strangers::Refused }, plan)?;
    evaluate::outcome(plan, &pair)
}

/// Many pairs in one circuit, so that they share batches of bootstraps.
pub fn pairs(
    plan: &Plan,
    key: &ServerKey,
    texts: &[(Text, Text)],
    options: &Options,
) -> Result<Run<Vec<EncryptedScore>>> {
    if options.shard.is_some() || options.reveal != Reveal::Score || options.swap {
        return Err(Error::refused(
            Refusal::OnlyInSearch,
            "shards, reveals and swapping belong to a search",
        ));
    }
    let origin = key.origin(key_of(key, texts.iter().flat_map(|(a, b)| [a.store(), b.store()]))?);
    let (meter, exact) = (options.meter(), options.clone().without_cutoff());
    let others = plan.others.iter().map(|other| (other, &exact));
    let plans = Vec::from_iter(std::iter::once((plan, options)).chain(others));
    let mut job = Job::new(plan, key, options, &meter);

    // Every pair is checked before any is computed.
    let mut work = Vec::new();
    for &(plan, options) in &plans {
        job.turn_to(plan, options);
        work.push(tasks(&mut job, texts)?);
    }
    job.total_weight = work.iter().flat_map(|(tasks, _)| tasks).map(Task::weight).sum();
    let mut outlets = Vec::new();
    for ((tasks, mut scores), &(plan, options)) in work.into_iter().zip(&plans) {
        job.turn_to(plan, options);
        job.compute(tasks, &mut scores)?;
        outlets.push(scores);
    }
    let stats = job.finish()?;
    let results = outlets.into_iter().map(|scores| scores.finish(&origin));
    Ok(Run { result: results.reduce(with_further_values).unwrap_or_default(), stats })
}

/// A task for each pair, and the outlet for them all.
fn tasks<'a>(job: &mut Job<'a>, texts: &[(Text<'a>, Text<'a>)]) -> Result<(Vec<Task<'a>>, Scores)> {
    let (plan, options) = (job.setting.plan, job.setting.options);
    let (mut tasks, mut shapes) = (Vec::new(), Vec::new());
    for (slot, &(a, b)) in texts.iter().enumerate() {
        let coder = Coder::of([a.store(), b.store()], plan)?;
        let pair = Pair::of_texts(a, b, coder, plan)?;
        shapes.push(((pair.a.len(), pair.b.len()), a.store().and(b.store()).is_none()));
        let pairs = Variants::new(plan, options, coder.alphabet)?.of(vec![pair]);
        tasks.push(job.task(slot, pairs)?);
    }
    Ok((tasks, Scores::new(&job.setting, &shapes)))
}

fn with_further_values(
    mut results: Vec<EncryptedScore>,
    further: Vec<EncryptedScore>,
) -> Vec<EncryptedScore> {
    for (result, own) in results.iter_mut().zip(further) {
        result.values.others.push((Field::Value, own.values.score));
    }
    results
}
