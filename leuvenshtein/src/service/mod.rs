//! The HTTP service and its client. The routes are the interface; these items may change in any
//! release.

mod access;
mod edition;
mod listen;
mod log;
mod openapi;
mod policy;
mod problem;
mod protocol;
mod recent;
mod remote;
mod routes;
mod search;
mod sent_key;
mod state;
mod tls;
mod upload;

pub use access::{Access, Token};
pub use edition::Source;
pub use listen::Service;
pub use policy::Policy;
pub use remote::{Answer, Reach, Remote};
pub use sent_key::SentKey;
