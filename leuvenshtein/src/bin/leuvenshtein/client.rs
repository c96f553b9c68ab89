//! The commands that hold the client key.

use crate::args::{Alphabet, Decrypt, Demo, Encrypt, Keygen};
use crate::console::Console;
use crate::failure::Failure;
use crate::report;
use leuvenshtein::dp_runtime::{FileKind, Stats, save_keys};
use leuvenshtein::{ClientKey, EncryptedMatches, EncryptedScore, TextOptions, generate_keys};
use std::path::Path;
use zeroize::Zeroizing;

pub fn demo(args: Demo, console: &Console) -> Result<Stats, Failure> {
    let comparison = args.compare.choice.comparison()?;
    let is_ascii =
        [&args.a, &args.b].iter().all(|text| args.text.options(Alphabet::Ascii).accepts(text));
    let text = args.compare.choice.adapt(args.text.options(if is_ascii {
        Alphabet::Ascii
    } else {
        Alphabet::Unicode
    }));

    let (client, server) = generate_keys();
    let (a, b) = (text.encrypt(&client, &args.a)?, text.encrypt(&client, &args.b)?);
    let run = comparison.distance(&server, &a, &b, &args.compare.options(console.options()))?;
    console.print(report::distance(client.decrypt(&run.result)?, args.json))?;
    Ok(run.stats)
}

pub fn keygen(args: &Keygen, console: &Console) -> Result<(), Failure> {
    let (client, server) = generate_keys();
    save_keys(&args.out, &client, &server, console.overwrite)?;
    console.note(format_args!(
        "made the keys {} in {}; keep client.key secret, and give server.key to the server",
        client.id(),
        args.out.display()
    ));
    Ok(())
}

pub fn encrypt(args: Encrypt, console: &Console) -> Result<(), Failure> {
    let string = args.string.map(Zeroizing::new);
    console.check_output(
        &args.out,
        if args.list.is_some() { FileKind::List } else { FileKind::Text },
        args.file.iter().chain(&args.list),
    )?;
    let key = ClientKey::load(&args.key)?;
    let file = match (&args.list, &args.file) {
        (Some(path), _) => Some(console.read_list(path, &args.reading)?),
        (_, Some(path)) => Some(console.noted(path, args.reading.options().read_one(path)?)),
        _ => None,
    };
    let is_dna = file.as_ref().is_some_and(|file| file.holds_sequences());
    let text = args.text.options(if is_dna { Alphabet::Dna } else { Alphabet::Ascii });
    let entries = file
        .as_ref()
        .map_or(string.as_deref().map(std::slice::from_ref).unwrap_or_default(), |file| {
            file.entries()
        });
    if args.list.is_some() {
        console.note_unseen(entries, text);
        return Ok(text.encrypt_list(&key, entries)?.save(&args.out, console.overwrite)?);
    }
    // A bare sequence may be wrapped over lines, as it is in FASTA.
    let is_wrapped = file.is_some() && args.text.alphabet == Some(Alphabet::Dna);
    let one = Zeroizing::new(if is_wrapped {
        entries[0].split_whitespace().collect()
    } else {
        entries[0].clone()
    });
    console.note_unseen(std::slice::from_ref(&one), text);
    Ok(text.encrypt(&key, &one)?.save(&args.out, console.overwrite)?)
}

pub fn decrypt(args: &Decrypt, console: &Console) -> Result<(), Failure> {
    let key = ClientKey::load(&args.key)?;
    if FileKind::of(&args.file) != Some(FileKind::Matches) {
        let distance = key.decrypt(&EncryptedScore::load(&args.file)?)?;
        return console.print(report::distance(distance, args.json));
    }
    let result = EncryptedMatches::load(&args.file)?;
    let found = key.decrypt_matches(&result)?;
    let list = args.list.as_ref().zip(result.alphabet()).map(|(path, alphabet)| {
        let list = console.read_list(path, &args.reading)?;
        check_list(&result, &key, list.entries(), TextOptions::recorded_in(alphabet)?, path)
            .map(|()| list)
    });
    let list = list.transpose()?;
    let text = report::matches(
        &found,
        result.reveal(),
        list.as_ref().map(|list| list.entries()),
        args.json,
    );
    text.map_or(Ok(()), |text| console.print(text))
}

/// The wrong list would put an innocent name beside a match.
fn check_list(
    result: &EncryptedMatches,
    key: &ClientKey,
    entries: &[String],
    text: TextOptions,
    path: &Path,
) -> Result<(), Failure> {
    let prepared =
        Zeroizing::new(entries.iter().map(|entry| text.prepare(entry)).collect::<Vec<_>>());
    if result.is_of_list(key, &*prepared)? {
        return Ok(());
    }
    Err(Failure::Other(format!(
        "{}: its {} entries are not the {} that were searched; give the same list and --column, or leave out --list",
        path.display(),
        entries.len(),
        result.entries()
    )))
}
