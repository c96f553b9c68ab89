//! What is computed, and how.

use super::choices::{Algorithm, Metric, Mode};
use super::fault::Fault;
use crate::comparison::Comparison;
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
    /// Exact up to K; anything above reads K + 1
    #[arg(long, value_name = "K")]
    pub cutoff: Option<u32>,
    /// Only cells within L of the diagonal; the result is an upper bound
    #[arg(long, value_name = "L")]
    band: Option<usize>,
    /// Compute even the cells that cannot change the result
    #[arg(long)]
    whole_grid: bool,
}

impl Compare {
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
