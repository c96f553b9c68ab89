//! `merge`: joins the shards of a search.

use super::args::Merge;
use super::console::Console;
use super::failure::Failure;
use crate::frontend::{Totals, on_methods};
use dp_runtime::{EncryptedMatches, FileKind, Run, SeriesReader, SeriesWriter, ServerKey, Stats};

pub fn run(args: &Merge, console: &Console) -> Result<Stats, Failure> {
    let has_many = args.parts.first().and_then(FileKind::of) == Some(FileKind::Answers);
    let kind = if has_many { FileKind::Answers } else { FileKind::Matches };
    console.check_output(&args.out, kind, &args.parts)?;
    let key = ServerKey::load(&args.key)?;
    if has_many {
        return merge_answers(&key, args, console);
    }
    let parts: Vec<_> = args.parts.iter().map(EncryptedMatches::load).collect::<Result<_, _>>()?;
    note_methods(&parts, args, console);
    let run = join(&key, parts, args)?;
    run.result.save(&args.out, console.overwrite)?;
    Ok(run.stats)
}

/// Query by query, with one answer of each part in memory.
fn merge_answers(key: &ServerKey, args: &Merge, console: &Console) -> Result<Stats, Failure> {
    let opened = args.parts.iter().map(SeriesReader::<EncryptedMatches>::open);
    let mut readers: Vec<_> = opened.collect::<Result<_, _>>()?;
    let queries = readers[0].len();
    if let Some(odd) = readers.iter().position(|reader| reader.len() != queries) {
        return Err(Failure::Other(format!(
            "{}: it answers {} queries, but {} answers {queries}; merge the shards of one search",
            args.parts[odd].display(),
            readers[odd].len(),
            args.parts[0].display()
        )));
    }
    let (mut merged, mut totals) =
        (SeriesWriter::create(&args.out, console.overwrite)?, Totals::default());
    for query in 0..queries {
        let parts: Vec<_> =
            readers.iter_mut().filter_map(Iterator::next).collect::<Result<_, _>>()?;
        if query == 0 {
            note_methods(&parts, args, console);
        }
        let run = join(key, parts, args)?;
        merged.push(&run.result)?;
        totals.add(run.stats);
    }
    merged.finish()?;
    Ok(totals.finish())
}

/// The library counts the parts in the order given, so an error lists the files in that order.
fn join(
    key: &ServerKey,
    parts: Vec<EncryptedMatches>,
    args: &Merge,
) -> Result<Run<EncryptedMatches>, Failure> {
    EncryptedMatches::merge(key, parts).map_err(|error| Failure::about(&args.parts, error))
}

fn note_methods(parts: &[EncryptedMatches], args: &Merge, console: &Console) {
    console.notes(on_methods(parts, args.parts.iter().map(|path| path.display())));
}
