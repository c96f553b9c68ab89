//! Joins the parts of a sharded search.

use super::any_match::AnyBit;
use super::pending::resume;
use crate::base::error::{Error, Result, same_key};
use crate::base::meter::Meter;
use crate::base::refusal::Refusal;
use crate::circuit::Circuit;
use crate::data::keys::ServerKey;
use crate::data::matches::{Content, EncryptedMatches};
use crate::data::stats::{Run, Stats};
use dp_plan::Policy;
use itertools::Itertools;

impl EncryptedMatches {
    /// Joins the shards of one search, given in any order. A missing, repeated or foreign part is
    /// an error. Under [`Reveal::Any`](crate::Reveal::Any) the parts' bits become one, under
    /// encryption.
    pub fn merge(key: &ServerKey, mut parts: Vec<Self>) -> Result<Run<Self>> {
        check_one_search(&parts)?;
        let id =
            parts.iter().try_fold(key.id(), |id, part| same_key(id, part.origin.key, "a part"))?;
        parts.sort_by_key(|part| place(part).0);
        check_each_shard_once(&parts)?;

        let (meter, reason) = (Meter::default(), format!("{} parts", parts.len()));
        let mut circuit = Circuit::new(key, Policy::default().failure_bits, &meter);
        let mut merged = Self { origin: key.origin(id), shard: None, ..parts[0].clone() };
        let (mut any, mut blocks) = (AnyBit::default(), Vec::new());
        for part in parts {
            match part.content {
                Content::Rows(listing) => blocks.extend(listing.blocks),
                Content::Any(digits) => {
                    resume(&mut circuit, &digits).and_then(|bit| any.add(&mut circuit, &bit))?
                }
            }
        }
        match &mut merged.content {
            Content::Rows(listing) => listing.blocks = blocks,
            Content::Any(digits) => {
                let pending = any.release(&mut circuit)?;
                circuit.flush()?;
                *digits = pending.digits();
            }
        }
        merged.validate()?;
        Ok(Run { result: merged, stats: Stats { engine: "merge", reason, ..circuit.finish()? } })
    }

    fn is_old_part(&self) -> bool {
        self.shard.as_ref().is_some_and(|shard| shard.method.is_none())
    }
}

/// A part's shard, and their number. A whole result is its own only part.
fn place(part: &EncryptedMatches) -> (usize, usize) {
    part.shard().unwrap_or((1, 1))
}

fn refuse(cause: impl std::fmt::Display) -> Result<()> {
    Err(Error::refused(Refusal::PartsDoNotMerge, cause))
}

fn check_one_search(parts: &[EncryptedMatches]) -> Result<()> {
    let Some(first) = parts.first() else { return refuse("there are no parts") };
    let search = |part: &EncryptedMatches| {
        (
            part.shard.as_ref().map(|shard| shard.search),
            place(part).1,
            part.reveal,
            part.cutoff,
            part.entries,
        )
    };
    match parts.iter().position(|part| search(part) != search(first)) {
        Some(index) if parts[index].is_old_part() != first.is_old_part() => refuse(format!(
            "part {} is of format version 1, and must be computed again to join newer ones",
            if first.is_old_part() { 1 } else { index + 1 }
        )),
        Some(index) => refuse(format!("part {} is from another search than part 1", index + 1)),
        None => Ok(()),
    }
}

/// The parts are in order.
fn check_each_shard_once(parts: &[EncryptedMatches]) -> Result<()> {
    let (count, shards) =
        (place(&parts[0]).1, parts.iter().map(|part| place(part).0).collect_vec());
    if let Some(twice) = shards.iter().duplicates().next() {
        return refuse(format!("shard {twice} of {count} is given twice"));
    }
    match (1..=count).find(|&shard| shards.get(shard - 1) != Some(&shard)) {
        Some(missing) => refuse(format!("shard {missing} of {count} is missing")),
        None => Ok(()),
    }
}
