//! An encrypted query against clear text, in U.

use super::lab::{Lab, Spread, check, sample};
use super::table::Table;
use crate::command::failure::Failure;
use crate::comparison::{Comparison, Mode};
use crate::text::{Alphabet, Normalize, TextOptions};
use dp_runtime::{Options, Stats};
use serde_json::json;

const CUTOFF: usize = 2;

/// Pronounceable names of one or two words.
fn synthetic_names() -> Vec<String> {
    let word = |seed: u64| {
        let (consonants, vowels) =
            (sample(seed, 2 + seed as usize % 4, "bcdghklmnnprrsstt"), sample(!seed, 5, "aaeeiou"));
        consonants
            .chars()
            .zip(vowels.chars())
            .flat_map(|(consonant, vowel)| [consonant, vowel])
            .collect::<String>()
    };
    (0..500)
        .map(|seed| {
            if seed % 3 == 0 {
                word(seed)
            } else {
                format!("{} {}", word(seed), word(7 * seed + 1000))
            }
        })
        .collect()
}

pub fn names(lab: &Lab, list: Option<&[String]>, query: Option<&str>) -> Result<Table, Failure> {
    let entries = list.map_or_else(synthetic_names, <[String]>::to_vec);
    let text = TextOptions::new().normalize(Normalize::Name);
    let prepared: Vec<String> = entries.iter().map(|entry| text.prepare(entry)).collect();
    let query = query.map(|query| text.prepare(query)).unwrap_or_else(|| {
        let near = prepared
            .iter()
            .filter(|entry| entry.is_ascii())
            .min_by_key(|entry| entry.len().abs_diff(13));
        near.and_then(|entry| entry.get(1..)).map_or(String::new(), |rest| format!("x{rest}"))
    });
    let distances = prepared.iter().map(|entry| strsim::levenshtein(&query, entry)).enumerate();
    let mut expected: Vec<_> = distances
        .filter(|found| found.1 <= CUTOFF)
        .map(|(index, d)| (Some(d as i64), index))
        .collect();
    expected.sort_unstable();

    let (encrypted, options) =
        (text.encrypt(&lab.client, &query)?, Options::new().cutoff(CUTOFF as u32));
    let (mut stats, mut bytes) = (Stats::default(), 0);
    let rounds = if entries.len() < 5000 { 5 * lab.rounds } else { lab.rounds };
    let Spread { median, low, high } = lab.in_units(rounds, || {
        let run = Comparison::new().search(&lab.server, &encrypted, &entries, &options)?;
        let found = lab.client.decrypt_matches(&run.result)?.matches;
        check(
            found.iter().map(|found| (found.score, found.index)).eq(expected.iter().copied()),
            "the search",
        )?;
        (bytes, stats) = (run.result.to_bytes()?.len(), run.stats);
        Ok(stats.seconds)
    })?;
    let title =
        format!("Search for {} encrypted characters, normalised, cutoff {CUTOFF}", encrypted.len());
    let columns = [
        "entries",
        "matches",
        "engine",
        "CMux",
        "bootstraps",
        "median U",
        "least",
        "most",
        "last run, s",
        "result, bytes",
    ];
    let mut table = Table::new(title, &columns);
    table.add(json!([
        entries.len(),
        expected.len(),
        stats.engine,
        stats.nodes,
        stats.bootstraps,
        median,
        low,
        high,
        stats.seconds,
        bytes
    ]));
    Ok(table)
}

/// A read with one wrong base, in a longer sequence.
pub fn read(lab: &Lab) -> Result<Table, Failure> {
    const READ: usize = 24;
    const BASES: usize = 2000;
    let sequence = sample(8, BASES, "ACGT");
    let mut read = sequence[BASES / 2..][..READ].to_owned();
    read.replace_range(READ / 2..=READ / 2, "N");
    let stretches = (0..=BASES - READ).map(|start| &sequence[start..][..READ]);
    let expected = stretches.map(|stretch| strsim::levenshtein(&read, stretch) as i64).min();

    let encrypted = TextOptions::new().alphabet(Alphabet::Dna).encrypt(&lab.client, &read)?;
    let (infix, options) = (Comparison::new().mode(Mode::Infix), Options::new().cutoff(1));
    let mut stats = Stats::default();
    let Spread { median, low, high } = lab.in_units(lab.rounds, || {
        let run = infix.distance(&lab.server, &encrypted, sequence.as_str(), &options)?;
        check(Some(lab.client.decrypt(&run.result)?) == expected, "the search for a read")?;
        stats = run.stats;
        Ok(stats.seconds)
    })?;
    let title = format!("An encrypted read of {READ} bases in {BASES} clear ones, cutoff 1");
    let columns = ["engine", "CMux", "bootstraps", "median U", "least", "most", "last run, s"];
    let mut table = Table::new(title, &columns);
    let Stats { engine, nodes, bootstraps, seconds, .. } = stats;
    table.add(json!([engine, nodes, bootstraps, median, low, high, seconds]));
    Ok(table)
}
