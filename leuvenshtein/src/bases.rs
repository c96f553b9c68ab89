//! The IUPAC letters of DNA.

/// Their order gives their codes, so it must never change.
pub const LETTERS: &str = "ACGTRYSWKMBDHVN";

/// The bases that each letter stands for.
const SETS: [&str; 15] =
    ["A", "C", "G", "T", "AG", "CT", "CG", "AT", "GT", "AC", "CGT", "AGT", "ACT", "ACG", "ACGT"];

/// The letters that face each other on the two strands. S, W and N face themselves.
pub const COMPLEMENTS: [(char, char); 6] =
    [('A', 'T'), ('C', 'G'), ('R', 'Y'), ('K', 'M'), ('B', 'V'), ('D', 'H')];

/// The pairs of different letters that have a base in common.
pub fn overlapping() -> impl Iterator<Item = (char, char)> {
    let letters = || LETTERS.chars().zip(SETS);
    letters().flat_map(move |(own, bases)| {
        let meets = move |set: &str| bases.chars().any(|base| set.contains(base));
        let others = letters().filter(move |&(other, set)| own < other && meets(set));
        others.map(move |(other, _)| (own, other))
    })
}

/// Whether a capital letter stands for several bases.
pub fn is_ambiguous(letter: char) -> bool {
    LETTERS[4..].contains(letter)
}

/// The letter that faces a capital one.
pub fn complement(letter: char) -> char {
    let mut both_ways =
        COMPLEMENTS.into_iter().flat_map(|(own, other)| [(own, other), (other, own)]);
    both_ways.find(|pair| pair.0 == letter).map_or(letter, |pair| pair.1)
}
