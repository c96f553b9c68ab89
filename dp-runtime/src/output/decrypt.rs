//! Results as numbers, for whoever holds the key.

use crate::backend::Client;
use crate::base::error::{Error, Result, same_key};
use crate::base::identity::KeyId;
use crate::base::refusal::Refusal;
use crate::data::keys::Origin;
use crate::data::matches::{Block, Content, EncryptedMatches, Match, Matches, SentSeal};
use crate::data::options::Reveal;
use crate::data::pack::Packed;
use crate::data::score::{BEYOND, Digits, EncryptedScore, finite};
use crate::data::seal::Seal;
use dp_plan::noise::slot;

fn impossible() -> Error {
    Error::refused(Refusal::ImpossibleValue, "the result decrypts to a value that it cannot have")
}

/// Refuses to decrypt under other keys.
fn check_origin(origin: &Origin, client: &dyn Client) -> Result<()> {
    let expected = client.key();
    same_key(expected, origin.key, "the result")?;
    let is_own =
        origin.witness.as_ref().map_or(origin.key == expected, |witness| client.made(witness));
    if is_own {
        Ok(())
    } else {
        Err(Error::WrongKey { what: "the result", found: KeyId::UNKNOWN, expected })
    }
}

fn number(number: &Digits, client: &dyn Client) -> Result<i64> {
    let mut value = 0;
    for digit in number.digits.iter().rev() {
        let digit = i64::from(slot(client.position(digit), number.ring));
        if digit > number.top() {
            return Err(impossible());
        }
        value = 4 * value + digit;
    }
    Some(value + number.offset).filter(|&value| number.range.contains(value)).ok_or_else(impossible)
}

fn packed_row(packed: &Packed, row: usize, client: &dyn Client) -> i64 {
    let (layout, (pack, first)) = (packed.layout, packed.layout.locate(row));
    let base = i64::from(layout.base);
    let digit = |index| {
        let phase = i64::from(client.coefficient(&packed.packs[pack], index));
        ((phase * base + (1 << 15)) >> 16) % base
    };
    layout.low
        + (first..first + layout.digits as usize)
            .rfold(0, |value, index| base * value + digit(index))
}

pub fn score(score: &EncryptedScore, client: &dyn Client) -> Result<i64> {
    check_origin(&score.origin, client)?;
    finite(number(&score.values.score, client)?)
}

/// The value shown for each row of a block.
fn rows<'b>(block: &'b Block, client: &'b dyn Client) -> impl Iterator<Item = Result<i64>> + 'b {
    let mut singles = block.singles.iter().peekable();
    (0..block.rows).map(move |row| match (singles.next_if(|(own, _)| *own == row), &block.packed) {
        (Some((_, record)), _) => number(&record.score, client),
        (None, Some(packed)) => Ok(packed_row(packed, row as usize, client)),
        (None, None) => Err(impossible()),
    })
}

pub fn matches(result: &EncryptedMatches, client: &dyn Client) -> Result<Matches> {
    check_origin(&result.origin, client)?;
    if let Some((index, count)) = result.shard() {
        return Err(Error::refused(
            Refusal::OnlyAPart,
            format!("this is only shard {index} of {count}"),
        ));
    }
    let (entries, mut matches) = (result.entries(), Vec::new());
    let listing = match &result.content {
        Content::Any(bit) => {
            return Ok(Matches { entries, any: number(bit, client)? == 1, matches });
        }
        Content::Rows(listing) => listing,
    };
    for (index, shown) in listing.blocks.iter().flat_map(|block| rows(block, client)).enumerate() {
        match (result.reveal, shown?) {
            (Reveal::Score, score) if score <= result.cutoff.unwrap_or(BEYOND - 1) => {
                let score = finite(score).map_err(|error| error.in_entry(index))?;
                matches.push(Match { index, score: Some(score) });
            }
            (Reveal::Match, 1) => matches.push(Match { index, score: None }),
            _ => {}
        }
    }
    matches.sort_by_key(|found| (found.score, found.index));
    Ok(Matches { entries, any: !matches.is_empty(), matches })
}

/// Under another key, it is no list's seal.
pub fn seal(seal: &SentSeal, client: &dyn Client) -> Option<Seal> {
    match seal {
        SentSeal::Open(seal) => Some(*seal),
        SentSeal::Encrypted(packed) => Seal::from_bytes(&Vec::from_iter(
            (0..Seal::BYTES).map(|row| packed_row(packed, row, client) as u8),
        )),
    }
}
