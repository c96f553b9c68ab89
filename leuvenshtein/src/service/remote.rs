//! The client's end. It sees only the server key and what is encrypted. It talks to the one address
//! that it was given: it follows no redirect and uses no proxy.

use super::access::Token;
use super::protocol::{self, plain};
use super::sent_key::SentKey;
use super::tls;
use crate::frontend::{Fault, Given, Question, Remark};
use axum::body::Bytes;
use clap::{Args, value_parser};
use dp_runtime::{Cancellation, EncryptedMatches, EncryptedText};
use http_body_util::{BodyExt, Full, Limited};
use hyper::{Request, Response, StatusCode, Uri, header};
use hyper_util::rt::TokioIo;
use serde_json::Value;
use std::fmt::Display;
use std::net::IpAddr;
use std::path::PathBuf;
use std::pin::pin;
use std::time::{Duration, Instant};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_rustls::TlsConnector;
use tokio_rustls::rustls::pki_types::ServerName;

const CONNECTING: Duration = Duration::from_secs(20);
/// How often a wait looks for a cancellation.
const TICK: Duration = Duration::from_millis(50);
const MAX_ANSWER: usize = 1 << 30;

type Failed = Box<dyn std::error::Error + Send + Sync>;

#[derive(Args)]
#[command(next_help_heading = "Connection")]
pub struct Reach {
    /// Send the bearer token that this file holds
    #[arg(long, value_name = "F")]
    token_file: Option<PathBuf>,
    /// Trust only the certificate authorities in this PEM file [default: the system's]
    #[arg(long, value_name = "F")]
    ca_file: Option<PathBuf>,
    /// Use http:// beyond loopback, on a network that is protected in another way
    #[arg(long)]
    allow_http: bool,
    /// Give up on a request after S seconds
    #[arg(long, value_name = "S", default_value = "600", value_parser = value_parser!(u32).range(1..))]
    timeout: u32,
}

/// A service, as its client knows it.
pub struct Remote {
    address: Address,
    token: Option<Token>,
    tls: Option<TlsConnector>,
    timeout: Duration,
}

pub struct Answer {
    pub result: EncryptedMatches,
    pub list_version: String,
    /// The time that the service spent computing.
    pub seconds: f64,
    pub notes: Vec<Remark>,
}

struct Address {
    is_secure: bool,
    authority: String,
    host: String,
    port: u16,
    /// Where a proxy has put the service's root.
    prefix: String,
}

impl Address {
    fn parse(url: &str) -> Option<Self> {
        let uri: Uri = url.parse().ok()?;
        let (is_secure, usual_port) = match uri.scheme_str()? {
            "https" => (true, 443),
            "http" => (false, 80),
            _ => return None,
        };
        let (authority, host) = (uri.authority()?.as_str(), uri.host()?);
        (uri.query().is_none() && !authority.contains('@')).then_some(Self {
            is_secure,
            authority: authority.to_owned(),
            host: host.trim_matches(['[', ']']).to_owned(),
            port: if authority == host { usual_port } else { uri.port_u16()? },
            prefix: uri.path().trim_end_matches('/').to_owned(),
        })
    }

    /// Whether others could read a token, or forge an answer, on the way.
    fn is_exposed(&self) -> bool {
        let is_loopback = self.host.parse().is_ok_and(|ip: IpAddr| ip.to_canonical().is_loopback());
        !(self.is_secure || is_loopback || self.host.eq_ignore_ascii_case("localhost"))
    }
}

impl Remote {
    /// `token` stands in for a file of one.
    pub fn new(url: &str, reach: &Reach, token: Option<Token>) -> Result<Self, Fault> {
        let usage = |message: &str, hint| Fault::Usage(Remark::new(message, hint));
        // The URL is not quoted: it may hold a password, or be the query in the wrong place.
        let address = Address::parse(url)
            .ok_or_else(|| usage("the URL is not valid", "; write it as in https://HOST:PORT"))?;
        if address.is_exposed() && !reach.allow_http {
            let cause = "over http, others on the network can read the token and forge the answer";
            return Err(usage(cause, "; use https, or give `allow_http`"));
        }
        if reach.ca_file.is_some() && !address.is_secure {
            return Err(usage("http checks no certificate", "; use https, or leave out `ca_file`"));
        }
        let token = match (token, &reach.token_file) {
            (Some(_), Some(_)) => return Err(usage("give", " `token` or `token_file`, not both")),
            (None, Some(path)) => Some(Token::read(path)?),
            (token, None) => token,
        };
        let tls =
            address.is_secure.then(|| tls::connector(reach.ca_file.as_deref())).transpose()?;
        Ok(Self { address, token, tls, timeout: Duration::from_secs(reach.timeout.into()) })
    }

    /// An instance that lacks the key gets it in the same request as the query, so it does not
    /// matter which instance a balancer picks for that.
    pub fn search(
        &self,
        key: &SentKey,
        query: &EncryptedText,
        question: &Given<Question>,
        cancellation: &Cancellation,
    ) -> Result<Answer, Fault> {
        let (query, options) = (Bytes::from(query.to_bytes()?), &question.pairs[..]);
        let named = [options, &[(protocol::KEY.to_owned(), key.name.clone())]].concat();
        let mut response = self.post(&named, query.clone(), cancellation)?;
        if said(&response, "code").as_deref() == Some(protocol::UNKNOWN_KEY) {
            let mut body = key.bytes()?;
            body.extend_from_slice(&query);
            response = self.post(options, body.into(), cancellation)?;
        }
        let answer = self.answer(&response)?;
        let (result, cutoff) = (&answer.result, question.compare.cutoff.map(i64::from));
        if (result.cutoff(), result.reveal()) != (cutoff, question.reveal.into()) {
            return Err(self.fault(None, "it answered another question", "; tell its operator"));
        }
        Ok(answer)
    }

    fn fault(&self, status: Option<u16>, cause: impl Display, hint: impl Display) -> Fault {
        Fault::Service(status, Remark::new(cause, hint).about(&self.address.authority))
    }

    fn answer(&self, response: &Response<Bytes>) -> Result<Answer, Fault> {
        let (status, stranger) = (response.status(), "; check that the URL is the service's");
        let texts = |name| {
            let values = response.headers().get_all(name).iter();
            values.map(|value| plain(&String::from_utf8_lossy(value.as_bytes())))
        };
        let version = texts(protocol::VERSION_HEADER).next().filter(|_| status == StatusCode::OK);
        let Some(list_version) = version else {
            let hint =
                said(response, "error").map_or(stranger.to_owned(), |error| format!(": {error}"));
            return Err(self.fault(
                Some(status.as_u16()),
                format_args!("it answered {status}"),
                hint,
            ));
        };
        let result = EncryptedMatches::from_bytes(response.body()).map_err(|error| {
            self.fault(None, format_args!("its answer is unusable: {error}"), "")
        })?;
        let seconds = texts(protocol::SECONDS_HEADER).find_map(|text| text.parse().ok());
        let notes = texts(protocol::NOTE_HEADER).map(|note| Remark::new("", note)).collect();
        Ok(Answer { result, list_version, seconds: seconds.unwrap_or_default(), notes })
    }

    /// To end the wait closes the connection, which cancels the service's work.
    fn post(
        &self,
        parameters: &[(String, String)],
        body: Bytes,
        cancellation: &Cancellation,
    ) -> Result<Response<Bytes>, Fault> {
        let unreachable = |error: Failed| {
            let hint = match (error.to_string().contains("certificate"), &self.tls) {
                (true, Some(_)) => "; check the host's name, and `ca_file`",
                _ => "; check the URL, and that the service is running",
            };
            self.fault(None, format_args!("the request failed: {error}"), hint)
        };
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let (runtime, start) =
            (runtime.map_err(|error| unreachable(error.into()))?, Instant::now());
        let response = runtime.block_on(async {
            let mut exchange = pin!(self.exchange(parameters, body));
            while start.elapsed() < self.timeout {
                if let Ok(response) = timeout(TICK, &mut exchange).await {
                    return response.map_err(unreachable);
                } else if cancellation.is_cancelled() {
                    return Err(dp_runtime::Error::Cancelled.into());
                }
            }
            let cause = format!("no answer came in {} seconds", self.timeout.as_secs());
            Err(self.fault(None, cause, "; raise `timeout`"))
        });
        runtime.shutdown_background();
        response
    }

    async fn exchange(
        &self,
        parameters: &[(String, String)],
        body: Bytes,
    ) -> Result<Response<Bytes>, Failed> {
        let Address { authority, host, port, prefix, .. } = &self.address;
        let parameters = serde_urlencoded::to_string(parameters)?;
        let mut request = Request::post(format!("{prefix}{}?{parameters}", protocol::SEARCH))
            .header(header::HOST, authority)
            .header(header::CONTENT_TYPE, protocol::BINARY);
        if let Some(token) = &self.token {
            request = request.header(header::AUTHORIZATION, token.header());
        }
        let request = request.body(Full::new(body))?;
        let stream = timeout(CONNECTING, TcpStream::connect((host.as_str(), *port))).await??;
        stream.set_nodelay(true)?;
        match &self.tls {
            Some(tls) => {
                send(tls.connect(ServerName::try_from(host.clone())?, stream).await?, request).await
            }
            None => send(stream, request).await,
        }
    }
}

async fn send(
    stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
    request: Request<Full<Bytes>>,
) -> Result<Response<Bytes>, Failed> {
    let (mut sender, connection) =
        hyper::client::conn::http1::handshake(TokioIo::new(stream)).await?;
    tokio::spawn(connection);
    let (head, body) = sender.send_request(request).await?.into_parts();
    Ok(Response::from_parts(head, Limited::new(body, MAX_ANSWER).collect().await?.to_bytes()))
}

/// A field of a refusal.
fn said(response: &Response<Bytes>, field: &str) -> Option<String> {
    let problem: Value = serde_json::from_slice(response.body()).ok()?;
    problem[field].as_str().map(plain)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No socket is opened.
    #[test]
    fn only_loopback_and_https_are_safe_to_ask() {
        let is_exposed = |url| Address::parse(url).map(|address| address.is_exposed());
        for safe in
            ["http://127.0.0.1:1", "http://[::1]:1/a/", "http://localhost", "https://a.invalid"]
        {
            assert_eq!(is_exposed(safe), Some(false), "{safe}");
        }
        assert_eq!(is_exposed("http://localhost.invalid"), Some(true));
        for wrong in
            ["127.0.0.1:1", "ftp://localhost", "http://a:b@localhost", "http://localhost:99999", ""]
        {
            assert_eq!(is_exposed(wrong), None, "{wrong}");
        }
    }
}
