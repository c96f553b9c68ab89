//! The default engines, in U.

use super::{Lab, Spread, Table, check, sample, seconds};
use crate::failure::Failure;
use leuvenshtein::algorithms::Leuvenshtein;
use leuvenshtein::dp_runtime::{__private, Stats};
use leuvenshtein::{Comparison, Normalize, Options, TextOptions};
use serde_json::json;

/// The paper's method spends two bootstraps on a cell's equality, and one on the cell.
const PAPER_A_CELL: f64 = 3.0;
const CUTOFF: usize = 2;

pub fn distances(lab: &Lab) -> Result<Table, Failure> {
    let columns = [
        "work",
        "cells",
        "bootstraps",
        "median U",
        "least",
        "most",
        "U a cell",
        "times the paper's method",
    ];
    let mut table =
        Table::new("Exact distance, ASCII, both strings encrypted, the sum included", &columns);
    let mut time = |name: &str, length: usize, rounds: usize| {
        let (a, b) = (sample(1, length, "ab Qz"), sample(2, length, "ab Qz"));
        let mut stats = Stats::default();
        let Spread { median, low, high } = lab.in_units(rounds, || {
            stats = lab.exact(
                Leuvenshtein::plan(),
                &TextOptions::new().encoding(),
                (&a, &b),
                &Options::new(),
            )?;
            Ok(stats.seconds)
        })?;
        // The paper's band is one diagonal wider on each side where the length is even.
        let half = length / 2;
        let paper = PAPER_A_CELL * (length * (2 * half + 1) - half * half - half) as f64;
        table.add(json!([
            name,
            stats.cells,
            stats.bootstraps,
            median,
            low,
            high,
            median / stats.cells as f64,
            paper / median
        ]));
        Ok::<_, Failure>(())
    };
    time("8 × 8", 8, 5 * lab.rounds)?;
    time("30 × 30", 30, lab.rounds)?;
    let fewer = (lab.rounds - 1).max(1);
    let one = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let one =
        one.map_err(|error| Failure::Other(format!("cannot start a thread: {error}; try again")))?;
    one.install(|| time("30 × 30, one thread", 30, fewer))?;
    time("100 × 100", 100, fewer)?;

    let Spread { median, low, high } =
        lab.in_units(5 * lab.rounds, || Ok(seconds(__private::transforms_of_one_bootstrap)))?;
    table.add(json!([
        "floor: one bootstrap's FFTs, one thread",
        null,
        1,
        median,
        low,
        high,
        null,
        null
    ]));
    Ok(table)
}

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

pub fn search(lab: &Lab, list: Option<&[String]>, query: Option<&str>) -> Result<Table, Failure> {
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
