//! The noise model's constants, held against tfhe's formulas.

use crate::crypto::parameters::{BLOCK_RING, N, PARAMETERS, SMALL};
use dp_plan::noise;
use tfhe::core_crypto::commons::noise_formulas::{
    centered_mean_shifted_modulus_switch as modulus, lwe_keyswitch as switch,
    lwe_programmable_bootstrap as pbs,
};
use tfhe::core_crypto::prelude::LweDimension;

#[test]
fn the_constants_are_tfhes_formulas() {
    let (p, q) = (PARAMETERS, 2f64.powi(64));
    let rotation = |steps| {
        pbs::pbs_variance_132_bits_security_tuniform_fft_mul(
            LweDimension(steps),
            p.glwe_dimension,
            p.polynomial_size,
            p.pbs_base_log,
            p.pbs_level,
            53.0,
            q,
        )
        .0
    };
    let key_switch = switch::keyswitch_additive_variance_132_bits_security_tuniform(
        LweDimension(N),
        p.lwe_dimension,
        p.ks_base_log,
        p.ks_level,
        q,
        q,
    )
    .0;
    let modulus_switch = modulus::centered_binary_shifted_modulus_switch_additive_variance(
        p.lwe_dimension,
        q,
        noise::POSITIONS.into(),
    )
    .0;
    // A rotation's step counts the decomposition's rounding for half of all bits; a selector may be 1.
    let rounding = (N as f64 / 48.0 + 1.0 / 24.0) / 4f64.powi(p.pbs_base_log.0 as i32);
    let pairs = [
        (noise::BOOTSTRAP, rotation(SMALL)),
        (noise::KEY_SWITCH, key_switch),
        (noise::MODULUS_SWITCH, modulus_switch),
        (noise::ROUNDING, 2.0 * rounding),
        (noise::CMUX, 1.25 * (rotation(1) + rounding)),
    ];
    for (ours, theirs) in pairs {
        assert!((1.0..1.0001).contains(&(ours / theirs)), "{ours} against {theirs}");
    }
    assert_eq!(noise::POSITIONS as usize, 2 * N);
    // tfhe states its own failure probability for five times a bootstrap's deviation.
    assert!((noise::log2_failure(BLOCK_RING, 25.0) - p.log2_p_fail).abs() < 0.01);
}
