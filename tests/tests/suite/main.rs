//! The libraries, end to end. One binary, so that tfhe is linked and keys are made once.

mod alignments;
mod cases;
mod compiler;
mod declarations;
mod encrypted;
mod engines;
mod files;
mod interop;
mod layers;
mod lists;
mod privacy;
mod released;
mod results;
mod rows;
mod search;
mod simulated;
mod stored;

use dp_runtime::{ClientKey, ServerKey, generate_keys};
use std::sync::LazyLock;

static KEYS: LazyLock<(ClientKey, ServerKey)> = LazyLock::new(generate_keys);

fn word(rng: &mut fastrand::Rng, length: usize, letters: &str) -> String {
    let letters: Vec<char> = letters.chars().collect();
    (0..length).map(|_| letters[rng.usize(..letters.len())]).collect()
}

/// `text` after some insertions, deletions, substitutions and swaps.
fn edited(rng: &mut fastrand::Rng, text: &str, edits: usize, letters: &str) -> String {
    let mut text: Vec<char> = text.chars().collect();
    for _ in 0..edits {
        let (at, letter) = (rng.usize(..=text.len()), word(rng, 1, letters).remove(0));
        match rng.u8(..4) {
            0 if at < text.len() => drop(text.remove(at)),
            1 if at < text.len() => text[at] = letter,
            2 if at + 1 < text.len() => text.swap(at, at + 1),
            _ => text.insert(at, letter),
        }
    }
    text.into_iter().collect()
}

/// The least distance to any stretch, by trying those that can be nearest.
fn infix(a: &str, b: &str) -> usize {
    let stretches = (0..=b.len()).flat_map(|start| {
        (start..=b.len().min(start + 2 * a.len())).map(move |end| &b[start..end])
    });
    stretches.map(|stretch| strsim::levenshtein(a, stretch)).min().unwrap()
}

fn capped(distance: usize, cutoff: Option<u32>) -> i64 {
    (distance as i64).min(cutoff.map_or(i64::MAX, |cutoff| i64::from(cutoff) + 1))
}

fn with_cutoff(cutoff: Option<u32>) -> dp_runtime::Options {
    cutoff.into_iter().fold(dp_runtime::Options::new(), dp_runtime::Options::cutoff)
}

#[track_caller]
fn refuses<T, E: std::fmt::Display>(outcome: Result<T, E>, words: &str) {
    let Err(error) = outcome else { panic!("expected an error with {words:?}") };
    assert!(error.to_string().contains(words), "{error:#} lacks {words:?}");
}
