//! Results as numbers, for whoever holds the key.

use crate::backend::Client;
use crate::base::error::{Error, Result, same_key};
use crate::base::identity::KeyId;
use crate::base::refusal::Refusal;
use crate::data::keys::Origin;
use crate::data::matches::{Block, Content, EncryptedMatches, Match, Matches, SentSeal};
use crate::data::options::Reveal;
use crate::data::outcome::{Outcome, Path};
use crate::data::pack::Packed;
use crate::data::score::{BEYOND, Digits, EncryptedScore, Field, Record, Tags, finite};
use crate::data::seal::Seal;
use crate::data::trail::Trail;
use dp_plan::noise::slot;
use dp_plan::{Move, Switch};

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
        let phase = i64::from(client.coefficient(layout, &packed.packs[pack], index));
        ((phase * base + (1 << 15)) >> 16) % base
    };
    layout.low
        + (first..first + layout.digits as usize)
            .rfold(0, |value, index| base * value + digit(index))
}

pub fn score(score: &EncryptedScore, client: &dyn Client) -> Result<i64> {
    check_origin(&score.origin, client)?;
    finite(number(score.value()?, client)?)
}

fn record(record: &Record<Digits>, client: &dyn Client) -> Result<Record<i64>> {
    record.map(|digits| number(digits, client)).try_map(|value| value)
}

fn index(record: &Record<i64>, field: Field) -> Option<usize> {
    record.get(field).map(|&index| index.unsigned_abs() as usize)
}

fn mirrored(record: &Record<i64>) -> Option<bool> {
    record.get(Field::Mirrored).map(|&bit| bit == 1)
}

fn path(trail: &Trail, end: (usize, usize), client: &dyn Client) -> Result<Path> {
    let answer = |cell, own: &Move, question| {
        let digit = trail.answers.get(trail.map.place(cell, question))?;
        Switch::answer(slot(client.position(digit), trail.ring), trail.ring, own.is_pair)
    };
    trail.map.follow(end, answer).ok_or_else(impossible)
}

pub fn outcome(result: &EncryptedScore, client: &dyn Client) -> Result<Outcome> {
    check_origin(&result.origin, client)?;
    let (values, telling) = (record(&result.values, client)?, result.telling);
    let further = values.others.iter().filter(|(field, _)| *field == Field::Value);
    let outcome = Outcome {
        score: telling.has_value.then(|| finite(values.score)).transpose()?,
        others: further.map(|&(_, value)| finite(value)).collect::<Result<_>>()?,
        ..Outcome::default()
    };
    match (outcome.score, telling.cutoff) {
        (Some(score), Some(cutoff)) if score > cutoff => return Ok(outcome),
        (None, Some(_)) if values.score == 0 => return Ok(outcome),
        (None, None) if values.score == 0 => return finite(BEYOND).and(Ok(outcome)),
        _ => {}
    }
    let (end_in_first, end) = (index(&values, Field::Row), index(&values, Field::Column));
    let walk = |trail: &Trail| path(trail, trail.map.end(end_in_first, end), client);
    let path = result.trail.as_ref().map(walk).transpose()?;
    Ok(Outcome { end, end_in_first, mirrored: mirrored(&values), path, ..outcome })
}

/// What is shown of each row of a block.
fn rows<'b>(
    block: &'b Block,
    tags: &'b Tags,
    client: &'b dyn Client,
) -> impl Iterator<Item = Result<Record<i64>>> + 'b {
    let mut singles = block.singles.iter().peekable();
    (0..block.rows).map(move |row| match (singles.next_if(|(own, _)| *own == row), &block.packed) {
        (Some((_, own)), _) => record(own, client),
        (None, Some(packed)) => Ok(tags.split(packed_row(packed, row as usize, client))),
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
    let shown = listing.blocks.iter().flat_map(|block| rows(block, &listing.tags, client));
    for (row, shown) in shown.enumerate() {
        let shown = shown?;
        let score = match (result.reveal, shown.score) {
            (Reveal::Score, score) if score <= result.cutoff.unwrap_or(BEYOND - 1) => {
                Some(finite(score).map_err(|error| error.in_entry(row))?)
            }
            (Reveal::Match, 1) => None,
            _ => continue,
        };
        let (end_in_first, end) = (index(&shown, Field::Row), index(&shown, Field::Column));
        matches.push(Match { index: row, score, end, end_in_first, mirrored: mirrored(&shown) });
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::SimulatedClient;
    use crate::{Alphabet, Encoding, Options, recurrence, simulator};

    recurrence! {
        Stretch(a, b) {
            D[i][0] = i;
            D[0][j] = 0;
            D[i][j] = min(D[i-1][j-1] + (a[i] != b[j]), D[i-1][j] + 1, D[i][j-1] + 1);
            result min(D[m][..]), argmin, path;
        }
    }

    /// The tags of a result, and the number of its answers that are not 0.
    fn all_that_leaves(a: &str, b: &str) -> (Vec<i64>, usize) {
        let a = simulator::encrypt(a, &Encoding::new(Alphabet::ascii())).unwrap();
        let options = Options::new().cutoff(1).mirror([]);
        let result = Stretch::run(simulator::server_key(), &a, b, &options).unwrap().result;
        let tags = record(&result.values, &SimulatedClient).unwrap().others;
        let Trail { ring, answers, .. } = result.trail.unwrap();
        let slots = answers.iter().map(|answer| slot(SimulatedClient.position(answer), ring));
        (tags.into_iter().map(|(_, tag)| tag).collect(), slots.filter(|&slot| slot != 0).count())
    }

    #[test]
    fn only_the_path_that_was_found_leaves_the_server() {
        assert_eq!(all_that_leaves("abcd", "xabxdxdcbax"), (vec![1, 10], 4));
        assert_eq!(all_that_leaves("abcd", "xabcdxdcbax"), (vec![0, 5], 4));
        assert_eq!(all_that_leaves("abcd", "xaxxxxdcxxx"), (vec![0, 0], 0));
    }
}
