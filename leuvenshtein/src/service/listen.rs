//! Connections and signals. One thread does all the talking, so the cores are left to the searches.

use super::access::{Access, Token};
use super::edition::Source;
use super::log::Log;
use super::policy::Policy;
use super::routes::{router, turning_away};
use super::state::State;
use super::tls;
use super::upload::PATIENCE;
use crate::frontend::{Fault, Remark};
use axum::Router;
use futures_util::future::{Either, select};
use hyper::server::conn::http1;
use hyper::service::{Service as _, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use serde_json::json;
use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::{self, Runtime};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;

const CONNECTIONS: u32 = 512;
/// So many more are told that the service is busy. Further ones are closed at once.
const TURNED_AWAY: usize = 128;
/// For sending a request and reading its answer, beside the time in the queue.
const TRANSFER: Duration = Duration::from_secs(3600);
/// After an accept that failed, as for lack of descriptors.
const RESPITE: Duration = Duration::from_millis(100);

/// A service that has its list and its port.
pub struct Service {
    runtime: Runtime,
    door: Door,
    stop: signals::Stop,
    address: SocketAddr,
}

struct Door {
    listener: TcpListener,
    tls: Option<TlsAcceptor>,
    state: Arc<State>,
    connections: Arc<Semaphore>,
}

fn cannot(action: &str, error: &io::Error, fix: &str) -> Fault {
    Fault::Service(
        None,
        Remark::new(format_args!("cannot {action}: {error}"), format_args!("; {fix}")),
    )
}

impl Service {
    pub fn open(
        source: Source,
        access: &Access,
        policy: Policy,
        logs_requests: bool,
    ) -> Result<Self, Fault> {
        access.check()?;
        let token = access.token_file.as_deref().map(Token::read).transpose()?;
        let files = access.tls_cert.as_deref().zip(access.tls_key.as_deref());
        let tls = files.map(|(chain, key)| tls::acceptor(chain, key)).transpose()?;
        tempfile::tempfile().map_err(|error| {
            cannot("make a temporary file, where keys wait", &error, "set TMPDIR")
        })?;
        let no_room = |error| cannot("start", &error, "check the limits on threads and open files");
        let state = Arc::new(State::new(
            source,
            policy,
            token,
            Log::start().map_err(no_room)?,
            logs_requests,
        )?);

        let runtime =
            runtime::Builder::new_current_thread().enable_all().build().map_err(no_room)?;
        let stop = runtime.block_on(async { signals::watch(&state) }).map_err(no_room)?;
        let listener = runtime.block_on(TcpListener::bind(access.listen)).map_err(|error| {
            cannot(&format!("listen on {}", access.listen), &error, "choose another `listen`")
        })?;
        let address = listener.local_addr().map_err(no_room)?;
        let connections = Semaphore::new(CONNECTIONS as usize).into();
        Ok(Self { runtime, door: Door { listener, tls, state, connections }, stop, address })
    }

    pub fn url(&self) -> String {
        format!("{}://{}", if self.door.tls.is_some() { "https" } else { "http" }, self.address)
    }

    /// Serves until it is told to stop, and then finishes the requests that it has, unless it is
    /// told again.
    pub fn run(self) -> Result<(), Fault> {
        let Self { runtime, door, mut stop, .. } = self;
        let (state, connections) = (door.state.clone(), door.connections.clone());
        let has_finished = runtime.block_on(async {
            select(pin!(door.accept_all()), pin!(stop.next())).await;
            state.log.event("stopping", json!({}));
            let (all_closed, again) =
                (pin!(connections.acquire_many(CONNECTIONS)), pin!(stop.next()));
            matches!(select(all_closed, again).await, Either::Left(_))
        });
        runtime.shutdown_background();
        state.log.event("stopped", json!({ "finished": has_finished }));
        state.log.flush();
        let cut_short = Remark::new("stopped at a second signal, with requests unanswered", "");
        if has_finished { Ok(()) } else { Err(Fault::Service(None, cut_short)) }
    }
}

impl Door {
    async fn accept_all(self) {
        let (router, policy) = (router(&self.state), &self.state.policy);
        let lifetime =
            TRANSFER + Duration::from_secs(policy.max_seconds.into()) * policy.max_queue.into();
        let (refusals, refusal) =
            (Arc::new(Semaphore::new(TURNED_AWAY)), turning_away(CONNECTIONS));
        loop {
            let (stream, peer) = match self.listener.accept().await {
                Ok(accepted) => accepted,
                Err(error) => {
                    self.state.log.event("accept_failed", json!({ "error": error.to_string() }));
                    sleep(RESPITE).await;
                    continue;
                }
            };
            let (permit, router, lifetime) = match self.connections.clone().try_acquire_owned() {
                Ok(permit) => (permit, &router, lifetime),
                Err(_) => {
                    self.state
                        .log
                        .event("too_many_connections", json!({ "peer": peer.to_string() }));
                    let Ok(permit) = refusals.clone().try_acquire_owned() else { continue };
                    (permit, &refusal, PATIENCE)
                }
            };
            let talk = timeout(lifetime, greet(stream, peer, self.tls.clone(), router.clone()));
            tokio::spawn(async move {
                talk.await.ok();
                drop(permit);
            });
        }
    }
}

async fn greet(stream: TcpStream, peer: SocketAddr, tls: Option<TlsAcceptor>, router: Router) {
    stream.set_nodelay(true).ok();
    let Some(tls) = tls else { return talk(stream, peer, router).await };
    if let Ok(Ok(stream)) = timeout(PATIENCE, tls.accept(stream)).await {
        talk(stream, peer, router).await;
    }
}

/// A connection carries one request: that costs nothing beside a search, and lets a balancer
/// spread them.
async fn talk(mut stream: impl AsyncRead + AsyncWrite + Unpin, peer: SocketAddr, router: Router) {
    let router = TowerToHyperService::new(router);
    let service = service_fn(move |mut request: hyper::Request<hyper::body::Incoming>| {
        request.extensions_mut().insert(peer);
        router.call(request)
    });
    let mut builder = http1::Builder::new();
    builder.keep_alive(false).timer(TokioTimer::new()).header_read_timeout(PATIENCE);
    if builder.serve_connection(TokioIo::new(&mut stream), service).await.is_err() {
        return;
    }
    // To close on a client that is still sending would reset the connection, and lose the refusal.
    let linger = async {
        stream.shutdown().await.ok();
        tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
    };
    timeout(PATIENCE, linger).await.ok();
}

#[cfg(unix)]
mod signals {
    use crate::service::state::State;
    use futures_util::future::select;
    use std::io;
    use std::pin::pin;
    use std::sync::Arc;
    use tokio::signal::unix::{Signal, SignalKind, signal};

    pub struct Stop(Signal, Signal);

    impl Stop {
        pub async fn next(&mut self) {
            select(pin!(self.0.recv()), pin!(self.1.recv())).await;
        }
    }

    /// Reloads on SIGHUP, one reading at a time.
    pub fn watch(state: &Arc<State>) -> io::Result<Stop> {
        let (mut hangup, state) = (signal(SignalKind::hangup())?, state.clone());
        tokio::spawn(async move {
            while hangup.recv().await.is_some() {
                let state = state.clone();
                tokio::task::spawn_blocking(move || state.reload()).await.ok();
            }
        });
        Ok(Stop(signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?))
    }
}

#[cfg(not(unix))]
mod signals {
    use crate::service::state::State;

    pub struct Stop;

    impl Stop {
        pub async fn next(&mut self) {
            tokio::signal::ctrl_c().await.ok();
        }
    }

    pub fn watch(_: &std::sync::Arc<State>) -> std::io::Result<Stop> {
        Ok(Stop)
    }
}
