//! The commands that compute on one string or a pair. None of them can read a client key.

use super::args::{Distance, Preprocess};
use super::console::Console;
use super::failure::Failure;
use crate::comparison::Side;
use crate::frontend::{Fault, on_pair, subset};
use dp_runtime::{EncryptedList, EncryptedText, FileKind, Plan, ServerKey, Stats};

pub fn distance(args: &Distance, console: &Console) -> Result<Stats, Failure> {
    args.pairing.comparison()?;
    let inputs = || std::iter::once(&args.a).chain(&args.b);
    console.check_output(&args.out, FileKind::Score, inputs())?;
    let (key, a) = (ServerKey::load(&args.key)?, EncryptedText::load(&args.a)?);
    let b = args.b.as_ref().map(EncryptedText::load).transpose()?;
    let clear = Side::Clear(args.clear.as_deref().unwrap_or_default());
    let (own, other) = (Side::from(&a), b.as_ref().map_or(clear, Side::Encrypted));
    let notes = on_pair((own, other), &args.pairing.compare);
    console.notes(notes.map_err(|fault| Failure::about([&args.a], fault))?);

    let sides = if args.swap { (other, own) } else { (own, other) };
    let run = args.pairing.distance(&key, sides, console.options());
    let run = run.map_err(|fault| Failure::about(inputs(), fault))?;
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
) -> Result<Stats, Fault> {
    let list = EncryptedList::load(&args.file)?;
    let run = plan.preprocess_list(
        key,
        &list,
        subset(args.subset.as_deref(), list.alphabet())?.as_deref(),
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
) -> Result<Stats, Fault> {
    let text = EncryptedText::load(&args.file)?;
    let run = plan.preprocess(
        key,
        &text,
        subset(args.subset.as_deref(), text.alphabet())?.as_deref(),
        &console.options(),
    )?;
    run.result.save(&args.out, console.overwrite)?;
    Ok(run.stats)
}
