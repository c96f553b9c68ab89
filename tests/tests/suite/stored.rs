//! `stored/2` holds files of format version 2, under a key made for this test alone. A release may
//! add to this file and to that folder; it may change nothing.

use dp_runtime::{
    ClientKey, EncryptedList, EncryptedMatches, EncryptedScore, EncryptedText, FileKind, Options,
    Overwrite, Result, SeriesItem, SeriesReader, SeriesWriter, ServerKey, inspect,
};
use leuvenshtein::Comparison;
use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

static KEYS: LazyLock<(ClientKey, ServerKey)> = LazyLock::new(|| {
    let client = ClientKey::load(stored("client.key")).unwrap();
    let server = ServerKey::from_tfhe(&client.as_tfhe().generate_server_key()).unwrap();
    (client, server)
});

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("stored/2").join(name)
}

fn found(result: &EncryptedMatches) -> Result<Vec<(usize, Option<i64>)>> {
    let matches = KEYS.0.decrypt_matches(result)?.matches;
    Ok(matches.iter().map(|found| (found.index, found.score)).collect())
}

fn distance(text: &EncryptedText, clear: &str) -> i64 {
    let run = Comparison::new().distance(&KEYS.1, text, clear, &Options::new().cutoff(1));
    KEYS.0.decrypt(&run.unwrap().result).unwrap()
}

#[test]
fn texts_of_version_2_open_whole() -> Result<()> {
    for (name, same, other) in [
        ("selectors", "g", "T"),
        ("compact-padded-name", "ÉVA Z", "eva y"),
        ("compact-party", "Dr. Ева Юст", "Eva Just X"),
        ("compact-unicode", "м", "г"),
        ("preprocessed", "g", "T"),
    ] {
        let text = EncryptedText::load(stored(name))?;
        assert_eq!([same, other].map(|clear| distance(&text, clear)), [0, 1], "{name}");
    }
    let queries = SeriesReader::<EncryptedText>::open(stored("queries"))?;
    let distances = queries.map(|query| Ok(distance(&query?, "GA")));
    assert_eq!(distances.collect::<Result<Vec<_>>>()?, [1, 0]);

    let list = EncryptedList::load(stored("packed-list"))?;
    let run = Comparison::new().search(&KEYS.1, "GA", &list, &Options::new().cutoff(1)).unwrap();
    assert_eq!(found(&run.result)?, [(1, Some(0)), (0, Some(1))]);
    assert!(run.result.is_of_list(&KEYS.0, &["G", "GA", "TTT"])?);
    Ok(())
}

#[test]
fn results_of_version_2_open_whole() -> Result<()> {
    let ((client, server), near_g) = (&*KEYS, [(0, Some(0)), (1, Some(1))]);
    assert_eq!(client.decrypt(&EncryptedScore::load(stored("score"))?)?, 19);
    for name in ["matches-packed", "matches-grid"] {
        assert_eq!(found(&EncryptedMatches::load(stored(name))?)?, near_g, "{name}");
    }
    // Its rows lie at every fourth coefficient: G, then 68 of TTT, then GA.
    let sparse = EncryptedMatches::load(stored("matches-sparse"))?;
    assert_eq!(found(&sparse)?, [(0, Some(0)), (69, Some(1))]);
    let merged = |name: &str| {
        let parts =
            [1, 2].map(|part| EncryptedMatches::load(stored(&format!("{name}-{part}-of-2"))));
        EncryptedMatches::merge(server, parts.into_iter().collect::<Result<_>>()?)
    };
    let rows = merged("rows")?.result;
    assert!(found(&rows)? == near_g && rows.is_of_list(client, &["G", "GA", "TTT"])?);
    assert!(client.decrypt_matches(&merged("any")?.result)?.any);

    let answers = SeriesReader::<EncryptedMatches>::open(stored("answers"))?;
    let answers = answers.map(|answer| found(&answer?)).collect::<Result<Vec<_>>>()?;
    assert_eq!(answers, [near_g, [(1, Some(0)), (0, Some(1))]]);

    // Both seek GA in ATCA, which holds its reverse complement.
    let located = client.decrypt_matches(&EncryptedMatches::load(stored("located"))?)?.matches;
    let places = located.iter().map(|found| (found.score, found.end, found.mirrored));
    assert_eq!(Vec::from_iter(places), [(Some(0), Some(3), Some(true))]);
    let aligned = client.decrypt_outcome(&EncryptedScore::load(stored("aligned"))?)?;
    let cells = aligned.path.iter().flat_map(|path| &path.steps).map(|step| (step.i, step.j));
    assert_eq!((aligned.mirrored, Vec::from_iter(cells)), (Some(true), vec![(1, 2), (2, 3)]));
    Ok(())
}

fn series_again<T: SeriesItem>(path: &Path) -> Result<Vec<u8>> {
    let directory = tempfile::tempdir().unwrap();
    let copy = directory.path().join("copy");
    let mut writer = SeriesWriter::create(&copy, Overwrite::No)?;
    SeriesReader::<T>::open(path)?.try_for_each(|item| writer.push(&item?))?;
    writer.finish().map(|()| std::fs::read(copy).unwrap())
}

/// While version 2 is the one that is written, no change to a working type may move a byte.
#[test]
fn files_of_version_2_are_written_again_byte_for_byte() -> Result<()> {
    let mut kinds = BTreeSet::new();
    let paths = stored("").read_dir().unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| !path.ends_with("server-zeroed.key.gz")) {
        let (info, bytes) = (inspect(&path)?, std::fs::read(&path).unwrap());
        let again = match info.kind {
            FileKind::ClientKey => ClientKey::from_bytes(&bytes)?.to_bytes()?.to_vec(),
            FileKind::Text => EncryptedText::from_bytes(&bytes)?.to_bytes()?,
            FileKind::List => EncryptedList::from_bytes(&bytes)?.to_bytes()?,
            FileKind::Score => EncryptedScore::from_bytes(&bytes)?.to_bytes()?,
            FileKind::Queries => series_again::<EncryptedText>(&path)?,
            FileKind::Answers => series_again::<EncryptedMatches>(&path)?,
            _ => EncryptedMatches::from_bytes(&bytes)?.to_bytes()?,
        };
        assert!(info.version == 2 && again == bytes, "{}", path.display());
        kinds.insert(info.kind.to_string());
    }
    assert_eq!(kinds.len(), 7, "{kinds:?}");

    // A real server key takes 64 MB. This one has its ciphertexts zeroed, and its layout whole.
    let (packed, mut bytes) = (std::fs::read(stored("server-zeroed.key.gz")).unwrap(), Vec::new());
    flate2::read::GzDecoder::new(&packed[..]).read_to_end(&mut bytes).unwrap();
    let server = ServerKey::from_bytes(&bytes)?;
    assert!(server.id() == KEYS.0.id() && server.to_bytes()? == bytes);
    Ok(())
}
