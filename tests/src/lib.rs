//! Makes the Rust in the manual into tests. The other tests of this package are in `tests`.

#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    struct Readme;
    #[doc = include_str!("../../docs/language.md")]
    struct Language;
    #[doc = include_str!("../../docs/noise.md")]
    struct Noise;
    #[doc = include_str!("../../docs/proteins.md")]
    struct Proteins;
    #[doc = include_str!("../../docs/tfhe.md")]
    struct Tfhe;
    #[doc = include_str!("../../docs/tutorial.md")]
    struct Tutorial;
}
