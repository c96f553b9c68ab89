//! What anyone can learn from a file without a key.

use crate::console::Console;
use crate::failure::Failure;
use leuvenshtein::dp_runtime::{self, Alphabet, FileKind, Form};
use leuvenshtein::{
    ClientKey, EncryptedList, EncryptedMatches, EncryptedScore, EncryptedText, Reveal, ServerKey,
};
use std::path::Path;

type Facts = Vec<(&'static str, String)>;

pub fn run(path: &Path, console: &Console) -> Result<(), Failure> {
    let info = dp_runtime::inspect(path)?;
    let mut facts: Facts = vec![
        ("kind", info.kind.to_string()),
        ("format version", info.version.to_string()),
        ("key", info.key.to_string()),
        ("bytes", info.bytes.to_string()),
    ];
    match info.kind {
        FileKind::ClientKey => drop(ClientKey::load(path)?),
        FileKind::ServerKey => drop(ServerKey::load(path)?),
        FileKind::Text => {
            let text = EncryptedText::load(path)?;
            facts.push(("length", text.len().to_string()));
            facts.extend(symbols(
                text.alphabet(),
                text.form(),
                text.is_padded(),
                text.preprocessed_letters(),
            ));
        }
        FileKind::List => {
            let list = EncryptedList::load(path)?;
            facts.push(("entries", list.len().to_string()));
            facts.extend(symbols(
                list.alphabet(),
                list.form(),
                list.is_padded(),
                list.preprocessed_letters(),
            ));
        }
        FileKind::Score => {
            facts.push(("range", format!("{:?}", EncryptedScore::load(path)?.range())))
        }
        _ => {
            let result = EncryptedMatches::load(path)?;
            let reveal = match result.reveal() {
                Reveal::Any => "any",
                Reveal::Match => "match",
                _ => "distance",
            };
            facts.extend([
                ("entries", result.entries().to_string()),
                ("reveals", reveal.to_owned()),
            ]);
            facts.extend(result.cutoff().map(|cutoff| ("cutoff", cutoff.to_string())));
            facts
                .extend(result.shard().map(|(index, count)| ("shard", format!("{index}/{count}"))));
        }
    }
    console.print(
        facts.iter().map(|(name, value)| format!("{name}: {value}")).collect::<Vec<_>>().join("\n"),
    )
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
