//! Distances between two encrypted strings, in U, and the floor under a bootstrap.

use super::lab::{Lab, Spread, sample};
use super::table::Table;
use crate::algorithms::Leuvenshtein;
use crate::command::failure::Failure;
use crate::text::TextOptions;
use dp_runtime::__private::{Kernel, Rates, floor};
use dp_runtime::{Options, Stats};
use serde_json::{Value, json};

const LETTERS: &str = "ab Qz";
const CUTOFF: usize = 2;

const COLUMNS: [&str; 9] = [
    "work",
    "cells",
    "bootstraps",
    "CMux",
    "median U",
    "least",
    "most",
    "U a cell",
    "times the paper's method",
];

pub fn table(lab: &Lab) -> Result<Table, Failure> {
    let mut table = Table::new("Distance, ASCII, both strings encrypted", &COLUMNS);
    let (often, seldom) = (5 * lab.rounds, (lab.rounds - 1).max(1));
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let one_thread = one_thread
        .map_err(|error| Failure::Other(format!("cannot start a thread: {error}; try again")))?;

    table.add(exact(lab, "8 × 8", 8, often)?);
    table.add(one_thread.install(|| exact(lab, "8 × 8, one thread", 8, often))?);
    table.add(exact(lab, "60 × 60", 60, seldom)?);
    table.add(one_thread.install(|| exact(lab, "60 × 60, one thread", 60, 1))?);
    table.add(exact(lab, "100 × 100", 100, seldom)?);
    table.add(within_cutoff(lab, 60, often)?);
    Ok(table)
}

/// The paper's method spends two bootstraps on a cell's equality, and one on the cell. Its band is
/// one diagonal wider on each side than ours where the length is even.
fn bootstraps_in_the_paper(length: usize) -> f64 {
    let half = length / 2;
    3.0 * (length * (2 * half + 1) - half * half - half) as f64
}

fn exact(lab: &Lab, name: &str, length: usize, rounds: usize) -> Result<Value, Failure> {
    let (a, b) = (sample(1, length, LETTERS), sample(2, length, LETTERS));
    let (encoding, mut stats) = (TextOptions::new().encoding(), Stats::default());
    let Spread { median, low, high } = lab.in_units(rounds, || {
        stats = lab.exact(Leuvenshtein::plan(), &encoding, (&a, &b), &Options::new())?;
        Ok(stats.seconds)
    })?;
    let Stats { cells, bootstraps, symbol_cmux, .. } = stats;
    let (a_cell, gain) = (median / cells as f64, bootstraps_in_the_paper(length) / median);
    Ok(json!([name, cells, bootstraps, symbol_cmux, median, low, high, a_cell, gain]))
}

fn within_cutoff(lab: &Lab, length: usize, rounds: usize) -> Result<Value, Failure> {
    let a = sample(1, length, LETTERS);
    let b = format!("{}x", &a[1..]);
    let expected = strsim::levenshtein(&a, &b).min(CUTOFF + 1) as i64;
    let (encoding, options) = (TextOptions::new().encoding(), Options::new().cutoff(CUTOFF as u32));
    let mut stats = Stats::default();
    let Spread { median, low, high } = lab.in_units(rounds, || {
        let is_right = |distance| distance == expected;
        stats = lab.run(Leuvenshtein::plan(), &encoding, (&a, &b), &options, is_right)?;
        Ok(stats.seconds)
    })?;
    let name = format!("{length} × {length}, cutoff {CUTOFF}");
    let cmux = stats.nodes + stats.symbol_cmux;
    Ok(json!([name, stats.cells, stats.bootstraps, cmux, median, low, high, null, null]))
}

/// `unit` is the seconds of one U.
pub fn floors(unit: f64) -> Table {
    let rates = Rates::measure();
    let title = format!(
        "The floor under one bootstrap on one core, at its {:.0} GFLOP/s and {:.0} GB/s. A batch \
         shares one pass over the keys",
        rates.flops / 1e9,
        rates.bytes / 1e9
    );
    let mut table = Table::new(title, &["kernel", "arithmetic, U", "reading the keys, U"]);
    for kernel in Kernel::ALL {
        let floor = floor(kernel, rates);
        table.add(json!([kernel.name(), floor.arithmetic / unit, floor.memory / unit]));
    }
    table
}
