//! Exact operations on GLWEs.

use super::parameters::N;
use super::selector::Glwe;

impl Glwe {
    pub fn subtract(&mut self, other: &Self) {
        let words = self.0.0.as_flattened_mut().iter_mut().zip(other.0.0.as_flattened());
        words.for_each(|(own, other)| *own = own.wrapping_sub(*other));
    }

    /// It with coefficient `k + places` moved to `k`, for fewer places than `2 * N`.
    pub fn rotated_down(&self, places: usize) -> Self {
        let mut rotated = self.clone();
        for polynomial in &mut rotated.0.0 {
            polynomial.rotate_left(places % N);
            // Coefficients come round negated.
            let (stayed, came_round) = polynomial.split_at_mut(N - places % N);
            if places < N { came_round } else { stayed }
                .iter_mut()
                .for_each(|word| *word = word.wrapping_neg());
        }
        rotated
    }
}
