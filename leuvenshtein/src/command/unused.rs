//! Options that the rest of the line leaves without effect. Scripts may give them, so they are no
//! error, but none is passed over without a word.

use super::console::Console;
use super::failure::Failure;
use crate::frontend::Text;
use clap::parser::ValueSource;
use clap::{ArgMatches, FromArgMatches};

const WRITERS: [&str; 6] = ["keygen", "encrypt", "distance", "preprocess", "search", "merge"];
const OF_A_RUN: &str =
    "strand iupac cutoff band whole_grid alphabet normalize sort_words pad compact";

/// The arguments of one command.
struct Line<'a>(&'a ArgMatches);

impl Line<'_> {
    fn has(&self, option: &str) -> bool {
        self.0.ids().any(|id| id == option)
            && self.0.value_source(option) == Some(ValueSource::CommandLine)
    }

    fn says(&self, option: &str, value: &str) -> bool {
        self.has(option) && self.0.get_raw(option).into_iter().flatten().any(|given| given == value)
    }
}

pub fn check(all: &ArgMatches, console: &Console) -> Result<(), Failure> {
    let Some((command, arguments)) = all.subcommand() else { return Ok(()) };
    let line = Line(arguments);
    if line.has("normalize") {
        let text = Text::from_arg_matches(arguments);
        console.notes(text.map_err(|error| Failure::Usage(error.to_string()))?.check()?);
    }
    let leaves_out = |part| line.has("only") && !line.says("only", part);
    let has_file = ["list", "queries", "file"].into_iter().any(|option| line.has(option));
    let has_list = if ["decrypt", "ask"].contains(&command) { line.has("list") } else { has_file };
    let rules = [
        ("force", !WRITERS.contains(&command), "this command writes no file"),
        ("encoding format", !has_list, "there is no --list to read"),
        ("stats", command == "serve", "its log has the time of each search"),
        ("selectors", !line.has("list"), "only a list is ever stored otherwise"),
        ("pad compact", command == "preview", "nothing is encrypted"),
        (
            OF_A_RUN,
            command == "explain" && !line.has("lengths") && !line.has("svg"),
            "the plan is the same; add --lengths to count a run",
        ),
        ("list query", leaves_out("search"), "--only leaves out the search"),
        ("length bases", leaves_out("paper"), "--only leaves out the paper's tables"),
    ];
    for (options, _, reason) in rules.into_iter().filter(|&(_, applies, _)| applies) {
        for option in options.split(' ').filter(|option| line.has(option)) {
            console.note(format_args!("--{} is not used: {reason}", option.replace('_', "-")));
        }
    }
    Ok(())
}
