//! Joins the parts of a sharded search.

use super::{Content, EncryptedMatches, Shard};
use crate::circuit::{Any, Circuit, Wire};
use crate::crypto::BLOCK_RING;
use crate::error::{Error, Result};
use crate::score::Pending;
use crate::stats::Meter;
use crate::{Options, Run, ServerKey, Stats};
use dp_plan::Policy;

impl EncryptedMatches {
    /// Joins the shards of one search, given in any order. A missing, repeated or foreign part is
    /// an error. Under [`Reveal::Any`](crate::Reveal::Any) the parts' bits become one, under
    /// encryption.
    pub fn merge(key: &ServerKey, mut parts: Vec<Self>) -> Result<Run<Self>> {
        let refuse = |cause: String| {
            Error::unsupported(cause, "merge each shard of one search exactly once")
        };
        let first = parts.first().ok_or_else(|| refuse("there are no parts".into()))?;
        let shard = |part: &Self| part.shard.unwrap_or(Shard::WHOLE);
        let kind = |part: &Self| {
            (shard(part).search, shard(part).count, part.reveal, part.cutoff, part.entries)
        };
        if let Some(place) = parts.iter().position(|part| kind(part) != kind(first)) {
            return Err(refuse(format!("part {} is from another search than part 1", place + 1)));
        }
        let id = parts.iter().try_fold(key.id(), |id, part| id.unify(part.origin.key, "a part"))?;
        let (count, mut merged) =
            (shard(first).count, Self { origin: key.origin(id), shard: None, ..first.clone() });

        parts.sort_by_key(|part| shard(part).index);
        if let Some(pair) =
            parts.windows(2).find(|pair| shard(&pair[0]).index == shard(&pair[1]).index)
        {
            return Err(refuse(format!(
                "shard {} of {count} is given twice",
                shard(&pair[0]).index
            )));
        }
        if parts.len() as u64 != count {
            let missing = (1..)
                .zip(&parts)
                .find(|(index, part)| shard(part).index != *index)
                .map_or(parts.len() as u64 + 1, |gap| gap.0);
            return Err(refuse(format!("shard {missing} of {count} is missing")));
        }

        let options = Options::new();
        let meter = Meter::new(&options);
        let mut circuit = Circuit::new(key, Policy::default().failure_bits, &meter);
        let (mut any, mut blocks) = (Any::default(), Vec::new());
        for part in parts {
            match part.content {
                Content::Rows(listing) => blocks.extend(listing.blocks),
                Content::Any(digits) => {
                    let bit = digits.resume(&mut circuit)?;
                    let bit = bit
                        .digits
                        .first()
                        .cloned()
                        .unwrap_or(Wire::constant(bit.offset, BLOCK_RING));
                    any.add(&mut circuit, &bit)?;
                }
            }
        }
        let any = any.finish(&mut circuit)?;
        let any = Pending::new(&mut circuit, &any)?;
        let stats = Stats { engine: "merge", reason: format!("{count} parts"), ..circuit.finish() };
        match &mut merged.content {
            Content::Any(digits) => *digits = any.digits(),
            Content::Rows(listing) => listing.blocks = blocks,
        }
        merged.validate()?;
        Ok(Run { result: merged, stats })
    }
}
