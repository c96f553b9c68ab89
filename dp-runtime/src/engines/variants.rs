//! What the options make of a pair: further symbols that are equal, and a mirror image.

use super::operand::{Operand, Pair};
use crate::base::error::{Error, Result};
use crate::base::refusal::Refusal;
use crate::data::alphabet::Alphabet;
use crate::data::options::Options;
use crate::data::relation::{CODES, Relation};
use dp_plan::{Input, Plan, Shape};
use itertools::Itertools;

pub struct Variants<'a> {
    plan: &'a Plan,
    relation: Option<Relation>,
    /// If there is a mirror, the codes that it swaps.
    swaps: Option<Vec<[u32; 2]>>,
}

fn refused(cause: impl std::fmt::Display) -> Error {
    Error::refused(Refusal::LettersDoNotPair, cause)
}

fn codes(pairs: &[(char, char)], alphabet: &Alphabet, plan: &Plan) -> Result<Vec<[u32; 2]>> {
    let reads_values =
        |plan: &Plan| plan.inputs.iter().any(|own| matches!(own, Input::Matrix { .. }));
    let code = |letter: char| match alphabet.code(letter.into()) {
        _ if std::iter::once(plan).chain(&plan.others).any(reads_values) => {
            Err(refused("this recurrence reads the values of symbols"))
        }
        _ if alphabet.bits() > CODES.ilog2() => {
            Err(refused(format!("the alphabet {alphabet} has codes above {}", CODES - 1)))
        }
        code => {
            code.ok_or_else(|| refused(format!("{letter:?} is not in the alphabet {alphabet}")))
        }
    };
    pairs.iter().map(|&(first, second)| Ok([code(first)?, code(second)?])).collect()
}

fn swapped(swaps: &[[u32; 2]], code: u32) -> u32 {
    swaps.iter().find(|pair| pair.contains(&code)).map_or(code, |pair| pair[0] + pair[1] - code)
}

impl<'a> Variants<'a> {
    pub fn new(plan: &'a Plan, options: &Options, alphabet: &Alphabet) -> Result<Self> {
        let equated = codes(&options.equated, alphabet, plan)?;
        let is_equated = |x, y| x == y || equated.contains(&[x, y]) || equated.contains(&[y, x]);
        let swaps = options.mirror.as_ref().map(|own| codes(own, alphabet, plan)).transpose()?;
        if !swaps.iter().flatten().flat_map(|pair| pair.iter().dedup()).all_unique() {
            return Err(refused("the mirror swaps a letter twice"));
        }
        if swaps.is_some() && !plan.others.is_empty() {
            return Err(Error::refused(Refusal::MirrorOfValues, "the result has several values"));
        }
        if swaps.is_some() && plan.shape == Shape::Sequence {
            return Err(Error::refused(Refusal::MirrorOfOneString, "a mirror needs two strings"));
        }
        let relation = (!equated.is_empty()).then(|| Relation::new(is_equated));
        Ok(Self { plan, relation, swaps })
    }

    /// The pairs to compare. Any mirror images come last, so that they lose ties.
    pub fn of<'s>(&self, mut pairs: Vec<Pair<'s>>) -> Vec<Pair<'s>> {
        pairs.iter_mut().for_each(|pair| pair.relation = self.relation);
        if let Some(swaps) = &self.swaps {
            let images = pairs.iter().map(|pair| self.image(pair.clone(), swaps)).collect_vec();
            pairs.extend(images);
        }
        pairs
    }

    fn image<'s>(&self, mut pair: Pair<'s>, swaps: &[[u32; 2]]) -> Pair<'s> {
        pair.mirrored = true;
        if self.reverses_first(&pair) { &mut pair.a } else { &mut pair.b }.reverse();
        match (self.relation, &mut pair.a, &mut pair.b) {
            _ if swaps.is_empty() => {}
            (None, Operand::Clear(codes), _) | (None, _, Operand::Clear(codes)) => {
                *codes = codes.iter().map(|&code| swapped(swaps, code)).collect()
            }
            (own, ..) => {
                let holds = |x, y| own.map_or(x == y, |own| own.holds(x, y));
                pair.relation = Some(Relation::new(|x, y| holds(swapped(swaps, x), y)));
            }
        }
        pair
    }

    /// Positions count along the second string. A plan that takes padding is the same backwards,
    /// so it turns whichever string is the easier.
    fn reverses_first(&self, Pair { a, b, .. }: &Pair) -> bool {
        let is_easier = a.store().is_none() || b.is_padded();
        self.plan.results.tell_ties() || (self.plan.grid_takes_padding() && is_easier)
    }
}
