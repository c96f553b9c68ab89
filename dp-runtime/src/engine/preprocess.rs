//! The paper's preprocessing: each compact symbol's equality with each letter, computed ahead.

use super::operand::Symbol;
use super::{Job, key_of};
use crate::alphabet::Clear;
use crate::crypto::{BLOCK_RING, N};
use crate::encoding::Form;
use crate::error::{Error, Limit, Result};
use crate::stats::{Meter, Run};
use crate::store::{Preprocessed, Store};
use crate::{Options, ServerKey, Stats};
use dp_plan::{Input, Plan, Scale};

pub fn preprocess(
    plan: &Plan,
    key: &ServerKey,
    store: &Store,
    letters: Option<&str>,
    options: &Options,
) -> Result<Run<Store>> {
    let id = key_of(key, [Some(store)])?;
    if !matches!(store.form, Form::Compact(_)) {
        let cause = format!(
            "text in the {} form compares with clear text for free, and needs no table",
            store.form
        );
        return Err(Error::unsupported(
            cause,
            "use it as it is, or encrypt it in the compact form",
        ));
    }
    let mut codes = match letters {
        Some(letters) => store.alphabet.encode(Clear::Characters(letters), true)?.to_vec(),
        None => store.alphabet.all_codes().ok_or_else(|| {
            Error::unsupported(
                format!("the alphabet {} is too large for a table", store.alphabet),
                "name a subset of its letters",
            )
        })?,
    };
    codes.sort_unstable();
    codes.dedup();
    let entries = store.symbols() as u64 * codes.len() as u64;
    Limit::BYTES.check(entries * 4 * (N as u64 + 1))?;

    let scales = plan.cell().into_iter().flat_map(|cell| plan.inputs.iter().zip(&cell.inputs));
    let scale =
        scales.filter(|input| matches!(input.0, Input::Equal { .. })).find_map(|input| *input.1);
    let scale = scale
        .filter(|scale| scale.unit % i64::from(scale.ring) != 0)
        .unwrap_or(Scale { ring: BLOCK_RING, unit: 1 });

    let bare = Store { key: id, table: None, ..store.clone() };
    let meter = Meter::new(options);
    let mut job = Job::new(plan, key, options, &meter);
    let mut wires = Vec::new();
    for (symbol, &code) in
        (0..bare.symbols()).flat_map(|symbol| codes.iter().map(move |code| (symbol, code)))
    {
        wires.push(job.symbols.equal(
            &mut job.circuit,
            Symbol::Stored(&bare, symbol),
            Symbol::Clear(code),
            scale,
        )?);
        job.circuit.credit(1.0 / entries as f64);
    }
    let stats = Stats {
        engine: "table",
        reason: "each symbol is compared with each letter".into(),
        ..job.finish()
    };
    let entries = wires.into_iter().map(|wire| wire.lwe()).collect();
    let table = Preprocessed {
        ring: scale.ring,
        unit: scale.unit.rem_euclid(scale.ring.into()),
        codes,
        entries,
    };
    Ok(Run { result: Store { table: Some(table), ..bare }, stats })
}
