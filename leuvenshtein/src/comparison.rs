//! Picks a declaration, and gives it text that is prepared alike on both sides.

use crate::algorithms::{Hamming, Indel, Infix, Leuvenshtein, Myers, Osa, Paper, WagnerFischer};
use crate::error::{Error, Result};
use crate::party::Placement;
use crate::prepared::{Forms, PreparedList};
use crate::text::TextOptions;
use crate::wiped::Wiped;
use dp_runtime::{
    EncryptedList, EncryptedMatches, EncryptedScore, EncryptedText, Engine, List, Options, Plan,
    Run, ServerKey, Text,
};

/// What counts as an edit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// An insertion, a deletion or a substitution.
    #[default]
    Levenshtein,
    /// Those, or a swap of two neighbours.
    Osa,
    /// An insertion or a deletion.
    Indel,
    /// A substitution. The lengths must be equal.
    Hamming,
}

/// How much of the second string must be covered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// All of it.
    #[default]
    Global,
    /// Whichever stretch of it is nearest to the first string.
    Infix,
}

/// How the distance is computed. All but `Auto` force the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest way.
    #[default]
    Auto,
    /// The metric's own tables.
    Leuvenshtein,
    /// [`Paper`].
    Paper,
    /// [`WagnerFischer`].
    WagnerFischer,
    /// [`Myers`].
    Myers,
}

/// One string of a comparison: made from `&EncryptedText` or `&str`.
#[derive(Clone, Copy)]
pub enum Side<'a> {
    /// The server cannot read it.
    Encrypted(&'a EncryptedText),
    /// The server's own.
    Clear(&'a str),
}

/// The list of a search: made from `&EncryptedList` or `&[String]`.
#[derive(Clone, Copy)]
pub enum Entries<'a> {
    /// The server cannot read it.
    Encrypted(&'a EncryptedList),
    /// The server's own.
    Clear(&'a [String]),
}

impl<'a> From<&'a EncryptedText> for Side<'a> {
    fn from(text: &'a EncryptedText) -> Self {
        Self::Encrypted(text)
    }
}

impl<'a> From<&'a str> for Side<'a> {
    fn from(text: &'a str) -> Self {
        Self::Clear(text)
    }
}

impl<'a> From<&'a EncryptedList> for Entries<'a> {
    fn from(list: &'a EncryptedList) -> Self {
        Self::Encrypted(list)
    }
}

impl<'a> From<&'a [String]> for Entries<'a> {
    fn from(list: &'a [String]) -> Self {
        Self::Clear(list)
    }
}

impl<'a> From<&'a Vec<String>> for Entries<'a> {
    fn from(list: &'a Vec<String>) -> Self {
        Self::Clear(list)
    }
}

impl<'a> Side<'a> {
    fn alphabet(self) -> Option<&'a dp_runtime::Alphabet> {
        if let Self::Encrypted(text) = self { Some(text.alphabet()) } else { None }
    }

    fn prepare(self, how: &TextOptions) -> Wiped {
        if let Self::Clear(text) = self { how.prepared(text) } else { Wiped::new() }
    }

    fn text(self, prepared: &'a str) -> Text<'a> {
        if let Self::Encrypted(text) = self { text.into() } else { prepared.into() }
    }
}

fn preparation(alphabet: Option<&dp_runtime::Alphabet>) -> Result<TextOptions> {
    alphabet.map_or(Ok(TextOptions::new()), TextOptions::recorded_in)
}

/// A metric, a mode and an algorithm. The default is global Levenshtein distance.
#[derive(Clone, Copy, Debug, Default)]
pub struct Comparison {
    metric: Metric,
    mode: Mode,
    algorithm: Algorithm,
}

impl Comparison {
    /// The default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the metric.
    pub fn metric(self, metric: Metric) -> Self {
        Self { metric, ..self }
    }

    /// Sets the mode.
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Sets the algorithm.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// The declaration that computes it.
    pub fn plan(self) -> Result<&'static Plan> {
        let is_plain = (self.metric, self.mode) == (Metric::Levenshtein, Mode::Global);
        Ok(match (self.algorithm, self.metric, self.mode) {
            (Algorithm::Paper, ..) if is_plain => Paper::plan(),
            (Algorithm::WagnerFischer, ..) if is_plain => WagnerFischer::plan(),
            (Algorithm::Myers, ..) if is_plain => Myers::plan(),
            (Algorithm::Paper | Algorithm::WagnerFischer | Algorithm::Myers, ..) => {
                return Err(Error::Combination(
                    "this algorithm computes global Levenshtein distance only; leave the algorithm out",
                ));
            }
            (_, Metric::Levenshtein, Mode::Global) => Leuvenshtein::plan(),
            (_, Metric::Levenshtein, Mode::Infix) => Infix::plan(),
            (_, Metric::Osa, Mode::Global) => Osa::plan(),
            (_, Metric::Indel, Mode::Global) => Indel::plan(),
            (_, Metric::Hamming, Mode::Global) => Hamming::plan(),
            (_, _, Mode::Infix) => {
                return Err(Error::Combination(
                    "the infix mode is for Levenshtein distance only; leave the metric out",
                ));
            }
        })
    }

    fn options(self, options: &Options) -> Options {
        if self.algorithm == Algorithm::Auto {
            options.clone()
        } else {
            options.clone().engine(Engine::Grid)
        }
    }

    /// The encrypted distance. A clear string is prepared as the encrypted one was.
    pub fn distance<'t>(
        self,
        key: &ServerKey,
        a: impl Into<Side<'t>>,
        b: impl Into<Side<'t>>,
        options: &Options,
    ) -> Result<Run<EncryptedScore>> {
        let (a, b) = (a.into(), b.into());
        let how = preparation(a.alphabet().or(b.alphabet()))?;
        let (clear_a, clear_b) = (a.prepare(&how), b.prepare(&how));
        Ok(self.plan()?.run(key, a.text(&clear_a), b.text(&clear_b), &self.options(options))?)
    }

    /// The query against every entry. Whichever is clear is prepared as the other was.
    pub fn search<'t>(
        self,
        key: &ServerKey,
        query: impl Into<Side<'t>>,
        list: impl Into<Entries<'t>>,
        options: &Options,
    ) -> Result<Run<EncryptedMatches>> {
        let (query, options) = (query.into(), self.options(options));
        let (plan, list) = (self.plan()?, list.into());
        let own = if let Entries::Encrypted(list) = list { Some(list.alphabet()) } else { None };
        let how = preparation(query.alphabet().or(own))?;
        let forms;
        let list = match list {
            Entries::Encrypted(list) => List::from(list),
            Entries::Clear(entries) => {
                let placement = self.placement(&options);
                forms = Forms(entries.chunks(1).map(|names| how.forms(names, placement)).collect());
                List::rows(&forms)
            }
        };
        Ok(plan.search(key, query.text(&query.prepare(&how)), list, &options)?)
    }

    /// Starts a clear list for queries like this one, to be searched with these options.
    pub fn prepare(self, query: &EncryptedText, options: &Options) -> Result<PreparedList> {
        Ok(PreparedList::new(TextOptions::recorded_in(query.alphabet())?, self.placement(options)))
    }

    /// [`Self::search`], for a list that is long, has rows of several names, or meets many queries.
    pub fn search_prepared(
        self,
        key: &ServerKey,
        query: &EncryptedText,
        list: &PreparedList,
        options: &Options,
    ) -> Result<Run<EncryptedMatches>> {
        let is_placed_alike = !list.text.has_forms() || list.placement == self.placement(options);
        if list.text != TextOptions::recorded_in(query.alphabet())? || !is_placed_alike {
            return Err(Error::Combination(
                "the list was prepared for another normalisation, mode or cutoff; prepare it for this search",
            ));
        }
        Ok(self.plan()?.search(key, query, List::rows(list), &self.options(options))?)
    }

    fn placement(self, options: &Options) -> Placement {
        match self.mode {
            Mode::Global => Placement::Whole,
            Mode::Infix if options.is_swapped() => {
                Placement::InsideQuery { cutoff: options.get_cutoff().unwrap_or(0) as usize }
            }
            Mode::Infix => Placement::AroundQuery,
        }
    }
}
