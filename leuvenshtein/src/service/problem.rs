//! Why the service does not answer a request.

use super::protocol::UNKNOWN_KEY;
use crate::frontend::{Fault, Remark};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use dp_runtime::{Error as Runtime, Refusal};
use serde_json::{Value, json};
use std::fmt::Display;

/// A status, and the word for it that programs match and logs show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code(StatusCode, pub &'static str);

impl Code {
    pub const TOKEN: Self = Self(StatusCode::UNAUTHORIZED, "token");
    pub const NO_ROUTE: Self = Self(StatusCode::NOT_FOUND, "no_route");
    pub const UNKNOWN_KEY: Self = Self(StatusCode::NOT_FOUND, UNKNOWN_KEY);
    pub const METHOD: Self = Self(StatusCode::METHOD_NOT_ALLOWED, "method");
    pub const TOO_SLOW: Self = Self(StatusCode::REQUEST_TIMEOUT, "too_slow");
    pub const TOO_LARGE: Self = Self(StatusCode::PAYLOAD_TOO_LARGE, "too_large");
    pub const OPTIONS: Self = Self(StatusCode::UNPROCESSABLE_ENTITY, "options");
    pub const NOT_ALLOWED: Self = Self(StatusCode::UNPROCESSABLE_ENTITY, "not_allowed");
    pub const BODY: Self = Self(StatusCode::UNPROCESSABLE_ENTITY, "body");
    pub const CLIENT_KEY: Self = Self(StatusCode::UNPROCESSABLE_ENTITY, "client_key");
    pub const WRONG_KEY: Self = Self(StatusCode::UNPROCESSABLE_ENTITY, "wrong_key");
    pub const REFUSED: Self = Self(StatusCode::UNPROCESSABLE_ENTITY, "refused");
    pub const TOO_MUCH_WORK: Self = Self(StatusCode::UNPROCESSABLE_ENTITY, "too_much_work");
    pub const BUSY: Self = Self(StatusCode::TOO_MANY_REQUESTS, "busy");
    pub const INTERNAL: Self = Self(StatusCode::INTERNAL_SERVER_ERROR, "internal");
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub code: Code,
    /// The cause and the fix, with options in backticks.
    words: String,
    /// For the operator alone.
    pub detail: Option<String>,
}

impl Problem {
    pub fn new(code: Code, words: impl Display) -> Self {
        Self { code, words: words.to_string(), detail: None }
    }

    pub fn of(code: Code, remark: &Remark) -> Self {
        Self::new(code, remark.unspelled())
    }

    pub fn internal(detail: impl Display) -> Self {
        let words = "the service failed; tell its operator, whose log has the cause";
        Self { detail: Some(detail.to_string()), ..Self::new(Code::INTERNAL, words) }
    }

    /// A search's own errors may quote the length of an entry, which the client must not learn.
    pub fn of_search(fault: &Fault) -> Self {
        let remark = fault.remark();
        match fault.runtime() {
            _ if fault.is_usage() => Self::of(Code::OPTIONS, &remark),
            Some(Runtime::WrongKey { .. }) => Self::of(Code::WRONG_KEY, &remark),
            Some(Runtime::File { .. } | Runtime::Io { .. }) => Self::internal(remark.message),
            Some(Runtime::Limit { what, limit, fix, .. }) => Self::new(
                Code::TOO_MUCH_WORK,
                format_args!("{what} is over the limit of {limit}; {fix}"),
            ),
            Some(Runtime::Unsupported { fix, .. })
                if fault.refusal() == Some(Refusal::UnequalLengths) =>
            {
                let cause = "an entry is not as long as the query";
                Self::new(Code::REFUSED, format_args!("{cause}; {fix}{}", remark.hint))
            }
            _ => Self::of(Code::REFUSED, &remark),
        }
    }
}

pub fn json_response(value: &Value) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], value.to_string()).into_response()
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let Code(status, code) = self.code;
        let body = json_response(&json!({ "code": code, "error": self.words }));
        let mut response = match self.code {
            Code::TOKEN => (status, [(header::WWW_AUTHENTICATE, "Bearer")], body).into_response(),
            Code::BUSY => (status, [(header::RETRY_AFTER, "1")], body).into_response(),
            _ => (status, body).into_response(),
        };
        response.extensions_mut().insert(self);
        response
    }
}
