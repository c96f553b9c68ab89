//! The arguments of the commands that need no key.

use crate::frontend::{Reading, Sampling, Study};
use clap::{ArgGroup, Args, ValueEnum};
use std::path::PathBuf;

#[derive(Args)]
#[command(group(ArgGroup::new("listed").args(["list"])))]
pub struct Preview {
    /// The list, or - for standard input
    #[arg(value_name = "F")]
    pub list: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub sampling: Sampling,
}

#[derive(Args)]
pub struct Explain {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Print a picture of the tables on their rings and of the noise over the grid
    #[arg(long, conflicts_with_all = ["json", "clear"])]
    pub svg: bool,
    #[command(flatten)]
    pub study: Study,
}

#[derive(Args)]
#[command(group(ArgGroup::new("listed").args(["list"])))]
pub struct Bench {
    /// Run only these parts
    #[arg(long, value_enum, value_delimiter = ',')]
    pub only: Vec<Part>,
    /// Search this list [default: 500 seeded names]
    #[arg(long, value_name = "F")]
    pub list: Option<PathBuf>,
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
    /// Print only a picture of each algorithm's seconds at --length, beside the paper's
    #[arg(long, conflicts_with_all = ["json", "only", "list", "query", "bases", "rounds"])]
    pub svg: bool,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Part {
    /// Distances and the floor, in stock bootstraps
    Speed,
    /// A name in a list and a read in a sequence, in stock bootstraps
    Search,
    /// The paper's tables
    Paper,
}
