//! Options as names and values. Python's keywords and the service's parameters go through the
//! command's own parser, so all three take the same options under the same rules.

use super::fault::Fault;
use super::remark::Remark;
use clap::error::{ContextKind, ErrorKind};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use std::ops::Deref;

/// Names are those of the fields. A switch is `true` or `false`.
pub type Pairs = Vec<(String, String)>;

/// Some options, and those of them that were not left to their defaults.
pub struct Given<T> {
    options: T,
    pub pairs: Pairs,
}

impl<T: Args> Given<T> {
    /// Every option that it takes.
    pub fn arguments() -> Vec<Arg> {
        T::augment_args(Command::new("")).get_arguments().cloned().collect()
    }

    pub fn parse(pairs: &[(String, String)]) -> Result<Self, Fault> {
        let arguments = Self::arguments();
        let words = pairs.iter().map(|(name, value)| word(&arguments, name, value));
        let words: Vec<Option<String>> = words.collect::<Result<_, _>>().map_err(Fault::Usage)?;
        // On a command line the list options need a list, which callers here always have.
        let command =
            T::augment_args(Command::new("").no_binary_name(true).arg(Arg::new("listed")));
        command
            .try_get_matches_from(words.into_iter().flatten().chain(["list".to_owned()]))
            .and_then(|matches| Self::from_arg_matches(&matches))
            .map_err(|error| Fault::Usage(explain(&error)))
    }
}

/// What stands for a pair on a command line: nothing, for a switch that is off.
fn word(arguments: &[Arg], name: &str, value: &str) -> Result<Option<String>, Remark> {
    let Some(argument) = arguments.iter().find(|argument| argument.get_id() == name) else {
        let known = Vec::from_iter(arguments.iter().map(|known| format!("`{}`", known.get_id())));
        let hint = format!("; the options are {}", known.join(", "));
        return Err(Remark::new(format_args!("there is no option {name:?}"), hint));
    };
    let long = argument.get_long().unwrap_or(name);
    match (argument.get_action().takes_values(), value) {
        (true, _) => Ok(Some(format!("--{long}={value}"))),
        (false, "true") => Ok(Some(format!("--{long}"))),
        (false, "false") => Ok(None),
        (false, _) => Err(Remark::new(
            format_args!("{value:?} is neither true nor false"),
            format_args!(" (`{name}`)"),
        )),
    }
}

fn explain(error: &clap::Error) -> Remark {
    let context = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let option = |kind| {
        let usage = context(kind);
        usage.trim_start_matches('-').split([' ', ',']).next().unwrap_or("").replace('-', "_")
    };
    let (name, value) = (option(ContextKind::InvalidArg), context(ContextKind::InvalidValue));
    match (error.kind(), std::error::Error::source(error), context(ContextKind::ValidValue)) {
        (ErrorKind::MissingRequiredArgument, ..) => {
            Remark::new("the other options need", format_args!(" `{name}` too"))
        }
        (ErrorKind::ArgumentConflict, ..) => match option(ContextKind::PriorArg) {
            other if other == name => Remark::new("give", format_args!(" `{name}` only once")),
            other => Remark::new("give", format_args!(" `{name}` or `{other}`, not both")),
        },
        (_, Some(cause), _) => Remark::new(
            format_args!("{value:?} is not a valid value: {cause}"),
            format_args!(" (`{name}`)"),
        ),
        (_, _, valid) if valid.is_empty() => {
            Remark::new("a value is empty", format_args!(" (`{name}`)"))
        }
        (_, _, valid) => Remark::new(
            format_args!("{value:?} is not a valid value; choose one of {valid}"),
            format_args!(" (`{name}`)"),
        ),
    }
}

impl<T> Deref for Given<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.options
    }
}

impl<T: Args> FromArgMatches for Given<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut pairs = Pairs::new();
        for argument in Self::arguments() {
            let name = argument.get_id().as_str();
            if matches.value_source(name) == Some(ValueSource::CommandLine) {
                let values = matches.get_raw(name).into_iter().flatten();
                pairs.extend(values.map(|value| (name.into(), value.to_string_lossy().into())));
            }
        }
        Ok(Self { options: T::from_arg_matches(matches)?, pairs })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}

impl<T: Args> Args for Given<T> {
    fn augment_args(command: Command) -> Command {
        T::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        T::augment_args_for_update(command)
    }
}
