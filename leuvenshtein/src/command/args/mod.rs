//! The command line. Scripts depend on these names, so they only ever grow.

mod client;
mod server;
mod service;
mod tools;

pub use crate::frontend::{Alphabet, Reading};
pub use client::{Decrypt, Demo, Encrypt, Keygen, Showing};
pub use server::{Distance, Merge, Preprocess, Search};
pub use service::{Ask, Serve};
pub use tools::{Bench, Explain, Part, Preview};

use clap::{Args, Parser, Subcommand};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  leuvenshtein demo kitten sitting

  leuvenshtein keygen --out keys
  leuvenshtein encrypt --key keys/client.key 'Ada Stone' --normalize name --out query.enc
  leuvenshtein search --key keys/server.key --query query.enc --list people.csv --column name --cutoff 2 --out result.enc
  leuvenshtein decrypt --key keys/client.key result.enc";

/// Edit distance and fuzzy search on text that the server cannot read.
#[derive(Parser)]
#[command(name = "leuvenshtein", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Common {
    /// Use N threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// End stderr with one line of JSON that counts the work
    #[arg(long, global = true)]
    pub stats: bool,
    /// Print no progress; notes on the input still show
    #[arg(long, global = true)]
    pub quiet: bool,
    /// Overwrite the output if it exists
    #[arg(long, global = true)]
    pub force: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Play client and server in one process, with fresh keys and real encryption
    #[command(after_help = "Example:\n  leuvenshtein demo kitten sitting --stats")]
    Demo(Demo),
    /// Make a secret client key and a public server key
    #[command(after_help = "Example:\n  leuvenshtein keygen --out keys")]
    Keygen(Keygen),
    /// Encrypt a string, many queries or a list (client)
    #[command(
        after_help = "Examples:\n  leuvenshtein encrypt --key keys/client.key kitten --out a.enc\n  leuvenshtein encrypt --key keys/client.key --file - --out a.enc < secret.txt\n  leuvenshtein encrypt --key keys/client.key --queries payees.xlsx --column name --normalize party --out q.enc"
    )]
    Encrypt(Encrypt),
    /// Compute an encrypted distance (server)
    #[command(
        after_help = "Examples:\n  leuvenshtein distance --key keys/server.key a.enc b.enc --out d.enc\n  leuvenshtein distance --key keys/server.key a.enc --clear sitting --cutoff 3 --out d.enc"
    )]
    Distance(Distance),
    /// Turn compact text or a compact list into the paper's equality table (server)
    #[command(
        after_help = "Example:\n  leuvenshtein preprocess --key keys/server.key read.enc --subset ACGT --out table.enc"
    )]
    Preprocess(Preprocess),
    /// Compare each query with every entry of a list (server)
    #[command(
        after_help = "Example:\n  leuvenshtein search --key keys/server.key --query q.enc --list people.csv --column name --cutoff 2 --out r.enc"
    )]
    Search(Search),
    /// Join the shards of a search (server)
    #[command(
        after_help = "Example:\n  leuvenshtein merge --key keys/server.key part1.enc part2.enc --out r.enc"
    )]
    Merge(Merge),
    /// Print a result (client)
    #[command(
        after_help = "Example:\n  leuvenshtein decrypt --key keys/client.key r.enc --list people.csv --column name"
    )]
    Decrypt(Decrypt),
    /// Hold a list, and answer encrypted queries over HTTP (server)
    #[command(
        after_help = "Example:\n  leuvenshtein serve --list people.csv --column name --max-cutoff 2"
    )]
    Serve(Serve),
    /// Encrypt a query, have a service search for it, and print the result (client)
    #[command(
        after_help = "Example:\n  leuvenshtein ask http://127.0.0.1:8420 'Ada Stone' --keys keys --normalize party --cutoff 2"
    )]
    Ask(Ask),
    /// Show a clear list as it is read, with no key
    #[command(
        after_help = "Example:\n  leuvenshtein preview sdn.csv --no-header --column 2 --normalize party"
    )]
    Preview(Preview),
    /// Check a file and say what it is, with no key
    Inspect {
        /// A key, a ciphertext or a result
        file: PathBuf,
    },
    /// Show the tables, keys, costs and failure bound of an algorithm
    #[command(
        after_help = "Examples:\n  leuvenshtein explain --metric osa --lengths 20,24\n  leuvenshtein explain --algorithm paper --svg > plan.svg"
    )]
    Explain(Explain),
    /// Measure this machine, and reproduce the paper's tables
    #[command(
        after_help = "Example:\n  leuvenshtein bench --only search --list people.csv --column name"
    )]
    Bench(Bench),
    /// Print a shell's completions
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}
