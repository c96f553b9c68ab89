//! The routes, and what stands before them: the log and the token.

use super::problem::{Code, Problem, json_response};
use super::protocol::{HEALTH, OPENAPI, SEARCH, STATUS, VERSION_HEADER};
use super::state::State;
use super::{openapi, search};
use axum::Router;
use axum::extract::{self, Request};
use axum::http::{Method, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::Response;
use axum::routing::{get, post};
use serde_json::{Value, json};
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Instant;

type Shared = extract::State<Arc<State>>;

pub fn router(state: &Arc<State>) -> Router {
    let document = openapi::document(state.token.is_some());
    let lost = |code| async move {
        Problem::new(code, format_args!("there is no such request; see {OPENAPI}"))
    };
    Router::new()
        .route(SEARCH, post(search::handle).route_layer(from_fn_with_state(state.clone(), admit)))
        .route(STATUS, get(status).route_layer(from_fn_with_state(state.clone(), admit)))
        .route(HEALTH, get(|| async { json_response(&json!({ "status": "ok" })) }))
        .route(OPENAPI, get(|| async move { json_response(&document) }))
        .fallback(move || lost(Code::NO_ROUTE))
        .method_not_allowed_fallback(move || lost(Code::METHOD))
        .layer(from_fn_with_state(state.clone(), record))
        .with_state(state.clone())
}

/// For a connection past the limit of so many.
pub fn turning_away(limit: u32) -> Router {
    Router::new().fallback(move || async move {
        Problem::new(
            Code::BUSY,
            format_args!("the service is at its limit of {limit} connections; ask again"),
        )
    })
}

async fn status(extract::State(state): Shared) -> Response {
    let edition = state.edition();
    json_response(&json!({
        "list_version": edition.version,
        "entries": edition.entries,
        "keys": state.keys.count(),
        "queue": usize::from(state.policy.max_queue) - state.places.available_permits(),
        "limits": state.policy.describe(),
    }))
}

async fn admit(
    extract::State(state): Shared,
    request: Request,
    next: Next,
) -> Result<Response, Problem> {
    let headers = request.headers();
    let objection = match &state.token {
        Some(token) if !token.admits(headers.get(header::AUTHORIZATION)) => {
            "the bearer token is missing or wrong; get it from the operator (`token_file`)"
        }
        // Any web page can make a browser post to loopback, but the browser then says so.
        None if headers.contains_key(header::ORIGIN) => {
            "a web page may use only a service that has a token; ask the operator to set one"
        }
        _ => return Ok(next.run(request).await),
    };
    Err(Problem::new(Code::TOKEN, objection))
}

/// A request's line in the log. It is written when dropped, so a hang-up has one too.
struct Line {
    state: Arc<State>,
    start: Instant,
    fields: Value,
}

impl Drop for Line {
    fn drop(&mut self) {
        let is_routine = self.fields["route"] == HEALTH || !self.state.logs_requests;
        if !is_routine || self.fields["code"] == Code::INTERNAL.1 {
            self.fields["seconds"] = (self.start.elapsed().as_millis() as f64 / 1e3).into();
            self.state.log.event("request", self.fields.take());
        }
    }
}

async fn record(extract::State(state): Shared, request: Request, next: Next) -> Response {
    let methods = [Method::GET, Method::HEAD, Method::POST];
    let fields = json!({
        "peer": request.extensions().get::<SocketAddr>().map(ToString::to_string),
        "method": methods.iter().find(|known| *known == request.method()).map(Method::as_str),
        "route": ([SEARCH, STATUS, HEALTH, OPENAPI].into_iter().find(|known| *known == request.uri().path())),
        "code": "hung_up",
    });
    let mut line = Line { state, start: Instant::now(), fields };
    let response = next.run(request).await;

    let problem = response.extensions().get::<Problem>();
    line.fields["status"] = response.status().as_u16().into();
    line.fields["code"] = problem.map_or("ok", |problem| problem.code.1).into();
    if let Some(detail) = problem.and_then(|problem| problem.detail.as_deref()) {
        line.fields["error"] = detail.into();
    }
    if let Some(version) = response.headers().get(VERSION_HEADER) {
        line.fields["list_version"] = version.to_str().ok().into();
    }
    response
}
