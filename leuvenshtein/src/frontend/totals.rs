//! The costs of several runs, as those of one.

use dp_runtime::Stats;

#[derive(Default)]
pub struct Totals(Option<Stats>);

impl Totals {
    /// The reasons stay those of the first run.
    pub fn add(&mut self, run: Stats) {
        let Some(total) = &mut self.0 else {
            self.0 = Some(run);
            return;
        };
        total.engine = match (total.engine, run.engine) {
            ("none", engine) | (engine, "none") => engine,
            (engine, other) if engine == other => engine,
            _ => "diagram+grid",
        };
        if total.kernel == "none" {
            (total.kernel, total.kernel_reason) = (run.kernel, run.kernel_reason);
        } else if run.kernel != "none" && run.kernel != total.kernel {
            total.kernel = "one-bit+two-bit".to_owned();
        }
        for offer in run.offers {
            match total.offers.iter_mut().find(|own| own.engine == offer.engine) {
                Some(own) => {
                    own.offered += offer.offered;
                    own.cost = own.cost.saturating_add(offer.cost);
                    own.taken += offer.taken;
                    own.declined = offer.declined.or(own.declined);
                }
                None => total.offers.push(offer),
            }
        }
        total.cells += run.cells;
        total.bootstraps += run.bootstraps;
        total.refreshes += run.refreshes;
        total.equality_bootstraps += run.equality_bootstraps;
        total.result_bootstraps += run.result_bootstraps;
        total.nodes += run.nodes;
        total.symbol_cmux += run.symbol_cmux;
        // The runs follow one another, so their chains do too.
        total.depth += run.depth;
        total.seconds += run.seconds;
        total.noise = total.noise.max(run.noise);
        total.log2_failure = (total.log2_failure.exp2() + run.log2_failure.exp2()).log2();
    }

    pub fn finish(self) -> Stats {
        self.0.unwrap_or_default()
    }
}
