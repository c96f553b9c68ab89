//! Fresh zeros, from stored keys and from tfhe's own.

use super::fixture::{COMPRESSED, mean_square, scaled};
use crate::crypto::fresh::{ZERO_VARIANCE, Zeros};
use dp_plan::noise::BOOTSTRAP;
use itertools::Itertools;

#[test]
fn fresh_zeros_stay_inside_the_model_and_never_repeat() {
    for zeros in [Zeros::from_compressed(&COMPRESSED), Zeros::from_tfhe(&COMPRESSED.decompress())] {
        let drawn = (0..scaled(60)).map(|_| zeros.draw()).collect_vec();
        let variance =
            drawn.iter().map(|zero| mean_square(zero, |_| 0)).sum::<f64>() / drawn.len() as f64;
        println!(
            "a fresh zero has {:.3} of the model's variance",
            variance / BOOTSTRAP / ZERO_VARIANCE
        );
        assert!((0.15..1.0).contains(&(variance / BOOTSTRAP / ZERO_VARIANCE)));
        assert!(drawn.iter().map(|zero| &zero.mask()[..4]).all_unique());
    }
}
