//! Alignments, ends, strands and ambiguous bases, against the whole matrix of a textbook.

use super::{KEYS, edited, refuses, with_cutoff, word};
use dp_runtime::{
    Encoding, EncryptedMatches, EncryptedScore, EncryptedText, Engine, Equality, Form, Matches,
    Options, Reveal, simulator,
};
use leuvenshtein::{
    Algorithm, Alphabet, Comparison, Edit, Entries, Metric, Mode, Normalize, Outcome, Side, Strand,
    TextOptions,
};

/// A letter's place has a bit for each of its bases: A, C, G and T, from the lowest.
const BY_BASES: &str = "-ACMGRSVTWYHKDBN";
const FORMS: [Form; 4] = [
    Form::Selectors,
    Form::Packed,
    Form::Compact(Equality::Chained),
    Form::Compact(Equality::TwoBit),
];

fn bases(letter: u8) -> u8 {
    BY_BASES.bytes().position(|own| own == letter).unwrap_or(0) as u8
}

fn reverse_complement(text: &str) -> String {
    let facing =
        |letter| BY_BASES.as_bytes()[usize::from(bases(letter).reverse_bits() >> 4)] as char;
    text.bytes().rev().map(facing).collect()
}

fn dna() -> Encoding {
    TextOptions::new().alphabet(Alphabet::Dna).encoding()
}

#[derive(Clone, Copy, Debug, Default)]
struct Asked {
    metric: Metric,
    infix: bool,
    align: bool,
    locate: bool,
    both: bool,
    iupac: bool,
    cutoff: Option<u32>,
}

/// The distance, whether it is mirrored, the end, and the edits from the start of the stretch.
type Answer = (i64, Option<bool>, Option<usize>, Option<Vec<Edit>>);

impl Asked {
    fn random(rng: &mut fastrand::Rng) -> Self {
        let metrics = [Metric::Levenshtein, Metric::Indel, Metric::Osa, Metric::Hamming];
        let infix = rng.bool();
        let metric = metrics[if infix { 0 } else { rng.usize(..4) }];
        Self {
            metric,
            infix,
            align: metric != Metric::Osa && rng.bool(),
            locate: infix && rng.u8(..4) > 0,
            both: rng.bool(),
            iupac: rng.u8(..3) == 0,
            cutoff: rng.bool().then(|| rng.u32(..4)),
        }
    }

    fn comparison(self) -> Comparison {
        Comparison::new()
            .metric(self.metric)
            .mode(if self.infix { Mode::Infix } else { Mode::Global })
            .strand(if self.both { Strand::Both } else { Strand::Forward })
            .align(self.align)
            .locate(self.locate)
            .iupac(self.iupac)
    }

    fn meet(self, x: u8, y: u8) -> bool {
        if self.iupac { bases(x) & bases(y) != 0 } else { x == y }
    }

    fn matrix(self, a: &[u8], b: &[u8]) -> Vec<Vec<i64>> {
        let gap = if self.metric == Metric::Hamming { 1000 } else { 1 };
        let change = if self.metric == Metric::Indel { 3 } else { 1 };
        let mut d = vec![Vec::from_iter(
            (0..=b.len()).map(|j| if self.infix { 0 } else { gap * j as i64 }),
        )];
        for i in 1..=a.len() {
            d.push(vec![gap * i as i64; b.len() + 1]);
            for j in 1..=b.len() {
                let kept = d[i - 1][j - 1] + if self.meet(a[i - 1], b[j - 1]) { 0 } else { change };
                d[i][j] = kept.min(d[i - 1][j] + gap).min(d[i][j - 1] + gap);
                let is_swap = || self.meet(a[i - 1], b[j - 2]) && self.meet(a[i - 2], b[j - 1]);
                if self.metric == Metric::Osa && i > 1 && j > 1 && is_swap() {
                    d[i][j] = d[i][j].min(d[i - 2][j - 2] + 1);
                }
            }
        }
        d
    }

    /// Walks back from the end, preferring the diagonal, and then an insertion.
    fn edits(self, d: &[Vec<i64>], (a, b): (&[u8], &[u8]), mut j: usize) -> Vec<Edit> {
        let (mut i, mut edits) = (a.len(), Vec::new());
        while i > 0 || (j > 0 && !self.infix) {
            let gain = |up: usize, left: usize| {
                (i >= up && j >= left).then(|| d[i][j] - d[i - up][j - left])
            };
            let edit = match (gain(1, 1), gain(1, 0)) {
                (Some(0), _) if self.meet(a[i - 1], b[j - 1]) => Edit::Match,
                (Some(1), _) if self.metric != Metric::Indel => Edit::Substitution,
                (_, Some(1)) => Edit::Insertion,
                _ => Edit::Deletion,
            };
            i -= usize::from(edit != Edit::Deletion);
            j -= usize::from(edit != Edit::Insertion);
            edits.insert(0, edit);
        }
        edits
    }

    fn oracle(self, a: &str, b: &str) -> Answer {
        let on_strand = |mirrored: bool| {
            let a = if mirrored { reverse_complement(a) } else { a.to_owned() };
            let d = self.matrix(a.as_bytes(), b.as_bytes());
            let ends = if self.infix { 0 } else { b.len() }..=b.len();
            let end = ends.min_by_key(|&j| d[a.len()][j]).unwrap();
            let edits = self.align.then(|| self.edits(&d, (a.as_bytes(), b.as_bytes()), end));
            let is_located = self.infix && (self.locate || self.align);
            (d[a.len()][end], self.both.then_some(mirrored), is_located.then_some(end), edits)
        };
        let best = [false, self.both].map(on_strand).into_iter().min_by_key(|own| own.0).unwrap();
        match self.cutoff.map(i64::from) {
            Some(cutoff) if best.0 > cutoff => (cutoff + 1, None, None, None),
            _ => best,
        }
    }

    /// Also checks that an alignment spells both strings, and has as many edits as the distance.
    #[track_caller]
    fn check(self, outcome: dp_runtime::Outcome, a: &str, b: &str) {
        let (outcome, case) = (Outcome::try_from(outcome).unwrap(), format!("{a}/{b} {self:?}"));
        let edits = outcome.cigar.as_ref().map(|cigar| cigar.edits().to_vec());
        let answer = (outcome.distance, outcome.mirrored, outcome.end, edits);
        assert_eq!(answer, self.oracle(a, b), "{case}");
        if outcome.cigar.is_some() {
            let [first, marks, second] = outcome.draw(Some(a), Some(b)).expect(&case);
            let meets = first.bytes().zip(second.bytes()).map(|(x, y)| self.meet(x, y));
            assert!(meets.eq(marks.bytes().map(|mark| mark == b'|')), "{case}");
            assert_eq!(marks.matches(' ').count() as i64, outcome.distance, "{case}");
        }
    }

    #[track_caller]
    fn check_search(self, found: Matches, reveal: Reveal, pairs: &[(&str, &str)]) {
        let answers = pairs.iter().map(|(a, b)| self.oracle(a, b)).enumerate();
        let within = answers.filter(|(_, own)| self.cutoff.is_none_or(|most| own.0 <= most.into()));
        let shown = |(index, own): (usize, Answer)| {
            ((reveal == Reveal::Score).then_some(own.0), index, own.1, own.2)
        };
        let mut expected = Vec::from_iter(within.map(shown));
        expected.sort_unstable();
        assert_eq!(found.any, !expected.is_empty(), "{self:?}");
        expected.retain(|_| reveal != Reveal::Any);
        let found = found.matches.iter().map(|own| (own.score, own.index, own.mirrored, own.end));
        assert_eq!(Vec::from_iter(found), expected, "{self:?} {:?}", pairs[0]);
    }
}

fn letters(rng: &mut fastrand::Rng) -> &'static str {
    ["AT", "ACGT", "ACGT", "ACGTACGTRYSWKMBDHVN"][rng.usize(..4)]
}

/// A text that holds something like the read, on either strand.
fn around(rng: &mut fastrand::Rng, read: &str, margin: usize, letters: &str) -> String {
    let own = if rng.bool() { reverse_complement(read) } else { read.to_owned() };
    let (before, edits, after) = (rng.usize(..=margin), rng.usize(..3), rng.usize(..=margin));
    word(rng, before, letters) + &edited(rng, &own, edits, letters) + &word(rng, after, letters)
}

fn side<'a>(clear: &'a str, encrypted: &'a Option<EncryptedText>) -> Side<'a> {
    encrypted.as_ref().map_or(Side::Clear(clear), Side::Encrypted)
}

#[test]
fn pairs_agree_with_the_whole_matrix_in_every_form() {
    let mut rng = fastrand::Rng::with_seed(31);
    for round in 0..1200 {
        let (asked, letters) = (Asked::random(&mut rng), letters(&mut rng));
        let length = rng.usize(..if round % 50 == 0 { 40 } else { 8 });
        let a = word(&mut rng, length, letters);
        let b = match (asked.metric, rng.usize(..20)) {
            (Metric::Hamming, _) => word(&mut rng, length, letters),
            (_, other @ ..6) => word(&mut rng, other * other / 2, letters),
            _ => around(&mut rng, &a, if asked.infix { 12 } else { 0 }, letters),
        };
        let (clear, compact) = (rng.usize(..4), FORMS[rng.usize(2..4)]);
        let [x, y] = [(0, &a), (1, &b)].map(|(index, text)| {
            let form = [Form::Selectors, Form::Selectors, Form::Packed, compact][rng.usize(..4)];
            (index != clear).then(|| simulator::encrypt(text, &dna().form(form)).unwrap())
        });
        let (key, options) = (simulator::server_key(), with_cutoff(asked.cutoff));
        let run = asked.comparison().distance(key, side(&a, &x), side(&b, &y), &options);
        asked.check(simulator::decrypt_outcome(&run.unwrap().result).unwrap(), &a, &b);
        if !asked.both && !asked.iupac {
            let clear = asked.comparison().plan().unwrap().clear_outcome(&a, &b);
            Asked { cutoff: None, ..asked }.check(clear.unwrap(), &a, &b);
        }
    }
}

#[test]
fn searches_agree_with_it_in_shards_packs_and_windows() {
    let (mut rng, key) = (fastrand::Rng::with_seed(32), simulator::server_key());
    for round in 0..80 {
        let asked = Asked { align: false, ..Asked::random(&mut rng) };
        let asked = Asked {
            cutoff: Some(asked.cutoff.unwrap_or(1).min(if asked.iupac { 1 } else { 2 })),
            ..asked
        };
        let reveal = [Reveal::Score, Reveal::Match, Reveal::Any][rng.usize(..3)];
        if asked.metric == Metric::Hamming || (asked.locate && reveal == Reveal::Any) {
            continue;
        }
        let (letters, length) = (letters(&mut rng), rng.usize(3..9));
        let (rows, margin) = [(70, 2), (2, 160), (5, 6), (5, 3)][round % 4];
        let (read, margin) = (word(&mut rng, length, letters), margin * usize::from(asked.infix));
        let list = Vec::from_iter((0..rows).map(|_| around(&mut rng, &read, margin, letters)));

        let (swap, has_secret_list) = (rows == 5 && rng.bool(), rows == 5 && rng.bool());
        let padding = (rng.u8(..4) == 0 && !has_secret_list && !asked.iupac).then_some(length + 2);
        let query = simulator::encrypt(&read, &padding.into_iter().fold(dna(), Encoding::pad));
        let secret = simulator::encrypt_list(&list, &dna().form(FORMS[rng.usize(..3)])).unwrap();
        let entries = if has_secret_list { Entries::from(&secret) } else { Entries::from(&list) };
        let options = with_cutoff(asked.cutoff).reveal(reveal);
        let options = if swap { options.swap() } else { options };
        let shard = |index| {
            let (query, options) = (query.as_ref().unwrap(), options.clone().shard(index, 2));
            asked.comparison().search(key, query, entries, &options).unwrap().result
        };
        let merged = EncryptedMatches::merge(key, vec![shard(2), shard(1)]).unwrap().result;
        let pair = |entry| if swap { (entry, read.as_str()) } else { (read.as_str(), entry) };
        let pairs = Vec::from_iter(list.iter().map(String::as_str).map(pair));
        asked.check_search(simulator::decrypt_matches(&merged).unwrap(), reveal, &pairs);
    }
}

/// Ambiguous bases make windows narrow, so this text has more than one heat of them.
#[test]
fn the_first_of_equal_stretches_is_found_anywhere_in_a_long_text() {
    let asked =
        Asked { infix: true, locate: true, iupac: true, cutoff: Some(0), ..Asked::default() };
    let (read, mut rng) = ("GGCAGCTRA", fastrand::Rng::with_seed(35));
    let query = simulator::encrypt(read, &dna()).unwrap();
    for plants in [&[90, 2400][..], &[2300, 2310, 2400], &[2491]] {
        let mut text = word(&mut rng, 2500, "ACGT");
        plants.iter().for_each(|&at| text.replace_range(at..at + read.len(), "GGCAGCTGA"));
        let (key, options) = (simulator::server_key(), with_cutoff(asked.cutoff));
        let run = asked.comparison().distance(key, &query, &*text, &options).unwrap();
        assert!(run.stats.engine == "diagram" && run.stats.bootstraps > 1000, "{:?}", run.stats);
        asked.check(simulator::decrypt_outcome(&run.result).unwrap(), read, &text);
    }
}

#[test]
fn every_algorithm_takes_strands_and_ambiguous_bases() {
    let asked = Asked { both: true, iupac: true, ..Asked::default() };
    let mut rng = fastrand::Rng::with_seed(36);
    for algorithm in [Algorithm::Paper, Algorithm::WagnerFischer, Algorithm::Myers].repeat(10) {
        let [a, b] = [4, 5].map(|length| word(&mut rng, length, "ACGTRN"));
        let (x, comparison) = (
            simulator::encrypt(&a, &dna().compact()).unwrap(),
            asked.comparison().algorithm(algorithm),
        );
        let run = comparison.distance(simulator::server_key(), &x, &*b, &Options::new()).unwrap();
        asked.check(simulator::decrypt_outcome(&run.result).unwrap(), &a, &b);
    }
}

#[test]
fn an_alignment_takes_three_times_the_bootstraps_of_the_grid_and_a_strand_twice() {
    let mut rng = fastrand::Rng::with_seed(33);
    for (length, cutoff) in [(8, None), (60, None), (100, Some(1)), (100, Some(10))] {
        let text = simulator::encrypt(&word(&mut rng, length, "ACGT"), &dna()).unwrap();
        let count = |comparison: Comparison| {
            let options = with_cutoff(cutoff).engine(Engine::Grid);
            let run = comparison.distance(simulator::server_key(), &text, &text, &options);
            run.unwrap().stats.bootstraps as f64
        };
        let plain = count(Comparison::new());
        assert!(count(Comparison::new().align(true)) <= 3.0 * plain, "{length} {cutoff:?}");
        assert!(length < 60 || count(Comparison::new().strand(Strand::Both)) <= 2.1 * plain);
    }
}

#[test]
fn they_agree_under_encryption_and_through_files() {
    let (client, server) = &*KEYS;
    let aligned = Asked { align: true, ..Asked::default() };
    let stranded = Asked { both: true, ..Asked::default() };
    let [selectors, packed, compact, _] = FORMS.map(Some);
    let mut sizes = Vec::new();
    for (asked, (a, own), (b, other)) in [
        (aligned, ("GATC", selectors), ("ATGC", selectors)),
        (aligned, ("AAAA", selectors), ("AAAA", selectors)),
        (aligned, ("", selectors), ("AT", None)),
        (Asked { infix: true, both: true, ..aligned }, ("GA", selectors), ("ATCA", None)),
        (Asked { iupac: true, ..stranded }, ("RNC", selectors), ("GAT", packed)),
        (Asked { iupac: true, ..stranded }, ("YC", None), ("GA", packed)),
        (Asked { iupac: true, ..stranded }, ("KA", compact), ("TM", compact)),
        (stranded, ("RC", compact), ("GY", selectors)),
    ] {
        let encrypt =
            |text, form: Option<Form>| Some(client.encrypt(text, &dna().form(form?)).unwrap());
        let (x, y) = (encrypt(a, own), encrypt(b, other));
        let run = asked.comparison().distance(server, side(a, &x), side(b, &y), &Options::new());
        let bytes = run.unwrap().result.to_bytes().unwrap();
        let result = EncryptedScore::from_bytes(&bytes).unwrap();
        asked.check(client.decrypt_outcome(&result).unwrap(), a, b);
        sizes.push(bytes.len());
    }
    assert_eq!(sizes[0], sizes[1]);

    let asked = Asked { infix: true, locate: true, cutoff: Some(1), ..stranded };
    let (read, mut rng) = ("GGCAGTCA", fastrand::Rng::with_seed(34));
    let long =
        word(&mut rng, 150, "AT") + &reverse_complement("GGCATTCA") + &word(&mut rng, 20, "AT");
    let short = Vec::from_iter((0..70).map(|_| around(&mut rng, read, 1, "ACGT")));
    let query = client.encrypt(read, &dna()).unwrap();
    for (asked, list) in [
        (asked, vec![long, "TGGCAGTCAT".to_owned()]),
        (Asked { both: false, ..asked }, short.clone()),
        (Asked { locate: false, ..asked }, short),
    ] {
        let run = asked.comparison().search(server, &query, &list, &with_cutoff(Some(1))).unwrap();
        let result = EncryptedMatches::from_bytes(&run.result.to_bytes().unwrap()).unwrap();
        let pairs = Vec::from_iter(list.iter().map(|entry| (read, entry.as_str())));
        asked.check_search(client.decrypt_matches(&result).unwrap(), Reveal::Score, &pairs);
    }
}

#[test]
fn what_cannot_go_together_is_refused() {
    let (key, plain, list) = (simulator::server_key(), Options::new(), vec!["ACGT".to_owned()]);
    let (aligned, infix) = (Comparison::new().align(true), Comparison::new().mode(Mode::Infix));
    let (located, both) = (infix.locate(true), infix.strand(Strand::Both));
    let encrypt = |encoding: Encoding| simulator::encrypt("ACG", &encoding).unwrap();
    let (read, padded, name) =
        (encrypt(dna()), encrypt(dna().pad(4)), encrypt(TextOptions::new().encoding()));

    refuses(Comparison::new().locate(true).plan(), "use the infix mode");
    refuses(aligned.metric(Metric::Osa).plan(), "swap of neighbours");
    refuses(aligned.algorithm(Algorithm::Myers).plan(), "gives no alignment");
    refuses(both.distance(key, &name, "ACG", &plain), "only DNA has two strands");
    refuses(infix.iupac(true).search(key, &name, &list, &plain), "only DNA has IUPAC");
    refuses(located.check(&TextOptions::new().normalize(Normalize::Party)), "several forms");
    refuses(aligned.search(key, &read, &list, &plain), "a search gives no alignments");
    refuses(
        located.search(key, &read, &list, &with_cutoff(Some(1)).reveal(Reveal::Any)),
        "no position",
    );
    refuses(aligned.distance(key, &padded, "ACG", &plain), "without padding");
    refuses(aligned.distance(key, &read, "ACG", &plain.clone().band(1)), "not sound with a path");
    refuses(
        Comparison::new().strand(Strand::Both).distance(key, &padded, &padded, &plain),
        "hides a length",
    );
    let long = simulator::encrypt(&"A".repeat(700), &dna()).unwrap();
    refuses(aligned.distance(key, &long, &long, &plain), "the number of choices");

    let mut split = located.prepare(&read, &plain).unwrap();
    split.push(&["ACG", "TT"]).unwrap();
    refuses(located.search_prepared(key, &read, &split, &plain), "entry 1: it has several forms");
    let part =
        |own: Comparison, index| own.search(key, &read, &list, &plain.clone().shard(index, 2));
    for other in [located, both, infix.iupac(true)] {
        let parts = vec![part(infix, 1).unwrap().result, part(other, 2).unwrap().result];
        refuses(EncryptedMatches::merge(key, parts), "another search");
    }
}
