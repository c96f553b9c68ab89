//! Aligns two encrypted peptides, globally and locally. Give their letters as two arguments.

use dp_examples::proteins::{ProteinAffine, ProteinLocal};
use dp_runtime::{Encoding, Options, generate_keys};
use std::process::ExitCode;

const OXYTOCIN: &str = "CYIQNCPLG";
const VASOPRESSIN: &str = "CYFQNCPRG";

fn align(first: &str, second: &str) -> dp_runtime::Result<()> {
    let (client, server) = generate_keys();
    let amino_acids = ProteinAffine::plan().alphabet().expect("it declares its symbols");
    let encoding = Encoding::new(amino_acids);
    let a = client.encrypt(&first.to_uppercase(), &encoding)?;
    let b = client.encrypt(&second.to_uppercase(), &encoding)?;

    for (name, plan) in [("global", ProteinAffine::plan()), ("local", ProteinLocal::plan())] {
        let run = plan.run(&server, &a, &b, &Options::new())?;
        println!("{name}: {}", client.decrypt(&run.result)?);
        eprintln!("{} bootstraps in {} cells", run.stats.bootstraps, run.stats.cells);
    }
    Ok(())
}

fn main() -> ExitCode {
    let arguments = std::env::args_os().skip(1).map(|own| own.to_string_lossy().into_owned());
    let outcome = match &arguments.collect::<Vec<_>>()[..] {
        [] => align(OXYTOCIN, VASOPRESSIN),
        [first, second] => align(first, second),
        _ => {
            eprintln!("error: give two sequences of amino acids, or none");
            return ExitCode::from(2);
        }
    };
    if let Err(error) = outcome {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
