//! Exact noise: each value is a linear form over the outputs of earlier bootstraps.

use std::cmp::Ordering;

/// Variances count in bootstrap outputs.
#[derive(Clone, Default)]
pub struct Noise {
    /// Each bootstrap's serial number and coefficient, in order.
    terms: Vec<(u64, f64)>,
    /// A bound on the standard deviation of the rest. Inputs may share ciphertexts in ways that
    /// are not tracked, so their deviations add, as if all were one.
    loose: f64,
    variance: f64,
}

impl Noise {
    pub fn of_bootstrap(serial: u64) -> Self {
        Self { terms: vec![(serial, 1.0)], loose: 0.0, variance: 1.0 }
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
        sum.variance =
            sum.loose.powi(2) + sum.terms.iter().map(|term| term.1 * term.1).sum::<f64>();
        sum
    }
}

fn merge(mut x: &[(u64, f64)], weight: f64, mut y: &[(u64, f64)]) -> Vec<(u64, f64)> {
    let mut merged = Vec::with_capacity(x.len() + y.len());
    while let ([first, x_rest @ ..], [second, y_rest @ ..]) = (x, y) {
        let term;
        (term, x, y) = match first.0.cmp(&second.0) {
            Ordering::Less => (*first, x_rest, y),
            Ordering::Greater => ((second.0, weight * second.1), x, y_rest),
            Ordering::Equal => ((first.0, first.1 + weight * second.1), x_rest, y_rest),
        };
        if term.1 != 0.0 {
            merged.push(term);
        }
    }
    merged.extend(x);
    merged.extend(y.iter().map(|term| (term.0, weight * term.1)));
    merged
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_used_twice_is_one_source() {
        let (x, y) = (Noise::of_bootstrap(0), Noise::of_bootstrap(1));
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
