//! The macros of `dp-runtime`, which re-exports and documents them. The work is in `dp-compiler`.

use proc_macro::TokenStream;

/// Declares a recurrence over encrypted strings.
#[proc_macro]
pub fn recurrence(tokens: TokenStream) -> TokenStream {
    dp_compiler::expand_recurrence(tokens.into()).into()
}

/// Declares a lookup table on its own.
#[proc_macro]
pub fn table(tokens: TokenStream) -> TokenStream {
    dp_compiler::expand_table(tokens.into()).into()
}
