//! Expressions, with Rust's precedence.

use super::cursor::Cursor;
use super::tree::{Range, Spelling, Term, TermKind};
use crate::diagnostics::{Checked, Place};
use crate::expr::{MAX_CONSTANT, Operator};
use proc_macro2::{Delimiter, TokenTree};

const MAX_DEPTH: usize = 96;

/// Longer spellings come first, so that `<=` is not read as `<`.
const OPERATORS: [(&str, u8, Operator); 15] = [
    ("||", 1, Operator::Or),
    ("&&", 2, Operator::And),
    ("==", 3, Operator::Equal),
    ("!=", 3, Operator::Unequal),
    ("<=", 3, Operator::AtMost),
    (">=", 3, Operator::AtLeast),
    ("<", 3, Operator::Less),
    (">", 3, Operator::Greater),
    ("|", 4, Operator::Or),
    ("&", 5, Operator::And),
    ("+", 6, Operator::Add),
    ("-", 6, Operator::Subtract),
    ("*", 7, Operator::Multiply),
    ("/", 7, Operator::Divide),
    ("%", 7, Operator::Remainder),
];

fn binary(operator: Operator, spelling: Spelling, left: Term, right: Term) -> Term {
    Term {
        place: left.place.to(right.place),
        kind: TermKind::Binary(operator, spelling, [left, right].into()),
    }
}

impl Cursor<'_> {
    pub fn term(&mut self) -> Checked<Term> {
        self.term_above(0)
    }

    pub fn range(&mut self) -> Checked<Range> {
        let low = self.term()?;
        self.expect("..=", "ranges include both ends, as in `-1..=1`")?;
        Ok([low, self.term()?])
    }

    /// The `[…][…]` after a name.
    pub fn indices(&mut self) -> Checked<Vec<Term>> {
        let mut indices = Vec::new();
        while let Some(inside) = self.enter(Delimiter::Bracket) {
            indices.push(Term { place: self.last, ..inside.only(Cursor::term)? });
        }
        Ok(indices)
    }

    fn descend(&mut self) -> Checked<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            let help = "shorten it, or name its parts with `const` or further equations";
            return Err(self.errors.error(self.here(), "this expression is too deep", help));
        }
        Ok(())
    }

    fn term_above(&mut self, precedence: u8) -> Checked<Term> {
        let depth = self.depth;
        self.descend()?;
        let (mut left, mut compared) = (self.unary()?, false);
        while let Some(&(text, own, operator)) =
            OPERATORS.iter().find(|(text, own, _)| *own > precedence && self.eat_operator(text))
        {
            if compared && operator.compares() {
                let help = "write `x < y && y < z`, or add brackets";
                return Err(self.errors.error(self.last, "comparisons cannot be chained", help));
            }
            compared = operator.compares();
            self.descend()?;
            let spelling = Spelling { text, place: self.last };
            left = binary(operator, spelling, left, self.term_above(own)?);
        }
        self.depth = depth;
        Ok(left)
    }

    /// Like `eat`, but leaves `||` and `&&` whole for a caller of lower precedence.
    fn eat_operator(&mut self, text: &str) -> bool {
        let half = matches!(text, "|" | "&") && self.at_operator(&text.repeat(2));
        !half && self.eat(text)
    }

    fn unary(&mut self) -> Checked<Term> {
        let zero = Term { place: self.here(), kind: TermKind::Integer(0) };
        for (text, operator) in [("-", Operator::Subtract), ("!", Operator::Equal)] {
            if self.eat(text) {
                let spelling = Spelling { text, place: self.last };
                return Ok(binary(operator, spelling, zero, self.term_above(u8::MAX)?));
            }
        }
        let start = self.here();
        let kind = self.primary()?;
        Ok(Term { place: start.to(self.last), kind })
    }

    fn primary(&mut self) -> Checked<TermKind> {
        // A fragment that `macro_rules!` passed on arrives in invisible brackets.
        for delimiter in [Delimiter::Parenthesis, Delimiter::None] {
            if let Some(inside) = self.enter(delimiter) {
                return Ok(inside.only(Cursor::term)?.kind);
            }
        }
        if let Some(mut inside) = self.enter(Delimiter::Bracket) {
            return Ok(TermKind::Array(inside.list(Cursor::term)?));
        }
        if self.eat("..") {
            return Ok(TermKind::All);
        }
        if self.eat("if") {
            return self.conditional();
        }
        match self.peek().cloned() {
            Some(TokenTree::Literal(literal)) => {
                self.advance();
                self.literal(syn::Lit::new(literal), self.last)
            }
            Some(TokenTree::Ident(name)) => {
                self.advance();
                if let Some(mut inside) = self.enter(Delimiter::Parenthesis) {
                    return Ok(TermKind::Call(name, inside.list(Cursor::term)?));
                }
                let indices = self.indices()?;
                Ok(if indices.is_empty() {
                    TermKind::Name(name)
                } else {
                    TermKind::Index(name, indices)
                })
            }
            _ => Err(self.expected("an expression", "write a number, a name, `min(…)` or `if`")),
        }
    }

    fn literal(&self, literal: syn::Lit, place: Place) -> Checked<TermKind> {
        if !literal.suffix().is_empty() {
            let message = format!("the suffix `{}` is ignored", literal.suffix());
            let help = "remove it: every value is a signed integer, which never wraps";
            self.errors.warn(place, message, help);
        }
        match literal {
            syn::Lit::Char(letter) => Ok(TermKind::Letter(letter.value())),
            syn::Lit::Int(number) => match number.base10_parse::<i64>() {
                Ok(value) if value.unsigned_abs() <= MAX_CONSTANT => Ok(TermKind::Integer(value)),
                _ => {
                    let help = format!("numbers go up to {MAX_CONSTANT}; for infinity write `inf`");
                    Err(self.errors.error(place, "this number is too large", help))
                }
            },
            _ => {
                let help = "scale fractions to integers; write a letter as `'A'`";
                Err(self.errors.error(place, "only integers and letters are values", help))
            }
        }
    }

    fn conditional(&mut self) -> Checked<TermKind> {
        const EXAMPLE: &str = "write `if condition { x } else { y }`; a branch may be `inf`";
        let block = |cursor: &mut Self| match cursor.enter(Delimiter::Brace) {
            Some(inside) => inside.only(Cursor::term),
            None => Err(cursor.expected("`{`", EXAMPLE)),
        };
        let (condition, yes) = (self.term()?, block(self)?);
        self.expect("else", EXAMPLE)?;
        let chained = matches!(self.peek(), Some(TokenTree::Ident(word)) if word == "if");
        let no = if chained { self.term_above(u8::MAX)? } else { block(self)? };
        Ok(TermKind::If([condition, yes, no].into()))
    }
}
