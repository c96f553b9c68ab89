//! The two promises. A release may add to this file and to `stored`; it may change nothing.
//!
//! `stored/1` holds files of format version 1, under a key made for this test alone.

use dp_runtime::{
    ClientKey, EncryptedList, EncryptedMatches, EncryptedScore, EncryptedText, Options, ServerKey,
};
use leuvenshtein::Comparison;
use std::io::Read;
use std::path::{Path, PathBuf};

pub fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("stored/1").join(name)
}

#[test]
fn files_of_version_1_open_whole() -> Result<(), Box<dyn std::error::Error>> {
    let client = ClientKey::load(stored("client.key"))?;
    let server = ServerKey::from_tfhe(&client.as_tfhe().generate_server_key())?;
    let found = |result: &EncryptedMatches| -> dp_runtime::Result<Vec<(usize, Option<i64>)>> {
        Ok(client
            .decrypt_matches(result)?
            .matches
            .iter()
            .map(|found| (found.index, found.score))
            .collect())
    };

    for (name, same, other) in [
        ("selectors", "g", "T"),
        ("compact-padded-name", "ÉVA Z", "eva y"),
        ("compact-unicode", "м", "г"),
        ("preprocessed", "g", "T"),
    ] {
        let text = EncryptedText::load(stored(name))?;
        let distance = |clear| {
            client.decrypt(
                &Comparison::new()
                    .distance(&server, &text, clear, &Options::new().cutoff(1))
                    .unwrap()
                    .result,
            )
        };
        assert_eq!((distance(same)?, distance(other)?), (0, 1), "{name}");
    }
    let list = EncryptedList::load(stored("packed-list"))?;
    assert_eq!(
        found(&Comparison::new().search(&server, "GA", &list, &Options::new().cutoff(1))?.result)?,
        [(1, Some(0)), (0, Some(1))]
    );

    assert_eq!(client.decrypt(&EncryptedScore::load(stored("score"))?)?, 19);
    for name in ["matches-packed", "matches-grid"] {
        let result = EncryptedMatches::load(stored(name))?;
        assert_eq!(found(&result)?, [(0, Some(0)), (1, Some(1))], "{name}");
        assert!(result.is_of_list(&client, &["G", "GA", "TTT"])?);
    }
    let parts = vec![
        EncryptedMatches::load(stored("any-1-of-2"))?,
        EncryptedMatches::load(stored("any-2-of-2"))?,
    ];
    assert!(client.decrypt_matches(&EncryptedMatches::merge(&server, parts)?.result)?.any);

    // A real server key takes 30 MB. This one has its ciphertexts zeroed, and its layout whole.
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(std::fs::File::open(stored("server-zeroed.key.gz"))?)
        .read_to_end(&mut bytes)?;
    assert_eq!(ServerKey::from_bytes(&bytes)?.id(), client.id());
    Ok(())
}

#[test]
fn a_part_of_version_1_among_newer_ones_is_named() -> Result<(), Box<dyn std::error::Error>> {
    let client = ClientKey::load(stored("client.key"))?;
    let server = ServerKey::from_tfhe(&client.as_tfhe().generate_server_key())?;
    let query = EncryptedText::load(stored("selectors"))?;
    let options = Options::new().cutoff(1).reveal(dp_runtime::Reveal::Any).shard(1, 2);
    let list = ["G", "GA", "TTT"].map(String::from);
    let newer = Comparison::new().search(&server, &query, &list[..], &options)?.result;
    let parts = vec![newer, EncryptedMatches::load(stored("any-2-of-2"))?];
    let error = EncryptedMatches::merge(&server, parts).unwrap_err().to_string();
    assert!(error.contains("part 2 is of format version 1"), "{error}");
    Ok(())
}

/// A program that names the public API with the types that a user could rely on.
#[test]
fn a_program_against_the_first_release_still_runs() -> Result<(), Box<dyn std::error::Error>> {
    use dp_runtime::{
        Alphabet, Encoding, Engine, Equality, Explanation, Form, List, Matches, Plan, Reveal, Run,
        Stats, simulator,
    };
    use leuvenshtein::{Algorithm, Metric, Mode, Normalize, TextOptions};

    dp_runtime::recurrence! {
        /// Every clause of the table form.
        pub Tables(a, b) {
            const ONE = 1;
            input eq: 0..=1 = a[i] == b[j];
            state dv: -1..=1 from left, border ONE;
            state dh: -1..=1 from above, border 1;
            table MIN = 1 + min(-eq, dv, dh), key = (1 - dv) + 3 * (1 + dh) + 9 * eq, ring = 32, output = 32,
                entries = [0, 0, 0, 1, 1, 0, 1, 1, 0];
            next dv = MIN - dh;
            next dh = MIN - dv;
            result corner(dv, dh);
            allow band, cap;
            failure 2^-64;
            no refresh up to 50;
            at most 1 bootstrap;
        }
    }
    dp_runtime::recurrence! {
        Equations(a) {
            symbols 0..=3;
            V[0] = 0;
            V[i] = max(0, V[i-1] + a[i] - 2);
            result max(V[..]);
            wide;
        }
    }

    let key: &ServerKey = simulator::server_key();
    let text: EncryptedText = simulator::encrypt(
        "kitten",
        &Encoding::new(Alphabet::ascii()).form(Form::Compact(Equality::Chained)),
    )?;
    let options: Options =
        Options::new().cutoff(5).band(4).engine(Engine::Grid).trace().progress(|_: f64| ());
    let Run { result, stats: Stats { cells, bootstraps, .. }, .. } =
        Tables::run(key, &text, "sitting", &options)?;
    assert_eq!((simulator::decrypt(&result)?, Tables::clear("kitten", "sitting")?), (3, 3));
    assert!(bootstraps >= cells && result.range().contains(&3));

    let plan: &'static Plan = Tables::plan();
    let Explanation { bootstraps_per_cell, tables, log2_failure, .. } = plan.explain();
    assert_eq!((bootstraps_per_cell, tables[0].ring, log2_failure), (Some(1), 32, -64.0));
    let list = List::from(&["mitten", "dog"]);
    assert!(std::panic::catch_unwind(|| list.clone()).is_ok());
    let run =
        plan.search(key, &text, list, &Options::new().cutoff(1).reveal(Reveal::Match).shard(1, 1))?;
    let Matches { entries, any, matches, .. } = simulator::decrypt_matches(&run.result)?;
    assert_eq!((entries, any, matches[0].index), (2, true, 0));

    let series = simulator::encrypt(&[3, 3, 0, 3], &Encoding::new(Alphabet::integers(3)))?;
    assert_eq!(
        simulator::decrypt(&Equations::run(key, &series, &Options::new().whole_grid())?.result)?,
        2
    );

    let how = TextOptions::new()
        .alphabet(leuvenshtein::Alphabet::Unicode)
        .normalize(Normalize::Name)
        .pad(8)
        .compact();
    let name = simulator::encrypt(&how.prepare("Zoë"), &how.encoding())?;
    let comparison =
        Comparison::new().metric(Metric::Levenshtein).mode(Mode::Global).algorithm(Algorithm::Auto);
    assert_eq!(
        simulator::decrypt(&comparison.distance(key, &name, "ZOE", &Options::new())?.result)?,
        0
    );
    Ok(())
}
