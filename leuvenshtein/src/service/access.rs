//! Where the service listens, and who may use it.

use crate::frontend::{Fault, Remark};
use axum::http::HeaderValue;
use clap::Args;
use std::fs::File;
use std::io::Read;
use std::net::{SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use zeroize::Zeroizing;

const MAX_TOKEN: usize = 4096;

#[derive(Args)]
#[command(next_help_heading = "Access")]
pub struct Access {
    /// Port 0 picks a free one. Any address but loopback needs a token, and TLS or a proxy
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:8420", value_parser = address)]
    pub listen: SocketAddr,
    /// Clients must send the bearer token that this file holds
    #[arg(long, value_name = "F")]
    pub token_file: Option<PathBuf>,
    /// Serve HTTPS with this chain of certificates, in PEM
    #[arg(long, value_name = "F", requires = "tls_key")]
    pub tls_cert: Option<PathBuf>,
    /// The certificate's private key, in PEM
    #[arg(long, value_name = "F", requires = "tls_cert")]
    pub tls_key: Option<PathBuf>,
    /// A proxy in front of this service provides TLS
    #[arg(long, conflicts_with = "tls_cert", requires = "token_file")]
    behind_proxy: bool,
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let first = text.to_socket_addrs().ok().and_then(|mut all| all.next());
    first.ok_or("write an address and a port, as in 127.0.0.1:8420")
}

impl Access {
    /// Refuses to face a network unprotected.
    pub fn check(&self) -> Result<(), Fault> {
        let tls = "`tls_cert` and `tls_key`, or `behind_proxy` if a proxy provides TLS";
        let needs = match (self.token_file.is_some(), self.tls_cert.is_some() || self.behind_proxy)
        {
            _ if self.listen.ip().to_canonical().is_loopback() => return Ok(()),
            (true, true) => return Ok(()),
            (true, false) => tls.to_owned(),
            (false, true) => "`token_file`".to_owned(),
            (false, false) => format!("`token_file`, and also {tls}"),
        };
        let cause = format!("other machines can reach {}", self.listen);
        Err(Fault::Usage(Remark::new(cause, format_args!("; give {needs}"))))
    }
}

/// A bearer token. It never prints.
pub struct Token(Zeroizing<String>);

impl Token {
    pub fn new(text: &str) -> Result<Self, Remark> {
        let text = text.trim_start_matches('\u{feff}').trim();
        if (1..=MAX_TOKEN).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_graphic())
        {
            return Ok(Self(Zeroizing::new(text.to_owned())));
        }
        let rule = format!("a token is 1 to {MAX_TOKEN} ASCII characters without a space");
        Err(Remark::new(rule, "; make one with: openssl rand -hex 32"))
    }

    pub fn read(path: &Path) -> Result<Self, Fault> {
        let mut bytes = Zeroizing::new(Vec::with_capacity(2 * MAX_TOKEN));
        let read = |file: File| file.take(2 * MAX_TOKEN as u64).read_to_end(&mut bytes);
        File::open(path).and_then(read).map_err(|error| Fault::unreadable(path, error))?;
        Self::new(str::from_utf8(&bytes).unwrap_or_default())
            .map_err(|remark| Fault::Input(remark.about(path.display())))
    }

    pub(super) fn header(&self) -> HeaderValue {
        let text = Zeroizing::new(format!("Bearer {}", *self.0));
        let mut value = HeaderValue::from_str(&text).expect("a token is printable");
        value.set_sensitive(true);
        value
    }

    /// Hashes compare in constant time.
    pub(super) fn admits(&self, header: Option<&HeaderValue>) -> bool {
        let parts = header.and_then(|header| header.to_str().ok()?.split_once(' '));
        parts.is_some_and(|(scheme, given)| {
            scheme.eq_ignore_ascii_case("bearer")
                && blake3::hash(given.trim().as_bytes()) == blake3::hash(self.0.as_bytes())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::flag;

    /// No socket is opened.
    fn objection(ip: [u8; 4], token: bool, tls: bool, behind_proxy: bool) -> Option<String> {
        let file = |is_given: bool| is_given.then(PathBuf::new);
        let (token_file, tls_cert, tls_key) = (file(token), file(tls), file(tls));
        let access = Access { listen: (ip, 0).into(), token_file, tls_cert, tls_key, behind_proxy };
        access.check().err().map(|fault| fault.remark().worded(flag))
    }

    #[test]
    fn only_loopback_may_go_without_a_token_and_tls() {
        assert_eq!(objection([127, 0, 0, 1], false, false, false), None);
        assert_eq!(objection([0; 4], true, true, false), None);
        assert_eq!(objection([0; 4], true, false, true), None);
        assert!(objection([0; 4], false, true, false).unwrap().ends_with("give --token-file"));
        assert!(objection([0; 4], true, false, false).unwrap().contains("give --tls-cert"));
        assert!(objection([0; 4], false, false, false).unwrap().contains("and also --tls-cert"));
    }
}
