//! `serve`: holds a list, and answers encrypted queries over HTTP.

use super::args::Serve;
use super::console::Console;
use super::failure::Failure;
use crate::service::{Service, Source};

pub fn run(args: Serve, console: &Console) -> Result<(), Failure> {
    let source = Source { path: args.list, reading: args.reading };
    let service = Service::open(source, &args.access, args.policy, !console.quiet)?;
    console.print(service.url())?;
    Ok(service.run()?)
}
