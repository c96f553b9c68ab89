//! Picks a declaration, and gives it text that is prepared alike on both sides.

use crate::algorithms::{
    Alignment, Hamming, HammingAlignment, Indel, IndelAlignment, Infix, InfixAlignment, InfixEnd,
    Leuvenshtein, Myers, Osa, Paper, WagnerFischer,
};
use crate::bases;
use crate::error::{Error, Result};
use crate::party::Placement;
use crate::prepared::{Forms, PreparedList};
use crate::text::TextOptions;
use crate::wiped::Wiped;
use dp_runtime::{
    EncryptedList, EncryptedMatches, EncryptedScore, EncryptedText, Engine, List, Options, Plan,
    Reveal, Run, ServerKey, Text,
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

/// Which strands of DNA are compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strand {
    /// The strings as they are given.
    #[default]
    Forward,
    /// The first string's reverse complement too. The result is *mirrored* if that is nearer.
    Both,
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

/// What to measure and what to tell. The default is global Levenshtein distance, alone.
#[derive(Clone, Copy, Debug, Default)]
pub struct Comparison {
    metric: Metric,
    mode: Mode,
    algorithm: Algorithm,
    align: bool,
    locate: bool,
    strand: Strand,
    iupac: bool,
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

    /// Whether a distance comes with one optimal alignment: see [`Outcome`](crate::Outcome). That
    /// shows the key's holder much of the other string. In the infix mode it also locates.
    pub fn align(self, align: bool) -> Self {
        Self { align, ..self }
    }

    /// Whether a result of the infix mode says where the first best stretch ends.
    pub fn locate(self, locate: bool) -> Self {
        Self { locate, ..self }
    }

    /// Sets the strands, for DNA.
    pub fn strand(self, strand: Strand) -> Self {
        Self { strand, ..self }
    }

    /// Whether two letters of DNA match if they have a base in common, as N and A do.
    pub fn iupac(self, iupac: bool) -> Self {
        Self { iupac, ..self }
    }

    /// The declaration that computes it.
    pub fn plan(self) -> Result<&'static Plan> {
        let plain = self.plain_plan()?;
        let refuse = |problem| Err(Error::Combination(problem));
        let is_own = matches!(self.algorithm, Algorithm::Auto | Algorithm::Leuvenshtein);
        Ok(match (self.align, self.metric, self.mode) {
            (.., Mode::Global) if self.locate => {
                return refuse("only a stretch can be located; use the infix mode");
            }
            (false, ..) if self.locate => InfixEnd::plan(),
            (false, ..) => plain,
            _ if !is_own => {
                return refuse("this algorithm gives no alignment; leave the algorithm out");
            }
            (.., Mode::Infix) => InfixAlignment::plan(),
            (_, Metric::Levenshtein, _) => Alignment::plan(),
            (_, Metric::Indel, _) => IndelAlignment::plan(),
            (_, Metric::Hamming, _) => HammingAlignment::plan(),
            (_, Metric::Osa, _) => {
                return refuse("an alignment cannot show a swap of neighbours; use another metric");
            }
        })
    }

    /// The declaration that computes the distance alone.
    fn plain_plan(self) -> Result<&'static Plan> {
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

    /// Refuses choices that do not go together, or not with such text. Every run checks this too.
    pub fn check(self, text: &TextOptions) -> Result<()> {
        self.plan()?;
        Err(Error::Combination(if self.strand == Strand::Both && !text.is_dna() {
            "only DNA has two strands; encrypt the text as DNA, or leave the strand out"
        } else if self.iupac && !text.is_dna() {
            "only DNA has IUPAC letters; encrypt the text as DNA, or leave them out"
        } else if self.align && text.is_padded() {
            "an alignment shows both lengths, so they cannot be hidden; leave the padding out"
        } else if self.locate && text.has_forms() {
            "a party's name is compared in several forms, so a position would be in none; use another normalisation"
        } else {
            return Ok(());
        }))
    }

    /// Refuses choices that no search with these options can have. Every search checks this too.
    pub fn check_search(self, options: &Options) -> Result<()> {
        Err(Error::Combination(if self.align {
            "a search gives no alignments; locate the matches, and align the pairs that matter"
        } else if self.locate && options.get_reveal() == Reveal::Any {
            "whether any entry matches has no position; reveal the matches, or do not locate them"
        } else {
            return Ok(());
        }))
    }

    fn options(self, options: &Options, text: &TextOptions) -> Result<Options> {
        self.check(text)?;
        let mut options = options.clone();
        if self.algorithm != Algorithm::Auto {
            options = options.engine(Engine::Grid);
        }
        if self.strand == Strand::Both {
            options = options.mirror(bases::COMPLEMENTS);
        }
        Ok(if self.iupac { options.equate(bases::overlapping()) } else { options })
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
        Ok(self.plan()?.run(
            key,
            a.text(&clear_a),
            b.text(&clear_b),
            &self.options(options, &how)?,
        )?)
    }

    /// The query against every entry. Whichever is clear is prepared as the other was.
    pub fn search<'t>(
        self,
        key: &ServerKey,
        query: impl Into<Side<'t>>,
        list: impl Into<Entries<'t>>,
        options: &Options,
    ) -> Result<Run<EncryptedMatches>> {
        self.check_search(options)?;
        let (plan, query, list) = (self.plan()?, query.into(), list.into());
        let own = if let Entries::Encrypted(list) = list { Some(list.alphabet()) } else { None };
        let how = preparation(query.alphabet().or(own))?;
        let options = self.options(options, &how)?;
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
        let text = TextOptions::recorded_in(query.alphabet())?;
        self.check_search(options).and(self.check(&text))?;
        Ok(PreparedList::new(text, self.placement(options)))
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
        self.check_search(options)?;
        Ok(self.plan()?.search(
            key,
            query,
            List::rows(list),
            &self.options(options, &list.text)?,
        )?)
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
