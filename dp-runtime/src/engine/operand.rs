//! The two strings of a run, checked to go together.

use crate::alphabet::{Alphabet, Clear};
use crate::error::{Error, Result};
use crate::store::{Padding, Store};
use crate::text::{Text, TextKind};
use dp_plan::{Input, Plan, Shape};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub enum Symbol<'a> {
    Clear(u32),
    /// A store, and the symbol's place in its run.
    Stored(&'a Store, usize),
}

#[derive(Clone)]
pub enum Operand<'a> {
    Clear(Arc<[u32]>),
    Stored { store: &'a Store, start: usize, length: usize, reversed: bool },
}

impl<'a> Operand<'a> {
    pub fn entry(store: &'a Store, start: usize, length: usize) -> Self {
        Self::Stored { store, start, length, reversed: false }
    }

    /// Where a recurrence declares its symbols, a stranger has no value and is refused.
    pub fn clear(text: Clear, alphabet: &Alphabet, plan: &Plan) -> Result<Self> {
        Ok(Self::Clear(alphabet.encode(text, plan.symbols.is_some())?.as_slice().into()))
    }

    pub fn new(text: Text<'a>, alphabet: &Alphabet, plan: &Plan) -> Result<Option<Self>> {
        Ok(Some(match text.0 {
            TextKind::Clear(clear) => Self::clear(clear, alphabet, plan)?,
            TextKind::Stored(store) => Self::entry(store, 0, store.symbols()),
            TextKind::None => return Ok(None),
        }))
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Clear(codes) => codes.len(),
            Self::Stored { length, .. } => *length,
        }
    }

    /// The symbol at a position that counts from 1.
    pub fn symbol(&self, position: usize) -> Symbol<'a> {
        match *self {
            Self::Clear(ref codes) => Symbol::Clear(codes[position - 1]),
            Self::Stored { store, start, length, reversed } => Symbol::Stored(
                store,
                start + if reversed { length - position } else { position - 1 },
            ),
        }
    }

    pub fn padding(&self) -> Padding {
        if let Self::Stored { store, .. } = self { store.padding } else { Padding::None }
    }

    pub fn is_padded(&self) -> bool {
        self.padding() != Padding::None
    }

    fn reverse(&mut self) {
        match self {
            Self::Clear(codes) => *codes = codes.iter().rev().copied().collect(),
            Self::Stored { reversed, .. } => *reversed = true,
        }
    }
}

/// The one alphabet of these stores, which must suit the plan.
pub fn shared_alphabet<'a>(stores: [Option<&'a Store>; 2], plan: &Plan) -> Result<&'a Alphabet> {
    let mut alphabets = stores.into_iter().flatten().map(|store| &store.alphabet);
    let Some(alphabet) = alphabets.next() else {
        return Err(Error::unsupported(
            "nothing here is encrypted",
            "encrypt a string, or call `clear`",
        ));
    };
    let declared = plan.symbols.as_ref().map(Alphabet::declared);
    let stranger = alphabets.find(|other| *other != alphabet);
    match stranger.or(declared.as_ref().filter(|declared| !declared.has_codes_of(alphabet))) {
        Some(other) => Err(Error::Alphabets(alphabet.to_string(), other.to_string())),
        None => Ok(alphabet),
    }
}

#[derive(Clone)]
pub struct Pair<'a> {
    pub a: Operand<'a>,
    pub b: Operand<'a>,
}

impl<'a> Pair<'a> {
    pub fn of_texts(a: Text<'a>, b: Text<'a>, alphabet: &Alphabet, plan: &Plan) -> Result<Self> {
        Self::new(Operand::new(a, alphabet, plan)?, Operand::new(b, alphabet, plan)?, plan)
    }

    pub fn new(a: Option<Operand<'a>>, b: Option<Operand<'a>>, plan: &Plan) -> Result<Self> {
        let name = &plan.name;
        let mut pair = match (a, b, plan.shape) {
            (Some(a), None, Shape::Sequence) => {
                Self { b: Operand::Clear(vec![0; a.len()].into()), a }
            }
            (Some(a), Some(b), Shape::Grid | Shape::Pairs) => Self { a, b },
            (.., Shape::Sequence) => {
                return Err(Error::unsupported(
                    format!("{name} reads one string"),
                    "pass `Text::none()` for the second",
                ));
            }
            _ => return Err(Error::unsupported(format!("{name} reads two strings"), "pass both")),
        };
        let (m, n) = pair.lengths();
        if plan.shape != Shape::Grid && pair.is_padded() {
            return Err(pair.refuse_padding(plan));
        }
        if plan.shape == Shape::Pairs && m != n {
            let cause = format!(
                "{name} compares strings of one length, but these have {m} and {n} symbols"
            );
            return Err(Error::unsupported(cause, "use a metric that allows gaps"));
        }

        // tfhe pads at the end. Plans that allow padding are shortest paths, the same backwards.
        let paddings = [pair.a.padding(), pair.b.padding()];
        if paddings.contains(&Padding::End) {
            if paddings.contains(&Padding::Front) {
                let cause =
                    "one string is padded by tfhe, at its end, and the other here, in front";
                return Err(Error::unsupported(cause, "pad both the same way"));
            }
            if !plan.grid_takes_padding() {
                return Err(pair.refuse_padding(plan));
            }
            pair.a.reverse();
            pair.b.reverse();
        }
        Ok(pair)
    }

    pub fn lengths(&self) -> (usize, usize) {
        (self.a.len(), self.b.len())
    }

    pub fn is_padded(&self) -> bool {
        self.a.is_padded() || self.b.is_padded()
    }

    fn refuse_padding(&self, plan: &Plan) -> Error {
        let cause =
            format!("{} cannot hide a length here: padding would change its result", plan.name);
        Error::unsupported(cause, "encrypt without padding")
    }

    /// The symbols that an input reads in cell `(i, j)`.
    pub fn symbols(&self, input: &Input, i: usize, j: usize) -> [Option<Symbol<'a>>; 2] {
        let (a, b) = input.offsets();
        [a.map(|back| self.a.symbol(i - back)), b.map(|back| self.b.symbol(j - back))]
    }
}

/// An input's value for clear codes. A string that it does not read has code 1.
pub fn clear_input(input: &Input, x: u32, y: u32) -> i64 {
    match input {
        Input::Matrix { values, .. } => {
            let row = values.get((x as usize).wrapping_sub(1));
            // Only padding is outside the matrix, and no result depends on its cells.
            row.and_then(|row| row.get((y as usize).wrapping_sub(1)))
                .copied()
                .unwrap_or(values[0][0])
        }
        _ => (x == y && x != crate::alphabet::UNKNOWN).into(),
    }
}
