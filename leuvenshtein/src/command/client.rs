//! The commands that make keys.

use super::args::{Alphabet, Demo, Keygen};
use super::console::Console;
use super::failure::Failure;
use super::listing::Style;
use super::pair;
use crate::frontend::{on_bases, on_one_form};
use crate::outcome::Outcome;
use dp_runtime::{Stats, generate_keys, save_keys};

pub fn demo(args: Demo, console: &Console) -> Result<Stats, Failure> {
    let choice = &args.pairing.compare.choice;
    args.pairing.comparison()?;
    let is_ascii = |text: &str| args.text.options(Alphabet::Ascii).accepts(text);
    let alphabet =
        if is_ascii(&args.a) && is_ascii(&args.b) { Alphabet::Ascii } else { Alphabet::Unicode };
    let text = choice.adapt(args.text.options(alphabet));
    args.pairing.comparison_of(text)?;
    console.notes(on_one_form(text));
    console.notes(on_bases([&args.a, &args.b], text, &args.pairing.compare));

    let (client, server) = generate_keys();
    let (a, b) = (text.encrypt(&client, &args.a)?, text.encrypt(&client, &args.b)?);
    let run = args.pairing.distance(&server, ((&a).into(), (&b).into()), console.options())?;
    let (outcome, prepared) = (
        Outcome::decrypt(&client, &run.result)?,
        [&args.a, &args.b].map(|own| Some(text.prepare(own))),
    );
    let style = if args.json { Style::Json } else { Style::Plain };
    console.print(pair::show(&run.result, &outcome, style, prepared)?)?;
    Ok(run.stats)
}

pub fn keygen(args: &Keygen, console: &Console) -> Result<(), Failure> {
    let (client, server) = generate_keys();
    save_keys(&args.out, &client, &server, console.overwrite)?;
    console.tell(format_args!(
        "made the keys {} in {}; keep client.key secret, and give server.key to the server",
        client.id(),
        args.out.display()
    ));
    Ok(())
}
