//! Searches: every setting and reveal against the oracle.

use crate::{KEYS, edited, infix, refuses, word};
use dp_runtime::{EncryptedMatches, Matches, Options, Reveal, ServerKey, Stats, simulator};
use leuvenshtein::{Alphabet, Comparison, Entries, Metric, Mode, Normalize, Side, TextOptions};

const REVEALS: [Reveal; 3] = [Reveal::Score, Reveal::Match, Reveal::Any];

#[derive(Clone, Copy, Debug)]
enum Secret {
    Query,
    List,
    Both,
}

struct Search<'a> {
    comparison: Comparison,
    query: &'a str,
    list: &'a [String],
    text: TextOptions,
    real: bool,
}

impl Search<'_> {
    fn server(&self) -> &'static ServerKey {
        if self.real { &KEYS.1 } else { simulator::server_key() }
    }

    /// Runs once for each of `options`, on one encryption.
    fn run(&self, secret: Secret, options: &[Options]) -> Vec<(EncryptedMatches, Stats)> {
        let (encoding, prepared) = (self.text.encoding(), self.text.prepare(self.query));
        let query = if self.real {
            KEYS.0.encrypt(&prepared, &encoding)
        } else {
            simulator::encrypt(&prepared, &encoding)
        }
        .unwrap();
        let list = match (secret, self.real) {
            (Secret::Query, _) => None,
            (_, true) => Some(self.text.encrypt_list(&KEYS.0, self.list).unwrap()),
            (_, false) => Some(simulator::encrypt_list(self.list, &encoding).unwrap()),
        };
        let query = if matches!(secret, Secret::List) {
            Side::Clear(self.query)
        } else {
            Side::Encrypted(&query)
        };
        let list = list.as_ref().map_or(Entries::Clear(self.list), Entries::Encrypted);
        let search = |options| self.comparison.search(self.server(), query, list, options).unwrap();
        options.iter().map(search).map(|run| (run.result, run.stats)).collect()
    }

    fn decrypt(&self, result: &EncryptedMatches) -> Matches {
        let stored = || EncryptedMatches::from_bytes(&result.to_bytes().unwrap()).unwrap();
        if self.real {
            KEYS.0.decrypt_matches(&stored())
        } else {
            simulator::decrypt_matches(result)
        }
        .unwrap()
    }

    fn check(&self, result: &EncryptedMatches, oracle: impl Fn(&str, &str) -> usize) {
        let distances = self
            .list
            .iter()
            .map(|entry| oracle(&self.text.prepare(self.query), &self.text.prepare(entry)) as i64);
        let near = distances
            .enumerate()
            .filter(|found| result.cutoff().is_none_or(|cutoff| found.1 <= cutoff));
        let mut expected: Vec<_> = near
            .map(|(index, distance)| {
                ((result.reveal() == Reveal::Score).then_some(distance), index)
            })
            .collect();
        expected.sort_unstable();
        let found = self.decrypt(result);
        assert_eq!(
            (found.entries, found.any),
            (self.list.len(), !expected.is_empty()),
            "{:?} {result:?}",
            self.query
        );
        expected.retain(|_| result.reveal() != Reveal::Any);
        assert_eq!(
            found.matches.iter().map(|found| (found.score, found.index)).collect::<Vec<_>>(),
            expected,
            "{:?} {result:?}",
            self.query
        );
    }

    fn check_all(&self, secrets: &[Secret], cutoff: u32, oracle: impl Fn(&str, &str) -> usize) {
        for &secret in secrets {
            let results = self
                .run(secret, &REVEALS.map(|reveal| Options::new().cutoff(cutoff).reveal(reveal)));
            results.iter().for_each(|(result, _)| self.check(result, &oracle));
        }
    }
}

const ALL: [Secret; 3] = [Secret::Query, Secret::List, Secret::Both];

fn names(seed: u64, query: &str, count: usize, letters: &str) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count).map(|index| edited(&mut rng, query, index % 6, letters)).collect()
}

#[test]
fn settings_and_reveals_agree_on_the_simulator() {
    let plain = TextOptions::new();
    let texts = [
        plain,
        plain.pad(18),
        plain.compact(),
        plain.compact().pad(18),
        plain.normalize(Normalize::Name),
        plain.alphabet(Alphabet::Unicode),
    ];
    let list = names(1, "goldman-sachs", 50, "gasx-");
    for (text, query) in texts
        .into_iter()
        .flat_map(|text| ["goldman-sacks", "nobody-at-all", ""].map(|query| (text, query)))
    {
        let search =
            Search { comparison: Comparison::new(), query, list: &list, text, real: false };
        [0, 2, 20]
            .into_iter()
            .for_each(|cutoff| search.check_all(&ALL, cutoff, strsim::levenshtein));
        search.check(&search.run(Secret::Query, &[Options::new()])[0].0, strsim::levenshtein);
    }
    let search = |comparison| Search {
        comparison,
        query: "goldman-sacks",
        list: &list,
        text: plain,
        real: false,
    };
    search(Comparison::new().metric(Metric::Osa)).check_all(&ALL, 2, strsim::osa_distance);
    search(Comparison::new().mode(Mode::Infix)).check_all(&ALL, 2, infix);
}

fn under_encryption(count: usize, query: &str) {
    let list = names(2, query, count, "abn");
    let longest = list.iter().map(String::len).max().unwrap();
    for text in [TextOptions::new(), TextOptions::new().pad(longest)] {
        Search { comparison: Comparison::new(), query, list: &list, text, real: true }.check_all(
            &ALL,
            1,
            strsim::levenshtein,
        );
    }
}

#[test]
fn settings_and_reveals_agree_under_encryption() {
    under_encryption(5, "ann");
}

#[test]
#[ignore = "takes minutes"]
fn settings_and_reveals_agree_under_encryption_on_fifty_names() {
    under_encryption(50, "anna");
}

#[test]
fn compact_and_preprocessed_lists_and_queries_work() {
    let ((client, server), list) = (&*KEYS, ["AC", "GC", "GT"].map(String::from));
    let text = TextOptions::new().alphabet(Alphabet::Dna).compact();
    let (plan, options) = (Comparison::new().plan().unwrap(), Options::new().cutoff(1));
    let query = plan
        .preprocess(server, &text.encrypt(client, "ac").unwrap(), Some("ACGT"), &options)
        .unwrap()
        .result;
    let table = plan
        .preprocess_list(server, &text.encrypt_list(client, &list).unwrap(), Some("AC"), &options)
        .unwrap()
        .result;
    let search =
        Search { comparison: Comparison::new(), query: "ac", list: &list, text, real: true };
    for run in [
        Comparison::new().search(server, &query, &list[..], &options),
        Comparison::new().search(server, "ac", &table, &options),
    ] {
        let run = run.unwrap();
        assert_eq!(run.stats.equality_bootstraps, 0);
        search.check(&run.result, strsim::levenshtein);
        assert!(
            run.result.is_of_list(client, &list).unwrap()
                && !run.result.is_of_list(client, &["AC", "GT", "GC"]).unwrap()
        );
    }
}

/// Searches under encryption, and checks every row and that it took no bootstrap.
fn by_diagram(query: &str, list: &[String], cutoff: u32) -> EncryptedMatches {
    let search = Search {
        comparison: Comparison::new(),
        query,
        list,
        text: TextOptions::new().normalize(Normalize::Name),
        real: true,
    };
    let (result, stats) = search.run(Secret::Query, &[Options::new().cutoff(cutoff)]).remove(0);
    search.check(&result, strsim::levenshtein);
    assert_eq!((stats.engine, stats.bootstraps), ("diagram", 0));
    result
}

#[test]
fn a_list_of_several_blocks_and_packs_needs_no_bootstrap() {
    let result = by_diagram("Mario", &names(3, "maria", 40_000, "aeimnr"), 1);
    assert!(result.to_bytes().unwrap().len() < 300_000);
}

/// A query this long is too noisy to fill a pack, so its picks are sparse.
#[test]
fn full_packs_of_sparse_picks_hold_every_row() {
    by_diagram("Mariamne", &names(4, "marianne", 1_300, "aeimnr"), 2);
}

#[test]
fn a_read_is_found_in_a_long_sequence_wherever_it_lies() {
    let mut rng = fastrand::Rng::with_seed(4);
    let list = [word(&mut rng, 700, "ACGT"), word(&mut rng, 30, "ACGT")];
    let reads = (110..150)
        .step_by(3)
        .chain([0, 680])
        .map(|start| edited(&mut rng, &list[0][start..start + 20], start % 3, "ACGT"));
    let (comparison, text) =
        (Comparison::new().mode(Mode::Infix), TextOptions::new().alphabet(Alphabet::Dna));
    for query in reads.collect::<Vec<_>>() {
        let search = Search { comparison, query: &query, list: &list, text, real: false };
        let (result, stats) = search.run(Secret::Query, &[Options::new().cutoff(1)]).remove(0);
        search.check(&result, infix);
        assert_eq!(stats.engine, "diagram");
    }
    let list = [list[0][..300].to_owned(), list[1].clone()];
    let query = format!("{}T{}", &list[0][200..204], &list[0][204..209]);
    Search { comparison, query: &query, list: &list, text, real: true }.check_all(
        &[Secret::Query],
        1,
        infix,
    );
}

#[test]
fn shards_merge_to_the_whole_and_nothing_else_does() {
    let list = names(5, "stone", 7, "stx");
    let search = Search {
        comparison: Comparison::new(),
        query: "stone",
        list: &list,
        text: TextOptions::new(),
        real: true,
    };
    let merge = |parts: &[&EncryptedMatches]| {
        EncryptedMatches::merge(&KEYS.1, parts.iter().copied().cloned().collect())
    };
    for (reveal, count) in REVEALS.into_iter().zip([3, 9, 3]) {
        let options: Vec<_> = (1..=count)
            .map(|index| Options::new().cutoff(1).reveal(reveal).shard(index, count))
            .collect();
        let parts: Vec<_> =
            search.run(Secret::Query, &options).into_iter().map(|part| part.0).collect();
        let parts: Vec<_> = parts.iter().rev().collect();
        search.check(&merge(&parts).unwrap().result, strsim::levenshtein);

        refuses(merge(&parts[1..]), &format!("shard {count} of {count} is missing"));
        refuses(merge(&[&parts[..], &parts[..1]].concat()), "twice");
        refuses(
            merge(
                &[&parts[1..], &[&search.run(Secret::Query, &options[count - 1..])[0].0]].concat(),
            ),
            "another search",
        );
        refuses(KEYS.0.decrypt_matches(parts[0]), "merge");
    }
}

#[test]
fn an_entry_that_cannot_be_compared_stops_the_search() {
    let query = simulator::encrypt("abc", &TextOptions::new().encoding()).unwrap();
    let (list, hamming) =
        (["abd", "ab"].map(String::from), Comparison::new().metric(Metric::Hamming));
    refuses(hamming.search(simulator::server_key(), &query, &list[..], &Options::new()), "entry 2");
    refuses(
        Comparison::new().search(
            simulator::server_key(),
            &query,
            &list[..],
            &Options::new().reveal(Reveal::Any),
        ),
        "cutoff",
    );
}
