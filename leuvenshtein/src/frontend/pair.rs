//! The comparison of two strings.

use super::compare::{Compare, clash};
use super::doubts::{on_clear_text, on_one_form};
use super::fault::Fault;
use super::remark::Remark;
use crate::comparison::{Comparison, Side};
use crate::text::TextOptions;
use clap::Args;
use dp_runtime::{EncryptedScore, Options, Run, ServerKey};

#[derive(Args)]
#[command(next_help_heading = "Compare options")]
pub struct Pairing {
    /// Also give one optimal alignment, which shows the key's holder much of the other string
    #[arg(long)]
    align: bool,
    #[command(flatten)]
    pub compare: Compare,
}

impl Pairing {
    /// Refuses options that cannot go together, before any work.
    pub fn comparison(&self) -> Result<Comparison, Fault> {
        if self.align && self.compare.band.is_some() {
            let problem = "an optimal alignment may leave a band; save work with a cutoff instead";
            return Err(Fault::Usage(Remark::new(problem, " (`align`, `band`, `cutoff`)")));
        }
        let comparison = self.compare.comparison()?.align(self.align);
        comparison.plan().map_err(clash(" (`align`, `metric`, `algorithm`)"))?;
        Ok(comparison)
    }

    /// The same, if it suits such text.
    pub fn comparison_of(&self, text: TextOptions) -> Result<Comparison, Fault> {
        let comparison = self.compare.comparison_of(text).and(self.comparison())?;
        comparison.check(&text).map_err(clash(" (`align`, `pad`)"))?;
        Ok(comparison)
    }

    /// `base` has what does not change the answer: progress or cancellation.
    pub fn distance(
        &self,
        key: &ServerKey,
        (a, b): (Side, Side),
        base: Options,
    ) -> Result<Run<EncryptedScore>, Fault> {
        let comparison = match (a, b) {
            (Side::Encrypted(own), _) | (_, Side::Encrypted(own)) => {
                self.comparison_of(TextOptions::recorded_in(own.alphabet())?)?
            }
            _ => self.comparison()?,
        };
        Ok(comparison.distance(key, a, b, &self.compare.options(base))?)
    }
}

/// What in these two strings will not be compared as their owners expect.
pub fn on_pair(sides: (Side, Side), compare: &Compare) -> Result<Vec<Remark>, Fault> {
    let ((Side::Encrypted(own), other) | (other, Side::Encrypted(own))) = sides else {
        return Ok(Vec::new());
    };
    let mut notes = Vec::from_iter(on_one_form(TextOptions::recorded_in(own.alphabet())?));
    if let Side::Clear(clear) = other {
        notes.extend(on_clear_text(clear, own.alphabet(), compare)?);
    }
    Ok(notes)
}
