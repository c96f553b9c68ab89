//! Keys, a clock and checks, for every measurement.
//!
//! The unit U is one bootstrap of stock tfhe on one thread. It is timed just before and just after
//! each measurement, so that ratios hold on a machine whose speed drifts.

use crate::command::failure::Failure;
use dp_runtime::{ClientKey, Encoding, Options, Plan, ServerKey, Stats, tfhe};
use std::hint::black_box;
use std::time::Instant;

pub struct Lab {
    pub client: ClientKey,
    pub server: ServerKey,
    pub rounds: usize,
}

/// The median, least and greatest of some samples.
pub struct Spread {
    pub median: f64,
    pub low: f64,
    pub high: f64,
}

impl Spread {
    fn of(mut samples: Vec<f64>) -> Self {
        samples.sort_by(f64::total_cmp);
        let last = samples.len() - 1;
        Self {
            median: samples[last / 2].midpoint(samples[last.div_ceil(2)]),
            low: samples[0],
            high: samples[last],
        }
    }
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

pub fn check(is_right: bool, what: &str) -> Result<(), Failure> {
    if is_right {
        Ok(())
    } else {
        Err(Failure::Other(format!("{what} gave a wrong result; this is a bug, please report it")))
    }
}

/// The same string on every run, for a given seed. Only the text is seeded, never a key.
pub fn sample(seed: u64, length: usize, letters: &str) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..length)
        .filter_map(|_| rng.choice(letters.as_bytes()))
        .map(|&letter| char::from(letter))
        .collect()
}

impl Lab {
    /// The seconds of one U, now.
    pub fn unit(&self) -> Result<f64, Failure> {
        let server: &tfhe::shortint::ServerKey = self.server.as_tfhe()?.as_ref().as_ref();
        let client: &tfhe::shortint::ClientKey = self.client.as_tfhe().as_ref().as_ref();
        let (table, block) = (server.generate_lookup_table(|x| x % 4), client.encrypt(1));
        Ok(Spread::of(
            (0..5)
                .map(|_| seconds(|| drop(black_box(server.apply_lookup_table(&block, &table)))))
                .collect(),
        )
        .median)
    }

    /// Times `work`, which returns its seconds, in alternation with U.
    pub fn in_units(
        &self,
        rounds: usize,
        mut work: impl FnMut() -> Result<f64, Failure>,
    ) -> Result<Spread, Failure> {
        let (mut before, mut ratios) = (self.unit()?, Vec::new());
        for _ in 0..rounds {
            let (seconds, after) = (work()?, self.unit()?);
            ratios.push(2.0 * seconds / (before + after));
            before = after;
        }
        Ok(Spread::of(ratios))
    }

    /// Encrypts both strings, runs the plan, and checks that the result passes `is_right`.
    pub fn run(
        &self,
        plan: &Plan,
        encoding: &Encoding,
        (a, b): (&str, &str),
        options: &Options,
        is_right: impl Fn(i64) -> bool,
    ) -> Result<Stats, Failure> {
        let (a, b) = (self.client.encrypt(a, encoding)?, self.client.encrypt(b, encoding)?);
        let run = plan.run(&self.server, &a, &b, options)?;
        check(is_right(self.client.decrypt(&run.result)?), plan.name())?;
        Ok(run.stats)
    }

    pub fn exact(
        &self,
        plan: &Plan,
        encoding: &Encoding,
        (a, b): (&str, &str),
        options: &Options,
    ) -> Result<Stats, Failure> {
        self.run(plan, encoding, (a, b), options, |distance| {
            distance == strsim::levenshtein(a, b) as i64
        })
    }
}
