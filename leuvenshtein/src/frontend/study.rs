//! A plan, and what the simulator counts for given lengths.

use super::choices::Alphabet;
use super::fault::Fault;
use super::numbers::lengths;
use super::pair::Pairing;
use super::remark::Remark;
use super::text::Text;
use crate::comparison::Side;
use clap::Args;
use dp_runtime::{Options, Plan, Stats, simulator};
use serde_json::{Value, json};

/// The lengths of a picture, and of the estimate for wide integers, where none are given.
const DEFAULT_LENGTHS: (usize, usize) = (24, 24);

#[derive(Args)]
pub struct Study {
    /// Add the cost of a run on strings of these lengths
    #[arg(long, value_name = "M,N", value_parser = lengths)]
    pub lengths: Option<(usize, usize)>,
    /// Take this clear text for the second string, which may allow a diagram
    #[arg(long, value_name = "TEXT", requires = "lengths")]
    clear: Option<String>,
    #[command(flatten)]
    pairing: Pairing,
    #[command(flatten)]
    pub text: Text,
}

impl Study {
    pub fn plan(&self) -> Result<&'static Plan, Fault> {
        Ok(self.pairing.comparison()?.plan()?)
    }

    pub fn simulated_lengths(&self) -> (usize, usize) {
        self.lengths.unwrap_or(DEFAULT_LENGTHS)
    }

    /// Costs do not depend on encrypted content, so any string of the right length will do.
    pub fn simulate(&self, base: Options) -> Result<Stats, Fault> {
        let (m, n) = self.simulated_lengths();
        let text = self.pairing.compare.choice.adapt(self.text.options(Alphabet::Ascii));
        self.pairing.comparison_of(text)?;
        let letter: String = text.prepare("A").chars().take(1).collect();
        let encrypt = |length: usize| simulator::encrypt(&letter.repeat(length), &text.encoding());
        let (a, b) = (encrypt(m)?, encrypt(n)?);
        let length = self.clear.as_ref().map_or(n, |clear| text.prepare(clear).chars().count());
        if length != n {
            return Err(Fault::Usage(Remark::new(
                format_args!("the clear text has {length} characters"),
                format_args!("; write `lengths={m},{length}`"),
            )));
        }
        let b = self.clear.as_deref().map_or(Side::Encrypted(&b), Side::Clear);
        Ok(self.pairing.distance(simulator::server_key(), ((&a).into(), b), base)?.stats)
    }

    /// The plan as data, with the counts of its simulation if lengths were given.
    pub fn fields(&self, stats: &Stats) -> Result<Value, Fault> {
        let explanation = self.plan()?.explain();
        let mut fields = json!(explanation);
        fields["bootstraps_per_cell"] =
            explanation.bootstraps_per_cell.unwrap_or_else(|| average_a_cell(stats)).into();
        if let Some(lengths) = self.lengths {
            add_run(&mut fields, lengths, stats);
        }
        Ok(fields)
    }
}

/// The bootstraps of the cells themselves, for each cell.
pub fn average_a_cell(stats: &Stats) -> usize {
    let others = stats.refreshes + stats.equality_bootstraps + stats.result_bootstraps;
    ((stats.bootstraps - others) as f64 / stats.cells.max(1) as f64).round() as usize
}

/// The counts go under the names that the stats give them, where the plan has no field of that name.
fn add_run(fields: &mut Value, (m, n): (usize, usize), stats: &Stats) {
    fields["lengths"] = json!([m, n]);
    for (name, value) in json!(stats).as_object().into_iter().flatten() {
        match name.as_str() {
            "seconds" => {}
            "log2_failure" => fields["log2_failure_of_run"] = value.clone(),
            name => fields[name] = value.clone(),
        }
    }
}
