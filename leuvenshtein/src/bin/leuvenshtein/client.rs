//! The commands that make keys.

use crate::args::{Alphabet, Demo, Keygen};
use crate::console::Console;
use crate::doubts;
use crate::failure::Failure;
use crate::report;
use leuvenshtein::dp_runtime::{Stats, save_keys};
use leuvenshtein::generate_keys;

pub fn demo(args: Demo, console: &Console) -> Result<Stats, Failure> {
    let comparison = args.compare.choice.comparison()?;
    let is_ascii = |text: &str| args.text.options(Alphabet::Ascii).accepts(text);
    let alphabet =
        if is_ascii(&args.a) && is_ascii(&args.b) { Alphabet::Ascii } else { Alphabet::Unicode };
    let text = args.compare.choice.adapt(args.text.options(alphabet));
    doubts::note_one_form(text, console);

    let (client, server) = generate_keys();
    let (a, b) = (text.encrypt(&client, &args.a)?, text.encrypt(&client, &args.b)?);
    let run = comparison.distance(&server, &a, &b, &args.compare.options(console.options()))?;
    console.print(report::distance(client.decrypt(&run.result)?, args.json))?;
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
