//! One table of cases, on every algorithm and every pairing of forms.

use crate::{KEYS, capped, with_cutoff};
use dp_runtime::{
    Alphabet, Encoding, EncryptedText, Engine, Equality, Form, Options, Plan, ServerKey, Text,
    simulator,
};
use leuvenshtein::algorithms::{Leuvenshtein, Myers, Paper, PaperFirstKey, WagnerFischer};

const CASES: [(&str, &str); 12] = [
    ("KID", "SIT"),
    ("", ""),
    ("", "abc"),
    ("abc", ""),
    ("a", "a"),
    ("monday", "friday"),
    ("abcx", "xabc"),
    ("kitten", "sitting"),
    ("cdef", "abcdef"),
    ("aaaaaaaaaaaaaaaaaaaa", "bbbbbbbbbbbbbbbbbbbbbb"),
    ("\x01\x7f\x10 ~", "\x7f\x01\x11 ~"),
    ("the quick brown fox jumps over", "a quick brown dog jumps"),
];

/// How one string reaches the server.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Way {
    Clear,
    As(Form),
    Preprocessed,
}

const SELECTORS: Way = Way::As(Form::Selectors);
const PACKED: Way = Way::As(Form::Packed);
const CHAINED: Way = Way::As(Form::Compact(Equality::Chained));
const COMBINED: Way = Way::As(Form::Compact(Equality::Combined));
const TWO_BIT: Way = Way::As(Form::Compact(Equality::TwoBit));

const PAIRINGS: [(Way, Way); 15] = [
    (SELECTORS, SELECTORS),
    (CHAINED, CHAINED),
    (Way::Preprocessed, Way::Clear),
    (SELECTORS, Way::Clear),
    (Way::Clear, SELECTORS),
    (SELECTORS, PACKED),
    (PACKED, SELECTORS),
    (Way::Clear, PACKED),
    (PACKED, PACKED),
    (COMBINED, COMBINED),
    (TWO_BIT, TWO_BIT),
    (CHAINED, SELECTORS),
    (PACKED, CHAINED),
    (Way::Clear, CHAINED),
    (CHAINED, Way::Preprocessed),
];

fn plans() -> [&'static Plan; 5] {
    [
        Leuvenshtein::plan(),
        Paper::plan(),
        PaperFirstKey::plan(),
        Myers::plan(),
        WagnerFischer::plan(),
    ]
}

fn distance(
    plan: &Plan,
    (a, b): (&str, &str),
    (x, y): (Way, Way),
    options: &Options,
    real: bool,
) -> i64 {
    let server: &ServerKey = if real { &KEYS.1 } else { simulator::server_key() };
    let send = |text: &str, way: Way| -> Option<EncryptedText> {
        let encrypt = |form| {
            let encoding = Encoding::new(Alphabet::ascii()).form(form);
            if real { KEYS.0.encrypt(text, &encoding) } else { simulator::encrypt(text, &encoding) }
                .unwrap()
        };
        match way {
            Way::Clear => None,
            Way::As(form) => Some(encrypt(form)),
            // The table lacks some letters, and is on the default plan's ring whatever plan reads it.
            Way::Preprocessed => {
                let compact = encrypt(Form::Compact(Equality::Chained));
                Some(
                    Leuvenshtein::plan()
                        .preprocess(server, &compact, Some("ISait"), &Options::new())
                        .unwrap()
                        .result,
                )
            }
        }
    };
    let (x, y) = (send(a, x), send(b, y));
    let run = plan
        .run(
            server,
            x.as_ref().map_or(a.into(), Text::from),
            y.as_ref().map_or(b.into(), Text::from),
            options,
        )
        .unwrap();
    if real { KEYS.0.decrypt(&run.result) } else { simulator::decrypt(&run.result) }.unwrap()
}

#[test]
fn every_algorithm_and_form_agrees_on_the_simulator() {
    for (plan, case @ (a, b), ways) in plans().into_iter().flat_map(|plan| {
        CASES.into_iter().flat_map(move |case| PAIRINGS.map(|ways| (plan, case, ways)))
    }) {
        let (truth, what) =
            (strsim::levenshtein(a, b), format!("{} {case:?} {ways:?}", plan.name()));
        assert_eq!(plan.clear(a, b).unwrap(), truth as i64, "{what}");
        for cutoff in [None, Some(0), Some(2), Some(9), Some(17)] {
            for options in [
                with_cutoff(cutoff),
                with_cutoff(cutoff).engine(Engine::Grid),
                with_cutoff(cutoff).whole_grid(),
            ] {
                assert_eq!(
                    distance(plan, case, ways, &options, false),
                    capped(truth, cutoff),
                    "{what} {options:?}"
                );
            }
        }
        for width in [0, 1, 5] {
            let bound = distance(plan, case, ways, &Options::new().band(width), false) as usize;
            assert!(
                bound >= truth && (bound == truth || truth > 2 * width + 1),
                "{what} band {width}"
            );
        }
    }
}

#[test]
fn every_form_agrees_under_encryption() {
    for ways in PAIRINGS {
        assert_eq!(
            distance(
                Leuvenshtein::plan(),
                CASES[0],
                ways,
                &Options::new().engine(Engine::Grid),
                true
            ),
            2,
            "{ways:?}"
        );
    }
}

#[test]
fn every_algorithm_agrees_under_encryption() {
    for (plan, ways) in plans()
        .into_iter()
        .skip(1)
        .flat_map(|plan| PAIRINGS[..4].iter().map(move |ways| (plan, *ways)))
    {
        for case @ (a, b) in [CASES[0], CASES[2]] {
            assert_eq!(
                distance(plan, case, ways, &Options::new(), true),
                strsim::levenshtein(a, b) as i64,
                "{} {ways:?}",
                plan.name()
            );
        }
    }
}
