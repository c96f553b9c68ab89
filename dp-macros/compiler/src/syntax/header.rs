//! The start of a declaration, which is read even if the rest is wrong.

use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};

/// What comes before the parentheses.
pub struct Header {
    pub attributes: Vec<syn::Attribute>,
    pub visibility: syn::Visibility,
    pub name: Ident,
    /// The names in the parentheses, counted before anything can go wrong with the rest.
    pub parameters: usize,
}

pub fn header(tokens: TokenStream) -> syn::Result<(Header, TokenStream)> {
    let parse = |input: ParseStream| {
        let attributes = input.call(syn::Attribute::parse_outer)?;
        let visibility = input.parse()?;
        let name = input.parse().map_err(|error| {
            syn::Error::new(error.span(), "expected a name\nhelp: start with `pub Name(…)`")
        })?;
        let rest: TokenStream = input.parse()?;
        let parameters = match rest.clone().into_iter().next() {
            Some(TokenTree::Group(group)) => group.stream().into_iter().count().div_ceil(2),
            _ => 0,
        };
        Ok((Header { attributes, visibility, name, parameters }, rest))
    };
    parse.parse2(tokens)
}
