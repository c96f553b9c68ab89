//! What anyone can learn from a file without a key.

use super::fault::Fault;
use super::remark::Remark;
use dp_runtime::{
    Alphabet, ClientKey, EncryptedList, EncryptedMatches, EncryptedScore, EncryptedText, FileKind,
    Form, Reveal, SeriesItem, SeriesReader, ServerKey,
};
use std::path::Path;

type Facts = Vec<(&'static str, String)>;

/// Each fact with its name, and a note if the file shows more than it should.
pub fn facts(path: &Path) -> Result<(Facts, Option<Remark>), Fault> {
    let info = dp_runtime::inspect(path)?;
    let mut facts: Facts = vec![
        ("kind", info.kind.to_string()),
        ("format version", info.version.to_string()),
        ("key", info.key.to_string()),
        ("bytes", info.bytes.to_string()),
    ];
    facts.extend(match info.kind {
        FileKind::ClientKey => ClientKey::load(path).map(|_| Facts::new())?,
        FileKind::ServerKey => ServerKey::load(path).map(|_| Facts::new())?,
        FileKind::Text => of_text(&EncryptedText::load(path)?),
        FileKind::List => of_list(&EncryptedList::load(path)?),
        FileKind::Score => vec![("range", format!("{:?}", EncryptedScore::load(path)?.range()))],
        FileKind::Queries => of_series(path, of_text)?,
        FileKind::Answers => of_series(path, of_matches)?,
        _ => of_matches(&EncryptedMatches::load(path)?),
    });
    let weakness = weakness(info.kind).filter(|_| info.version == 1);
    let note = |weakness| Remark::new(format_args!("in format version 1, {weakness}"), "");
    Ok((facts, weakness.map(|weakness| note(weakness).about(path.display()))))
}

/// What a file of the first version shows, and the cure.
fn weakness(kind: FileKind) -> Option<&'static str> {
    match kind {
        FileKind::Text | FileKind::List => {
            Some("anyone can tell whether two files hold the same text; encrypt it again")
        }
        FileKind::Score | FileKind::Matches => {
            Some("a result lets anyone test a guess at the clear side; compute it again")
        }
        _ => None,
    }
}

fn of_text(text: &EncryptedText) -> Facts {
    let symbols =
        symbols(text.alphabet(), text.form(), text.is_padded(), text.preprocessed_letters());
    [vec![("length", text.len().to_string())], symbols].concat()
}

fn of_list(list: &EncryptedList) -> Facts {
    let symbols =
        symbols(list.alphabet(), list.form(), list.is_padded(), list.preprocessed_letters());
    [vec![("entries", list.len().to_string())], symbols].concat()
}

fn of_matches(result: &EncryptedMatches) -> Facts {
    let reveal = match result.reveal() {
        Reveal::Any => "any",
        Reveal::Match => "match",
        _ => "distance",
    };
    let mut facts = vec![("entries", result.entries().to_string()), ("reveals", reveal.to_owned())];
    facts.extend(result.cutoff().map(|cutoff| ("cutoff", cutoff.to_string())));
    facts.extend(result.shard().map(|(index, count)| ("shard", format!("{index}/{count}"))));
    facts
}

/// The number of items, and the facts that hold of them all.
fn of_series<T: SeriesItem>(path: &Path, of_item: fn(&T) -> Facts) -> Result<Facts, Fault> {
    let reader = SeriesReader::<T>::open(path)?;
    let (count, mut shared) = (reader.len(), None::<Facts>);
    for item in reader {
        let own = of_item(&item?);
        shared.get_or_insert_with(|| own.clone()).retain(|fact| own.contains(fact));
    }
    Ok([vec![("queries", count.to_string())], shared.unwrap_or_default()].concat())
}

fn symbols(alphabet: &Alphabet, form: Form, padded: bool, letters: Option<usize>) -> Facts {
    let mut facts = vec![
        ("alphabet", alphabet.to_string()),
        ("form", form.to_string()),
        ("padded", padded.to_string()),
    ];
    facts.extend(letters.map(|letters| ("preprocessed for", format!("{letters} letters"))));
    facts
}
