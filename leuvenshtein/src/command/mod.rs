//! The `leuvenshtein` command. It reads arguments and files, and prints; it holds no algorithm.

mod args;
mod ask;
mod bench;
mod client;
mod console;
mod decrypt;
mod encrypt;
mod explain;
mod failure;
mod inspect;
mod listing;
mod merge;
mod pair;
mod preview;
mod progress;
mod report;
mod search;
mod serve;
mod server;
mod svg;
mod unused;

use args::{Cli, Command};
use clap::{CommandFactory, FromArgMatches};
use console::Console;
use dp_runtime::Stats;
use failure::Failure;
use std::ffi::OsString;

/// Runs one command line, once in a process, and gives the exit status.
pub fn main(line: impl IntoIterator<Item = OsString>) -> u8 {
    let given = Cli::command().get_matches_from(line);
    let Cli { command, common } =
        Cli::from_arg_matches(&given).unwrap_or_else(|error| error.exit());
    let console = Console::new(&common);
    match unused::check(&given, &console).and_then(|()| run(command, common.threads, &console)) {
        Ok(stats) => {
            console.stats(stats);
            0
        }
        Err(failure) => console.fail(&failure),
    }
}

/// Returns the server's costs, where the command computes.
fn run(
    command: Command,
    threads: Option<u16>,
    console: &Console,
) -> Result<Option<Stats>, Failure> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from));
    pool.build_global().map_err(|error| {
        Failure::Other(format!("cannot start threads: {error}; lower --threads"))
    })?;
    match command {
        Command::Demo(args) => client::demo(args, console).map(Some),
        Command::Keygen(args) => client::keygen(&args, console).map(|()| None),
        Command::Encrypt(args) => encrypt::run(args, console).map(|()| None),
        Command::Decrypt(args) => decrypt::run(&args, console).map(|()| None),
        Command::Distance(args) => server::distance(&args, console).map(Some),
        Command::Preprocess(args) => server::preprocess(&args, console).map(Some),
        Command::Search(args) => search::run(&args, console).map(Some),
        Command::Merge(args) => merge::run(&args, console).map(Some),
        Command::Serve(args) => serve::run(args, console).map(|()| None),
        Command::Ask(args) => ask::run(args, console).map(Some),
        Command::Preview(args) => preview::run(&args, console).map(|()| None),
        Command::Inspect { file } => inspect::run(&file, console).map(|()| None),
        Command::Explain(args) => explain::run(&args, console).map(|()| None),
        Command::Bench(args) => bench::run(&args, console).map(|()| None),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "leuvenshtein", &mut script);
            console.print(String::from_utf8_lossy(&script).trim_end()).map(|()| None)
        }
    }
}
