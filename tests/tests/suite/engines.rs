//! One table of cases, on every engine and backend, and with each optimisation off in turn.

use crate::{KEYS, capped, edited, infix, refuses, with_cutoff, word};
use dp_runtime::__private::{Shortcut, without};
use dp_runtime::{
    Alphabet, Cancellation, Decline, Encoding, EncryptedText, Engine, Error, Form, Options, Plan,
    Refusal, ServerKey, Stats, Text, recurrence, simulator,
};
use leuvenshtein::algorithms::{Hamming, Indel, Infix, Leuvenshtein, Osa, WagnerFischer};
use std::collections::BTreeSet;

recurrence! {
    /// The symbols of `b` to drop to leave `a`, which may be impossible.
    Drops(a, b) {
        D[0][0] = 0;
        D[i][0] = inf;
        D[0][j] = 0;
        D[i][j] = min(D[i][j-1] + 1, if a[i] == b[j] { D[i-1][j-1] } else { inf });
    }
}

recurrence! {
    /// The cheapest way through two states, of which one likes `a` and the other `b`.
    TwoStates(a, b) {
        P[0] = 0;
        Q[0] = 0;
        P[i] = 5 * (a[i] != b[i]) + min(P[i-1], Q[i-1] + 7);
        Q[i] = 3 * (a[i] == b[i]) + min(Q[i-1], P[i-1] + 4);
        result P[m];
    }
}

/// Any start of `b` is free; the rest of it must be covered.
fn drops(a: &str, b: &str) -> Option<usize> {
    let holds = |rest: &str| {
        let mut letters = rest.chars();
        a.chars().all(|wanted| letters.any(|letter| letter == wanted))
    };
    (0..=b.len()).rev().find(|&start| holds(&b[start..])).map(|start| b.len() - start - a.len())
}

fn two_states(a: &str, b: &str) -> Option<usize> {
    let step = |(p, q): (usize, usize), (x, y)| {
        if x == y { (p.min(q + 7), 3 + q.min(p + 4)) } else { (5 + p.min(q + 7), q.min(p + 4)) }
    };
    Some(a.chars().zip(b.chars()).fold((0, 0), step).0)
}

/// `None` is an infinite result.
type Oracle = fn(&str, &str) -> Option<usize>;

fn plans() -> [(&'static Plan, Oracle); 8] {
    [
        (Leuvenshtein::plan(), |a, b| Some(strsim::levenshtein(a, b))),
        (WagnerFischer::plan(), |a, b| Some(strsim::levenshtein(a, b))),
        (Osa::plan(), |a, b| Some(strsim::osa_distance(a, b))),
        (Indel::plan(), |a, b| Some(rapidfuzz::distance::indel::distance(a.chars(), b.chars()))),
        (Infix::plan(), |a, b| Some(infix(a, b))),
        (Hamming::plan(), |a, b| strsim::hamming(a, b).ok()),
        (Drops::plan(), drops),
        (TwoStates::plan(), two_states),
    ]
}

/// `b` and `x` are frequent, `c` and `~` rare, and `a` is in the slot that has no selector.
fn encodings() -> [Encoding; 4] {
    let ascii = Encoding::new(Alphabet::ascii());
    let letters = Encoding::new(Alphabet::letters("abcx~0123456789ABCDEFGHIJKLMNOPQRSTU").unwrap());
    [
        ascii.clone(),
        ascii.clone().frequent("b012345ax"),
        letters.frequent("b0123ax456789ABCDEFG"),
        ascii.compact(),
    ]
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Backend {
    Encrypted,
    Simulated,
}

impl Backend {
    fn encrypt(self, text: &str, encoding: &Encoding) -> EncryptedText {
        match self {
            Self::Encrypted => KEYS.0.encrypt(text, encoding),
            Self::Simulated => simulator::encrypt(text, encoding),
        }
        .unwrap()
    }

    fn key(self) -> &'static ServerKey {
        if self == Self::Encrypted { &KEYS.1 } else { simulator::server_key() }
    }

    /// The result, or `None` if it is infinite; and the counts, unless the lengths showed that.
    fn run(self, plan: &Plan, [a, b]: [Text; 2], options: &Options) -> (Option<i64>, Stats) {
        let mut stats = Stats::default();
        let score = plan.run(self.key(), a, b, options).and_then(|run| {
            stats = run.stats;
            if self == Self::Encrypted {
                KEYS.0.decrypt(&run.result)
            } else {
                simulator::decrypt(&run.result)
            }
        });
        match score {
            Err(error) if error.refusal() == Some(Refusal::Infinite) => (None, stats),
            score => (Some(score.unwrap()), stats),
        }
    }

    /// Checks a pair with each side encrypted and with both, and gives each run's counts.
    fn check(
        self,
        (plan, oracle): (&Plan, Oracle),
        [a, b]: [&str; 2],
        encoding: &Encoding,
        options: &Options,
    ) -> Vec<Stats> {
        if ["Hamming", "TwoStates"].contains(&plan.name()) && a.len() != b.len() {
            return Vec::new();
        }
        let cap = options.get_cutoff().map(|cutoff| cutoff as usize + 1);
        let expected = [oracle(a, b), cap].into_iter().flatten().min().map(|value| value as i64);
        let [first, second] = [a, b].map(|text| self.encrypt(text, encoding));
        let pairs: [[Text; 2]; 3] = [
            [(&first).into(), (&second).into()],
            [(&first).into(), b.into()],
            [a.into(), (&second).into()],
        ];
        let run = |pair| {
            let (found, stats) = self.run(plan, pair, options);
            assert_eq!(
                found,
                expected,
                "{self:?} {} {a}/{b} {encoding:?} {options:?} {stats:?}",
                plan.name()
            );
            stats
        };
        pairs.map(run).into()
    }
}

/// The default, the grid alone, and the default less each optimisation.
fn variants(options: Options) -> Vec<Options> {
    let each = Shortcut::ALL.map(|shortcut| without(options.clone(), shortcut));
    [options.clone(), options.engine(Engine::Grid)].into_iter().chain(each).collect()
}

const ENGINES: [&str; 4] = ["tables", "digits", "wide integers", "diagram"];

/// The engines that computed something.
fn engines(all: &[Stats]) -> BTreeSet<&'static str> {
    all.iter()
        .flat_map(|stats| &stats.offers)
        .filter(|offer| offer.taken > 0)
        .map(|offer| offer.engine)
        .collect()
}

#[test]
fn every_engine_agrees_with_the_oracles_with_each_optimisation_off() {
    let (mut rng, mut all, encodings) = (fastrand::Rng::with_seed(1), Vec::new(), encodings());
    for round in 0..120 {
        let length = rng.usize(..7);
        let a = word(&mut rng, length, "abcx~");
        let b = if round % 3 == 0 {
            word(&mut rng, length, "abcx~")
        } else {
            edited(&mut rng, &a, round % 4, "abcx~")
        };
        let options = variants(with_cutoff([None, Some(0), Some(1), Some(2), Some(20)][round % 5]));
        for (plan, options) in
            plans().into_iter().flat_map(|plan| options.iter().map(move |options| (plan, options)))
        {
            all.extend(Backend::Simulated.check(
                plan,
                [&a, &b],
                &encodings[round / 5 % 4],
                options,
            ));
        }
    }
    assert!(engines(&all).is_superset(&ENGINES.into()));
    assert_eq!(
        BTreeSet::from_iter(all.iter().map(|stats| &*stats.kernel)),
        ["none", "one-bit", "two-bit"].into()
    );
}

/// All but the time, and the bootstraps of wide integers, which the simulator only estimates.
fn counts(stats: &Stats) -> serde_json::Value {
    let mut counts = serde_json::json!(stats);
    counts["seconds"].take();
    if engines(std::slice::from_ref(stats)).contains("wide integers") {
        counts["bootstraps"].take();
        counts["log2_failure"].take();
        counts["noise"].take();
    }
    counts
}

#[test]
fn every_engine_agrees_under_encryption_at_the_simulators_counts() {
    let (mut all, encodings) = (Vec::new(), encodings());
    let mut check = |plan, pair, encoding, options: &Options| {
        let [real, simulated] = [Backend::Encrypted, Backend::Simulated]
            .map(|backend| backend.check(plan, pair, encoding, options));
        assert_eq!(
            Vec::from_iter(real.iter().map(counts)),
            Vec::from_iter(simulated.iter().map(counts))
        );
        all.extend(real);
    };
    for (index, plan) in plans().into_iter().enumerate() {
        let pair = if ["WagnerFischer", "Drops"].contains(&plan.0.name()) {
            ["ac", "axc"]
        } else {
            ["axc~", "xac~"]
        };
        check(plan, pair, &encodings[index % 3], &Options::new());
        check(plan, pair, &encodings[(index + 1) % 3], &Options::new().cutoff(2));
    }
    check(plans()[6], ["cb", "bc"], &encodings[0], &Options::new());
    for (index, options) in variants(Options::new().cutoff(2)).iter().enumerate() {
        check(plans()[0], ["bax", "b~x"], &encodings[index % 4], options);
    }
    assert!(engines(&all).is_superset(&ENGINES.into()));
}

#[test]
fn frequent_letters_meet_every_other_form() {
    for spelled in &encodings()[1..3] {
        let own = Backend::Encrypted.encrypt("bxac~", spelled);
        let plain = spelled.clone().frequent("");
        for other in
            [spelled.clone(), plain.clone(), plain.clone().form(Form::Packed), plain.compact()]
        {
            for (text, expected) in [("bxac~", 0), ("xab~c", 5)] {
                let other = Backend::Encrypted.encrypt(text, &other);
                let options = Options::new().engine(Engine::Grid);
                assert_eq!(
                    Backend::Encrypted
                        .run(Hamming::plan(), [(&own).into(), (&other).into()], &options)
                        .0,
                    Some(expected)
                );
            }
        }
    }
}

recurrence! {
    Gaps(a, b) {
        symbols "ACGTN";
        const PLACE = [0, 1, 2, 3, 4];
        D[0] = 0;
        D[i] = D[i-1] + abs(PLACE[a[i]] - PLACE[b[i]]);
    }
}

#[test]
fn frequent_letters_keep_their_values() {
    let encoding = Encoding::new(Gaps::plan().alphabet().unwrap()).frequent("TA");
    let [a, b] = ["ACGTN", "NTTAA"].map(|text| Backend::Encrypted.encrypt(text, &encoding));
    assert_eq!(
        Backend::Encrypted.run(Gaps::plan(), [(&a).into(), (&b).into()], &Options::new()).0,
        Some(14)
    );
}

#[test]
fn a_band_a_cap_and_frequent_letters_each_save_what_they_should() {
    let text = word(&mut fastrand::Rng::with_seed(2), 12, "bx");
    let stats = |encoding: &Encoding, options: Options| {
        Backend::Simulated.check(plans()[0], [&text, &text], encoding, &options).remove(1)
    };
    let ([plain, spelled, ..], cutoff) = (encodings(), Options::new().cutoff(2));
    let grid = cutoff.clone().engine(Engine::Grid);
    assert_eq!(
        [stats(&plain, grid.clone()).cells, stats(&plain, without(grid, Shortcut::Band)).cells],
        [34, 144]
    );
    let nodes = stats(&plain, cutoff.clone()).nodes;
    assert!(2 * stats(&spelled, cutoff.clone()).nodes < nodes);
    // Reduction finds what the cap drops, so only the building is slower without it.
    assert_eq!(stats(&plain, without(cutoff, Shortcut::EarlyCap)).nodes, nodes);
}

#[test]
fn two_long_encrypted_strings_under_a_small_cutoff_need_no_bootstrap() {
    let mut rng = fastrand::Rng::with_seed(3);
    for (round, plan) in [0, 2, 3].repeat(40).into_iter().map(|index| plans()[index]).enumerate() {
        let a = word(&mut rng, if round == 0 { 30 } else { 60 }, "abcx~");
        let (b, backend) = (
            edited(&mut rng, &a, 1 + round % 4, "abcx~"),
            if round == 0 { Backend::Encrypted } else { Backend::Simulated },
        );
        let stats =
            backend.check(plan, [&a, &b], &encodings()[1], &Options::new().cutoff(2)).remove(0);
        assert!(plan.0.name() == "Osa" || stats.bootstraps == 0, "{stats:?}");
    }
}

#[test]
fn a_long_sum_goes_by_a_weighted_diagram() {
    let mut rng = fastrand::Rng::with_seed(4);
    for (length, backend) in
        [(16, Backend::Encrypted), (90, Backend::Simulated), (300, Backend::Simulated)]
    {
        let [a, b] = [(); 2].map(|()| word(&mut rng, length, "bx"));
        let stats = backend.check(plans()[7], [&a, &b], &encodings()[1], &Options::new()).remove(1);
        assert_eq!((stats.engine, stats.bootstraps), ("diagram", 0));
        assert!(stats.nodes < 200 * length as u64, "{stats:?}");
    }
}

#[test]
fn a_short_query_in_varied_text_stays_in_diagrams() {
    let (mut rng, letters) = (fastrand::Rng::with_seed(5), String::from_iter('!'..='z'));
    for (length, text_length, cutoff) in
        [(2, 100, 1), (4, 300, 1), (4, 150, 2), (6, 300, 2), (12, 400, 2)]
    {
        let text = word(&mut rng, text_length, &letters);
        let query = edited(&mut rng, &text[70..70 + length], 1, &letters);
        let own = Backend::Simulated.encrypt(&query, &encodings()[0]);
        let (found, stats) = Backend::Simulated.run(
            Infix::plan(),
            [(&own).into(), (&text).into()],
            &Options::new().cutoff(cutoff),
        );
        assert_eq!((found, stats.engine), (Some(infix(&query, &text) as i64), "diagram"));
        let [grid, .., diagram] = &stats.offers[..] else { panic!("{stats:?}") };
        assert!(3 * diagram.cost < grid.cost, "{stats:?}");
    }
}

#[test]
fn windows_in_sums_find_a_read_with_fewer_cmux() {
    let mut rng = fastrand::Rng::with_seed(7);
    let bases = Encoding::new(Alphabet::letters("ACGTRYSWKMBDHVN").unwrap()).frequent("ACGT");
    for round in 0..24 {
        let (cutoff, letters) = ([1, 2, 0][round % 3], ["ACGT", "AAAAC", "ACGTTTTN"][round / 8]);
        let backend = if round % 9 == 0 { Backend::Encrypted } else { Backend::Simulated };
        let (text, start) = (word(&mut rng, 200, letters), rng.usize(..186));
        let read = edited(&mut rng, &text[start..start + 14], round % 4, "ACGTNR");
        let own = backend.encrypt(&read, &bases);
        let options = Options::new().cutoff(cutoff);
        let [summed, chained] =
            [options.clone(), without(options, Shortcut::Sums)].map(|options| {
                let (found, stats) =
                    backend.run(Infix::plan(), [(&own).into(), (&text).into()], &options);
                assert_eq!(found, Some(capped(infix(&read, &text), Some(cutoff))), "{read} {text}");
                stats.nodes
            });
        assert!(cutoff == 0 || round >= 8 || 10 * summed < 7 * chained, "{summed} of {chained}");
    }
}

#[test]
fn each_engine_gives_its_cost_or_its_reason() {
    let [a, b] =
        ["kitten", "sitting"].map(|text| Backend::Simulated.encrypt(text, &encodings()[0]));
    let compact = Backend::Simulated.encrypt("kitten", &encodings()[3]);
    for (pair, options, reason) in [
        ([&a, &b], Options::new(), Decline::BothEncrypted),
        ([&compact, &b], Options::new().cutoff(2), Decline::NeedsSelectors),
        ([&a, &b], Options::new().cutoff(2).engine(Engine::Grid), Decline::RuledOut),
    ] {
        let stats = Backend::Simulated.run(Leuvenshtein::plan(), pair.map(Text::from), &options).1;
        let [tables, others @ .., diagram] = &stats.offers[..] else { panic!("{stats:?}") };
        assert_eq!(
            (tables.taken, diagram.declined, &stats.reason),
            (1, Some(reason), &reason.to_string())
        );
        assert!(
            tables.cost > 500 * stats.cells
                && others.iter().all(|other| other.declined == Some(Decline::OtherLowering))
        );
    }
}

#[test]
fn cancelled_work_stops_on_every_engine() {
    let text = word(&mut fastrand::Rng::with_seed(6), 600, "abcx");
    let [long, short] =
        [&text[..200], &text[..12]].map(|text| Backend::Encrypted.encrypt(text, &encodings()[0]));
    let cancelling = |options: Options| {
        let cancellation = Cancellation::new();
        options.cancel(&cancellation).progress(move |_| cancellation.cancel())
    };
    for run in [
        Leuvenshtein::run(&KEYS.1, &long, &long, &cancelling(Options::new())),
        WagnerFischer::run(&KEYS.1, &long, &long, &cancelling(Options::new())),
        Infix::run(&KEYS.1, &short, &text, &cancelling(Options::new().cutoff(1))),
    ] {
        assert!(matches!(run, Err(Error::Cancelled)));
    }
    refuses(Leuvenshtein::run(&KEYS.1, &short, "a", &Options::new().swap()), "belong to a search");
}
