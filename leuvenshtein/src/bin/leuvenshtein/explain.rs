//! A plan, and what the simulator counts for given lengths.

use crate::args::{Alphabet, Explain};
use crate::console::Console;
use crate::failure::Failure;
use crate::{report, svg};
use leuvenshtein::dp_runtime::{EngineOffer, Explanation, Stats, simulator};
use leuvenshtein::{Options, Side};
use serde_json::{Value, json};

/// The lengths of the picture, and of the estimate for wide integers, where none are given.
const DEFAULT_LENGTHS: (usize, usize) = (24, 24);
const MAX_DRAWN: usize = 512;

pub fn run(args: &Explain, console: &Console) -> Result<(), Failure> {
    let plan = args.compare.choice.comparison()?.plan()?;
    let explanation = plan.explain();
    let lengths @ (m, n) = args.lengths.unwrap_or(DEFAULT_LENGTHS);
    if args.svg {
        return console.print(picture(args, &explanation, lengths)?);
    }

    let stats = simulate(args, lengths, console.options())?;
    let per_cell = explanation.bootstraps_per_cell.unwrap_or_else(|| average_a_cell(&stats));
    if args.json {
        let mut fields = json!(explanation);
        fields["bootstraps_per_cell"] = per_cell.into();
        if args.lengths.is_some() {
            add_run(&mut fields, lengths, &stats);
        }
        return console.print(report::json(&fields));
    }

    let mut text = format!("{}\n{plan}", plan.name());
    if explanation.bootstraps_per_cell.is_none() {
        text += &format!("bootstraps a cell: about {per_cell}, at lengths {m} and {n}\n");
    }
    if args.lengths.is_some() {
        text += &format!("\nlengths {m} and {n}\n{}", describe_run(&stats));
    }
    console.print(text.trim_end())
}

fn picture(
    args: &Explain,
    explanation: &Explanation,
    lengths @ (m, n): (usize, usize),
) -> Result<String, Failure> {
    if m.max(n) > MAX_DRAWN {
        return Err(Failure::Usage(format!(
            "a picture takes lengths of up to {MAX_DRAWN}; lower --lengths"
        )));
    }
    let stats = simulate(args, lengths, Options::new().trace())?;
    Ok(svg::draw(explanation, lengths, &stats.trace))
}

/// The bootstraps of the cells themselves, for each cell.
fn average_a_cell(stats: &Stats) -> usize {
    let others = stats.refreshes + stats.equality_bootstraps + stats.result_bootstraps;
    ((stats.bootstraps - others) as f64 / stats.cells.max(1) as f64).round() as usize
}

/// The counts go under the names that `--stats` gives them, where the plan has no field of that name.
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

fn describe_offer(offer: &EngineOffer) -> String {
    let answer = match offer.declined {
        Some(reason) => format!("declines, as {reason}"),
        None if offer.taken > 0 => format!("costs {} CMux, the least", offer.cost),
        None => format!("costs {} CMux", offer.cost),
    };
    format!("  {}: {answer}", offer.engine)
}

fn describe_run(stats: &Stats) -> String {
    let Stats { engine, reason, kernel, kernel_reason, cells, nodes, bootstraps, depth, .. } =
        stats;
    let Stats { refreshes, equality_bootstraps, result_bootstraps, log2_failure, .. } = stats;
    let threads = (bootstraps / depth.max(&1)).max(1);

    let mut lines = vec![format!("engine: {engine}, because {reason}")];
    lines.extend(stats.offers.iter().map(describe_offer));
    lines.extend([
        format!("kernel: {kernel}, because {kernel_reason}"),
        format!("cells: {cells}"),
        format!("diagram nodes: {nodes}"),
        format!(
            "bootstraps: {bootstraps}, of which {refreshes} refresh, {equality_bootstraps} compare \
             symbols and {result_bootstraps} make the result"
        ),
        format!("longest chain: {depth} bootstraps, which leaves work for {threads} threads"),
        format!("failure: at most 2^{log2_failure:.1} for the whole run"),
    ]);
    lines.join("\n")
}

/// Costs do not depend on encrypted content, so any string of the right length will do.
fn simulate(args: &Explain, (m, n): (usize, usize), options: Options) -> Result<Stats, Failure> {
    let text = args.compare.choice.adapt(args.text.options(Alphabet::Ascii));
    let letter: String = text.prepare("A").chars().take(1).collect();
    let encrypt = |length: usize| simulator::encrypt(&letter.repeat(length), &text.encoding());
    let (a, b) = (encrypt(m)?, encrypt(n)?);
    if let Some(length) = args
        .clear
        .as_ref()
        .map(|clear| text.prepare(clear).chars().count())
        .filter(|&length| length != n)
    {
        return Err(Failure::Usage(format!(
            "the clear text has {length} characters; write --lengths {m},{length}"
        )));
    }
    let b = args.clear.as_deref().map_or(Side::Encrypted(&b), Side::Clear);
    Ok(args
        .compare
        .choice
        .comparison()?
        .distance(simulator::server_key(), &a, b, &args.compare.options(options))?
        .stats)
}
