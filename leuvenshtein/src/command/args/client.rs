//! The arguments of the commands that hold the client key.

use crate::frontend::{Format, Pairing, Reading, Text, separator};
use clap::{ArgGroup, Args};
use std::path::PathBuf;

#[derive(Args)]
pub struct Demo {
    /// The first string
    pub a: String,
    /// The second string
    pub b: String,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub pairing: Pairing,
    #[command(flatten)]
    pub text: Text,
}

#[derive(Args)]
pub struct Keygen {
    /// The directory for client.key and server.key
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
}

#[derive(Args)]
#[command(group(ArgGroup::new("source").required(true).args(["string", "file", "queries", "list"])))]
#[command(group(ArgGroup::new("listed").args(["queries", "list"])))]
pub struct Encrypt {
    /// The client key
    #[arg(long, value_name = "FILE")]
    pub key: PathBuf,
    /// The text. Other users of this machine can see it here; --file - keeps it from them
    #[arg(value_name = "TEXT", conflicts_with_all = ["encoding", "format"], conflicts_with_all = OF_LISTS)]
    pub string: Option<String>,
    /// Read the text from a file, or from standard input with -
    #[arg(long, value_name = "F", conflicts_with_all = OF_LISTS)]
    pub file: Option<PathBuf>,
    /// Encrypt each entry of a list as a query, for one search of them all
    #[arg(long, value_name = "F", conflicts_with_all = OF_CLEAR_LISTS)]
    pub queries: Option<PathBuf>,
    /// Encrypt a list, to be searched
    #[arg(long, value_name = "F", conflicts_with_all = OF_CLEAR_LISTS)]
    pub list: Option<PathBuf>,
    /// Store the list as selectors: 221 KB a character, but fast to search with a clear query
    #[arg(long, conflicts_with = "compact")]
    pub selectors: bool,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub text: Text,
}

const OF_LISTS: [&str; 6] = ["column", "no_header", "split", "aliases", "separator", "sheet"];
/// An encrypted row has one name.
const OF_CLEAR_LISTS: [&str; 2] = ["split", "aliases"];

#[derive(Args)]
pub struct Decrypt {
    /// The client key
    #[arg(long, value_name = "FILE")]
    pub key: PathBuf,
    /// The result
    pub file: PathBuf,
    /// The first string, to draw an alignment with its letters
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub a: Option<String>,
    /// The second string, likewise
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub b: Option<String>,
    #[command(flatten)]
    pub showing: Showing,
}

// How matches are printed.
#[derive(Args)]
#[command(group(ArgGroup::new("listed").args(["list"])))]
pub struct Showing {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Print CSV with a header, safe to open in a spreadsheet
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    /// The list that was searched, to show each match's text
    #[arg(long, value_name = "F")]
    pub list: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub asked: Asked,
}

#[derive(Args)]
#[command(next_help_heading = "Options for the queries")]
pub struct Asked {
    /// The file that was given to encrypt --queries, to show each query's text
    #[arg(long, value_name = "F")]
    pub queries: Option<PathBuf>,
    /// As --column, for that file
    #[arg(long, value_name = "NAME", requires = "queries")]
    query_column: Vec<String>,
    /// As --no-header, for that file
    #[arg(long, requires = "queries")]
    query_no_header: bool,
    /// As --format, for that file
    #[arg(long, value_name = "FORMAT", value_enum, ignore_case = true, requires = "queries")]
    query_format: Option<Format>,
    /// As --separator, for that file
    #[arg(long, value_name = "CHAR", requires = "queries", value_parser = separator)]
    query_separator: Option<char>,
    /// As --sheet, for that file
    #[arg(long, value_name = "NAME", requires = "queries")]
    query_sheet: Option<String>,
    /// As --encoding, for that file
    #[arg(long, value_name = "LABEL", requires = "queries")]
    query_encoding: Option<String>,
}

impl Asked {
    pub fn reading(&self) -> Reading {
        Reading {
            column: self.query_column.clone(),
            no_header: self.query_no_header,
            format: self.query_format,
            separator: self.query_separator,
            sheet: self.query_sheet.clone(),
            encoding: self.query_encoding.clone(),
            ..Reading::default()
        }
    }
}
