//! Phases: the torus in 32 bits.

/// The phase of `value` on a ring.
pub fn phase(value: i64, ring: u32) -> u32 {
    let ring = u64::from(ring);
    (((value.rem_euclid(ring as i64) as u64) << 32 | (ring / 2)) / ring) as u32
}

/// The top 32 bits, rounded.
pub fn narrow(value: u64) -> u32 {
    (value.wrapping_add(1 << 31) >> 32) as u32
}
