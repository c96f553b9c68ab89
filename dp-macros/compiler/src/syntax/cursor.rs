//! A position in a list of tokens.

use crate::diagnostics::{Checked, Diagnostics, Place, Reported};
use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};

pub struct Cursor<'a> {
    tokens: Vec<TokenTree>,
    position: usize,
    /// The token last taken, or what encloses the list.
    pub last: Place,
    /// How deep the expression being read is. Bounding it bounds every pass's recursion.
    pub depth: usize,
    pub errors: &'a Diagnostics,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: TokenStream, within: Place, errors: &'a Diagnostics) -> Self {
        Self { tokens: tokens.into_iter().collect(), position: 0, last: within, depth: 0, errors }
    }

    pub fn peek(&self) -> Option<&TokenTree> {
        self.tokens.get(self.position)
    }

    pub fn is_empty(&self) -> bool {
        self.peek().is_none()
    }

    /// The next token's place, or the last one's at the end.
    pub fn here(&self) -> Place {
        self.peek().map_or(self.last, |token| token.span().into())
    }

    pub fn advance(&mut self) {
        self.last = self.here();
        self.position += 1;
    }

    pub fn expected(&self, what: &str, example: &str) -> Reported {
        let found = match self.peek() {
            None => " after this".to_owned(),
            Some(TokenTree::Group(_)) => ", found a bracket".to_owned(),
            Some(token) => format!(", found `{token}`"),
        };
        self.errors.error(self.here(), format!("expected {what}{found}"), example)
    }

    /// Takes this keyword or operator, if it comes next.
    pub fn eat(&mut self, text: &str) -> bool {
        let count = match self.peek() {
            Some(TokenTree::Ident(word)) if word == text => 1,
            Some(TokenTree::Punct(_)) if self.at_operator(text) => text.len(),
            _ => 0,
        };
        (0..count).for_each(|_| self.advance());
        count > 0
    }

    pub fn at_operator(&self, text: &str) -> bool {
        text.chars().enumerate().all(|(k, wanted)| match self.tokens.get(self.position + k) {
            Some(TokenTree::Punct(mark)) => {
                mark.as_char() == wanted
                    && (k + 1 == text.len() || mark.spacing() == Spacing::Joint)
            }
            _ => false,
        })
    }

    /// Takes each of these keywords or operators, which spaces divide.
    pub fn expect(&mut self, words: &str, example: &str) -> Checked<()> {
        match words.split(' ').find(|word| !self.eat(word)) {
            Some(word) => Err(self.expected(&format!("`{word}`"), example)),
            None => Ok(()),
        }
    }

    pub fn name(&mut self, example: &str) -> Checked<Ident> {
        let Some(TokenTree::Ident(name)) = self.peek().cloned() else {
            return Err(self.expected("a name", example));
        };
        self.advance();
        Ok(name)
    }

    /// Enters a bracket of this kind, if one comes next.
    pub fn enter(&mut self, delimiter: Delimiter) -> Option<Self> {
        let inside = match self.peek() {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => group.stream(),
            _ => return None,
        };
        self.advance();
        Some(Self { depth: self.depth, ..Self::new(inside, self.last, self.errors) })
    }

    /// Reads all that is left as one item.
    pub fn only<T>(mut self, item: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let item = item(&mut self)?;
        if self.is_empty() {
            Ok(item)
        } else {
            Err(self
                .expected("nothing more", "an operator, a `,` or a `;` may be missing before it"))
        }
    }

    /// Reads items that commas divide, up to the end.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        let mut items = Vec::new();
        while !self.is_empty() {
            items.push(item(self)?);
            if !self.is_empty() {
                self.expect(",", "divide the items with commas")?;
            }
        }
        Ok(items)
    }

    /// Divides what is left at semicolons, so that a mistake spoils one statement only.
    pub fn statements(self) -> Vec<Self> {
        let is_end = |token: &TokenTree| matches!(token, TokenTree::Punct(p) if p.as_char() == ';');
        (self.tokens[self.position..].split(is_end))
            .filter(|tokens| !tokens.is_empty())
            .map(|tokens| Self::new(tokens.iter().cloned().collect(), self.last, self.errors))
            .collect()
    }
}
