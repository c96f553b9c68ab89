//! What names mean: terms to expressions.

use super::doubts::{self, Doubts, Usage};
use crate::diagnostics::{Checked, Diagnostics, Place, Reported, all};
use crate::expr::{Array, Expr, Neighbour, Operator, Side, meaningless, small};
use crate::syntax::{Range, Spelling, Term, TermKind};
use dp_plan::{Extreme, INFINITY, Interval, Symbols, is_infinite};
use proc_macro2::Ident;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The furthest that a cell may look back.
pub const MAX_OFFSET: usize = 4;

/// Naming an expression copies it wherever it is used, so sizes need a bound of their own.
const MAX_NODES: usize = 2048;

#[derive(Clone)]
pub enum Meaning {
    Value(Expr),
    Array(Rc<Array>),
    String(Side),
    Matrix(usize),
    /// Its definition had an error, which its uses must not repeat.
    Broken(Reported),
}

#[derive(Clone)]
pub struct Scope<'a> {
    pub errors: &'a Diagnostics,
    pub symbols: Option<Symbols>,
    /// One index, not two: `V[i - 1]` is the cell up and to the left, and `b` is read at `i`.
    pub one_index: bool,
    pub doubts: Doubts,
    names: BTreeMap<String, Meaning>,
}

impl<'a> Scope<'a> {
    pub fn new(errors: &'a Diagnostics) -> Self {
        Self {
            errors,
            symbols: None,
            one_index: false,
            doubts: Doubts::default(),
            names: BTreeMap::new(),
        }
    }

    pub fn define(&mut self, name: &Ident, meaning: Checked<Meaning>) -> Checked<()> {
        let text = name.to_string();
        if ["i", "j", "inf"].contains(&text.as_str()) || self.names.contains_key(&text) {
            let message = format!("the name `{name}` is taken");
            return Err(self.errors.error(name, message, "choose another name"));
        }
        self.names.insert(text, meaning.clone().unwrap_or_else(Meaning::Broken));
        meaning.map(drop)
    }

    pub fn meaning(&self, name: &Ident) -> Checked<&Meaning> {
        match self.names.get(&name.to_string()) {
            Some(Meaning::Broken(reported)) => Err(*reported),
            Some(meaning) => Ok(meaning),
            None => {
                let known: Vec<_> = self.names.keys().map(|name| format!("`{name}`")).collect();
                let help = match known.is_empty() {
                    true => "declare it before this".to_owned(),
                    false => format!("the names declared before this are {}", known.join(", ")),
                };
                Err(self.errors.error(name, format!("nothing is called `{name}` here"), help))
            }
        }
    }

    /// The meaning of the right-hand side of a `const`.
    pub fn constant_meaning(&self, term: &Term) -> Checked<Meaning> {
        match term.kind {
            TermKind::Array(_) => Ok(Meaning::Array(Rc::new(self.array(term)?))),
            _ => Ok(Meaning::Value(Expr::Constant(self.number(term, true)?))),
        }
    }

    pub fn array(&self, term: &Term) -> Checked<Array> {
        let TermKind::Array(items) = &term.kind else {
            return Ok(Array { shape: Vec::new(), values: vec![self.integer(term)?] });
        };
        let rows = all(items.iter().map(|item| self.array(item)))?;
        let inner = rows.first().map_or(Vec::new(), |row| row.shape.clone());
        if let Some(odd) = rows.iter().position(|row| row.shape != inner) {
            let message = "this row differs in length from the first";
            return Err(self.errors.error(items[odd].place, message, "give all rows one length"));
        }
        let shape = [vec![rows.len()], inner].concat();
        Ok(Array { shape, values: rows.into_iter().flat_map(|row| row.values).collect() })
    }

    pub fn integer(&self, term: &Term) -> Checked<i64> {
        self.number(term, false)
    }

    fn number(&self, term: &Term, may_be_infinite: bool) -> Checked<i64> {
        let check =
            |value| if may_be_infinite && is_infinite(value) { Ok(value) } else { small(value) };
        self.resolve(term)?.constant().and_then(check).map_err(|fault| {
            self.errors.error(term.place, format!("this {fault}"), "write a small whole number")
        })
    }

    /// An integer that must lie in a range.
    pub fn bounded(&self, term: &Term, low: i64, high: i64, what: &str) -> Checked<i64> {
        let value = self.integer(term)?;
        if !(low..=high).contains(&value) {
            let help = format!("choose one from {low} to {high}");
            return Err(self.errors.error(term.place, format!("{what} cannot be {value}"), help));
        }
        Ok(value)
    }

    pub fn range(&self, [low, high]: &Range) -> Checked<Interval> {
        let (first, last) = (self.integer(low), self.integer(high));
        let (first, last) = (first?, last?);
        if first > last {
            let help = format!("write `{last}..={first}`");
            return Err(self.errors.error(low.place.to(high.place), "this range is empty", help));
        }
        Ok(Interval::new(first, last))
    }

    pub fn resolve(&self, term: &Term) -> Checked<Expr> {
        let refuse = |message: &str, help: &str| Err(self.errors.error(term.place, message, help));
        let expr = match &term.kind {
            TermKind::Integer(value) => Expr::Constant(*value),
            TermKind::Letter(letter) => Expr::Constant(self.letter(*letter, term.place)?),
            TermKind::Name(name) if name == "inf" => Expr::Constant(INFINITY),
            TermKind::Name(name) if name == "i" => Expr::Position(Side::A, term.place),
            TermKind::Name(name) if name == "j" && !self.one_index => {
                Expr::Position(Side::B, term.place)
            }
            TermKind::Name(name) => match self.meaning(name)? {
                Meaning::Value(expr) => expr.clone(),
                _ => {
                    return refuse(
                        &format!("`{name}` needs an index"),
                        &format!("write `{name}[…]`"),
                    );
                }
            },
            TermKind::All => {
                return refuse("`..` is not a value", "use it as in `result min(D[m][..]);`");
            }
            TermKind::Array(_) => {
                return refuse("an array is not a value", "name it with `const` and index it");
            }
            TermKind::Index(name, indices) => self.indexed(name, indices, term.place)?,
            TermKind::Call(name, arguments) => self.call(name, arguments, term.place)?,
            TermKind::Binary(operator, spelling, operands) => {
                self.binary(*operator, *spelling, operands)?
            }
            TermKind::If(parts) => {
                let [condition, yes, no] = parts.each_ref().map(|term| self.resolve(term));
                self.doubts.note(Usage::Condition, parts[0].place, &[condition.clone()?]);
                Expr::If([condition?, yes?, no?].into())
            }
        };
        if expr.nodes().len() > MAX_NODES {
            return refuse("this expression is too large", "shorten it");
        }
        Ok(expr.constant().map_or(expr, Expr::Constant))
    }

    fn binary(&self, operator: Operator, spelling: Spelling, terms: &[Term; 2]) -> Checked<Expr> {
        let [x, y] = terms.each_ref().map(|term| self.resolve(term));
        let operands = [x?, y?];
        self.doubts.note_operator(operator, spelling, &operands);
        if let [Expr::Constant(x), Expr::Constant(y)] = operands
            && let Some(operation) = meaningless(operator, x, y)
        {
            self.errors.warn(
                spelling.place,
                format!("this is {operation}"),
                "write the value itself",
            );
        }
        if let Some(Symbols::Letters(letters)) = &self.symbols {
            let are_letters = [0, 1].map(|side| {
                matches!(terms[side].kind, TermKind::Letter(_))
                    || matches!(operands[side], Expr::Symbol(..))
            });
            // A named constant may well be a letter.
            let is_named = |term: &Term| matches!(term.kind, TermKind::Name(_));
            if !(operator.compares() && terms.iter().any(is_named)) {
                doubts::check_letters(operator, spelling.place, are_letters, letters, self.errors);
            }
        }
        Ok(Expr::Binary(operator, operands.into()))
    }

    /// Warns of each noted operator whose reading differs from Rust's, given the ranges of the
    /// variables and the matrices.
    pub fn judge_doubts(&self, leaf: &dyn Fn(&Expr) -> Interval) {
        self.doubts.judge(self.symbols.as_ref(), leaf, self.errors);
    }

    /// Whether anything has this name.
    pub fn defines(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    fn letter(&self, letter: char, place: Place) -> Checked<i64> {
        let index = match &self.symbols {
            Some(Symbols::Letters(letters)) => letters.chars().position(|own| own == letter),
            _ => None,
        };
        index.map(|index| index as i64).ok_or_else(|| {
            let message = format!("{letter:?} is not a declared symbol");
            self.errors.error(place, message, "list the letters, as in `symbols \"ACGT\";`")
        })
    }

    fn call(&self, name: &Ident, arguments: &[Term], place: Place) -> Checked<Expr> {
        let mut items = all(arguments.iter().map(|term| self.resolve(term)))?;
        let bitwise =
            |operator, x: &Expr, y: &Expr| Ok(Expr::binary(operator, x.clone(), y.clone()));
        let extreme = match (name.to_string().as_str(), &items[..]) {
            ("bitand", [x, y]) => return bitwise(Operator::BitAnd, x, y),
            ("bitor", [x, y]) => return bitwise(Operator::BitOr, x, y),
            ("bitxor", [x, y]) => return bitwise(Operator::BitXor, x, y),
            ("min", [_, _, ..]) => Extreme::Min,
            ("max", [_, _, ..]) => Extreme::Max,
            ("abs", [item]) => {
                items.push(Expr::binary(Operator::Subtract, Expr::Constant(0), item.clone()));
                Extreme::Max
            }
            _ => {
                let message = format!("there is no function `{name}` of {} values", items.len());
                let help = "the functions are `min(x, y, …)`, `max(x, y, …)`, `abs(x)`, \
                            `bitand(x, y)`, `bitor(x, y)` and `bitxor(x, y)`";
                return Err(self.errors.error(place, message, help));
            }
        };
        Ok(Expr::Best(extreme, items))
    }

    fn indexed(&self, name: &Ident, indices: &[Term], place: Place) -> Checked<Expr> {
        let wanted = match (self.meaning(name)?, indices) {
            (Meaning::String(side), [index]) => {
                return Ok(Expr::Symbol(*side, self.offset(index, *side)?, place));
            }
            (Meaning::Matrix(matrix), _) if indices.len() == self.dimensions() => {
                let (up, left) = self.offsets(indices)?;
                return Ok(Expr::Read(Neighbour { matrix: *matrix, up, left }, place));
            }
            (Meaning::Array(array), _) if indices.len() == array.shape.len() => {
                let indices = all(indices.iter().map(|term| self.resolve(term)))?;
                return Ok(Expr::Index(array.clone(), indices));
            }
            (Meaning::String(_), _) => 1,
            (Meaning::Matrix(_), _) => self.dimensions(),
            (Meaning::Array(array), _) => array.shape.len(),
            _ => 0,
        };
        let message = format!("`{name}` has the wrong number of indices");
        Err(self.errors.error(place, message, format!("it takes {wanted}, not {}", indices.len())))
    }

    pub fn dimensions(&self) -> usize {
        if self.one_index { 1 } else { 2 }
    }

    /// The rows and columns back that one or two indices reach.
    pub fn offsets(&self, indices: &[Term]) -> Checked<(usize, usize)> {
        let up = self.offset(&indices[0], Side::A);
        let left = indices.get(1).map_or(up, |index| self.offset(index, Side::B));
        Ok((up?, left?))
    }

    /// The `k` of `i - k`.
    fn offset(&self, index: &Term, side: Side) -> Checked<usize> {
        let side = if self.one_index { Side::A } else { side };
        let letter = ["i", "j"][side as usize];
        let expr = self.resolve(index)?;
        let message = match expr.linear().filter(|_| expr.variables().is_empty()) {
            Some(form) if form.terms == [(side as usize, 1)] => match -form.constant {
                ..0 => "this index is out of range: it looks ahead".to_owned(),
                back if back as usize <= MAX_OFFSET => return Ok(back as usize),
                _ => "this index is out of range: it looks too far back".to_owned(),
            },
            _ => format!("this index is not `{letter}` minus a constant"),
        };
        let help = format!("a cell can read from `{letter}` back to `{letter} - {MAX_OFFSET}`");
        Err(self.errors.error(index.place, message, help))
    }
}
