//! Distances under real encryption.

use crate::{KEYS, refuses, word};
use dp_runtime::{Engine, Options, Stats, Text, generate_keys, simulator};
use leuvenshtein::algorithms::Leuvenshtein;
use leuvenshtein::{Algorithm, Alphabet, Comparison, Metric, Mode, Normalize, TextOptions};

fn distance(
    comparison: Comparison,
    (a, b): (&str, &str),
    text: TextOptions,
    options: &Options,
) -> (i64, Stats) {
    let (client, server) = &*KEYS;
    let run = comparison
        .distance(
            server,
            &text.encrypt(client, a).unwrap(),
            &text.encrypt(client, b).unwrap(),
            options,
        )
        .unwrap();
    (client.decrypt(&run.result).unwrap(), run.stats)
}

#[test]
fn known_distances() {
    let plain =
        |case, options: &Options| distance(Comparison::new(), case, TextOptions::new(), options).0;
    for (a, b, expected) in [
        ("monday", "friday", 3),
        ("abcx", "xabc", 2),
        ("KID", "SIT", 2),
        ("kitten", "sitting", 3),
        ("", "abc", 3),
    ] {
        assert_eq!(plain((a, b), &Options::new()), expected);
    }
    assert_eq!(plain(("cdef", "abcdef"), &Options::new().cutoff(2)), 2);
    assert_eq!(plain(("kitten", "sitting"), &Options::new().cutoff(1)), 2);
    assert_eq!(plain(("abcx", "xabc"), &Options::new().band(0)), 4);
}

#[test]
fn a_sum_of_several_digits_with_and_without_a_cap() {
    let (a, b) = ("a".repeat(23), "b".repeat(22) + "a");
    for (options, expected) in
        [(Options::new(), 22), (Options::new().cutoff(17), 18), (Options::new().cutoff(22), 22)]
    {
        assert_eq!(
            distance(Comparison::new(), (&a, &b), TextOptions::new(), &options.band(0)).0,
            expected
        );
    }
}

#[test]
fn three_hundred_bases_need_refreshes() {
    let a = word(&mut fastrand::Rng::with_seed(1), 300, "ACGT");
    let b = format!("{}{}N{}", &a[..40], &a[41..250], &a[250..]);
    let (found, stats) = distance(
        Comparison::new(),
        (&a, &b),
        TextOptions::new().alphabet(Alphabet::Dna),
        &Options::new().cutoff(3).engine(Engine::Grid),
    );
    assert_eq!((found, strsim::levenshtein(&a, &b)), (2, 2));
    assert!(stats.refreshes > 0);
}

#[test]
fn the_papers_pipeline_is_right_through_its_refreshes() {
    let paper = Comparison::new().algorithm(Algorithm::Paper);
    let (found, stats) = distance(
        paper,
        ("Leuvenshtein", "Levenshtein!"),
        TextOptions::new().compact(),
        &Options::new().cutoff(4),
    );
    assert!(found == 2 && stats.refreshes > 0);
    assert_eq!(stats.bootstraps - stats.refreshes - stats.result_bootstraps, 3 * stats.cells);
}

#[test]
fn unicode_compares_scalar_values_in_both_forms() {
    let unicode = TextOptions::new().alphabet(Alphabet::Unicode);
    for (case, text) in [("übung", "ubung"), ("м", "г"), ("\u{10041}", "A")]
        .into_iter()
        .flat_map(|case| [(case, unicode), (case, unicode.compact())])
    {
        assert_eq!(
            distance(Comparison::new(), case, text, &Options::new().cutoff(2)).0,
            1,
            "{case:?}"
        );
    }
}

#[test]
fn the_other_metrics() {
    let metric = |metric| Comparison::new().metric(metric);
    let infix = Comparison::new().mode(Mode::Infix);
    for (comparison, case, expected) in [
        (metric(Metric::Osa), ("CA", "ABC"), 3),
        (metric(Metric::Osa), ("abcd", "acbd"), 1),
        (metric(Metric::Indel), ("kitten", "sitting"), 5),
        (metric(Metric::Hamming), ("karolin", "kathrin"), 3),
        (infix, ("tin", "sitting"), 0),
        (infix, ("a long text", "on"), 9),
    ] {
        assert_eq!(
            distance(comparison, case, TextOptions::new(), &Options::new()).0,
            expected,
            "{case:?}"
        );
    }
}

#[test]
fn clear_text_is_prepared_alike_and_strangers_match_nothing() {
    let (client, server) = &*KEYS;
    let name =
        TextOptions::new().normalize(Normalize::SortedName).encrypt(client, "Stone, Éva").unwrap();
    let against = |clear: &str, swap: bool| {
        let (comparison, options) = (Comparison::new(), Options::new().cutoff(3));
        let run = if swap {
            comparison.distance(server, clear, &name, &options)
        } else {
            comparison.distance(server, &name, clear, &options)
        }
        .unwrap();
        assert_eq!((run.stats.engine, run.stats.bootstraps), ("diagram", 0));
        client.decrypt(&run.result).unwrap()
    };
    assert_eq!([against("EVA  STONE", false), against("eva stoне", true)], [0, 2]);
}

#[test]
fn a_batch_gives_each_pair_its_own_result() {
    let (client, server) = &*KEYS;
    let texts =
        ["abc", "abd", "", "xbcd"].map(|text| TextOptions::new().encrypt(client, text).unwrap());
    let pairs: Vec<(Text, Text)> =
        texts.iter().map(|other| ((&texts[0]).into(), other.into())).collect();
    let run = Leuvenshtein::plan().run_batch(server, &pairs, &Options::new()).unwrap();
    assert_eq!(
        run.result.iter().map(|score| client.decrypt(score).unwrap()).collect::<Vec<_>>(),
        [0, 1, 3, 2]
    );
}

#[test]
fn mix_ups_are_errors() {
    let ((client, server), (stranger, _), text) = (&*KEYS, generate_keys(), TextOptions::new());
    let (own, options) = (text.encrypt(client, "a").unwrap(), Options::new());
    let against = |other| Comparison::new().distance(server, &own, &other, &options);
    refuses(against(text.encrypt(&stranger, "a").unwrap()), "another key");
    refuses(against(simulator::encrypt("a", &text.encoding()).unwrap()), "the simulator");
    refuses(
        against(text.alphabet(Alphabet::Dna).encrypt(client, "a").unwrap()),
        "alphabets differ",
    );
    refuses(
        against(text.normalize(Normalize::Name).encrypt(client, "a").unwrap()),
        "alphabets differ",
    );
    refuses(stranger.decrypt(&against(own.clone()).unwrap().result), "another key");
    refuses(text.encrypt(client, "café"), "'é' (U+00E9) at position 4");
    refuses(text.encrypt_list(client, &["a", "b\0"]), "position 2 of entry 2");
    refuses(text.pad(1 << 19).encrypt(client, "a"), "compact form");
    refuses(simulator::encrypt("secret", &text.encoding()).unwrap().to_bytes(), "not encrypted");
    assert_eq!(format!("{client:?}"), format!("ClientKey {{ id: {}, .. }}", client.id()));
}
