//! How a clear list is read.

use super::choices::Format;
use super::fault::Fault;
use super::remark::Remark;
use crate::lists::ListOptions;
use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use dp_runtime::{EncryptedList, FileKind};
use std::path::Path;

// A command that takes these puts its lists in the group `listed`.
#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "List options")]
pub struct Reading {
    /// A column by its name in any case or its number from 1, or a key in JSON; several are joined
    #[arg(long, value_name = "NAME", requires = "listed")]
    pub column: Vec<String>,
    /// The first row is an entry
    #[arg(long, requires = "listed")]
    pub no_header: bool,
    /// A cell holds several names with SEP between them; its row matches by the nearest
    #[arg(long, value_name = "SEP", requires = "listed", allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    pub split: Option<String>,
    /// A column with further names of the row; may be repeated
    #[arg(long, value_name = "NAME", requires = "listed")]
    pub aliases: Vec<String>,
    /// The file's format, if its name and content do not tell
    #[arg(long, value_enum, ignore_case = true)]
    pub format: Option<Format>,
    /// What stands between the cells, if it is not a comma, semicolon, tab or bar
    #[arg(long, value_name = "CHAR", requires = "listed", value_parser = separator)]
    pub separator: Option<char>,
    /// The sheet of a workbook, or the key in JSON, that holds the list
    #[arg(long, value_name = "NAME", requires = "listed")]
    pub sheet: Option<String>,
    /// The file's encoding, if it is not Unicode or Windows-1252
    #[arg(long, value_name = "LABEL")]
    pub encoding: Option<String>,
}

impl Reading {
    /// The list, if the file is no clear one, with a note if these options then do nothing.
    pub fn encrypted(&self, path: &Path) -> Result<Option<(EncryptedList, Option<Remark>)>, Fault> {
        if FileKind::of(path).is_none() {
            return Ok(None);
        }
        let unused =
            "`column` and the other list options are not used: it was read when it was encrypted";
        let note =
            (*self != Self::default()).then(|| Remark::new("", unused).about(path.display()));
        Ok(Some((EncryptedList::load(path)?, note)))
    }

    pub fn options(&self) -> Result<ListOptions, Fault> {
        let mut options = ListOptions::new().columns(&self.column).aliases(&self.aliases);
        if self.no_header {
            let mut names = self.column.iter().chain(&self.aliases);
            if let Some(name) = names.find(|name| name.parse::<usize>().is_err()) {
                return Err(Fault::Usage(Remark::new(
                    format_args!("without a header no column is named {name:?}"),
                    "; give its number from 1, or leave out `no_header`",
                )));
            }
            options = options.no_header();
        }
        if let Some(mark) = &self.split {
            options = options.split(mark);
        }
        if let Some(format) = self.format {
            options = options.format(format.into());
        }
        if let Some(separator) = self.separator {
            options = options.separator(separator);
        }
        if let Some(name) = &self.sheet {
            options = options.sheet(name);
        }
        if let Some(label) = &self.encoding {
            options = options.encoding(label);
        }
        Ok(options)
    }
}

/// Parses what stands between cells.
pub fn separator(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        _ => text
            .parse()
            .ok()
            .filter(|mark| !matches!(mark, '"' | '\n' | '\r'))
            .ok_or("write one character other than a quote, or tab"),
    }
}
