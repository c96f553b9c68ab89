//! Fits one table to its ring, and explains why when it does not fit.

use super::rings::candidates;
use crate::diagnostics::{Place, Problem};
use crate::domain::show;
use crate::lower::draft::DraftTable;
use crate::lower::search::{Effort, Goal, Miss, Prices, search};
use dp_plan::{Clash, Interval, Linear, Lookup, Policy, Table, noise};

/// The table and its key over the leaves: the written key, or else the quietest found.
pub fn fit(
    draft: &DraftTable,
    [ring, output_ring]: [u32; 2],
    failure_bits: u32,
    prices: &Prices,
    effort: &Effort,
) -> Result<Lookup, Problem> {
    let fitter = Fitter { draft, failure_bits, prices, effort };
    let (key, place) = match &draft.key {
        Some(key) => key.clone(),
        None => (fitter.find(ring).map_err(|miss| fitter.no_key(ring, miss))?, draft.place),
    };
    let points: Vec<(i64, i64)> = (draft.points.0.iter())
        .map(|(arguments, value)| (key.evaluate(|leaf| arguments[leaf]), *value))
        .collect();
    let table = Table::fit(ring, output_ring, &points)
        .map_err(|clash| fitter.clash(clash, &points, ring, place))?;
    if let Some((written, place)) = &draft.entries {
        fitter.compare(written, *place, &table, &points)?;
    }
    Ok(Lookup { key, table })
}

pub fn over_budget(what: &str, variance: f64, ring: u32, bits: u32, place: Place) -> Problem {
    let budget = noise::budget(ring, bits).floor().max(0.0);
    let message = format!(
        "{what} is too noisy: even from fresh values its variance is {variance} bootstrap \
         outputs, and ring {ring} allows {budget} at a failure probability of 2^-{bits}\n\
         as written, a bootstrap would fail with probability 2^{:.0}",
        noise::log2_failure(ring, variance)
    );
    let help = "use smaller weights or a smaller ring, or leave out `key` and `ring` to have \
                them searched for";
    Problem::new(place, message, help)
}

struct Fitter<'a> {
    draft: &'a DraftTable,
    failure_bits: u32,
    prices: &'a Prices,
    effort: &'a Effort,
}

impl Fitter<'_> {
    fn find(&self, ring: u32) -> Result<Linear, Miss> {
        let budget = noise::budget(ring, self.failure_bits);
        let weights =
            search(&self.draft.points, ring, budget, self.prices, Goal::Quietest, self.effort)?;
        let terms = weights.into_iter().enumerate().filter(|term| term.1 != 0);
        Ok(Linear { constant: 0, terms: terms.collect() })
    }

    fn rings(&self) -> Vec<u32> {
        candidates(Policy { failure_bits: self.failure_bits, max_length: None })
    }

    /// A key that would work, on this ring if there is one.
    fn suggestion(&self, ring: u32) -> String {
        let mut rings = [ring].into_iter().chain(self.rings());
        match rings.find_map(|ring| Some((ring, self.find(ring).ok()?))) {
            Some((ring, key)) => {
                format!("`key = {}, ring = {ring}` would work", key.show(&self.draft.leaf_names))
            }
            None => "split the function over two tables, or narrow the ranges".to_owned(),
        }
    }

    fn no_key(&self, ring: u32, miss: Miss) -> Problem {
        let DraftTable { name, points, .. } = self.draft;
        let rings = match self.draft.ring {
            Some(_) => format!("ring {ring}"),
            None => format!("a ring of up to {ring} slots"),
        };
        let Interval { low, high } = points.range();
        let message = format!(
            "{} puts `{name}` on {rings} within the noise budget\n\
             it has {} combinations of inputs, with values from {low} to {high}",
            if miss == Miss::GaveUp { "no key found within the search's limit" } else { "no key" },
            points.0.len(),
        );
        // With no written ring the planner tries every ring anyway.
        let help = match self.draft.ring {
            Some(_) => self.suggestion(ring),
            None => "split the function over two tables, or narrow the ranges".to_owned(),
        };
        Problem::new(self.draft.place, message, help)
    }

    fn point(&self, index: usize) -> String {
        let (arguments, value) = &self.draft.points.0[index];
        format!("({}) gives {value}", show(&self.draft.leaf_names, arguments))
    }

    fn clash(&self, clash: Clash, points: &[(i64, i64)], ring: u32, place: Place) -> Problem {
        let name = &self.draft.name;
        let slot = |index: usize| points[index].0.rem_euclid(ring.into());
        let opposite = |[x, y]: [usize; 2]| {
            let sum = points[x].1 + points[y].1;
            let (first, second) = (self.point(x), self.point(y));
            format!("slots {} and {} add up to {sum}: {first}, {second}", slot(x), slot(y))
        };
        let message = match clash {
            Clash::Slot([x, y]) => format!(
                "this key sends two values of `{name}` to slot {} of ring {ring}\n{}\n{}",
                slot(x),
                self.point(x),
                self.point(y)
            ),
            Clash::Opposite(first, second) => format!(
                "`{name}` is not negacyclic with this key: opposite slots of ring {ring} must \
                 all have one sum\n{}\n{}",
                opposite(first),
                opposite(second)
            ),
        };
        Problem::new(place, message, self.suggestion(ring))
    }

    /// Entries left unwritten in the first half are 0, and in the second follow from the first.
    fn compare(
        &self,
        written: &[i64],
        place: Place,
        table: &Table,
        points: &[(i64, i64)],
    ) -> Result<(), Problem> {
        let (name, ring) = (&self.draft.name, table.entries.len());
        let mut right = table.entries[..ring / 2].to_vec();
        right.truncate(right.iter().rposition(|&entry| entry != 0).map_or(1, |last| last + 1));
        let help = format!("the right entries for this key are {right:?}, or leave `entries` out");
        if written.len() > ring {
            let message = format!("there are {} entries for a ring of {ring} slots", written.len());
            return Err(Problem::new(place, message, help));
        }
        for (index, &(key, value)) in points.iter().enumerate() {
            let slot = key.rem_euclid(ring as i64) as usize;
            let entry = |slot: usize| written.get(slot).copied().unwrap_or(0);
            let (entry, source) = match slot.checked_sub(ring / 2) {
                Some(opposite) if slot >= written.len() => {
                    (table.offset - entry(opposite), format!(", opposite slot {opposite},"))
                }
                _ => (entry(slot), String::new()),
            };
            if (entry - value) % i64::from(table.output_ring) != 0 {
                let message = format!(
                    "the entries of `{name}` disagree with its function\n\
                     {}, but its key is {slot}, and slot {slot}{source} holds {entry}",
                    self.point(index)
                );
                return Err(Problem::new(place, message, help));
            }
        }
        Ok(())
    }
}
