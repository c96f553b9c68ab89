//! What a file shows to someone without the client key.

use crate::rows::Spellings;
use crate::{KEYS, word};
use dp_runtime::{
    Alphabet, Encoding, EncryptedMatches, EncryptedScore, EncryptedText, Engine, Form, List,
    Options, Overwrite, Plan, Reveal, SeriesWriter, Text, recurrence, simulator,
};
use leuvenshtein::algorithms::{Hamming, Infix, Leuvenshtein};
use leuvenshtein::{Comparison, Mode, Strand, TextOptions};

/// With so many files of each secret, four random bits agree in all of them once in 2^28 times.
const FILES: usize = 8;

/// Files of several secrets have one size, and a byte that is fixed for one secret is the same
/// for all. So none tells them apart, and none can be computed again to test a guess.
#[track_caller]
fn assert_alike<S: Copy + std::fmt::Debug>(secrets: &[S], make: impl Fn(S) -> Vec<u8>) {
    let fixed_bytes = |secret: S| {
        let files: Vec<Vec<u8>> = (0..FILES).map(|_| make(secret)).collect();
        assert!(files.iter().all(|file| file.len() == files[0].len()), "{secret:?}");
        let fixed = |at: usize| {
            Some(files[0][at]).filter(|&byte| files.iter().all(|file| file[at] == byte))
        };
        Vec::from_iter((0..files[0].len()).map(fixed))
    };
    let first = fixed_bytes(secrets[0]);
    assert!(first.contains(&None));
    for &secret in &secrets[1..] {
        let other = fixed_bytes(secret);
        assert_eq!(first.len(), other.len(), "the size tells {:?} from {secret:?}", secrets[0]);
        let telling = first.iter().zip(&other).position(|(own, other)| own != other);
        assert_eq!(telling, None, "a byte tells {:?} from {secret:?}", secrets[0]);
    }
}

fn dna() -> Encoding {
    Encoding::new(Alphabet::letters("ACGT").unwrap())
}

fn encrypt(text: &str, encoding: &Encoding) -> EncryptedText {
    KEYS.0.encrypt(text, encoding).unwrap()
}

#[test]
fn texts_lists_and_series_do_not_tell_their_content() {
    for encoding in [dna(), dna().frequent("AC"), dna().form(Form::Packed), dna().compact()] {
        let padded = encoding.clone().pad(3);
        assert_alike(&["AC", "GG"], |text| encrypt(text, &encoding).to_bytes().unwrap());
        assert_alike(&["", "A", "GGT"], |text| encrypt(text, &padded).to_bytes().unwrap());
        let list =
            |list: [&str; 2]| KEYS.0.encrypt_list(&list, &padded).unwrap().to_bytes().unwrap();
        assert_alike(&[["A", "A"], ["GGT", ""]], list);
    }
    assert_alike(&["A", "G"], |text| {
        let (plan, text) = (Leuvenshtein::plan(), encrypt(text, &dna().compact()));
        plan.preprocess(&KEYS.1, &text, Some("AC"), &Options::new())
            .unwrap()
            .result
            .to_bytes()
            .unwrap()
    });
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    assert_alike(&[["A", "A"], ["C", "T"]], |texts| {
        let mut series = SeriesWriter::create(&path, Overwrite::Yes).unwrap();
        texts.iter().for_each(|text| series.push(&encrypt(text, &dna())).unwrap());
        series.finish().unwrap();
        std::fs::read(&path).unwrap()
    });
}

#[test]
fn a_result_tells_neither_the_clear_text_nor_its_length() {
    let (selectors, compact) = (encrypt("GA", &dna()), encrypt("GA", &dna().compact()));
    let distance = |plan: &Plan, own: &EncryptedText, clear: &str, options: &Options| {
        plan.run(&KEYS.1, own, clear, options).unwrap().result.to_bytes().unwrap()
    };
    let (long, within_one) = ("ACGT".repeat(50), Options::new().cutoff(1));
    // The lengths settle some of these, and the last has no letter of the alphabet.
    let clear = ["GA", "GAT", "", "TTTTTT", "xx"];
    for (own, options) in
        [(&selectors, &within_one), (&compact, &within_one), (&selectors, &Options::new())]
    {
        assert_alike(&clear, |clear| distance(Leuvenshtein::plan(), own, clear, options));
    }
    assert_alike(&["GA", "", &long], |clear| {
        distance(Infix::plan(), &selectors, clear, &within_one)
    });
    assert_alike(&["GA", "xx"], |clear| {
        distance(Hamming::plan(), &compact, clear, &Options::new())
    });
    let others = ["GA", "TT"].map(|text| encrypt(text, &dna()));
    assert_alike(&[0, 1], |other| {
        Leuvenshtein::run(&KEYS.1, &selectors, &others[other], &within_one)
            .unwrap()
            .result
            .to_bytes()
            .unwrap()
    });
}

#[test]
fn a_search_result_tells_neither_the_clear_side_nor_its_lengths() {
    let (query, plan) = (encrypt("GA", &dna()), Leuvenshtein::plan());
    let stored = KEYS.0.encrypt_list(&["GA", "T"], &dna()).unwrap();
    for reveal in [Reveal::Score, Reveal::Match, Reveal::Any] {
        let options = Options::new().cutoff(1).reveal(reveal);
        let search = |list: &[&str], options: &Options| {
            plan.search(&KEYS.1, &query, list, options).unwrap().result
        };
        let lists = [["GA", "T"], ["GA", "A"], ["TTTTT", ""]];
        // A long list is packed.
        for copies in [1, 40] {
            assert_alike(&lists, |list| search(&list.repeat(copies), &options).to_bytes().unwrap());
        }
        assert_alike(&lists, |list| {
            let parts = [1, 2].map(|index| search(&list, &options.clone().shard(index, 2)));
            EncryptedMatches::merge(&KEYS.1, parts.into()).unwrap().result.to_bytes().unwrap()
        });
        assert_alike(&["G", "TTTTTT"], |clear| {
            plan.search(&KEYS.1, clear, &stored, &options).unwrap().result.to_bytes().unwrap()
        });
    }
}

/// It has the same size wherever such a row stands, and whatever the others are.
#[test]
fn a_row_without_a_form_does_not_stand_out() {
    let (query, long) = (encrypt("GA", &dna()), "ACGT".repeat(5));
    assert_alike(&[["", "G", &long], [&long, "", "G"], ["", "", "G"]], |rows| {
        let forms = |row: &str| row.split_whitespace().map(String::from).collect();
        let list = Spellings(rows.map(forms).into());
        let run = Leuvenshtein::plan().search(&KEYS.1, &query, List::rows(&list), &Options::new());
        run.unwrap().result.to_bytes().unwrap()
    });
}

#[test]
fn a_small_shard_of_a_packed_list_does_not_tell_which_rows_have_several_forms() {
    let query = encrypt(&"GA".repeat(10), &dna());
    let size = |forms: usize| {
        let list = Spellings(vec![vec!["GT".repeat(10); forms]; 100]);
        let options = Options::new().shard(1, 2);
        let run = Hamming::plan().search(&KEYS.1, &query, List::rows(&list), &options).unwrap();
        assert_eq!(run.stats.engine, "diagram");
        run.result.to_bytes().unwrap().len()
    };
    assert_eq!(size(1), size(2));
}

#[test]
fn an_end_and_a_strand_tell_no_length_under_a_cutoff() {
    let query =
        encrypt("GAT", &TextOptions::new().alphabet(leuvenshtein::Alphabet::Dna).encoding());
    let (located, options) =
        (Comparison::new().mode(Mode::Infix).locate(true), Options::new().cutoff(0));
    let (both, middling, long) =
        (located.strand(Strand::Both), "ACGT".repeat(5), "ACGT".repeat(70));
    for comparison in [located, both] {
        assert_alike(&["", "GAT", &middling, &long], |clear| {
            comparison
                .distance(&KEYS.1, &query, clear, &options)
                .unwrap()
                .result
                .to_bytes()
                .unwrap()
        });
    }
    // The lengths settle all rows but the last. So many are packed, unless there are two strands.
    let search = |comparison: Comparison, last: &str| {
        let list = [vec![String::new(); 64], vec![last.to_owned()]].concat();
        comparison.search(&KEYS.1, &query, &list, &options).unwrap().result.to_bytes().unwrap()
    };
    assert_alike(&["", "GAT", &middling], |last| search(located, last));
    assert_eq!(search(both, "").len(), search(both, &middling).len());
}

#[test]
fn only_the_keys_holder_can_tell_which_list_was_searched() {
    let (list, options) = (["GA", "T"], Options::new().cutoff(1));
    let stored = KEYS.0.encrypt_list(&list, &dna()).unwrap();
    let stranger = dp_runtime::ClientKey::load(crate::released::stored("client.key")).unwrap();
    for run in [
        Leuvenshtein::plan().search(&KEYS.1, &encrypt("G", &dna()), &list, &options),
        Leuvenshtein::plan().search(&KEYS.1, "G", &stored, &options),
    ] {
        let result =
            EncryptedMatches::from_bytes(&run.unwrap().result.to_bytes().unwrap()).unwrap();
        let checks = [(&KEYS.0, list), (&KEYS.0, ["GA", "A"]), (&stranger, list)];
        assert_eq!(
            checks.map(|(key, list)| result.is_of_list(key, &list).unwrap()),
            [true, false, false]
        );
    }
}

recurrence! {
    Score(a, b) {
        S[i][0] = -i;
        S[0][j] = -j;
        S[i][j] = max(S[i-1][j] - 1, S[i][j-1] - 1, S[i-1][j-1] + if a[i] == b[j] { 1 } else { -1 });
    }
}

#[test]
fn a_range_follows_from_the_cutoff_or_is_a_power_of_16() {
    let (mut rng, own) =
        (fastrand::Rng::with_seed(1), simulator::encrypt("GATTACA", &dna()).unwrap());
    let mut ranges = |plan: &Plan, options: Options| {
        let range = |(length, engine): (usize, Engine)| {
            let (clear, options) = (word(&mut rng, length, "ACGT"), options.clone().engine(engine));
            let pair: [Text; 2] = [(&own).into(), (&clear).into()];
            let score: EncryptedScore =
                plan.run(simulator::server_key(), pair[0], pair[1], &options).unwrap().result;
            let truth = plan.clear("GATTACA", &clear).unwrap();
            assert_eq!(
                simulator::decrypt(&score).unwrap(),
                truth.min(options.get_cutoff().map_or(truth, |cutoff| i64::from(cutoff) + 1))
            );
            score.range()
        };
        let cases = [0, 3, 7, 15, 16, 70, 300]
            .into_iter()
            .flat_map(|length| [(length, Engine::Auto), (length, Engine::Grid)]);
        let mut ranges: Vec<_> = cases.map(range).collect();
        ranges.dedup();
        ranges
    };
    for cutoff in [0, 3, 14, 15, 100, u32::MAX] {
        let high = i64::from(cutoff) + 1;
        assert_eq!(ranges(Leuvenshtein::plan(), Options::new().cutoff(cutoff)), [0..=high]);
        assert_eq!(ranges(Score::plan(), Options::new().cutoff(cutoff)), [-1 << 40..=high]);
    }
    assert_eq!(ranges(Leuvenshtein::plan(), Options::new()), [0..=15, 0..=255, 0..=4095]);
    assert_eq!(ranges(Score::plan(), Options::new()), [-8..=7, -128..=127, -2048..=2047]);
}
