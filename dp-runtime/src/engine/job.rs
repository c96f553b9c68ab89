//! What the pairs of one run share, and the choice of an engine for each.

use super::diagram::Query;
use super::interval::Interval;
use super::operand::{Operand, Pair};
use super::survey::{self, Sizes, Survey};
use super::symbols::Symbols;
use super::{grid, wide};
use crate::circuit::{Circuit, Number};
use crate::error::{Error, Result};
use crate::score::Pending;
use crate::stats::{Meter, Stats};
use crate::{Engine, Options, ServerKey};
use dp_plan::{Lowering, Plan};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const TOO_LARGE: &str =
    "a diagram would cost more than the grid, or pass its bounds on memory or noise";

pub struct Job<'a> {
    pub plan: &'a Plan,
    pub options: &'a Options,
    pub meter: &'a Meter<'a>,
    pub circuit: Circuit<'a>,
    pub symbols: Symbols<'a>,
    surveys: FxHashMap<Sizes, Rc<Survey>>,
    /// The pairs that went by diagram and by grid, and why the last went by grid.
    pub diagrams: u64,
    grids: u64,
    why_grid: &'static str,
}

impl<'a> Job<'a> {
    pub fn new(
        plan: &'a Plan,
        key: &'a ServerKey,
        options: &'a Options,
        meter: &'a Meter<'a>,
    ) -> Self {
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

    pub fn survey(&mut self, pair: &Pair) -> Result<Rc<Survey>> {
        let sizes = survey::sizes(pair);
        if !self.surveys.contains_key(&sizes) {
            self.surveys.insert(sizes, survey::survey(self.plan, sizes, self.options)?.into());
        }
        Ok(self.surveys[&sizes].clone())
    }

    /// The range of the result once the cutoff is applied.
    pub fn capped_range(&self, (low, high): Interval) -> Interval {
        let cap = self.options.cutoff.map_or(i64::MAX, |cutoff| cutoff + 1);
        let low = if self.plan.bounds.is_some() { low.max(0) } else { low };
        (low.min(cap), high.min(cap))
    }

    /// The encrypted side of a pair as a diagram's query, or why there can be no diagram.
    pub fn query(
        &self,
        encrypted: &Operand<'a>,
        transposed: bool,
    ) -> Result<Query<'a>, &'static str> {
        if self.options.engine == Engine::Grid || self.options.band.is_some() {
            return Err("the options ask for the grid");
        }
        match Query::obstacle(encrypted) {
            Some(obstacle) => Err(obstacle),
            None => Query::new(encrypted, transposed).ok_or("a diagram needs an encrypted string"),
        }
    }

    /// One pair's result. Past the cutoff, it is only known to be past it.
    pub fn score(&mut self, pair: &Pair<'a>, survey: &Survey, share: f64) -> Result<Number> {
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

    pub fn by_grid(
        &mut self,
        pair: &Pair<'a>,
        survey: &Survey,
        share: f64,
        why: &'static str,
    ) -> Result<Number> {
        if pair.is_padded() && !self.plan.grid_takes_padding() {
            return Err(Error::unsupported(
                format!("{} hides a length only in a diagram, but {why}", self.plan.name),
                "compare selectors with clear text under a small cutoff, or encrypt without padding",
            ));
        }
        (self.grids, self.why_grid) = (self.grids + 1, why);
        let number = match &self.plan.lowering {
            Lowering::Tables(cell) => grid::run(self, cell, pair, survey, share)?,
            Lowering::Wide { .. } => wide::run(self, pair, survey, share)?,
        };
        // A padded band can overshoot the true range, but only past the cutoff.
        Ok(if pair.is_padded() { number } else { number.within(survey.range) })
    }

    /// Applies the cutoff, and readies the digits to leave.
    pub fn capped(&mut self, number: Number) -> Result<Pending> {
        let number = match self.options.cutoff {
            Some(cutoff) => number.capped(&mut self.circuit, cutoff + 1)?,
            None => number,
        };
        Pending::new(&mut self.circuit, &number)
    }

    pub fn finish(self) -> Stats {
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
