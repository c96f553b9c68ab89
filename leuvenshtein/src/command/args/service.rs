//! The arguments of the service and of its client.

use super::client::Showing;
use crate::frontend::{Given, Question, Reading, Text};
use crate::service::{Access, Policy, Reach};
use clap::{ArgGroup, Args};
use std::path::PathBuf;

#[derive(Args)]
#[command(group(ArgGroup::new("listed").args(["list"])))]
pub struct Serve {
    /// A list in any --format, or an encrypted list. SIGHUP reads it again
    #[arg(long, value_name = "F")]
    pub list: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub access: Access,
    #[command(flatten)]
    pub policy: Policy,
}

#[derive(Args)]
#[command(group(ArgGroup::new("source").required(true).args(["string", "file", "queries"])))]
#[command(
    override_usage = "leuvenshtein ask [OPTIONS] --keys <DIR> <URL> <TEXT|--file <F>|--queries <F>>"
)]
#[command(mut_arg("queries", |queries| queries.help("Ask for each entry of a list in turn")))]
pub struct Ask {
    /// What serve printed
    pub url: String,
    /// The query. Other users of this machine can see it here; --file - keeps it from them
    #[arg(value_name = "TEXT")]
    pub string: Option<String>,
    /// Read the query from a file, or from standard input with -
    #[arg(long, value_name = "F")]
    pub file: Option<PathBuf>,
    /// The directory that keygen made
    #[arg(long, value_name = "DIR")]
    pub keys: PathBuf,
    #[command(flatten)]
    pub showing: Showing,
    #[command(flatten)]
    pub text: Text,
    #[command(flatten)]
    pub question: Given<Question>,
    #[command(flatten)]
    pub reach: Reach,
}
