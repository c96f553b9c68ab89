//! One search, from its request to its answer. All that is cheap to check is checked first.

use super::policy::{MAX_KEY, MAX_LENGTH};
use super::problem::{Code, Problem};
use super::protocol::{self, key_name, plain};
use super::state::State;
use super::upload::{Upload, too_large, unusable};
use crate::frontend::{Fault, Given, Pairs, Question};
use axum::body::{Body, HttpBody};
use axum::extract::{self, Request};
use axum::http::header::CONTENT_TYPE;
use axum::response::Response;
use dp_runtime::{Cancellation, EncryptedText, FileKind, Options, ServerKey};
use serde_json::json;
use std::fs::File;
use std::io::{Read, Seek};
use std::sync::Arc;
use std::time::Duration;

enum Key {
    Stored(String, Arc<ServerKey>),
    /// It waits on the disk, as a full queue of them would not fit in memory.
    Sent(File),
}

struct Search {
    question: Given<Question>,
    key: Key,
    query: Vec<u8>,
}

/// A request's future is dropped when its client hangs up.
struct CancelOnDrop(Cancellation);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

pub async fn handle(
    extract::State(state): extract::State<Arc<State>>,
    request: Request,
) -> Result<Response, Problem> {
    let (head, body) = request.into_parts();
    let (key_name, pairs) = parameters(head.uri.query().unwrap_or_default())?;
    let most = state.policy.max_query() + if key_name.is_some() { 0 } else { MAX_KEY };
    let size = body.size_hint().lower();
    if size > most {
        return Err(too_large("the body", size, most));
    }
    let question = question(&pairs).map_err(|fault| Problem::of(Code::OPTIONS, &fault.remark()))?;
    state.policy.check(&question)?;
    let stored = key_name.map(|name| stored_key(&state, name)).transpose()?;
    let place = state.places.clone().try_acquire_owned().map_err(|_| busy(&state))?;

    let search = receive(&state, body, question, stored).await?;
    let turn = state.turns.clone().acquire_owned().await.map_err(Problem::internal)?;
    let guard = CancelOnDrop(Cancellation::new());
    let (cancellation, seconds) = (guard.0.clone(), state.policy.max_seconds);
    let work = tokio::task::spawn_blocking(move || {
        let answer = search.answer(&state, &cancellation);
        drop((place, turn));
        if cancellation.is_cancelled() {
            state.log.event("cancelled", json!({ "finished": answer.is_ok() }));
        }
        answer
    });
    match tokio::time::timeout(Duration::from_secs(seconds.into()), work).await {
        Ok(answer) => answer.map_err(Problem::internal)?,
        Err(_) => Err(Problem::new(
            Code::TOO_MUCH_WORK,
            format_args!("the search passed the limit of {seconds} seconds; lower the `cutoff`"),
        )),
    }
}

/// The name of the key, and the options.
fn parameters(text: &str) -> Result<(Option<String>, Pairs), Problem> {
    let pairs: Pairs =
        serde_urlencoded::from_str(text).map_err(|error| Problem::new(Code::OPTIONS, error))?;
    let (mut keys, options): (Pairs, Pairs) =
        pairs.into_iter().partition(|(name, _)| name == protocol::KEY);
    if keys.len() > 1 {
        return Err(Problem::new(Code::OPTIONS, "give `key` only once"));
    }
    Ok((keys.pop().map(|(_, name)| name), options))
}

fn question(pairs: &Pairs) -> Result<Given<Question>, Fault> {
    let question = Given::<Question>::parse(pairs)?;
    question.check()?;
    Ok(question)
}

fn stored_key(state: &State, name: String) -> Result<Key, Problem> {
    let words = "this instance does not hold that key; leave out `key`, and send the server key before the query";
    let key = state.keys.get(&name).ok_or_else(|| Problem::new(Code::UNKNOWN_KEY, words))?;
    Ok(Key::Stored(name, key))
}

fn busy(state: &State) -> Problem {
    let most = state.policy.max_queue;
    Problem::new(
        Code::BUSY,
        format_args!("the queue is at its limit of {most} searches; try again later"),
    )
}

async fn receive(
    state: &State,
    body: Body,
    question: Given<Question>,
    stored: Option<Key>,
) -> Result<Search, Problem> {
    let (mut upload, mut query) = (Upload::new(body), Vec::new());
    let key = match stored {
        Some(key) => key,
        None => {
            let mut file = tempfile::tempfile().map_err(Problem::internal)?;
            upload.file(FileKind::ServerKey, MAX_KEY, &mut file).await?;
            Key::Sent(file)
        }
    };
    upload.file(FileKind::Text, state.policy.max_query(), &mut query).await?;
    upload.end().await?;
    Ok(Search { question, key, query })
}

impl Key {
    fn open(self, state: &State) -> Result<(String, Arc<ServerKey>), Problem> {
        let mut file = match self {
            Self::Stored(name, key) => return Ok((name, key)),
            Self::Sent(file) => file,
        };
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map_err(Problem::internal)?;
        // This checks the checksum, so the name is the key's own.
        let key =
            ServerKey::from_bytes(&bytes).map_err(|error| unusable(FileKind::ServerKey, error))?;
        let name = key_name(&bytes);
        let key = state.keys.keep(&name, key);
        Ok((name, key))
    }
}

fn open_query(bytes: Vec<u8>) -> Result<EncryptedText, Problem> {
    let query =
        EncryptedText::from_bytes(&bytes).map_err(|error| unusable(FileKind::Text, error))?;
    if query.len() > MAX_LENGTH {
        let cause =
            format!("the query has {} symbols, over the limit of {MAX_LENGTH}", query.len());
        return Err(Problem::new(Code::TOO_MUCH_WORK, format_args!("{cause}; cut it into pieces")));
    }
    Ok(query)
}

impl Search {
    fn answer(self, state: &State, cancellation: &Cancellation) -> Result<Response, Problem> {
        let (query, (key_name, key)) = (open_query(self.query)?, self.key.open(state)?);
        let (edition, refused) = (state.edition(), |fault| Problem::of_search(&fault));
        let list = edition
            .prepared_for(&query, &self.question, cancellation, |notes| state.log.notes(notes));
        let list = list.map_err(refused)?;
        let base = Options::new().budget(state.policy.max_work).cancel(cancellation);
        let run = self.question.answer(&key, (&query).into(), &list, base).map_err(refused)?;

        let mut response = Response::builder()
            .header(CONTENT_TYPE, protocol::BINARY)
            .header(protocol::KEY_HEADER, key_name)
            .header(protocol::VERSION_HEADER, &edition.version)
            .header(protocol::SECONDS_HEADER, format!("{:.3}", run.stats.seconds));
        for note in list.notes.iter().filter(|_| state.policy.shares_notes()) {
            response = response.header(protocol::NOTE_HEADER, plain(&note.unspelled()));
        }
        let bytes = run.result.to_bytes().map_err(|error| refused(error.into()))?;
        response.body(bytes.into()).map_err(Problem::internal)
    }
}
