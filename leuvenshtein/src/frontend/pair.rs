//! The comparison of two strings.

use super::compare::Compare;
use super::doubts::{on_clear_text, on_one_form};
use super::fault::Fault;
use super::remark::Remark;
use crate::comparison::Side;
use crate::text::TextOptions;
use clap::Args;
use dp_runtime::{EncryptedScore, Options, Run, ServerKey};

#[derive(Args)]
#[command(next_help_heading = "Compare options")]
pub struct Pairing {
    #[command(flatten)]
    pub compare: Compare,
}

impl Pairing {
    /// `base` has what does not change the answer: progress or cancellation.
    pub fn distance(
        &self,
        key: &ServerKey,
        (a, b): (Side, Side),
        base: Options,
    ) -> Result<Run<EncryptedScore>, Fault> {
        let comparison = self.compare.choice.comparison()?;
        Ok(comparison.distance(key, a, b, &self.compare.options(base))?)
    }
}

/// What in these two strings will not be compared as their owners expect.
pub fn on_pair(sides: (Side, Side)) -> Result<Vec<Remark>, Fault> {
    let ((Side::Encrypted(own), other) | (other, Side::Encrypted(own))) = sides else {
        return Ok(Vec::new());
    };
    let mut notes = Vec::from_iter(on_one_form(TextOptions::recorded_in(own.alphabet())?));
    if let Side::Clear(clear) = other {
        notes.extend(on_clear_text(clear, own.alphabet())?);
    }
    Ok(notes)
}
