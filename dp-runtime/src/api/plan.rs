//! A compiled recurrence, and the ways to run it.

use super::explain::Explanation;
use crate::base::error::Result;
use crate::data::alphabet::Alphabet;
use crate::data::keys::ServerKey;
use crate::data::list::List;
use crate::data::matches::EncryptedMatches;
use crate::data::options::Options;
use crate::data::outcome::Outcome;
use crate::data::score::{EncryptedScore, no_value};
use crate::data::stats::Run;
use crate::data::text::{EncryptedList, EncryptedText, Text};
use crate::schedule;
use std::fmt;

/// What [`recurrence!`](crate::recurrence) compiles to. Printing it describes it.
pub struct Plan(pub(crate) dp_plan::Plan);

impl Plan {
    /// The declared name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The alphabet of its `symbols` clause, if it has one.
    pub fn alphabet(&self) -> Option<Alphabet> {
        self.0.symbols.as_ref().map(Alphabet::declared)
    }

    /// Its tables, keys, costs and bounds, as data.
    pub fn explain(&self) -> Explanation {
        Explanation::of(&self.0)
    }

    /// Evaluates it on clear strings, over the whole grid. An infinite result is an error.
    pub fn clear<'t>(&self, a: impl Into<Text<'t>>, b: impl Into<Text<'t>>) -> Result<i64> {
        self.clear_outcome(a, b)?.score.ok_or_else(no_value)
    }

    /// The same, with any position, path and further values.
    pub fn clear_outcome<'t>(
        &self,
        a: impl Into<Text<'t>>,
        b: impl Into<Text<'t>>,
    ) -> Result<Outcome> {
        schedule::clear(&self.0, a.into(), b.into())
    }

    /// Runs it under encryption. Either string may be clear, and the two may be in any forms.
    pub fn run<'t>(
        &self,
        key: &ServerKey,
        a: impl Into<Text<'t>>,
        b: impl Into<Text<'t>>,
        options: &Options,
    ) -> Result<Run<EncryptedScore>> {
        Ok(self
            .run_batch(key, &[(a.into(), b.into())], options)?
            .map(|mut scores| scores.remove(0)))
    }

    /// Runs it on many pairs at once. They share batches of bootstraps, which keeps all threads
    /// busy even where each grid is small.
    pub fn run_batch(
        &self,
        key: &ServerKey,
        pairs: &[(Text, Text)],
        options: &Options,
    ) -> Result<Run<Vec<EncryptedScore>>> {
        schedule::pairs(&self.0, key, pairs, options)
    }

    /// Runs it with `query` as the first string and each entry of `list` as the second. The query,
    /// the list or both are encrypted. An entry matches if its result is at most the cutoff.
    pub fn search<'t>(
        &self,
        key: &ServerKey,
        query: impl Into<Text<'t>>,
        list: impl Into<List<'t>>,
        options: &Options,
    ) -> Result<Run<EncryptedMatches>> {
        schedule::search(&self.0, key, query.into(), &list.into(), options)
    }

    /// Compares each symbol of a compact text with each of `letters`, or of its alphabet, ahead of
    /// time. Comparing it with clear text then costs no bootstrap, at 8 KB a symbol and letter.
    ///
    /// Other letters and other recurrences still give the right result, with bootstraps.
    pub fn preprocess(
        &self,
        key: &ServerKey,
        text: &EncryptedText,
        letters: Option<&str>,
        options: &Options,
    ) -> Result<Run<EncryptedText>> {
        Ok(schedule::preprocess(&self.0, key, &text.0, letters, options)?.map(EncryptedText))
    }

    /// [`preprocess`](Self::preprocess) for a compact list.
    pub fn preprocess_list(
        &self,
        key: &ServerKey,
        list: &EncryptedList,
        letters: Option<&str>,
        options: &Options,
    ) -> Result<Run<EncryptedList>> {
        Ok(schedule::preprocess(&self.0, key, &list.0, letters, options)?.map(EncryptedList))
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Plan").field(&self.name()).finish()
    }
}
