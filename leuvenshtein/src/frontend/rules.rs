//! The checks around encrypting a list, preprocessing, merging and showing matches.

use super::doubts::{Doubts, on_one_form, on_unread};
use super::fault::Fault;
use super::remark::Remark;
use crate::lists::ListFile;
use crate::text::TextOptions;
use dp_runtime::{Alphabet, ClientKey, EncryptedList, EncryptedMatches};
use std::fmt::Display;

/// The name of a row that is to be encrypted. Rows count from 1.
pub fn only_name<S>(names: &[S], row: usize) -> Result<&S, Fault> {
    let problem = match names {
        [only] => return Ok(only),
        [] => "is missing, which an encrypted row cannot be; leave it out",
        _ => "has several names, but an encrypted row has one; give each a row of its own",
    };
    Err(Fault::Input(Remark::new(format_args!("row {row} {problem}"), "")))
}

pub fn encrypt_list(
    key: &ClientKey,
    list: &ListFile,
    text: TextOptions,
) -> Result<(EncryptedList, Vec<Remark>), Fault> {
    let mut doubts = Doubts::default();
    for (index, names) in list.names().enumerate() {
        doubts.see_entry(only_name(names, index + 1)?, text);
    }
    let mut notes = [on_unread(list, text), doubts.notes()].concat();
    notes.extend(on_one_form(text));
    Ok((text.encrypt_list(key, list.entries())?, notes))
}

/// The letters to preprocess for. Each is prepared alone, as a name would lose its outer spaces.
pub fn subset(letters: Option<&str>, alphabet: &Alphabet) -> Result<Option<String>, Fault> {
    let text = TextOptions::recorded_in(alphabet)?;
    let prepare = |letter: char| match letter {
        ' ' if !text.has_forms() => " ".to_owned(),
        _ => text.prepare(&letter.to_string()),
    };
    Ok(letters.map(|letters| letters.chars().map(prepare).collect()))
}

/// On the parts of a search, and what each is called.
pub fn on_methods(
    parts: &[EncryptedMatches],
    names: impl Iterator<Item = impl Display>,
) -> Option<Remark> {
    let mut methods = names.zip(parts).filter_map(|(name, part)| Some((name, part.method()?)));
    let (first_name, first) = methods.next()?;
    let (name, other) = methods.find(|(_, method)| *method != first)?;
    let message = format!(
        "the parts were computed with different algorithms: {first_name} with {first:?}, {name} with {other:?}; they give the same distances"
    );
    Some(Remark::new(message, ""))
}

/// The wrong list would put an innocent name beside a match.
pub fn check_searched(
    list: &ListFile,
    result: &EncryptedMatches,
    key: &ClientKey,
) -> Result<(), Fault> {
    if list.was_searched_for(result, key)? {
        return Ok(());
    }
    let (own, searched) = (list.entries().len(), result.entries());
    Err(Fault::Input(Remark::new(
        format_args!("its {own} entries are not the {searched} that were searched"),
        "; give the same list, `column` and other list options, or leave out `list`",
    )))
}
