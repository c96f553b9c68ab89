//! A plan, and what the simulator counts for given lengths.

use crate::args::{Alphabet, Explain};
use crate::console::Console;
use crate::failure::Failure;
use crate::{report, svg};
use leuvenshtein::dp_runtime::{Stats, simulator};
use leuvenshtein::{Options, Side};
use serde_json::json;

/// The lengths of the picture, and of the estimate for wide integers, where none are given.
const DEFAULT_LENGTHS: (usize, usize) = (24, 24);
const MAX_DRAWN: usize = 512;

pub fn run(args: &Explain, console: &Console) -> Result<(), Failure> {
    let plan = args.compare.choice.comparison()?.plan()?;
    let explanation = plan.explain();
    let lengths @ (m, n) = args.lengths.unwrap_or(DEFAULT_LENGTHS);
    if args.svg {
        if m.max(n) > MAX_DRAWN {
            return Err(Failure::Usage(format!(
                "a picture takes lengths of up to {MAX_DRAWN}; lower --lengths"
            )));
        }
        return console.print(svg::draw(
            &explanation,
            lengths,
            &simulate(args, lengths, Options::new().trace())?.trace,
        ));
    }

    let stats = simulate(args, lengths, console.options())?;
    let own =
        stats.bootstraps - stats.refreshes - stats.equality_bootstraps - stats.result_bootstraps;
    let estimate = (own as f64 / stats.cells.max(1) as f64).round() as usize;
    let per_cell = explanation.bootstraps_per_cell.unwrap_or(estimate);
    let stats = args.lengths.map(|_| stats);
    if args.json {
        let mut fields = json!(explanation);
        fields["bootstraps_per_cell"] = per_cell.into();
        if let Some(stats) = stats {
            let Stats {
                engine,
                reason,
                cells,
                bootstraps,
                refreshes,
                nodes,
                depth,
                log2_failure,
                ..
            } = stats;
            let run = json!({ "lengths": [m, n], "engine": engine, "reason": reason, "cells": cells, "bootstraps": bootstraps,
                "refreshes": refreshes, "nodes": nodes, "depth": depth, "log2_failure_of_run": log2_failure });
            run.as_object()
                .into_iter()
                .flatten()
                .for_each(|(name, value)| fields[name] = value.clone());
        }
        return console.print(report::json(&fields));
    }

    let mut text = format!("{}\n{plan}", plan.name());
    if explanation.bootstraps_per_cell.is_none() {
        text += &format!("bootstraps a cell: about {per_cell}, at lengths {m} and {n}\n");
    }
    if let Some(stats) = stats {
        text += &format!(
            "\nlengths {m} and {n}\nengine: {}, because {}\ncells: {}\ndiagram nodes: {}\n\
             bootstraps: {}, of which {} refresh, {} compare symbols and {} make the result\n\
             longest chain: {} bootstraps, which leaves work for {} threads\nfailure: at most 2^{:.1} for the whole run",
            stats.engine,
            stats.reason,
            stats.cells,
            stats.nodes,
            stats.bootstraps,
            stats.refreshes,
            stats.equality_bootstraps,
            stats.result_bootstraps,
            stats.depth,
            (stats.bootstraps / stats.depth.max(1)).max(1),
            stats.log2_failure,
        );
    }
    console.print(text.trim_end())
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
