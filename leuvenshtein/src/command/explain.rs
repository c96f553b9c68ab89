//! `explain`: a plan and the counts of a run, as text, as JSON or as a picture.

use super::args::Explain;
use super::console::Console;
use super::failure::Failure;
use super::{report, svg};
use crate::frontend::{Study, average_a_cell};
use dp_runtime::{EngineOffer, Options, Stats};

const MAX_DRAWN: usize = 512;

pub fn run(args: &Explain, console: &Console) -> Result<(), Failure> {
    let study = &args.study;
    let plan = study.plan()?;
    if args.svg {
        return console.print(picture(study)?);
    }
    let stats = study.simulate(console.options())?;
    if args.json {
        return console.print(report::json(&study.fields(&stats)?));
    }

    let (mut text, (m, n)) = (format!("{}\n{plan}", plan.name()), study.simulated_lengths());
    if plan.explain().bootstraps_per_cell.is_none() {
        let per_cell = average_a_cell(&stats);
        text += &format!("bootstraps a cell: about {per_cell}, at lengths {m} and {n}\n");
    }
    if study.lengths.is_some() {
        text += &format!("\nlengths {m} and {n}\n{}", describe_run(&stats));
    }
    console.print(text.trim_end())
}

fn picture(study: &Study) -> Result<String, Failure> {
    let lengths @ (m, n) = study.simulated_lengths();
    if m.max(n) > MAX_DRAWN {
        return Err(Failure::Usage(format!(
            "a picture takes lengths of up to {MAX_DRAWN}; lower --lengths"
        )));
    }
    let stats = study.simulate(Options::new().trace())?;
    Ok(svg::draw(&study.plan()?.explain(), lengths, &stats.trace))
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
