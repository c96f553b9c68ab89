//! Plans to Rust: a typed API around plain data.

use crate::syntax::Header;
use dp_plan::{Function, Plan};
use proc_macro2::TokenStream;
use quote::quote;
use std::fmt::Display;

pub fn recurrence(header: &Header, plan: syn::Result<Plan>) -> TokenStream {
    let Header { attributes, visibility, name, parameters } = header;
    let (data, summary, errors) = parts(plan);
    let text = quote!(impl ::core::convert::Into<::dp_runtime::Text<'t>>);
    let (strings, arguments) = match parameters {
        1 => (quote!(a: #text), quote!(a, ::dp_runtime::Text::none())),
        _ => (quote!(a: #text, b: #text), quote!(a, b)),
    };
    quote! {
        #errors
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

pub fn table(header: &Header, function: syn::Result<Function>) -> TokenStream {
    let Header { attributes, visibility, name, .. } = header;
    let (data, summary, errors) = parts(function);
    quote! {
        #errors
        #(#attributes)*
        #[doc = #summary]
        #visibility static #name: ::std::sync::LazyLock<::dp_runtime::Table> =
            ::std::sync::LazyLock::new(|| ::dp_runtime::__private::table(#data));
    }
}

/// The plan's data, its documentation and its errors. The item is defined even if there are
/// errors, so that its uses add no message of their own.
fn parts(plan: syn::Result<impl serde::Serialize + Display>) -> (String, String, TokenStream) {
    match plan {
        Ok(plan) => {
            let data = serde_json::to_string(&plan).expect("plans are plain data");
            (data, format!("\n\n# Plan\n\n```text\n{plan}```"), TokenStream::new())
        }
        Err(error) => (String::new(), "Has errors.".to_owned(), error.into_compile_error()),
    }
}
