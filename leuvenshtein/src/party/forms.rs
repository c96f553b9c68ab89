//! What is compared: the one form of a query, and the several forms of an entry.

use super::name::{Name, Word};
use crate::wiped::Wiped;

/// Within two edits, a name of up to this many letters is near a great many others.
const SHORT: usize = 4;
/// Inside a longer text, a name of up to this many letters may have just one edit.
const SHORT_WITHIN: usize = 6;
/// Of a longer name, only the order as written and its first and last words are tried.
const MOST_WORDS: usize = 8;
/// It is in no query, so it always costs one edit.
const HANDICAP: char = '#';

/// Where an entry is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// It is the whole query.
    Whole,
    /// The query is a stretch of it.
    AroundQuery,
    /// It is a stretch of the query.
    InsideQuery { cutoff: usize },
}

/// Some of a name's words, in some order.
type Order<'a> = Vec<&'a Word>;

/// The words keep their order, so that a name stays in one piece inside a free text.
pub fn query(text: &str) -> Wiped {
    let name = Name::parse(text);
    let is_one_name = name.words.len() <= 3 && !name.is_organisation;
    whole(&if is_one_name { given_name_first(&name) } else { name.words.iter().collect() })
}

/// All differ, and there is at least one.
pub fn forms(text: &str, placement: Placement) -> Vec<Wiped> {
    let name = Name::parse(text);
    let orders = orders(&name);
    let mut forms: Vec<Wiped> = match placement {
        Placement::Whole => {
            let mut forms: Vec<Wiped> = orders.iter().map(|order| whole(order)).collect();
            // For a query that is short only because it is spelt with fewer letters.
            forms.push(thrice_if_short(run_together(&orders[0])));
            forms.extend(abbreviations(&name));
            forms
        }
        Placement::AroundQuery => {
            let short = name.words.iter().filter(|word| word.written <= SHORT);
            let words = short.take(MOST_WORDS).map(|word| whole(&[word]));
            orders.iter().map(|order| whole(order)).chain(words).collect()
        }
        Placement::InsideQuery { cutoff } => {
            orders.iter().map(|order| inside(order, cutoff)).collect()
        }
    };
    forms.sort_unstable_by(|one, other| (**one).cmp(other));
    forms.dedup();
    forms
}

/// Runs the words together, so that it does not matter where they were split or joined.
///
/// A short name is written three times, which makes one wrong letter three edits.
fn whole(order: &[&Word]) -> Wiped {
    let form = run_together(order);
    let letters: usize = order.iter().map(|word| word.written).sum();
    if letters <= SHORT { thrice_if_short(form) } else { form }
}

/// An initial is written three times too, but left out in the middle, as it so often is.
fn run_together(order: &[&Word]) -> Wiped {
    let mut form = Wiped::new();
    for (place, word) in order.iter().enumerate() {
        let is_middle = place > 0 && place + 1 < order.len();
        let times = match word.is_initial {
            true if is_middle => 0,
            true if order.len() == 2 => 3,
            _ => 1,
        };
        (0..times).for_each(|_| form.push_str(&word.text));
    }
    form
}

fn thrice_if_short(form: Wiped) -> Wiped {
    match form.len() {
        1..=SHORT => [&*form, ".", &*form, ".", &*form].into_iter().collect(),
        _ => form,
    }
}

/// Almost any text has a stretch near a short name, so that starts with edits already spent.
fn inside(order: &[&Word], cutoff: usize) -> Wiped {
    let words = order.iter().filter(|word| !word.is_initial);
    let mut form: Wiped = words.map(|word| &*word.text).collect();
    // A larger cutoff takes in almost any name, so there is nothing left to guard against.
    let cutoff = cutoff.min(4 * SHORT);
    let spent = match form.len() {
        0 => cutoff + 1,
        1..=SHORT => cutoff,
        length if length <= SHORT_WITHIN => cutoff.saturating_sub(1),
        _ => 0,
    };
    form.extend(std::iter::repeat_n(HANDICAP, spent));
    form
}

/// `Stone, Ada` as `Ada Stone`.
fn given_name_first(name: &Name) -> Order<'_> {
    let (mut given, family): (Order, Order) =
        name.words.iter().partition(|word| !word.is_before_comma);
    given.extend(family);
    given
}

fn orders(name: &Name) -> Vec<Order<'_>> {
    let written: Order = name.words.iter().collect();
    let outside: Order = name.words.iter().filter(|word| !word.is_in_brackets).collect();
    let usual = given_name_first(name);
    let mut orders = vec![written.clone(), usual.clone()];
    if !outside.is_empty() {
        orders.push(outside);
    }
    if name.is_organisation {
        if written.len() == 2 {
            orders.extend(rotations(&written));
        }
        return orders;
    }
    if usual.len() <= MOST_WORDS {
        orders.extend(rotations(&usual));
        orders.extend(without_middle_names(&usual));
    }
    if let [first, middle, last] = usual[..] {
        orders.extend(rotations(&[last, middle, first]));
        if is_patronymic(last) {
            orders.extend(rotations(&[first, middle]));
        }
    }
    if let [first, _, .., last] = usual[..] {
        orders.extend(rotations(&[first, last]));
    }
    orders
}

fn rotations<'a>(order: &[&'a Word]) -> Vec<Order<'a>> {
    (0..order.len()).map(|start| [&order[start..], &order[..start]].concat()).collect()
}

/// Each way to leave out one word before the family name.
fn without_middle_names<'a>(order: &[&'a Word]) -> Vec<Order<'a>> {
    let places = if order.len() > 2 { 0..order.len() - 1 } else { 0..0 };
    places.map(|place| [&order[..place], &order[place + 1..]].concat()).collect()
}

/// Russian lists put it last, after the family name and the given name.
fn is_patronymic(word: &Word) -> bool {
    ["vich", "vna", "ichna"].iter().any(|ending| word.text.ends_with(ending))
}

/// A person by an initial and the family name.
fn abbreviations(name: &Name) -> Vec<Wiped> {
    let usual = given_name_first(name);
    let ([first, .., last], false) = (&usual[..], name.is_organisation) else { return Vec::new() };
    let initial =
        Word { text: first.text[..1].into(), written: 1, is_initial: true, ..(*first).clone() };
    if last.text.len() <= SHORT { Vec::new() } else { vec![whole(&[&initial, last])] }
}
