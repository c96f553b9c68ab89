//! Measurements under real encryption. Every result is decrypted and checked against `strsim`.

mod chart;
mod distances;
mod lab;
mod paper;
mod searches;
mod table;

use crate::command::args::{Bench, Part};
use crate::command::console::Console;
use crate::command::failure::Failure;
use crate::command::report;
use dp_runtime::{__private, generate_keys};
use lab::Lab;
use table::Table;

pub fn run(args: &Bench, console: &Console) -> Result<(), Failure> {
    let list = args.list.as_ref().map(|path| console.read_list(path, &args.reading)).transpose()?;
    let (client, server) = generate_keys();
    let lab = Lab { client, server, rounds: args.rounds.into() };
    if args.svg {
        let length = args.length.into();
        return console.print(chart::draw(length, &paper::bars(&lab, length)?));
    }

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
        add(distances::table(&lab)?)?;
        add(distances::floors(unit))?;
    }
    if wants(Part::Search) {
        let entries = list.as_ref().map(|list| list.entries());
        add(searches::names(&lab, entries, args.query.as_deref())?)?;
        add(searches::read(&lab)?)?;
    }
    if wants(Part::Paper) {
        paper::tables(&lab, args.length.into(), args.bases.into(), &mut add)?;
    }
    let all = serde_json::json!({
        "threads": threads, "instructions": instructions, "unit_seconds": unit, "tables": tables
    });
    if args.json { console.print(report::json(&all)) } else { Ok(()) }
}
