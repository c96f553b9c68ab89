//! Plans to Rust: a typed API around plain data.

use crate::diagnostics::{Compiled, Problem};
use crate::syntax::Header;
use dp_plan::{Function, Plan};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use std::fmt::Display;

pub fn recurrence(header: &Header, plan: Compiled<Plan>) -> TokenStream {
    let Header { attributes, visibility, name, parameters } = header;
    let Parts { data, summary, messages } = parts(header, plan);
    let text = quote!(impl ::core::convert::Into<::dp_runtime::Text<'t>>);
    let (strings, arguments) = match parameters {
        1 => (quote!(a: #text), quote!(a, ::dp_runtime::Text::none())),
        _ => (quote!(a: #text, b: #text), quote!(a, b)),
    };
    quote! {
        #messages
        #(#attributes)*
        #[doc = #summary]
        #[derive(Clone, Copy, Debug)]
        #visibility struct #name;

        #[allow(dead_code)]
        impl #name {
            /// The compiled plan, which also searches lists and explains itself.
            pub fn plan() -> &'static ::dp_runtime::Plan {
                static PLAN: ::std::sync::LazyLock<::dp_runtime::Plan> =
                    ::std::sync::LazyLock::new(|| ::dp_runtime::__private::plan(#data));
                &PLAN
            }

            /// Runs the recurrence under encryption. One string of two may be clear.
            pub fn run<'t>(
                key: &::dp_runtime::ServerKey,
                #strings,
                options: &::dp_runtime::Options,
            ) -> ::dp_runtime::Result<::dp_runtime::Run<::dp_runtime::EncryptedScore>> {
                Self::plan().run(key, #arguments, options)
            }

            /// Evaluates the recurrence on clear strings.
            pub fn clear<'t>(#strings) -> ::dp_runtime::Result<i64> {
                Self::plan().clear(#arguments)
            }
        }
    }
}

pub fn table(header: &Header, function: Compiled<Function>) -> TokenStream {
    let Header { attributes, visibility, name, .. } = header;
    let Parts { data, summary, messages } = parts(header, function);
    quote! {
        #messages
        #(#attributes)*
        #[doc = #summary]
        #visibility static #name: ::std::sync::LazyLock<::dp_runtime::Table> =
            ::std::sync::LazyLock::new(|| ::dp_runtime::__private::table(#data));
    }
}

struct Parts {
    data: String,
    summary: String,
    messages: TokenStream,
}

/// The item is defined even if there are errors, so that its uses add no message of their own.
fn parts(header: &Header, compiled: Compiled<impl serde::Serialize + Display>) -> Parts {
    match compiled.outcome {
        Ok(plan) => Parts {
            data: serde_json::to_string(&plan).expect("plans are plain data"),
            summary: format!("\n\n# Plan\n\n```text\n{plan}```"),
            messages: compiled.warnings.iter().map(|problem| warning(header, problem)).collect(),
        },
        Err(error) => Parts {
            data: String::new(),
            summary: "Has errors.".to_owned(),
            messages: error.into_compile_error(),
        },
    }
}

/// A macro on stable Rust has one way to warn: it uses a deprecated item at the token in question.
fn warning(header: &Header, problem: &Problem) -> TokenStream {
    let applies = |attribute: &&syn::Attribute| {
        ["allow", "deny", "cfg"].iter().any(|name| attribute.path().is_ident(name))
    };
    let attributes = header.attributes.iter().filter(applies);
    let (note, [span, _]) = (problem.to_string(), problem.place.ends());
    let name = quote_spanned!(span=> SPELLING);
    quote! {
        #(#attributes)*
        const _: () = {
            #[deprecated(note = #note)]
            const #name: () = ();
            #name
        };
    }
}
