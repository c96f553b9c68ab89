//! Runs a plan on strings, and picks the engine that costs least.

mod compact;
mod diagram;
mod expansions;
mod geometry;
mod grid;
mod integers;
mod interval;
mod operand;
mod preprocess;
mod search;
mod survey;
mod symbols;
mod wide;

pub use preprocess::preprocess;
pub use search::search;

use crate::alphabet::{Alphabet, Clear};
use crate::circuit::{Circuit, Number, Purpose, Wire};
use crate::crypto::{BLOCK_RING, Glwe, Lwe, phase};
use crate::error::{Error, Limit, Result};
use crate::score::Pending;
use crate::stats::{Meter, Run, Stats};
use crate::store::Store;
use crate::text::TextKind;
use crate::{EncryptedScore, Engine, KeyId, Options, ServerKey, Text};
use diagram::{Entry, Query};
use dp_plan::{Extreme, Lowering, Plan, Reach, noise};
use interval::Interval;
use operand::{Operand, Pair, Symbol, clear_input, shared_alphabet};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use survey::{Sizes, Survey};
use symbols::Symbols;

/// A long text is searched in windows that start this far apart, so that diagrams stay narrow.
const WINDOW_STRIDE: usize = 128;

/// The recurrence on clear strings, over the whole grid.
pub fn clear(plan: &Plan, a: Text, b: Text) -> Result<i64> {
    let alphabet = match (&plan.symbols, a.into_clear()?) {
        (Some(symbols), _) => Alphabet::declared(symbols),
        (None, Clear::Characters(_)) => Alphabet::unicode(),
        (None, Clear::Integers(_)) => Alphabet::integers(u32::MAX),
    };
    for text in [a, b].into_iter().filter(|text| !matches!(text.0, TextKind::None)) {
        alphabet.encode(text.into_clear()?, true)?;
    }
    let pair = Pair::of_texts(a, b, &alphabet, plan)?;
    let geometry = survey::all_cells(plan, pair.a.len(), pair.b.len());
    Limit::CELLS.check(geometry.cells())?;
    let input = |index: usize, i, j| {
        let input = &plan.inputs[index];
        let value = input.known_at(i, j).unwrap_or_else(|| {
            let [x, y] = pair
                .symbols(input, i, j)
                .map(|symbol| if let Some(Symbol::Clear(code)) = symbol { code } else { 1 });
            clear_input(input, x, y)
        });
        (value, value)
    };
    Ok(interval::walk(plan, geometry, input)?.result.0)
}

/// Many pairs in one circuit, so that they share batches of bootstraps.
pub fn batch(
    plan: &Plan,
    key: &ServerKey,
    texts: &[(Text, Text)],
    options: &Options,
) -> Result<Run<Vec<EncryptedScore>>> {
    if options.shard.is_some() || options.reveal != crate::Reveal::Score {
        return Err(Error::unsupported(
            "shards and reveals belong to a search",
            "search a list, or leave them out",
        ));
    }
    let meter = Meter::new(options);
    let mut job = Job::new(plan, key, options, &meter);
    let origin = key.origin(key_of(key, texts.iter().flat_map(|(a, b)| [a.store(), b.store()]))?);
    // Every pair is checked before any is computed.
    let mut pairs = Vec::new();
    for &(a, b) in texts {
        let pair = Pair::of_texts(a, b, shared_alphabet([a.store(), b.store()], plan)?, plan)?;
        pairs.push((job.survey(&pair)?, pair));
    }
    let total: f64 = pairs.iter().map(|(survey, _)| weight(survey)).sum();
    let mut pending = Vec::new();
    for (survey, pair) in &pairs {
        let number = job.score(pair, survey, weight(survey) / total)?;
        pending.push(job.capped(number)?);
    }
    let stats = job.finish();
    let result = pending
        .iter()
        .map(|score| EncryptedScore { origin: origin.clone(), digits: score.digits() })
        .collect();
    Ok(Run { result, stats })
}

/// The one pair of keys that the server's key and all these stores belong to.
fn key_of<'a>(
    key: &ServerKey,
    stores: impl IntoIterator<Item = Option<&'a Store>>,
) -> Result<KeyId> {
    stores
        .into_iter()
        .flatten()
        .try_fold(key.id(), |id, store| id.unify(store.key, "an encrypted input"))
}

/// A pair's share of the work, for the progress reported.
fn weight(survey: &Survey) -> f64 {
    if survey.known.is_some() { 1e-3 } else { survey.geometry.cells().max(1) as f64 }
}

pub struct Job<'a> {
    plan: &'a Plan,
    options: &'a Options,
    meter: &'a Meter<'a>,
    circuit: Circuit<'a>,
    symbols: Symbols<'a>,
    surveys: FxHashMap<Sizes, Rc<Survey>>,
    /// The pairs that went by diagram and by grid, and why the last went by grid.
    diagrams: u64,
    grids: u64,
    why_grid: &'static str,
}

impl<'a> Job<'a> {
    fn new(plan: &'a Plan, key: &'a ServerKey, options: &'a Options, meter: &'a Meter<'a>) -> Self {
        Self {
            plan,
            options,
            meter,
            circuit: Circuit::new(key, plan.policy.failure_bits, meter),
            symbols: Symbols::new(plan),
            surveys: FxHashMap::default(),
            diagrams: 0,
            grids: 0,
            why_grid: "",
        }
    }

    fn survey(&mut self, pair: &Pair) -> Result<Rc<Survey>> {
        let sizes = survey::sizes(pair);
        if !self.surveys.contains_key(&sizes) {
            self.surveys.insert(sizes, survey::survey(self.plan, sizes, self.options)?.into());
        }
        Ok(self.surveys[&sizes].clone())
    }

    /// The range of the result once the cutoff is applied.
    fn capped_range(&self, (low, high): Interval) -> Interval {
        let cap = self.options.cutoff.map_or(i64::MAX, |cutoff| cutoff + 1);
        let low = if self.plan.bounds.is_some() { low.max(0) } else { low };
        (low.min(cap), high.min(cap))
    }

    /// The encrypted side of a pair as a diagram's query, or why there can be no diagram.
    fn query(&self, encrypted: &Operand<'a>, transposed: bool) -> Result<Query<'a>, &'static str> {
        if self.options.engine == Engine::Grid || self.options.band.is_some() {
            return Err("the options ask for the grid");
        }
        match Query::obstacle(encrypted) {
            Some(obstacle) => Err(obstacle),
            None => Query::new(encrypted, transposed).ok_or("a diagram needs an encrypted string"),
        }
    }

    /// One pair's result. Past the cutoff, it is only known to be past it.
    fn score(&mut self, pair: &Pair<'a>, survey: &Survey, share: f64) -> Result<Number> {
        if let Some(known) = survey.known {
            self.circuit.credit(share);
            return Ok(Number::constant(known));
        }
        let sides = match (&pair.a, &pair.b) {
            (encrypted, Operand::Clear(codes)) => {
                self.query(encrypted, false).map(|query| (query, codes))
            }
            (Operand::Clear(codes), encrypted) => {
                self.query(encrypted, true).map(|query| (query, codes))
            }
            _ => Err("both strings are encrypted"),
        };
        let why = match sides {
            Ok((query, codes)) => match self.by_diagram(&query, codes, survey, share)? {
                Some(number) => return Ok(number),
                None => TOO_LARGE,
            },
            Err(why) => why,
        };
        self.by_grid(pair, survey, share, why)
    }

    fn by_grid(
        &mut self,
        pair: &Pair<'a>,
        survey: &Survey,
        share: f64,
        why: &'static str,
    ) -> Result<Number> {
        (self.grids, self.why_grid) = (self.grids + 1, why);
        let number = match &self.plan.lowering {
            Lowering::Tables(cell) => grid::run(self, cell, pair, survey, share)?,
            Lowering::Wide { .. } => wide::run(self, pair, survey, share)?,
        };
        // A padded band can overshoot the true range, but only past the cutoff.
        Ok(if pair.is_padded() { number } else { number.within(survey.range) })
    }

    /// How long a stretch of the clear text a match within the cutoff can cover, if the result is
    /// the best match that starts and ends anywhere.
    fn longest_match(&self, query_length: usize) -> Option<usize> {
        let program = &self.plan.program;
        let bounds = self.plan.bounds.filter(|bounds| bounds.cap && bounds.right > 0)?;
        // Windows must not see where they start: no lookback, and the same border everywhere.
        let free_start =
            matches!(&program.matrices[..], [only] if only.border.row == (only.border.origin, 0));
        let local = program.depth() == (1, 1)
            && self.plan.inputs.iter().all(|input| {
                input.known_at(1, 1).is_none() && !matches!(input, dp_plan::Input::Past { .. })
            });
        let gaps = (self.options.cutoff? / bounds.right) as usize;
        // Each window starts from the first column, so going straight down must cost no more.
        let mut values = vec![(0, 0); program.ops.len()];
        let any_input = interval::any_input(self.plan);
        let is_reachable = |i: usize| {
            let border = |i| interval::beyond(self.plan, 0, i, 0);
            let read =
                |_, _, left| [if left == 0 { border(i - 1) } else { dp_plan::INFINITY }; 2].into();
            interval::evaluate(&program.ops, &mut values, |index| any_input(index, i, 1), read);
            values[program.matrices[0].value].1 <= border(i)
        };
        let free_start = free_start && (1..=query_length).all(is_reachable);
        (program.reach == Reach::LastRow(Extreme::Min) && free_start && local)
            .then_some(query_length + gaps)
    }

    /// The clear text in overlapping windows, where their least result is the whole text's.
    fn windows<'c>(&self, query: &Query, codes: &'c [u32], survey: &Survey) -> Vec<&'c [u32]> {
        let (low, high) = self.capped_range(survey.range);
        // The difference of two results must fit a bootstrap.
        let comparable = !query.transposed && high.saturating_sub(low) < i64::from(BLOCK_RING / 4);
        match self.longest_match(survey.geometry.m).filter(|_| comparable) {
            Some(overlap) if codes.len() > WINDOW_STRIDE + overlap => (0..codes.len() - overlap)
                .step_by(WINDOW_STRIDE)
                .map(|start| &codes[start..codes.len().min(start + WINDOW_STRIDE + overlap)])
                .collect(),
            _ => vec![codes],
        }
    }

    /// A diagram's value as a wire, or `None` if a bootstrap could not read it safely.
    fn wire_variance(&mut self, query: &Query) -> Option<f64> {
        Some(query.variance() / noise::BOOTSTRAP)
            .filter(|&variance| variance <= self.circuit.budget(BLOCK_RING))
    }

    fn extractor(&self) -> impl Fn(usize, &Glwe) -> Lwe + Sync + use<> {
        let simulated = self.circuit.key.is_simulated();
        move |_, glwe| {
            if simulated { Lwe::clear(glwe.polynomials()[1][0]) } else { glwe.extract(0) }
        }
    }

    fn by_diagram(
        &mut self,
        query: &Query,
        codes: &[u32],
        survey: &Survey,
        share: f64,
    ) -> Result<Option<Number>> {
        let range @ (low, high) = self.capped_range(survey.range);
        let Some(variance) = self
            .wire_variance(query)
            .filter(|_| high.saturating_sub(low) < i64::from(BLOCK_RING / 2))
        else {
            return Ok(None);
        };
        let windows = self.windows(query, codes, survey);
        if windows.len() > 1 && 4.0 * variance > self.circuit.budget(BLOCK_RING) {
            return Ok(None);
        }
        let cells = survey.geometry.cells().div_ceil(windows.len() as u64);
        let entries: Vec<Entry> = windows.iter().map(|codes| Entry { codes, cells }).collect();
        let extract = self.extractor();
        let values = query.evaluate(
            self,
            &entries,
            share,
            &|value| phase(value.clamp(low, high), BLOCK_RING),
            &extract,
        );
        let Some(values) = values.into_iter().collect::<Option<Vec<Lwe>>>() else {
            return Ok(None);
        };

        let mut wires: std::collections::VecDeque<Wire> =
            values.into_iter().map(|lwe| Wire::known(lwe, BLOCK_RING, range, variance)).collect();
        while let Some(x) = wires.pop_front() {
            let Some(y) = wires.pop_front() else {
                self.diagrams += 1;
                return Ok(Some(Number::of_wire(&mut self.circuit, &x)));
            };
            let difference = self.circuit.sum(BLOCK_RING, 0, &[(1, &x), (-1, &y)]);
            let gain =
                self.circuit.apply(&difference, BLOCK_RING, Purpose::Result, |difference| {
                    difference.min(0)
                })?;
            let least = self.circuit.sum(BLOCK_RING, 0, &[(1, &y), (1, &gain)]).within(range);
            let is_noisy = 4.0 * least.variance() > self.circuit.budget(BLOCK_RING);
            wires.push_back(if is_noisy { self.circuit.refresh(&least)? } else { least });
        }
        Ok(None)
    }

    /// Applies the cutoff, and readies the digits to leave.
    fn capped(&mut self, number: Number) -> Result<Pending> {
        let number = match self.options.cutoff {
            Some(cutoff) => number.capped(&mut self.circuit, cutoff + 1)?,
            None => number,
        };
        Pending::new(&mut self.circuit, &number)
    }

    fn finish(self) -> Stats {
        let Self { diagrams, grids, why_grid, .. } = self;
        let (engine, reason) = match (diagrams, grids) {
            (0, 0) => ("none", "the lengths settle the result".to_owned()),
            (_, 0) => (
                "diagram",
                "one side is clear, and its diagram costs less than the grid".to_owned(),
            ),
            (0, _) => ("grid", why_grid.to_owned()),
            _ => ("diagram+grid", format!("{diagrams} went by diagram; for {grids}, {why_grid}")),
        };
        Stats { engine, reason, ..self.circuit.finish() }
    }
}

const TOO_LARGE: &str =
    "a diagram would cost more than the grid, or pass its bounds on memory or noise";
