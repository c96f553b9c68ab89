//! The paper's preprocessing: each compact symbol's equality with each letter, computed ahead.

use super::job::{Job, key_of};
use crate::base::error::{Error, Result};
use crate::base::limit::Limit;
use crate::base::refusal::Refusal;
use crate::circuit::Wire;
use crate::crypto::{BLOCK_RING, N};
use crate::data::alphabet::{Alphabet, Clear, Strangers};
use crate::data::encoding::Form;
use crate::data::keys::ServerKey;
use crate::data::options::Options;
use crate::data::stats::{Run, Stats};
use crate::data::store::{Place, Preprocessed, Store, Symbol};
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
        return Err(Error::refused(Refusal::NeedsNoPreprocessing, cause));
    }
    let (codes, scale) = (codes_of(&store.alphabet, letters)?, scale_of(plan));
    let count = store.symbols() as u64 * codes.len() as u64;
    Limit::BYTES.check(count.saturating_mul(4 * (N as u64 + 1)))?;

    let (bare, meter) = (Store { key: id, preprocessed: None, ..store.clone() }, options.meter());
    let (mut job, mut wires) = (Job::new(plan, key, options, &meter), Vec::new());
    for (index, &code) in itertools::iproduct!(0..bare.symbols(), &codes) {
        let symbols = [Symbol::Stored(Place { store: &bare, index }), Symbol::Clear(code)];
        wires.push(job.reader.equal(&mut job.circuit, symbols, scale)?);
        job.circuit.credit(1.0 / count as f64);
    }
    let stats = Stats {
        engine: "table",
        reason: "each symbol is compared with each letter".into(),
        ..job.finish()?
    };
    let scale = Scale { unit: scale.unit.rem_euclid(scale.ring.into()), ..scale };
    let preprocessed =
        Preprocessed { scale, codes, equalities: wires.iter().map(Wire::lwe).collect() };
    Ok(Run { result: Store { preprocessed: Some(preprocessed), ..bare }, stats })
}

/// The codes of these letters, or of all, in order.
fn codes_of(alphabet: &Alphabet, letters: Option<&str>) -> Result<Vec<u32>> {
    let too_many = || {
        Error::refused(
            Refusal::TooManyLetters,
            format!("the alphabet {alphabet} is too large for a table"),
        )
    };
    let mut codes = match letters {
        Some(letters) => alphabet.encode(Clear::Characters(letters), Strangers::Refused)?.to_vec(),
        None => alphabet.all_codes().ok_or_else(too_many)?,
    };
    codes.sort_unstable();
    codes.dedup();
    Ok(codes)
}

/// The scale at which the plan reads an equality, or else a plain bit.
fn scale_of(plan: &Plan) -> Scale {
    let inputs = plan.cell().into_iter().flat_map(|cell| plan.inputs.iter().zip(&cell.inputs));
    let scale = inputs
        .filter(|(input, _)| matches!(input, Input::Equal { .. }))
        .find_map(|(_, scale)| *scale);
    scale
        .filter(|scale| scale.unit % i64::from(scale.ring) != 0)
        .unwrap_or(Scale { ring: BLOCK_RING, unit: 1 })
}
