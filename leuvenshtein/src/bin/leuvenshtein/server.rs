//! The commands that compute on one string or a pair. None of them can read a client key.

use crate::args::{Distance, Preprocess};
use crate::console::Console;
use crate::doubts::{note_clear, note_one_form};
use crate::failure::Failure;
use leuvenshtein::dp_runtime::{Alphabet, FileKind, Plan, Stats};
use leuvenshtein::{EncryptedList, EncryptedText, Result, ServerKey, Side, TextOptions};

pub fn distance(args: &Distance, console: &Console) -> Result<Stats, Failure> {
    let comparison = args.compare.choice.comparison()?;
    let inputs = || std::iter::once(&args.a).chain(&args.b);
    console.check_output(&args.out, FileKind::Score, inputs())?;
    let (key, a) = (ServerKey::load(&args.key)?, EncryptedText::load(&args.a)?);
    let b = args.b.as_ref().map(EncryptedText::load).transpose()?;
    let text =
        TextOptions::recorded_in(a.alphabet()).map_err(|error| Failure::about([&args.a], error))?;
    note_one_form(text, console);

    let clear = args.clear.as_deref().unwrap_or_default();
    if b.is_none() {
        note_clear(clear, a.alphabet(), console)?;
    }
    let (own, other) = (Side::from(&a), b.as_ref().map_or(Side::Clear(clear), Side::Encrypted));
    let (first, second) = if args.swap { (other, own) } else { (own, other) };
    let run = comparison.distance(&key, first, second, &args.compare.options(console.options()));
    let run = run.map_err(|error| Failure::about(inputs(), error))?;
    run.result.save(&args.out, console.overwrite)?;
    Ok(run.stats)
}

pub fn preprocess(args: &Preprocess, console: &Console) -> Result<Stats, Failure> {
    let plan = args.choice.comparison()?.plan()?;
    let is_list = FileKind::of(&args.file) == Some(FileKind::List);
    console.check_output(&args.out, if is_list { FileKind::List } else { FileKind::Text }, [])?;
    let key = ServerKey::load(&args.key)?;
    let work = if is_list { preprocess_list } else { preprocess_text };
    work(plan, &key, args, console).map_err(|error| Failure::about([&args.file], error))
}

fn preprocess_list(
    plan: &Plan,
    key: &ServerKey,
    args: &Preprocess,
    console: &Console,
) -> Result<Stats> {
    let list = EncryptedList::load(&args.file)?;
    let run = plan.preprocess_list(
        key,
        &list,
        subset(args, list.alphabet())?.as_deref(),
        &console.options(),
    )?;
    run.result.save(&args.out, console.overwrite)?;
    Ok(run.stats)
}

fn preprocess_text(
    plan: &Plan,
    key: &ServerKey,
    args: &Preprocess,
    console: &Console,
) -> Result<Stats> {
    let text = EncryptedText::load(&args.file)?;
    let run =
        plan.preprocess(key, &text, subset(args, text.alphabet())?.as_deref(), &console.options())?;
    run.result.save(&args.out, console.overwrite)?;
    Ok(run.stats)
}

/// Prepared letter by letter, as a name would lose its spaces at the ends.
fn subset(args: &Preprocess, alphabet: &Alphabet) -> Result<Option<String>> {
    let text = TextOptions::recorded_in(alphabet)?;
    let prepare = |letter: char| match letter {
        ' ' if !text.has_forms() => " ".to_owned(),
        _ => text.prepare(&letter.to_string()),
    };
    Ok(args.subset.as_ref().map(|subset| subset.chars().map(prepare).collect()))
}
