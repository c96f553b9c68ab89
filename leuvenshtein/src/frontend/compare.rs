//! What is computed, and how.

use super::choices::{Algorithm, Metric, Mode, Strand};
use super::fault::Fault;
use super::remark::Remark;
use crate::comparison::Comparison;
use crate::error::Error;
use crate::text::TextOptions;
use clap::Args;
use dp_runtime::Options;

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
    pub fn comparison(&self) -> Result<Comparison, Fault> {
        let comparison = Comparison::new()
            .metric(self.metric.into())
            .mode(self.mode.into())
            .algorithm(self.algorithm.into());
        comparison.plan()?;
        Ok(comparison)
    }

    pub fn is_infix(&self) -> bool {
        self.mode == Mode::Infix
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
    /// With --mode infix, also say where in B the first best stretch ends
    #[arg(long)]
    locate: bool,
    /// For DNA; with both, also compare the reverse complement of A, and say which was nearer
    #[arg(long, value_enum, default_value = "forward")]
    strand: Strand,
    /// For DNA: two letters match if their sets of bases meet, as N and A do
    #[arg(long)]
    pub iupac: bool,
    /// Exact up to K; anything above reads K + 1
    #[arg(long, value_name = "K")]
    pub cutoff: Option<u32>,
    /// Only cells within L of the diagonal; the result is an upper bound
    #[arg(long, value_name = "L")]
    pub band: Option<usize>,
    /// Compute even the cells that cannot change the result
    #[arg(long)]
    whole_grid: bool,
}

/// Choices that cannot go together, with the options that made them.
pub fn clash(hint: &'static str) -> impl Fn(Error) -> Fault {
    move |error| Fault::Usage(Remark::new(error, hint))
}

impl Compare {
    pub fn comparison(&self) -> Result<Comparison, Fault> {
        let comparison = self.choice.comparison()?.locate(self.locate);
        comparison.plan().map_err(clash(" (`locate`, `mode=infix`)"))?;
        Ok(comparison.strand(self.strand.into()).iupac(self.iupac))
    }

    /// Whether a match says more than how near it is.
    pub fn tells_where(&self) -> bool {
        self.locate || self.strand == Strand::Both
    }

    /// The comparison, if it suits such text.
    pub fn comparison_of(&self, text: TextOptions) -> Result<Comparison, Fault> {
        let hint = match (self.strand, self.iupac) {
            (Strand::Both, _) => " (`strand`, `alphabet=dna`)",
            (_, true) => " (`iupac`, `alphabet=dna`)",
            _ => " (`locate`, `normalize`)",
        };
        let comparison = self.comparison()?;
        comparison.check(&text).map_err(clash(hint))?;
        Ok(comparison)
    }

    pub fn options(&self, mut options: Options) -> Options {
        if let Some(cutoff) = self.cutoff {
            options = options.cutoff(cutoff);
        }
        if let Some(width) = self.band {
            options = options.band(width);
        }
        if self.whole_grid { options.whole_grid() } else { options }
    }
}
