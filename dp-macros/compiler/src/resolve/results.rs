//! The items of a `result` clause: values, a position and a path.

use crate::diagnostics::{Checked, Diagnostics, Place};
use crate::syntax::{Declaration, Term, TermKind};
use dp_plan::{Extreme, Reach};

/// A `result` clause, sorted by what its items ask for.
#[derive(Default)]
pub struct Wanted {
    /// The cells of the first item, written as their value.
    pub cells: Option<Term>,
    /// Whether that value is to be given.
    pub value: bool,
    /// An `argmin` or an `argmax`.
    pub position: Option<(Extreme, Place)>,
    pub path: Option<Place>,
    /// Cells that a later position or path spells out. They must be the first item's.
    pub repeated: Vec<Term>,
    /// Further values.
    pub others: Vec<Term>,
}

enum Kind {
    Value,
    Position(Extreme),
    Path,
}

/// What an item asks for, and of which cells unless it leaves them to the first item.
fn item(term: &Term) -> (Kind, Option<Term>) {
    let (name, arguments) = match &term.kind {
        TermKind::Name(name) => (name, &[][..]),
        TermKind::Call(name, arguments) if arguments.len() == 1 => (name, &arguments[..]),
        _ => return (Kind::Value, Some(term.clone())),
    };
    let best = |word: &str| {
        let call = TermKind::Call(proc_macro2::Ident::new(word, name.span()), arguments.to_vec());
        (!arguments.is_empty()).then_some(Term { place: term.place, kind: call })
    };
    match name.to_string().as_str() {
        "argmin" => (Kind::Position(Extreme::Min), best("min")),
        "argmax" => (Kind::Position(Extreme::Max), best("max")),
        "path" => (Kind::Path, arguments.first().cloned()),
        _ => (Kind::Value, Some(term.clone())),
    }
}

impl Wanted {
    pub fn read(declaration: &Declaration, errors: &Diagnostics) -> Checked<Self> {
        let Some(items) = &declaration.result else {
            return Ok(Self { value: true, ..Self::default() });
        };
        let mut wanted = Self::default();
        for (index, term) in items.iter().enumerate() {
            let (kind, cells) = item(term);
            let is_repeated = match kind {
                Kind::Value if index == 0 => std::mem::replace(&mut wanted.value, true),
                Kind::Value if wanted.value => {
                    wanted.others.extend(cells);
                    continue;
                }
                Kind::Value => {
                    let help = "put the value first, as in `result min(D[m][..]), argmin;`";
                    return Err(errors.error(term.place, "this value comes too late", help));
                }
                Kind::Position(best) => wanted.position.replace((best, term.place)).is_some(),
                Kind::Path => wanted.path.replace(term.place).is_some(),
            };
            if is_repeated {
                let help = "a result has at most one position and one path";
                return Err(errors.error(term.place, "this is asked for twice", help));
            }
            if index == 0 { wanted.cells = cells } else { wanted.repeated.extend(cells) }
        }
        Ok(wanted)
    }

    /// The first position or path that is asked for.
    pub fn beyond_values(&self) -> Option<Place> {
        self.position.map(|(_, place)| place).or(self.path)
    }

    /// Refuses a position that these cells do not have.
    pub fn check_position(&self, reach: Reach, errors: &Diagnostics) -> Checked<()> {
        let Some((wanted, place)) = self.position else { return Ok(()) };
        let (message, help) = match reach {
            Reach::LastRow(best) | Reach::Everywhere(best) if best == wanted => return Ok(()),
            Reach::Corner => (
                "the result is one cell, so it has no best one",
                "take the best of several, as in `result min(D[m][..]), argmin;`",
            ),
            _ => (
                "this position is not that of the result",
                "write `argmin` with `min`, and `argmax` with `max`",
            ),
        };
        Err(errors.error(place, message, help))
    }
}
