//! What the requests of one instance share.

use super::access::Token;
use super::edition::{Edition, Source};
use super::log::Log;
use super::policy::Policy;
use super::recent::Recent;
use crate::frontend::{Fault, Remark, flag};
use dp_runtime::ServerKey;
use serde_json::json;
use std::sync::{Arc, PoisonError, RwLock};
use tokio::sync::Semaphore;

/// The searches that compute at once. A second fills the cores that the first leaves idle, and
/// need not wait for a long one to end.
const AT_ONCE: usize = 2;

pub struct State {
    pub policy: Policy,
    pub token: Option<Token>,
    pub log: Log,
    pub logs_requests: bool,
    pub keys: Recent<ServerKey>,
    /// A search holds a place from its first byte until its work has ended.
    pub places: Arc<Semaphore>,
    pub turns: Arc<Semaphore>,
    source: Source,
    edition: RwLock<Arc<Edition>>,
}

impl State {
    pub fn new(
        source: Source,
        policy: Policy,
        token: Option<Token>,
        log: Log,
        logs_requests: bool,
    ) -> Result<Self, Fault> {
        Ok(Self {
            edition: RwLock::new(read(&source, &log)?),
            keys: Recent::new(policy.max_keys.into()),
            places: Semaphore::new(policy.max_queue.into()).into(),
            turns: Semaphore::new(AT_ONCE).into(),
            policy,
            token,
            log,
            logs_requests,
            source,
        })
    }

    pub fn edition(&self) -> Arc<Edition> {
        self.edition.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// A list that cannot be read leaves the old one in service.
    pub fn reload(&self) {
        let path = &self.source.path;
        let edition = if path.exists() && !path.is_file() || path.as_os_str() == "-" {
            Err(Fault::Input(Remark::new("only a regular file can be read again", "")))
        } else {
            read(&self.source, &self.log)
        };
        match edition {
            Ok(edition) => {
                let fields = json!({ "list_version": edition.version });
                *self.edition.write().unwrap_or_else(PoisonError::into_inner) = edition;
                self.log.event("reloaded", fields);
            }
            Err(fault) => {
                let (error, kept) = (fault.remark().worded(flag), &self.edition().version);
                self.log.event("reload_failed", json!({ "error": error, "list_version": kept }));
            }
        }
    }
}

fn read(source: &Source, log: &Log) -> Result<Arc<Edition>, Fault> {
    let (edition, notes) = source.read()?;
    log.notes(&notes);
    log.event("read", json!({ "entries": edition.entries, "list_version": edition.version }));
    Ok(edition.into())
}
