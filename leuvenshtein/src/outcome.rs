//! A distance with its alignment, its place and its strand.

use crate::bases;
use crate::error::{Error, Result};
use dp_runtime::{ClientKey, EncryptedScore, Path};
use std::fmt;
use std::iter::repeat_n;

/// All that [`Comparison::distance`](crate::Comparison::distance) was asked for. Past the cutoff
/// there is only the distance.
///
/// ```
/// use leuvenshtein::dp_runtime::simulator;
/// use leuvenshtein::{Comparison, Options, Outcome, TextOptions};
///
/// let a = simulator::encrypt("kitten", &TextOptions::new().encoding())?;
/// let aligned = Comparison::new().align(true);
/// let run = aligned.distance(simulator::server_key(), &a, "sitting", &Options::new())?;
///
/// // With real keys, this is `Outcome::decrypt(&client, &run.result)`.
/// let outcome = Outcome::try_from(simulator::decrypt_outcome(&run.result)?)?;
/// assert_eq!(outcome.cigar.unwrap().to_string(), "1X3=1X1=1D");
/// # Ok::<(), leuvenshtein::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The distance, or the cutoff plus 1.
    pub distance: i64,
    /// How the first string becomes the second, or its stretch from `start` to `end`. If the result
    /// is mirrored, this is of the first string's reverse complement.
    pub cigar: Option<Cigar>,
    /// For an alignment in the infix mode, the stretch's first symbol in the second string, from 1.
    pub start: Option<usize>,
    /// The last symbol of the first best stretch, from 1. It is 0 if the empty one is as good as any.
    pub end: Option<usize>,
    /// Under [`Strand::Both`](crate::Strand::Both), whether the reverse complement was nearer.
    pub mirrored: Option<bool>,
}

/// One column of an alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    /// `=`: two symbols that match.
    Match,
    /// `X`: two that do not.
    Substitution,
    /// `I`: a symbol of the first string alone.
    Insertion,
    /// `D`: a symbol of the second string alone.
    Deletion,
}

/// An alignment. It prints as an extended CIGAR, such as `1X3=1X1=1D`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cigar(Vec<Edit>);

impl Outcome {
    /// Reads a result.
    pub fn decrypt(key: &ClientKey, result: &EncryptedScore) -> Result<Self> {
        key.decrypt_outcome(result)?.try_into()
    }

    /// The alignment as three lines of one length: the first string, a `|` for each match, and the
    /// second. Give each string as it was [prepared](crate::TextOptions::prepare); one that is left
    /// out is drawn as dots. `None` if there is no alignment, or a string does not fit it.
    pub fn draw(&self, first: Option<&str>, second: Option<&str>) -> Option<[String; 3]> {
        let edits = self.cigar.as_ref()?.edits();
        let first = first.map(|text| match self.mirrored {
            Some(true) => text.chars().rev().map(bases::complement).collect(),
            _ => text.to_owned(),
        });
        let stretch = |text: &str| match (self.start, self.end) {
            (Some(start), Some(end)) => text.chars().take(end).skip(start - 1).collect(),
            _ => text.to_owned(),
        };
        let marks = edits.iter().map(|&edit| if edit == Edit::Match { '|' } else { ' ' });
        let first = row(edits, Edit::Deletion, first)?;
        Some([first, marks.collect(), row(edits, Edit::Insertion, second.map(stretch))?])
    }
}

/// A string with a dash at each `gap`, if it has a symbol for every other edit and no more.
fn row(edits: &[Edit], gap: Edit, text: Option<String>) -> Option<String> {
    let length = edits.iter().filter(|&&edit| edit != gap).count();
    let text = text.unwrap_or_else(|| ".".repeat(length));
    let mut symbols = text.chars();
    let row = edits.iter().map(|&edit| if edit == gap { Some('-') } else { symbols.next() });
    row.collect::<Option<String>>().filter(|_| symbols.next().is_none())
}

impl TryFrom<dp_runtime::Outcome> for Outcome {
    type Error = Error;

    fn try_from(outcome: dp_runtime::Outcome) -> Result<Self> {
        let is_plain = outcome.others.is_empty() && outcome.end_in_first.is_none();
        let distance = outcome.score.filter(|_| is_plain).ok_or(Error::OtherRecurrence)?;
        let is_as_far = |cigar: &Cigar| {
            cigar.0.iter().filter(|&&edit| edit != Edit::Match).count() as i64 == distance
        };
        let read = |path| {
            Cigar::of(path, outcome.end.is_some()).filter(is_as_far).ok_or(Error::OtherRecurrence)
        };
        let border = outcome.path.as_ref().and_then(|path| path.border);
        Ok(Self {
            distance,
            cigar: outcome.path.as_ref().map(read).transpose()?,
            start: outcome.end.and(border).map(|(_, skipped)| skipped + 1),
            end: outcome.end,
            mirrored: outcome.mirrored,
        })
    }
}

impl Cigar {
    /// `None` unless the path is that of an alignment.
    fn of(path: &Path, is_infix: bool) -> Option<Self> {
        let (mut i, mut j) = path.border?;
        let leading = repeat_n(Edit::Deletion, if is_infix { 0 } else { j });
        let mut edits = Vec::from_iter(leading.chain(repeat_n(Edit::Insertion, i)));
        for step in &path.steps {
            edits.push(match (step.i - i, step.j - j, step.branch) {
                (1, 1, 0) => Edit::Match,
                (1, 1, _) => Edit::Substitution,
                (1, 0, _) => Edit::Insertion,
                (0, 1, _) => Edit::Deletion,
                _ => return None,
            });
            (i, j) = (step.i, step.j);
        }
        Some(Self(edits))
    }

    /// Its columns, in order.
    pub fn edits(&self) -> &[Edit] {
        &self.0
    }
}

impl fmt::Display for Cigar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chunk_by(Edit::eq).try_for_each(|run| {
            let letter = match run[0] {
                Edit::Match => '=',
                Edit::Substitution => 'X',
                Edit::Insertion => 'I',
                Edit::Deletion => 'D',
            };
            write!(f, "{}{letter}", run.len())
        })
    }
}
