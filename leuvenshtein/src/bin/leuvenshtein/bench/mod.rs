//! Measurements under real encryption. Every result is decrypted and checked against `strsim`.
//!
//! The unit U is one bootstrap of stock tfhe on one thread. It is timed just before and just after
//! each measurement, so that ratios hold on a machine whose speed drifts.

mod paper;
mod speed;
mod table;

use crate::args::{Bench, Part};
use crate::console::Console;
use crate::failure::Failure;
use crate::report;
use leuvenshtein::dp_runtime::{__private, Encoding, Plan, Stats, tfhe};
use leuvenshtein::{ClientKey, Options, ServerKey, generate_keys};
use std::hint::black_box;
use std::time::Instant;
use table::Table;

pub fn run(args: &Bench, console: &Console) -> Result<(), Failure> {
    let list = args.list.as_ref().map(|path| console.read_list(path, &args.reading)).transpose()?;
    let (client, server) = generate_keys();
    let lab = Lab { client, server, rounds: args.rounds.into() };
    let (threads, instructions, unit) =
        (rayon::current_num_threads(), __private::instruction_set(), lab.unit()?);
    if !args.json {
        console.print(format_args!(
            "{threads} thread(s), {instructions}; U = {:.1} ms, one stock bootstrap on one thread",
            1e3 * unit
        ))?;
    }

    let mut tables = Vec::new();
    let mut add = |table: Table| {
        if !args.json {
            console.print(format_args!("\n{table}"))?;
        }
        tables.push(table);
        Ok(())
    };
    let wants = |part| args.only.is_empty() || args.only.contains(&part);
    if wants(Part::Speed) {
        add(speed::distances(&lab)?)?;
    }
    if wants(Part::Search) {
        add(speed::search(&lab, list.as_ref().map(|list| list.entries()), args.query.as_deref())?)?;
    }
    if wants(Part::Paper) {
        paper::tables(&lab, args.length.into(), args.bases.into(), &mut add)?;
    }
    let all = serde_json::json!({ "threads": threads, "instructions": instructions, "unit_seconds": unit, "tables": tables });
    if args.json { console.print(report::json(&all)) } else { Ok(()) }
}

struct Lab {
    client: ClientKey,
    server: ServerKey,
    rounds: usize,
}

/// The median, least and greatest of some samples.
struct Spread {
    median: f64,
    low: f64,
    high: f64,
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

fn check(is_right: bool, what: &str) -> Result<(), Failure> {
    if is_right {
        Ok(())
    } else {
        Err(Failure::Other(format!("{what} gave a wrong result; this is a bug, please report it")))
    }
}

/// The same string on every run, for a given seed. Only the text is seeded, never a key.
fn sample(seed: u64, length: usize, letters: &str) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..length)
        .filter_map(|_| rng.choice(letters.as_bytes()))
        .map(|&letter| char::from(letter))
        .collect()
}

impl Lab {
    /// The seconds of one U, now.
    fn unit(&self) -> Result<f64, Failure> {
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
    fn in_units(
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
    fn run(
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

    fn exact(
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
