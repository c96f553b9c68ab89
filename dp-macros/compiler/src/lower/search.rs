//! The search for a key's weights: depth first, smallest weights first, with bounded effort.

use crate::domain::Points;
use std::cell::Cell;
use std::collections::BTreeMap;

/// What a weight on each leaf adds to a key's variance.
pub struct Prices {
    /// For weight 1, just after a refresh.
    pub fresh: Vec<f64>,
    /// The lower triangle of the leaves' covariance, well into the grid.
    pub grown: Vec<Vec<f64>>,
}

impl Prices {
    /// For leaves that are independent and do not grow.
    pub fn flat(fresh: Vec<f64>) -> Self {
        Self { grown: (0..fresh.len()).map(|k| vec![0.0; k + 1]).collect(), fresh }
    }

    fn of(&self, weights: &[i64]) -> f64 {
        let mut price = 0.0;
        for (k, row) in self.grown.iter().enumerate() {
            let weight = weights[k] as f64;
            // The small constant prefers small weights where they cost nothing.
            price += weight * weight * (self.fresh[k] + 1e-4 - row[k]);
            price +=
                row.iter().zip(weights).map(|(c, &w)| 2.0 * c * w as f64 * weight).sum::<f64>();
        }
        price
    }
}

/// Limits on the points visited. They make the search finite and the same on every machine.
pub struct Effort {
    each: usize,
    left: Cell<usize>,
}

impl Effort {
    /// For tables that the user wrote, where giving up is an error.
    pub fn thorough() -> Self {
        Self { each: 1 << 21, left: Cell::new(1 << 24) }
    }

    /// For the many tables that splitting a cell tries.
    pub fn quick() -> Self {
        Self { each: 1 << 17, left: Cell::new(1 << 24) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Any,
    Quietest,
}

/// Why there is no key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Miss {
    /// None exists within the noise budget.
    None,
    GaveUp,
}

/// Weights that put `points` into a negacyclic table on `ring`, with a fresh variance in `budget`.
pub fn search(
    points: &Points,
    ring: u32,
    budget: f64,
    prices: &Prices,
    goal: Goal,
    effort: &Effort,
) -> Result<Vec<i64>, Miss> {
    // Where a key exists, the first is found long before the quietest is sure.
    let each = if goal == Goal::Any { effort.each / 8 } else { effort.each };
    let allowed = each.min(effort.left.get());
    if allowed < points.0.len() {
        return Err(Miss::GaveUp);
    }
    let mut order: Vec<usize> = (0..prices.fresh.len()).collect();
    order.sort_by_key(|&leaf| prices.fresh[leaf] == 0.0);
    let mut search = Search {
        points,
        ring: ring.into(),
        prices,
        goal,
        groups: Vec::new(),
        order,
        weights: vec![0; prices.fresh.len()],
        bound: budget,
        best: None,
        visits: 0,
        allowed,
    };
    if search.order.is_empty() {
        return Ok(Vec::new());
    }
    search.extend(0, 0.0);
    effort.left.set(effort.left.get().saturating_sub(search.visits));
    let miss = if search.visits >= allowed { Miss::GaveUp } else { Miss::None };
    search.best.map(|(_, weights)| weights).ok_or(miss)
}

struct Search<'a> {
    points: &'a Points,
    ring: i64,
    prices: &'a Prices,
    goal: Goal,
    /// The leaves, in the order in which they get their weights.
    order: Vec<usize>,
    /// For each depth reached, the points that agree on every leaf still without a weight. Later
    /// weights move such a group as a whole, so it must fit already.
    groups: Vec<Vec<Vec<usize>>>,
    weights: Vec<i64>,
    /// The greatest fresh variance still worth trying.
    bound: f64,
    best: Option<(f64, Vec<i64>)>,
    visits: usize,
    allowed: usize,
}

impl Search<'_> {
    fn extend(&mut self, depth: usize, variance: f64) {
        let Some(&leaf) = self.order.get(depth) else {
            let price = self.prices.of(&self.weights);
            if self.best.as_ref().is_none_or(|(best, _)| price < *best) {
                self.best = Some((price, self.weights.clone()));
                // Correlation can favour larger weights, but not by much.
                self.bound = self.bound.min(4.0 * variance + 8.0);
            }
            return;
        };
        if self.groups.len() == depth {
            self.group(depth);
        }
        // Negating a key changes nothing, so the first weight is positive.
        let signs: &[i64] = if depth == 0 { &[1] } else { &[1, -1] };
        for size in 0..=self.ring / 2 {
            let variance = variance + (size * size) as f64 * self.prices.fresh[leaf];
            for sign in signs.iter().take(if size == 0 { 1 } else { 2 }) {
                let done = self.goal == Goal::Any && self.best.is_some();
                if done || variance > self.bound || self.visits >= self.allowed {
                    return;
                }
                self.weights[leaf] = sign * size;
                if self.fits(depth) {
                    self.extend(depth + 1, variance);
                }
            }
        }
    }

    fn group(&mut self, depth: usize) {
        let mut groups = BTreeMap::<Vec<i64>, Vec<usize>>::new();
        for (index, (arguments, _)) in self.points.0.iter().enumerate() {
            let rest = self.order[depth + 1..].iter().map(|&leaf| arguments[leaf]);
            groups.entry(rest.collect()).or_default().push(index);
        }
        self.visits += 8 * self.points.0.len();
        self.groups.push(groups.into_values().filter(|group| group.len() > 1).collect());
    }

    fn fits(&mut self, depth: usize) -> bool {
        const EMPTY: i64 = i64::MIN;
        let (ring, leaves) = (self.ring, &self.order[..=depth]);
        let mut offset = EMPTY;
        self.visits += 1;
        for group in &self.groups[depth] {
            let mut slots = [EMPTY; dp_plan::noise::MAX_RING as usize];
            for &index in group {
                self.visits += 1;
                let (arguments, value) = &self.points.0[index];
                let mut key = 0;
                for &leaf in leaves {
                    key += self.weights[leaf] * arguments[leaf];
                }
                let slot = key.rem_euclid(ring);
                let (own, opposite) =
                    (slots[slot as usize], slots[((slot + ring / 2) % ring) as usize]);
                if own != EMPTY && own != *value {
                    return false;
                }
                slots[slot as usize] = *value;
                if opposite != EMPTY {
                    if offset != EMPTY && offset != opposite + value {
                        return false;
                    }
                    offset = opposite + value;
                }
            }
        }
        true
    }
}
