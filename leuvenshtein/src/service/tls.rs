//! Certificates, for both ends.

use crate::frontend::{Fault, Remark};
use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;
use tokio_rustls::rustls::crypto::{CryptoProvider, ring};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{ClientConfig, RootCertStore, ServerConfig};
use tokio_rustls::{TlsAcceptor, TlsConnector};
use zeroize::Zeroizing;

const VERSIONS: &str = "ring has ciphers for every safe version";

#[allow(deprecated, reason = "ring has no post-quantum key exchange, but builds in seconds")]
fn provider() -> Arc<CryptoProvider> {
    ring::default_provider().into()
}

fn unusable(path: &Path, cause: impl Display, fix: &str) -> Fault {
    Fault::Input(Remark::new(cause, format_args!("; {fix}")).about(path.display()))
}

fn read(path: &Path) -> Result<Zeroizing<Vec<u8>>, Fault> {
    std::fs::read(path).map(Zeroizing::new).map_err(|error| Fault::unreadable(path, error))
}

fn certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>, Fault> {
    let all: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(&read(path)?).collect();
    (all.ok().filter(|all| !all.is_empty()))
        .ok_or_else(|| unusable(path, "it holds no certificate", "give a file in PEM"))
}

pub fn acceptor(chain: &Path, key_file: &Path) -> Result<TlsAcceptor, Fault> {
    let key = PrivateKeyDer::from_pem_slice(&read(key_file)?).map_err(|_| {
        unusable(key_file, "it holds no private key", "give a file in PEM, with no passphrase")
    })?;
    let config = ServerConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()
        .expect(VERSIONS)
        .with_no_client_auth()
        .with_single_cert(certificates(chain)?, key)
        .map_err(|error| unusable(key_file, error, "give the key of the first certificate"))?;
    Ok(Arc::new(config).into())
}

/// Trusts the authorities in this file alone, or else those of the system.
pub fn connector(authorities: Option<&Path>) -> Result<TlsConnector, Fault> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(match authorities {
        Some(path) => certificates(path)?,
        None => rustls_native_certs::load_native_certs().certs,
    });
    let config = ClientConfig::builder_with_provider(provider())
        .with_safe_default_protocol_versions()
        .expect(VERSIONS)
        .with_root_certificates(roots)
        .with_no_client_auth();
    Ok(Arc::new(config).into())
}
