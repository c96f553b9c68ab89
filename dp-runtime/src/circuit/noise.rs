//! Exact noise: each value is a linear form over the outputs of earlier bootstraps.

use itertools::{EitherOrBoth, Itertools};

/// Variances count in outputs of the one-bit kernel.
#[derive(Clone, Default)]
pub struct Noise {
    /// In order of their serial numbers.
    terms: Vec<Term>,
    /// A bound on the standard deviation of the rest. Inputs may share ciphertexts in ways that
    /// are not tracked, so their deviations add, as if all were one.
    loose: f64,
    variance: f64,
}

/// One bootstrap's part in a value. Weights are whole numbers, so that they cancel exactly.
#[derive(Clone, Copy)]
struct Term {
    serial: u64,
    weight: f64,
    variance: f64,
}

impl Noise {
    pub fn of_bootstrap(serial: u64, variance: f64) -> Self {
        Self { terms: vec![Term { serial, weight: 1.0, variance }], loose: 0.0, variance }
    }

    pub fn of_input(variance: f64) -> Self {
        Self { terms: Vec::new(), loose: variance.sqrt(), variance }
    }

    pub fn variance(&self) -> f64 {
        self.variance
    }

    pub fn sum<'a>(parts: impl IntoIterator<Item = (i64, &'a Self)>) -> Self {
        let mut sum = Self::default();
        for (weight, part) in parts {
            sum.loose += weight.abs() as f64 * part.loose;
            if !part.terms.is_empty() {
                sum.terms = merge(&sum.terms, weight as f64, &part.terms);
            }
        }
        let tracked = sum.terms.iter().map(|term| term.weight * term.weight * term.variance);
        sum.variance = sum.loose.powi(2) + tracked.sum::<f64>();
        sum
    }
}

/// `own + factor * other`.
fn merge(own: &[Term], factor: f64, other: &[Term]) -> Vec<Term> {
    let mut merged = Vec::with_capacity(own.len() + other.len());
    for pair in own.iter().merge_join_by(other, |own, other| own.serial.cmp(&other.serial)) {
        let term = match pair {
            EitherOrBoth::Left(own) => *own,
            EitherOrBoth::Right(other) => Term { weight: factor * other.weight, ..*other },
            EitherOrBoth::Both(own, other) => {
                Term { weight: own.weight + factor * other.weight, ..*own }
            }
        };
        if term.weight != 0.0 {
            merged.push(term);
        }
    }
    merged
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_used_twice_is_one_source() {
        let (x, y) = (Noise::of_bootstrap(0, 1.0), Noise::of_bootstrap(1, 1.0));
        assert_eq!(Noise::sum([(1, &x), (3, &y)]).variance(), 10.0);
        assert_eq!(Noise::sum([(1, &x), (3, &x)]).variance(), 16.0);
        assert_eq!(Noise::sum([(1, &Noise::sum([(1, &x), (1, &y)])), (-1, &x)]).variance(), 1.0);
    }

    #[test]
    fn inputs_never_cancel() {
        let input = Noise::of_input(1.0);
        assert_eq!(Noise::sum([(1, &input), (-1, &input)]).variance(), 4.0);
    }
}
