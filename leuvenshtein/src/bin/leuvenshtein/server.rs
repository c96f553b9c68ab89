//! The commands that compute. None of them can read a client key.

use crate::args::{Distance, Merge, Preprocess, Search};
use crate::console::Console;
use crate::failure::Failure;
use leuvenshtein::dp_runtime::{Alphabet, FileKind, Stats};
use leuvenshtein::{
    EncryptedList, EncryptedMatches, EncryptedText, Entries, ListFile, ServerKey, Side, TextOptions,
};

pub fn distance(args: &Distance, console: &Console) -> Result<Stats, Failure> {
    let comparison = args.compare.choice.comparison()?;
    console.check_output(&args.out, FileKind::Score, args.b.iter().chain([&args.a]))?;
    let (key, a) = (ServerKey::load(&args.key)?, EncryptedText::load(&args.a)?);
    let b = args.b.as_ref().map(EncryptedText::load).transpose()?;
    note_strangers(args.clear.as_slice(), a.alphabet(), console)?;

    let other =
        b.as_ref().map_or(Side::Clear(args.clear.as_deref().unwrap_or_default()), Side::Encrypted);
    let (first, second) = if args.swap { (other, Side::from(&a)) } else { (Side::from(&a), other) };
    let run = comparison.distance(&key, first, second, &args.compare.options(console.options()))?;
    run.result.save(&args.out, console.overwrite)?;
    Ok(run.stats)
}

pub fn preprocess(args: &Preprocess, console: &Console) -> Result<Stats, Failure> {
    let plan = args.choice.comparison()?.plan()?;
    let is_list = FileKind::of(&args.file) == Some(FileKind::List);
    console.check_output(&args.out, if is_list { FileKind::List } else { FileKind::Text }, [])?;
    let (key, options) = (ServerKey::load(&args.key)?, console.options());
    // Letter by letter, as a name would lose its spaces at the ends.
    let subset = |alphabet: &Alphabet| {
        let text = TextOptions::recorded_in(alphabet)?;
        let prepare = |letter: char| {
            if letter == ' ' { " ".to_owned() } else { text.prepare(&letter.to_string()) }
        };
        Ok::<Option<String>, Failure>(
            args.subset.as_ref().map(|subset| subset.chars().map(prepare).collect()),
        )
    };
    if is_list {
        let list = EncryptedList::load(&args.file)?;
        let run =
            plan.preprocess_list(&key, &list, subset(list.alphabet())?.as_deref(), &options)?;
        run.result.save(&args.out, console.overwrite)?;
        return Ok(run.stats);
    }
    let text = EncryptedText::load(&args.file)?;
    let run = plan.preprocess(&key, &text, subset(text.alphabet())?.as_deref(), &options)?;
    run.result.save(&args.out, console.overwrite)?;
    Ok(run.stats)
}

enum List {
    Encrypted(Box<EncryptedList>),
    Clear(ListFile),
}

pub fn search(args: &Search, console: &Console) -> Result<Stats, Failure> {
    let comparison = args.compare.choice.comparison()?;
    console.check_output(&args.out, FileKind::Matches, args.query.iter().chain([&args.list]))?;
    let key = ServerKey::load(&args.key)?;
    let query = args.query.as_ref().map(EncryptedText::load).transpose()?;
    let list = match FileKind::of(&args.list) {
        Some(_) => List::Encrypted(EncryptedList::load(&args.list)?.into()),
        None => List::Clear(console.read_list(&args.list, &args.reading)?),
    };
    let entries = match (&list, &query) {
        (List::Encrypted(list), _) => {
            note_strangers(args.clear.as_slice(), list.alphabet(), console)?;
            Entries::Encrypted(list)
        }
        (List::Clear(file), Some(query)) => {
            note_strangers(file.entries(), query.alphabet(), console)?;
            if file.holds_sequences() && !query.alphabet().name().starts_with("dna") {
                console.note("the list holds sequences, but the query was not encrypted with --alphabet dna, so case matters and U is not T");
            }
            Entries::Clear(file.entries())
        }
        (List::Clear(_), None) => {
            return Err(Failure::Other(
                "both the query and the list are clear; encrypt one of them".to_owned(),
            ));
        }
    };

    let query = query
        .as_ref()
        .map_or(Side::Clear(args.clear.as_deref().unwrap_or_default()), Side::Encrypted);
    let options = args.compare.options(console.options()).reveal(args.reveal.into());
    let options =
        args.shard.into_iter().fold(options, |options, (index, count)| options.shard(index, count));
    let run = comparison.search(&key, query, entries, &options)?;
    run.result.save(&args.out, console.overwrite)?;
    Ok(run.stats)
}

pub fn merge(args: &Merge, console: &Console) -> Result<Stats, Failure> {
    console.check_output(&args.out, FileKind::Matches, &args.parts)?;
    let key = ServerKey::load(&args.key)?;
    let parts = args.parts.iter().map(EncryptedMatches::load).collect::<Result<_, _>>()?;
    let run = EncryptedMatches::merge(&key, parts)?;
    run.result.save(&args.out, console.overwrite)?;
    Ok(run.stats)
}

fn note_strangers(clear: &[String], alphabet: &Alphabet, console: &Console) -> Result<(), Failure> {
    let text = TextOptions::recorded_in(alphabet)?;
    console.note_unseen(clear, text);
    let count = clear.iter().filter(|entry| !text.accepts(entry)).count();
    if count > 0 {
        console.note(format_args!("{count} of {} clear string(s) have characters outside the alphabet {alphabet}; those characters match nothing", clear.len()));
    }
    Ok(())
}
