//! The arguments of the commands that compute.

use crate::frontend::{Choice, Pairing, Question, Reading, shard};
use clap::{ArgGroup, Args};
use std::path::PathBuf;

#[derive(Args)]
pub struct Distance {
    /// The server key
    #[arg(long, value_name = "FILE")]
    pub key: PathBuf,
    /// The first string, encrypted
    #[arg(value_name = "A_FILE")]
    pub a: PathBuf,
    /// The second string, encrypted
    #[arg(value_name = "B_FILE", required_unless_present = "clear", conflicts_with_all = ["clear", "swap"])]
    pub b: Option<PathBuf>,
    /// The second string, in the clear
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub clear: Option<String>,
    /// Make the clear text the first string
    #[arg(long, requires = "clear")]
    pub swap: bool,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    #[command(flatten)]
    pub pairing: Pairing,
}

#[derive(Args)]
pub struct Preprocess {
    /// The server key
    #[arg(long, value_name = "FILE")]
    pub key: PathBuf,
    /// Compact text, or a compact list
    pub file: PathBuf,
    /// Only these characters; others still work, at the cost of bootstraps
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true)]
    pub subset: Option<String>,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    #[command(flatten)]
    pub choice: Choice,
}

#[derive(Args)]
#[command(group(ArgGroup::new("what").required(true).args(["query", "clear"])))]
#[command(group(ArgGroup::new("listed").args(["list"])))]
pub struct Search {
    /// The server key
    #[arg(long, value_name = "FILE")]
    pub key: PathBuf,
    /// The query, encrypted, or a file from encrypt --queries
    #[arg(long, value_name = "FILE")]
    pub query: Option<PathBuf>,
    /// The query, in the clear; the list must then be encrypted
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub clear: Option<String>,
    /// A list in any --format, or an encrypted list
    #[arg(long, value_name = "F")]
    pub list: PathBuf,
    /// Search only part I of N, counting from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Args)]
pub struct Merge {
    /// The server key
    #[arg(long, value_name = "FILE")]
    pub key: PathBuf,
    /// Every shard of one search, in any order
    #[arg(value_name = "PART", required = true)]
    pub parts: Vec<PathBuf>,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
}
