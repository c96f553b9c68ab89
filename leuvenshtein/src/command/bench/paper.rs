//! The paper's tables, on this machine. Its own figures are for one thread of an AMD EPYC 9174F,
//! with tfhe 0.7.

use super::chart::Bar;
use super::lab::{Lab, check, sample};
use super::table::Table;
use crate::algorithms::{Leuvenshtein, Myers, Paper, WagnerFischer};
use crate::command::failure::Failure;
use crate::text::TextOptions;
use dp_runtime::{Alphabet, Encoding, Engine, Equality, Form, Options, Plan, Stats, simulator};
use serde_json::json;

const LENGTHS: [usize; 3] = [8, 100, 256];
const LETTERS: &str = "abcde";

#[derive(Clone, Copy, PartialEq)]
enum Cells {
    All,
    Skipping,
    Quarter,
    Ten,
}

impl Cells {
    fn options(self, length: usize) -> Options {
        match self {
            Self::All => Options::new().whole_grid(),
            Self::Skipping => Options::new(),
            Self::Quarter => Options::new().band(length / 4),
            Self::Ten => Options::new().band(10),
        }
    }
}

struct Variant {
    name: &'static str,
    plan: &'static Plan,
    form: Form,
    cells: Cells,
    /// The paper's bootstraps for a cell's equality, and for the cell.
    counts: Option<(u32, u32)>,
    /// The paper's seconds at each of `LENGTHS`.
    seconds: [Option<f64>; 3],
}

impl Variant {
    /// Runs it on one pair. A narrow band gives only an upper bound.
    fn measure(&self, lab: &Lab, length: usize) -> Result<Stats, Failure> {
        let (a, b) = (sample(3, length, LETTERS), sample(4, length, LETTERS));
        let truth = strsim::levenshtein(&a, &b) as i64;
        let is_exact = matches!(self.cells, Cells::All | Cells::Skipping);
        let allowed = truth..=if is_exact { truth } else { length as i64 };
        let (encoding, options) =
            (Encoding::new(Alphabet::ascii()).form(self.form), self.cells.options(length));
        lab.run(self.plan, &encoding, (&a, &b), &options, |distance| allowed.contains(&distance))
    }
}

fn variants() -> [Variant; 7] {
    let variant = |name, plan, form, cells, counts, seconds: [f64; 3]| Variant {
        name,
        plan,
        form,
        cells,
        counts,
        seconds: seconds.map(|s| (s > 0.0).then_some(s)),
    };
    let (two_bit, chained) = (Form::Compact(Equality::TwoBit), Form::Compact(Equality::Chained));
    [
        variant(
            "Wagner-Fischer",
            WagnerFischer::plan(),
            two_bit,
            Cells::All,
            Some((5, 28)),
            [77.59, 12240.0, 80340.0],
        ),
        variant(
            "Myers",
            Myers::plan(),
            two_bit,
            Cells::All,
            Some((5, 13)),
            [17.81, 2292.0, 14820.0],
        ),
        variant(
            "paper, exact",
            Paper::plan(),
            chained,
            Cells::All,
            Some((2, 1)),
            [2.83, 439.0, 2903.0],
        ),
        variant(
            "paper, skipping",
            Paper::plan(),
            chained,
            Cells::Skipping,
            None,
            [2.28, 335.0, 2141.0],
        ),
        variant(
            "paper, band m/4",
            Paper::plan(),
            chained,
            Cells::Quarter,
            None,
            [1.5, 199.0, 1252.0],
        ),
        variant("paper, band 10", Paper::plan(), chained, Cells::Ten, None, [0.0, 86.0, 230.0]),
        variant(
            "our default",
            Leuvenshtein::plan(),
            Form::Selectors,
            Cells::Skipping,
            None,
            [0.0; 3],
        ),
    ]
}

pub fn tables(
    lab: &Lab,
    length: usize,
    bases: usize,
    add: &mut dyn FnMut(Table) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (counts, times) = algorithms(lab, length)?;
    add(counts)?;
    add(equality(lab)?)?;
    add(times)?;
    add(preprocessing(lab, length)?)?;
    add(batches(lab, length)?)?;
    add(dna(lab, bases)?)
}

/// Each algorithm's seconds at this length.
pub fn bars(lab: &Lab, length: usize) -> Result<Vec<Bar>, Failure> {
    let printed = LENGTHS.iter().position(|&own| own == length);
    let bar = |variant: Variant| {
        let here = variant.measure(lab, length)?.seconds;
        Ok(Bar {
            name: variant.name,
            here,
            paper: printed.and_then(|index| variant.seconds[index]),
        })
    };
    variants().into_iter().map(bar).collect()
}

/// The bootstraps of a run at this length, by the simulator.
fn count(
    plan: &Plan,
    encoding: &Encoding,
    length: usize,
    options: &Options,
) -> Result<f64, Failure> {
    let text = simulator::encrypt(&"A".repeat(length), encoding)?;
    Ok(plan.run(simulator::server_key(), &text, &text, options)?.stats.bootstraps as f64)
}

fn a_cell(stats: &Stats, bootstraps: u64) -> f64 {
    bootstraps as f64 / stats.cells as f64
}

fn algorithms(lab: &Lab, length: usize) -> Result<(Table, Table), Failure> {
    let title = format!("Bootstraps a cell, counted as they run, ASCII, length {length}");
    let mut counts = Table::new(
        title,
        &["algorithm", "equality", "cell", "refreshes", "result", "paper: equality", "paper: cell"],
    );
    let title = "Seconds for one distance, ASCII. An extrapolated time is the measured one, scaled by the simulator's count of bootstraps";
    let mut times = Table::new(title, &["algorithm", "length", "seconds", "how", "paper"]);

    for variant in variants() {
        let stats = variant.measure(lab, length)?;
        let Variant { name, plan, form, cells, counts: printed, seconds } = variant;
        let (encoding, options) =
            (Encoding::new(Alphabet::ascii()).form(form), cells.options(length));
        if printed.is_some() || form == Form::Selectors {
            let Stats {
                bootstraps,
                equality_bootstraps: equality,
                refreshes,
                result_bootstraps: result,
                ..
            } = stats;
            let [equality, cell, refreshes, result] =
                [equality, bootstraps - equality - refreshes - result, refreshes, result]
                    .map(|n| a_cell(&stats, n));
            counts.add(json!([
                name,
                equality,
                cell,
                refreshes,
                result,
                printed.map(|p| p.0),
                printed.map(|p| p.1)
            ]));
        }
        if !LENGTHS.contains(&length) {
            times.add(json!([name, length, stats.seconds, "measured", null]));
        }
        let rate = stats.seconds / count(plan, &encoding, length, &options)?;
        for (own, printed) in LENGTHS.into_iter().zip(seconds) {
            let how = if own == length { "measured" } else { "extrapolated" };
            times.add(json!([
                name,
                own,
                rate * count(plan, &encoding, own, &cells.options(own))?,
                how,
                printed
            ]));
        }
    }
    Ok((counts, times))
}

fn equality(lab: &Lab) -> Result<Table, Failure> {
    let mut table = Table::new(
        "Bootstraps to compare two symbols, counted as they run",
        &["bits", "two-bit", "chained", "combined", "our default"],
    );
    for bits in [2, 4, 7, 8, 12, 16, 21, 32] {
        let max = ((1u64 << bits) - 4) as u32;
        let forms = [Equality::TwoBit, Equality::Chained, Equality::Combined].map(Form::Compact);
        let mut row = vec![bits];
        for form in forms.into_iter().chain([Form::Selectors]) {
            let encoding = Encoding::new(Alphabet::integers(max.max(1))).form(form);
            let (a, b) = (
                lab.client.encrypt(&[max, 0], &encoding)?,
                lab.client.encrypt(&[max, 1], &encoding)?,
            );
            let run = Leuvenshtein::run(&lab.server, &a, &b, &Options::new())?;
            check(lab.client.decrypt(&run.result)? == 1, "an equality")?;
            row.push(run.stats.equality_bootstraps / run.stats.cells);
        }
        table.add(json!(row));
    }
    Ok(table)
}

fn preprocessing(lab: &Lab, length: usize) -> Result<Table, Failure> {
    let columns = ["step", "bootstraps", "seconds", "paper"];
    let mut table =
        Table::new(format!("One string clear, ASCII, length {length}, skipping"), &columns);
    // All different, so that no comparison can be remembered.
    let clear: String = ('!'..='~').cycle().take(length).collect();
    let secret = sample(5, length, "!#%&(");
    let printed = |figures: [f64; 3]| {
        LENGTHS.iter().position(|&own| own == length).map(|index| figures[index])
    };
    let mut add = |name: &str, stats: &Stats, printed: Option<f64>| {
        table.add(json!([name, stats.bootstraps, stats.seconds, printed]))
    };
    let against_clear = |plan: &Plan, text, options: &Options| {
        let run = plan.run(&lab.server, text, &clear, options)?;
        check(
            lab.client.decrypt(&run.result)? == strsim::levenshtein(&secret, &clear) as i64,
            plan.name(),
        )
        .map(|()| run.stats)
    };

    let (compact, grid) = (
        TextOptions::new().compact().encrypt(&lab.client, &secret)?,
        Options::new().engine(Engine::Grid),
    );
    add(
        "paper, no table",
        &against_clear(Paper::plan(), &compact, &grid)?,
        printed([2.28, 335.0, 2141.0]),
    );
    let built = Paper::plan().preprocess(&lab.server, &compact, None, &grid)?;
    add("paper, building the table", &built.stats, printed([29.5, 367.0, 946.0]));
    add(
        "paper, with the table",
        &against_clear(Paper::plan(), &built.result, &grid)?,
        printed([0.75, 110.0, 717.0]),
    );
    let selectors = TextOptions::new().encrypt(&lab.client, &secret)?;
    add("our default", &against_clear(Leuvenshtein::plan(), &selectors, &Options::new())?, None);
    Ok(table)
}

fn batches(lab: &Lab, length: usize) -> Result<Table, Failure> {
    let count = 4 * rayon::current_num_threads();
    let columns = ["algorithm", "alone, s", "a pair in a batch, s", "gain", "paper, 64 threads, s"];
    let mut table =
        Table::new(format!("A batch of {count} pairs, ASCII, length {length}, skipping"), &columns);
    let pairs: Vec<[String; 2]> = (0..count as u64)
        .map(|seed| [10 + seed, 1000 + seed].map(|seed| sample(seed, length, LETTERS)))
        .collect();
    let printed =
        LENGTHS.iter().position(|&own| own == length).map(|index| [0.14, 11.3, 72.0][index]);
    for (name, plan, text, printed) in [
        ("paper", Paper::plan(), TextOptions::new().compact(), printed),
        ("our default", Leuvenshtein::plan(), TextOptions::new(), None),
    ] {
        let alone = lab
            .exact(plan, &text.encoding(), (&pairs[0][0], &pairs[0][1]), &Options::new())?
            .seconds;
        let texts = pairs
            .iter()
            .flatten()
            .map(|own| text.encrypt(&lab.client, own))
            .collect::<Result<Vec<_>, _>>()?;
        let batch: Vec<_> =
            texts.chunks(2).map(|pair| ((&pair[0]).into(), (&pair[1]).into())).collect();
        let run = plan.run_batch(&lab.server, &batch, &Options::new())?;
        for (score, [a, b]) in run.result.iter().zip(&pairs) {
            check(lab.client.decrypt(score)? == strsim::levenshtein(a, b) as i64, "a batch")?;
        }
        let each = run.stats.seconds / count as f64;
        table.add(json!([name, alone, each, alone / each, printed]));
    }
    Ok(table)
}

fn dna(lab: &Lab, bases: usize) -> Result<Table, Failure> {
    const BASES: usize = 210;
    let columns =
        ["algorithm", "seconds", "how", "both strings, bytes", "paper: seconds", "paper: bytes"];
    let mut table = Table::new(format!("Two DNA strings of {BASES} bases, skipping"), &columns);
    let (a, b) = (sample(6, BASES, "ACGT"), sample(7, BASES, "ACGT"));
    let text = TextOptions::new().alphabet(crate::text::Alphabet::Dna);
    for (name, plan, text, printed) in [
        ("paper", Paper::plan(), text.compact(), Some((1820.8, 1_380_000))),
        ("our default", Leuvenshtein::plan(), text, None),
    ] {
        let (encoding, options) = (text.encoding(), Options::new());
        let stats = lab.exact(plan, &encoding, (&a[..bases], &b[..bases]), &options)?;
        let seconds =
            stats.seconds * count(plan, &encoding, BASES, &options)? / stats.bootstraps as f64;
        let how = if bases == BASES {
            "measured".to_owned()
        } else {
            format!("extrapolated from {bases}")
        };
        let bytes = text.encrypt(&lab.client, &a)?.to_bytes()?.len()
            + text.encrypt(&lab.client, &b)?.to_bytes()?.len();
        table.add(json!([name, seconds, how, bytes, printed.map(|p| p.0), printed.map(|p| p.1)]));
    }
    Ok(table)
}
