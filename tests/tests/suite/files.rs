//! Files: sizes, damage, and hostile content behind a valid checksum.

use crate::{KEYS, refuses};
use dp_runtime::{
    ClientKey, EncryptedList, EncryptedMatches, EncryptedScore, EncryptedText, FileKind, Options,
    Overwrite, Reveal, SeriesReader, SeriesWriter, ServerKey, inspect,
};
use leuvenshtein::algorithms::Leuvenshtein;
use leuvenshtein::{Algorithm, Alphabet, Comparison, TextOptions};
use std::collections::BTreeSet;
use std::sync::Mutex;

type Open = fn(&[u8]) -> dp_runtime::Result<()>;

/// Whether no file of this shape has been computed on yet. Its alphabet's name does not count.
fn is_new(description: String) -> bool {
    static SEEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let (before, after) = (description.split('"').next(), description.rsplit('"').next());
    SEEN.lock().unwrap().insert(format!("{before:?}{after:?}"))
}

/// One file of each kind but the server key, and how to use it.
fn samples() -> Vec<(Vec<u8>, Open)> {
    let (client, server) = &*KEYS;
    let (dna, list) = (TextOptions::new().alphabet(Alphabet::Dna), ["AC", "G"].map(String::from));
    let query = dna.encrypt(client, "A").unwrap();
    let search = |comparison: Comparison, reveal| {
        comparison
            .search(server, &query, &list[..], &Options::new().cutoff(1).reveal(reveal))
            .unwrap()
            .result
            .to_bytes()
            .unwrap()
    };
    let text: Open = |bytes| {
        let text = EncryptedText::from_bytes(bytes)?;
        if is_new(format!("{text:?} {:?} {}", text.alphabet().bits(), text.is_padded())) {
            KEYS.0.decrypt(&Leuvenshtein::run(&KEYS.1, &text, "A", &Options::new())?.result)?;
        }
        Ok(())
    };
    let matches: Open =
        |bytes| KEYS.0.decrypt_matches(&EncryptedMatches::from_bytes(bytes)?).map(drop);
    vec![
        (client.to_bytes().unwrap().to_vec(), |bytes| ClientKey::from_bytes(bytes).map(drop)),
        (query.to_bytes().unwrap(), text),
        (dna.compact().encrypt(client, "ACGT").unwrap().to_bytes().unwrap(), text),
        (dna.encrypt_list(client, &list).unwrap().to_bytes().unwrap(), |bytes| {
            let list = EncryptedList::from_bytes(bytes)?;
            if is_new(format!("{list:?} {:?} {}", list.alphabet().bits(), list.is_padded())) {
                KEYS.0.decrypt_matches(
                    &Leuvenshtein::plan().search(&KEYS.1, "A", &list, &Options::new())?.result,
                )?;
            }
            Ok(())
        }),
        (
            Comparison::new()
                .distance(server, &query, "CA", &Options::new())
                .unwrap()
                .result
                .to_bytes()
                .unwrap(),
            |bytes| KEYS.0.decrypt(&EncryptedScore::from_bytes(bytes)?).map(drop),
        ),
        (search(Comparison::new(), Reveal::Score), matches),
        (
            Leuvenshtein::plan()
                .search(server, &query, &["AC"; 70], &Options::new())
                .unwrap()
                .result
                .to_bytes()
                .unwrap(),
            matches,
        ),
        (search(Comparison::new().algorithm(Algorithm::Leuvenshtein), Reveal::Match), matches),
        (search(Comparison::new(), Reveal::Any), matches),
    ]
}

#[test]
fn a_cut_or_a_changed_byte_is_always_refused() {
    let server: (_, Open) =
        (KEYS.1.to_bytes().unwrap(), |bytes| ServerKey::from_bytes(bytes).map(drop));
    for (mut bytes, open) in samples().into_iter().chain([server]) {
        open(&bytes).unwrap();
        let places =
            (0..40).chain((1..8).map(|eighth| bytes.len() * eighth / 8)).chain([bytes.len() - 1]);
        for at in places.collect::<Vec<_>>() {
            refuses(open(&bytes[..at]), "damaged");
            bytes[at] ^= 0x10;
            assert!(open(&bytes).is_err(), "byte {at}");
            bytes[at] ^= 0x10;
        }
        bytes.push(0);
        refuses(open(&bytes), "damaged");
    }
}

/// A seeded mutator that mends the checksum, so that the parser behind it is reached.
#[test]
fn mutated_content_never_panics() {
    let mut rng = fastrand::Rng::with_seed(1);
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(3000, |rounds| rounds.parse().unwrap());
    for (original, open) in samples() {
        let mut refused = 0;
        for _ in 0..rounds {
            let mut bytes = original[..original.len() - 32].to_vec();
            for _ in 0..rng.usize(1..4) {
                // The structure is at both ends; the middle is ciphertext.
                let near = rng.usize(..bytes.len().min(500) - 8);
                let at = if rng.u8(..4) == 0 { bytes.len() - 8 - near } else { near };
                match rng.u8(..4) {
                    0 => bytes[at..at + 8].fill([0, 0xff][rng.usize(..2)]),
                    1 => bytes[at] = rng.u8(..4),
                    _ => bytes[at] ^= 1 << rng.u8(..8),
                }
            }
            let checksum = blake3::hash(&bytes);
            bytes.extend(checksum.as_bytes());
            refused += usize::from(open(&bytes).is_err());
        }
        // Both happen, so the checks behind the checksum were reached and then passed.
        assert!(refused > rounds / 10 && refused < rounds, "{refused}");
    }
}

#[test]
fn saving_is_careful() {
    let (client, directory) = (&KEYS.0, tempfile::tempdir().unwrap());
    let (key, other) = (directory.path().join("client.key"), directory.path().join("text"));
    let text = TextOptions::new().compact().encrypt(client, "a").unwrap();
    client.save(&key, Overwrite::No).unwrap();
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&key.metadata().unwrap()) & 0o777, 0o600);
    refuses(client.save(&key, Overwrite::No), "already exists");
    refuses(text.save(&key, Overwrite::Yes), "must not replace");
    refuses(text.save(directory.path().join("missing/text"), Overwrite::No), "cannot write");
    [Overwrite::No, Overwrite::Yes]
        .into_iter()
        .for_each(|overwrite| text.save(&other, overwrite).unwrap());

    assert_eq!(ClientKey::load(&key).unwrap().id(), client.id());
    let info = inspect(&other).unwrap();
    assert_eq!((info.kind, info.version, info.key), (FileKind::Text, 2, client.id()));
    refuses(ServerKey::load(&key), "it is a client key, where a server key is needed");
    assert_eq!(directory.path().read_dir().unwrap().count(), 2);
}

#[test]
fn sizes_are_as_promised() {
    let (client, text) = (&KEYS.0, TextOptions::new());
    assert!(
        text.alphabet(Alphabet::Dna)
            .compact()
            .encrypt(client, &"A".repeat(210))
            .unwrap()
            .to_bytes()
            .unwrap()
            .len()
            < 20_000
    );
    assert!(text.encrypt(client, &"a".repeat(20)).unwrap().to_bytes().unwrap().len() < 5_000_000);
    assert!(
        text.encrypt_list(client, &["seven.."; 100]).unwrap().to_bytes().unwrap().len()
            < 700 * 2000
    );
}

#[test]
fn a_series_gives_its_items_back_or_an_error() {
    let (directory, encoding) = (tempfile::tempdir().unwrap(), TextOptions::new().compact());
    let path = directory.path().join("queries");
    let mut writer = SeriesWriter::create(&path, Overwrite::No).unwrap();
    for text in ["", "ab", "c"] {
        writer.push(&encoding.encrypt(&KEYS.0, text).unwrap()).unwrap();
    }
    refuses(
        writer.push(&EncryptedText::load(crate::released::stored("selectors")).unwrap()),
        "another key",
    );
    assert!(!path.exists());
    writer.finish().unwrap();

    let lengths = || -> dp_runtime::Result<Vec<usize>> {
        SeriesReader::<EncryptedText>::open(&path)?.map(|text| Ok(text?.len())).collect()
    };
    assert_eq!(
        (lengths().unwrap(), inspect(&path).unwrap().kind),
        (vec![0, 2, 1], FileKind::Queries)
    );
    refuses(
        EncryptedText::load(&path),
        "a file of encrypted queries, where an encrypted text is needed",
    );
    let bytes = std::fs::read(&path).unwrap();
    for at in 0..bytes.len() {
        let changed = [&bytes[..at], &[bytes[at] ^ 0x40], &bytes[at + 1..]].concat();
        for damaged in [&bytes[..at], &changed] {
            std::fs::write(&path, damaged).unwrap();
            assert!(lengths().is_err(), "byte {at}");
        }
    }
}
