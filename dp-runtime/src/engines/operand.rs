//! The two strings of a run, checked to go together.

use crate::base::error::{Error, Result};
use crate::base::refusal::Refusal;
use crate::data::alphabet::{Alphabet, Clear, Strangers, UNKNOWN};
use crate::data::relation::Relation;
use crate::data::store::{Padding, Place, Store, Stretch, Symbol};
use crate::data::text::{Text, TextKind};
use dp_plan::{Input, Plan, Shape};
use std::sync::Arc;

/// Stands for a string that an input does not read.
pub const UNREAD: u32 = 1;

#[derive(Clone)]
pub enum Operand<'a> {
    Clear(Arc<[u32]>),
    Stored { stretch: Stretch<'a>, reversed: bool },
}

impl<'a> From<Stretch<'a>> for Operand<'a> {
    fn from(stretch: Stretch<'a>) -> Self {
        Self::Stored { stretch, reversed: false }
    }
}

impl<'a> Operand<'a> {
    pub fn len(&self) -> usize {
        match self {
            Self::Clear(codes) => codes.len(),
            Self::Stored { stretch, .. } => stretch.length,
        }
    }

    /// The symbol at a position that counts from 1.
    pub fn symbol(&self, position: usize) -> Symbol<'a> {
        match *self {
            Self::Clear(ref codes) => Symbol::Clear(codes[position - 1]),
            Self::Stored { stretch: Stretch { store, start, length }, reversed } => {
                let index = start + if reversed { length - position } else { position - 1 };
                Symbol::Stored(Place { store, index })
            }
        }
    }

    pub fn store(&self) -> Option<&'a Store> {
        if let Self::Stored { stretch, .. } = self { Some(stretch.store) } else { None }
    }

    pub fn padding(&self) -> Padding {
        self.store().map_or(Padding::None, |store| store.padding)
    }

    pub fn is_padded(&self) -> bool {
        self.padding() != Padding::None
    }

    /// Whether it is read with its padding last.
    pub fn ends_in_padding(&self) -> bool {
        self.is_padded() && (self.padding() == Padding::End) != self.is_reversed()
    }

    /// Whether it is encrypted, and read backwards.
    pub fn is_reversed(&self) -> bool {
        matches!(self, Self::Stored { reversed: true, .. })
    }

    pub fn reverse(&mut self) {
        match self {
            Self::Clear(codes) => *codes = codes.iter().rev().copied().collect(),
            Self::Stored { reversed, .. } => *reversed = !*reversed,
        }
    }
}

/// Gives clear text the codes of the encrypted text that it meets.
#[derive(Clone, Copy)]
pub struct Coder<'a> {
    pub alphabet: &'a Alphabet,
    pub strangers: Strangers,
}

impl<'a> Coder<'a> {
    /// For these stores, which must have one alphabet that suits the plan.
    pub fn of(stores: [Option<&'a Store>; 2], plan: &Plan) -> Result<Self> {
        let mut stores = stores.into_iter().flatten();
        let Some(first) = stores.next() else {
            return Err(Error::refused(Refusal::NothingEncrypted, "nothing here is encrypted"));
        };
        let (alphabet, declared) = (&first.alphabet, plan.symbols.as_ref().map(Alphabet::declared));
        let second = stores.next().map(|store| &store.alphabet).filter(|other| *other != alphabet);
        if let Some(other) = second.or(declared.as_ref().filter(|own| !own.has_codes_of(alphabet)))
        {
            return Err(Error::Alphabets(alphabet.to_string(), other.to_string()));
        }
        let strangers = match declared {
            // Where a recurrence declares its symbols, a stranger has no value.
            Some(_) => Strangers::Refused,
            None if first.holds_zeros() => Strangers::UnknownButZero,
            None => Strangers::Unknown,
        };
        Ok(Self { alphabet, strangers })
    }

    pub fn clear<'s>(&self, text: Clear) -> Result<Operand<'s>> {
        Ok(Operand::Clear(self.alphabet.encode(text, self.strangers)?.as_slice().into()))
    }

    pub fn operand<'s>(&self, text: Text<'s>) -> Result<Option<Operand<'s>>> {
        match text.0 {
            TextKind::Clear(clear) => self.clear(clear).map(Some),
            TextKind::Stored(store) => Ok(Some(store.whole().into())),
            TextKind::None => Ok(None),
        }
    }
}

#[derive(Clone)]
pub struct Pair<'a> {
    pub a: Operand<'a>,
    pub b: Operand<'a>,
    /// Which symbols are equal, unless each equals only itself.
    pub relation: Option<Relation>,
    /// Whether this is the mirror image of what was given.
    pub mirrored: bool,
}

impl<'a> Pair<'a> {
    /// Whether it reads an encrypted string backwards.
    pub fn is_reversed(&self) -> bool {
        self.a.is_reversed() || self.b.is_reversed()
    }

    pub fn of_texts(a: Text<'a>, b: Text<'a>, coder: Coder, plan: &Plan) -> Result<Self> {
        Self::new(coder.operand(a)?, coder.operand(b)?, plan)
    }

    pub fn new(a: Option<Operand<'a>>, b: Option<Operand<'a>>, plan: &Plan) -> Result<Self> {
        let miscounted = |reads| {
            Error::refused(Refusal::NumberOfStrings, format!("the recurrence reads {reads}"))
        };
        let (b, a) = match (a, b, plan.shape) {
            (Some(a), None, Shape::Sequence) => (Operand::Clear(vec![0; a.len()].into()), a),
            (Some(a), Some(b), Shape::Grid | Shape::Pairs) => (b, a),
            (.., Shape::Sequence) => return Err(miscounted("one string")),
            _ => return Err(miscounted("two strings")),
        };
        let pair = Self { a, b, relation: None, mirrored: false };
        if plan.results.trace.is_some() && pair.is_padded() {
            return Err(Error::refused(Refusal::Padding, "a path's size follows the true lengths"));
        }
        if plan.shape != Shape::Grid && pair.is_padded() {
            return Err(padding_would_tell());
        }
        let (rows, columns) = (pair.a.len(), pair.b.len());
        if plan.shape == Shape::Pairs && rows != columns {
            let cause = format!(
                "this compares strings of one length, but these have {rows} and {columns} symbols"
            );
            return Err(Error::refused(Refusal::UnequalLengths, cause));
        }
        pair.with_padding_in_front(plan)
    }

    /// tfhe pads at the end. Plans that allow padding are shortest paths, the same backwards.
    fn with_padding_in_front(mut self, plan: &Plan) -> Result<Self> {
        let paddings = [self.a.padding(), self.b.padding()];
        if !paddings.contains(&Padding::End) {
            return Ok(self);
        }
        if paddings.contains(&Padding::Front) {
            let cause = "one string is padded by tfhe, at its end, and the other here, in front";
            return Err(Error::refused(Refusal::MixedPadding, cause));
        }
        if !plan.grid_takes_padding() {
            return Err(padding_would_tell());
        }
        self.a.reverse();
        self.b.reverse();
        Ok(self)
    }

    pub fn is_padded(&self) -> bool {
        self.a.is_padded() || self.b.is_padded()
    }

    /// The symbols that an input reads in cell `(i, j)`.
    pub fn symbols(&self, input: &Input, i: usize, j: usize) -> [Symbol<'a>; 2] {
        let (back_in_a, back_in_b) = input.offsets();
        [
            back_in_a.map(|back| self.a.symbol(i - back)),
            back_in_b.map(|back| self.b.symbol(j - back)),
        ]
        .map(|symbol| symbol.unwrap_or(Symbol::Clear(UNREAD)))
    }
}

fn padding_would_tell() -> Error {
    Error::refused(
        Refusal::Padding,
        "this comparison cannot hide a length: padding would change its result",
    )
}

/// An input's value for a clear code from each string.
pub fn clear_input(input: &Input, first: u32, second: u32) -> i64 {
    match input {
        Input::Matrix { values, .. } => {
            let index = |code: u32| (code as usize).wrapping_sub(1);
            let value = values.get(index(first)).and_then(|row| row.get(index(second)));
            // Only padding is outside the matrix, and no result depends on its cells.
            value.copied().unwrap_or(values[0][0])
        }
        _ => (first == second && first != UNKNOWN).into(),
    }
}
