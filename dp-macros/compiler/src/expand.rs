//! Plans to Rust: a typed API around plain data.

use crate::syntax::Header;
use dp_plan::{Function, Plan, Shape};
use proc_macro2::TokenStream;
use quote::quote;
use std::fmt::Display;

pub fn recurrence(header: &Header, plan: syn::Result<Plan>) -> TokenStream {
    let Header { attributes, visibility, name } = header;
    let plan = match plan {
        Ok(plan) => plan,
        Err(error) => return stub(error, |ty| quote!(#visibility type #name = #ty;)),
    };
    let (data, summary) = (serialize(&plan), summary(&plan));
    let text = quote!(impl ::core::convert::Into<::dp_runtime::Text<'t>>);
    let (strings, arguments) = match plan.shape {
        Shape::Sequence => (quote!(a: #text), quote!(a, ::dp_runtime::Text::none())),
        Shape::Grid | Shape::Pairs => (quote!(a: #text, b: #text), quote!(a, b)),
    };
    quote! {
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
    let Header { attributes, visibility, name } = header;
    let function = match function {
        Ok(function) => function,
        Err(error) => return stub(error, |ty| quote!(#visibility static #name: #ty = loop {};)),
    };
    let (data, summary) = (serialize(&function), summary(&function));
    quote! {
        #(#attributes)*
        #[doc = #summary]
        #visibility static #name: ::std::sync::LazyLock<::dp_runtime::Table> =
            ::std::sync::LazyLock::new(|| ::dp_runtime::__private::table(#data));
    }
}

/// Defines the item with its first error for a type. rustc accepts any use of such an item in
/// silence, so one mistake makes one message.
fn stub(error: syn::Error, item: impl FnOnce(Option<TokenStream>) -> TokenStream) -> TokenStream {
    let mut errors = error.into_iter().map(syn::Error::into_compile_error);
    let item = item(errors.next());
    quote!(#[allow(dead_code)] #item #(#errors)*)
}

fn serialize(data: &impl serde::Serialize) -> String {
    serde_json::to_string(data).expect("plans hold only numbers, strings and lists")
}

fn summary(plan: &impl Display) -> String {
    format!("\n\n# Plan\n\n```text\n{plan}```")
}
