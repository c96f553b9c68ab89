//! Pairs of strings.

use super::job::{Job, key_of};
use crate::base::error::{Error, Result};
use crate::base::refusal::Refusal;
use crate::data::alphabet::{Alphabet, Clear, Strangers};
use crate::data::keys::ServerKey;
use crate::data::options::{Options, Reveal};
use crate::data::score::{BEYOND, EncryptedScore, finite};
use crate::data::stats::Run;
use crate::data::text::{Text, TextKind};
use crate::engines::evaluate;
use crate::engines::operand::{Coder, Pair};
use crate::engines::task::Task;
use crate::output::disclosure::Disclosure;
use crate::output::scores::Scores;
use dp_plan::Plan;

/// The recurrence on clear strings, over the whole grid.
pub fn clear(plan: &Plan, a: Text, b: Text) -> Result<i64> {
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
    finite(evaluate::whole(plan, &pair)?.clamp(-BEYOND, BEYOND))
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
    let meter = options.meter();
    let mut job = Job::new(plan, key, options, &meter);
    // Every pair is checked before any is computed.
    let mut tasks = Vec::new();
    for (slot, &(a, b)) in texts.iter().enumerate() {
        let pair = Pair::of_texts(a, b, Coder::of([a.store(), b.store()], plan)?, plan)?;
        tasks.push(Task::new(slot, vec![job.case(pair)?], options.cutoff));
    }
    job.total_weight = tasks.iter().map(Task::weight).sum();

    let [encrypted, mixed] = [false, true]
        .map(|has_clear_side| Disclosure::new(plan, job.setting.resolution, has_clear_side));
    let disclosure =
        |(a, b): &(Text, Text)| if a.store().and(b.store()).is_some() { encrypted } else { mixed };
    let mut scores = Scores::new(texts.iter().map(disclosure));
    job.compute(tasks, &mut scores)?;
    let stats = job.finish()?;
    Ok(Run { result: scores.finish(&origin), stats })
}
