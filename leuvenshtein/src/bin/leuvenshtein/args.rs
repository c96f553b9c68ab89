//! The command line. Scripts depend on these names, so they only ever grow.

use crate::failure::Failure;
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
use leuvenshtein::{Comparison, ListOptions, Normalize, Options, TextOptions};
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
    /// Print no progress and no notes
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
    /// Encrypt a string or a list (client)
    #[command(
        after_help = "Examples:\n  leuvenshtein encrypt --key keys/client.key kitten --out a.enc\n  leuvenshtein encrypt --key keys/client.key --file - --out a.enc < secret.txt"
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
    /// Compare a query with every entry of a list (server)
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
    pub compare: Compare,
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
#[command(group(ArgGroup::new("source").required(true).args(["string", "file", "list"])))]
pub struct Encrypt {
    /// The client key
    #[arg(long, value_name = "FILE")]
    pub key: PathBuf,
    /// The text. Other users of this machine can see it here; --file - keeps it from them
    #[arg(value_name = "TEXT", conflicts_with_all = ["column", "encoding"])]
    pub string: Option<String>,
    /// Read the text from a file, or from standard input with -
    #[arg(long, value_name = "F", conflicts_with = "column")]
    pub file: Option<PathBuf>,
    /// Encrypt a list: plain lines, CSV, TSV, FASTA or FASTQ
    #[arg(long, value_name = "F")]
    pub list: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    #[command(flatten)]
    pub text: Text,
}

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
    pub compare: Compare,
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
pub struct Search {
    /// The server key
    #[arg(long, value_name = "FILE")]
    pub key: PathBuf,
    /// The query, encrypted
    #[arg(long, value_name = "FILE")]
    pub query: Option<PathBuf>,
    /// The query, in the clear; the list must then be encrypted
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub clear: Option<String>,
    /// Plain lines, CSV, TSV, FASTA, FASTQ, or an encrypted list
    #[arg(long, value_name = "F")]
    pub list: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    /// What the key's holder learns; match and any need --cutoff
    #[arg(long, value_enum, default_value = "distance", requires_ifs = [("match", "cutoff"), ("any", "cutoff")])]
    pub reveal: Reveal,
    /// Search only part I of N, counting from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    #[command(flatten)]
    pub compare: Compare,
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

#[derive(Args)]
pub struct Decrypt {
    /// The client key
    #[arg(long, value_name = "FILE")]
    pub key: PathBuf,
    /// The result
    pub file: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// The list that was searched, to show each match's text
    #[arg(long, value_name = "F")]
    pub list: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Explain {
    /// Add the cost of a run on strings of these lengths
    #[arg(long, value_name = "M,N", value_parser = lengths)]
    pub lengths: Option<(usize, usize)>,
    /// Take this clear text for the second string, which may allow a diagram
    #[arg(long, value_name = "TEXT", requires = "lengths")]
    pub clear: Option<String>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Print a picture of the tables on their rings and of the noise over the grid
    #[arg(long, conflicts_with_all = ["json", "clear"])]
    pub svg: bool,
    #[command(flatten)]
    pub compare: Compare,
    #[command(flatten)]
    pub text: Text,
}

#[derive(Args)]
pub struct Bench {
    /// Run only these parts
    #[arg(long, value_enum, value_delimiter = ',')]
    pub only: Vec<Part>,
    /// Search this list [default: 500 seeded names]
    #[arg(long, value_name = "F")]
    pub list: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    /// The query of the search [default: an entry, with one edit]
    #[arg(long, value_name = "TEXT")]
    pub query: Option<String>,
    /// The length at which the paper's tables are run; the others are extrapolated
    #[arg(long, value_name = "M", default_value = "8", value_parser = clap::value_parser!(u16).range(4..))]
    pub length: u16,
    /// The bases of the 210-base case that are run; the rest is extrapolated
    #[arg(long, value_name = "M", default_value = "20", value_parser = clap::value_parser!(u16).range(4..=210))]
    pub bases: u16,
    /// How often each ratio is timed; short work five times as often, long work once less
    #[arg(long, value_name = "N", default_value = "3", value_parser = clap::value_parser!(u16).range(1..))]
    pub rounds: u16,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Part {
    /// Distances, in stock bootstraps
    Speed,
    /// A search, in stock bootstraps
    Search,
    /// The paper's tables
    Paper,
}

#[derive(Args)]
pub struct Reading {
    /// The column of a CSV or TSV list, in any case
    #[arg(long, value_name = "NAME", requires = "list")]
    pub column: Option<String>,
    /// The file's encoding, if it is not UTF-8, UTF-16 or Windows-1252
    #[arg(long, value_name = "LABEL")]
    pub encoding: Option<String>,
}

impl Reading {
    pub fn options(&self) -> ListOptions {
        let options = self.column.iter().fold(ListOptions::new(), ListOptions::column);
        self.encoding.iter().fold(options, ListOptions::encoding)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Text options")]
pub struct Text {
    /// The characters allowed [default: ascii; dna for FASTA and FASTQ]
    #[arg(long, value_enum)]
    pub alphabet: Option<Alphabet>,
    /// What is done to text before it is compared
    #[arg(long, value_enum, default_value = "none")]
    normalize: Folding,
    /// Sort each name's words, so that "Stone, Ada" meets "Ada Stone"; implies --normalize name
    #[arg(long)]
    sort_words: bool,
    /// Hide the length by padding to N
    #[arg(long, value_name = "N")]
    pad: Option<usize>,
    /// The paper's small ciphertexts, whose equality costs bootstraps
    #[arg(long)]
    compact: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Folding {
    /// Compare the characters as given
    None,
    /// Fold case, accents, punctuation, invisible characters and spaces
    Name,
}

impl Text {
    pub fn options(&self, default: Alphabet) -> TextOptions {
        let normalize = match (self.sort_words, self.normalize) {
            (true, _) => Normalize::SortedName,
            (_, Folding::Name) => Normalize::Name,
            (_, Folding::None) => Normalize::None,
        };
        let options = TextOptions::new()
            .alphabet(self.alphabet.unwrap_or(default).into())
            .normalize(normalize);
        self.pad
            .into_iter()
            .fold(if self.compact { options.compact() } else { options }, TextOptions::pad)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Compare options")]
pub struct Choice {
    /// What counts as an edit
    #[arg(long, value_enum, default_value = "levenshtein")]
    metric: Metric,
    /// With infix, the least distance from A to any stretch of B
    #[arg(long, value_enum, default_value = "global")]
    mode: Mode,
    /// How to compute it; all but auto force the grid
    #[arg(long, value_enum, default_value = "auto")]
    pub algorithm: Algorithm,
}

impl Choice {
    pub fn comparison(&self) -> Result<Comparison, Failure> {
        let comparison = Comparison::new()
            .metric(self.metric.into())
            .mode(self.mode.into())
            .algorithm(self.algorithm.into());
        comparison.plan()?;
        Ok(comparison)
    }

    /// The paper's pipeline runs on compact text.
    pub fn adapt(&self, text: TextOptions) -> TextOptions {
        if self.algorithm == Algorithm::Paper { text.compact() } else { text }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Compare options")]
pub struct Compare {
    #[command(flatten)]
    pub choice: Choice,
    /// Exact up to K; anything above reads K + 1
    #[arg(long, value_name = "K")]
    cutoff: Option<u32>,
    /// Only cells within L of the diagonal; the result is an upper bound
    #[arg(long, value_name = "L")]
    band: Option<usize>,
    /// Compute even the cells that cannot change the result
    #[arg(long)]
    whole_grid: bool,
}

impl Compare {
    pub fn options(&self, options: Options) -> Options {
        let options = self
            .band
            .into_iter()
            .fold(self.cutoff.into_iter().fold(options, Options::cutoff), Options::band);
        if self.whole_grid { options.whole_grid() } else { options }
    }
}

/// The library's choices, under the names that the command line gives them.
macro_rules! choices {
    ($($name:ident { $($variant:ident => $value:ident),* })*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
        pub enum $name { $($variant),* }

        impl From<$name> for leuvenshtein::$name {
            fn from(choice: $name) -> Self {
                match choice { $($name::$variant => Self::$value),* }
            }
        }
    )*};
}

choices! {
    Alphabet { Ascii => Ascii, Unicode => Unicode, Dna => Dna }
    Metric { Levenshtein => Levenshtein, Osa => Osa, Indel => Indel, Hamming => Hamming }
    Mode { Global => Global, Infix => Infix }
    Algorithm { Auto => Auto, Leuvenshtein => Leuvenshtein, Paper => Paper, WagnerFischer => WagnerFischer, Myers => Myers }
    Reveal { Distance => Score, Match => Match, Any => Any }
}

fn two_numbers(text: &str, divider: char) -> Option<(usize, usize)> {
    let (first, second) = text.split_once(divider)?;
    first.trim().parse().ok().zip(second.trim().parse().ok())
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    two_numbers(text, '/')
        .filter(|(index, count)| (1..=*count).contains(index))
        .ok_or("write I/N with I from 1 to N, as in 2/8")
}

fn lengths(text: &str) -> Result<(usize, usize), &'static str> {
    two_numbers(text, ',')
        .filter(|(m, n)| *m.max(n) <= 1 << 20)
        .ok_or("write two lengths of up to 1048576, as in 20,24")
}
