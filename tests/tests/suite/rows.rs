//! Streamed lists, rows with several forms, and lists whose entries are selectors.

use crate::{KEYS, edited, infix, refuses, with_cutoff, word};
use dp_runtime::__private::{Shortcut, without};
use dp_runtime::{
    Alphabet, Encoding, Engine, Form, List, Matches, Options, Plan, Reveal, Rows, simulator,
};
use leuvenshtein::algorithms::{Infix, Leuvenshtein};
use std::sync::atomic::{AtomicUsize, Ordering};

pub struct Spellings(pub Vec<Vec<String>>);

impl Rows for Spellings {
    fn visit(
        &self,
        row: &mut dyn FnMut(&[&str]) -> dp_runtime::Result<()>,
    ) -> dp_runtime::Result<()> {
        self.0.iter().try_for_each(|forms| row(&Vec::from_iter(forms.iter().map(String::as_str))))
    }
}

impl Spellings {
    /// Some forms are empty, and some long enough to be cut into windows.
    fn near(query: &str, rows: usize, seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut form = || match rng.usize(..12) {
            0 => String::new(),
            1 if rows < 20 => word(&mut rng, 170, "xyz") + &edited(&mut rng, query, 1, "abc"),
            edits => edited(&mut rng, query, edits / 2, "abcx"),
        };
        Self((0..rows).map(|row| (0..=row % 4).map(|_| form()).collect()).collect())
    }

    #[track_caller]
    fn check(
        &self,
        found: &Matches,
        (cutoff, reveal): (Option<u32>, Reveal),
        distance: impl Fn(&str) -> usize,
    ) {
        let nearest = self.0.iter().enumerate().filter_map(|(index, forms)| {
            Some((index, forms.iter().map(|form| distance(form)).min()? as i64))
        });
        let near = nearest.filter(|&(_, score)| cutoff.is_none_or(|cutoff| score <= cutoff.into()));
        let mut expected: Vec<_> = near
            .map(|(index, score)| ((reveal == Reveal::Score).then_some(score), index))
            .collect();
        expected.sort_unstable();
        assert_eq!(found.any, !expected.is_empty());
        expected.retain(|_| reveal != Reveal::Any);
        assert_eq!(
            Vec::from_iter(found.matches.iter().map(|found| (found.score, found.index))),
            expected
        );
    }
}

fn ascii() -> Encoding {
    Encoding::new(Alphabet::ascii()).frequent("abx")
}

#[test]
fn a_row_scores_as_its_nearest_form_on_every_engine() {
    let query = simulator::encrypt("abca", &ascii()).unwrap();
    type Oracle = fn(&str) -> usize;
    let comparisons: [(&Plan, bool, Oracle); 3] = [
        (Leuvenshtein::plan(), false, |form| strsim::levenshtein("abca", form)),
        (Infix::plan(), false, |form| infix("abca", form)),
        (Infix::plan(), true, |form| infix(form, "abca")),
    ];
    let asks = [
        (None, Reveal::Score),
        (Some(1), Reveal::Score),
        (Some(9), Reveal::Score),
        (Some(40), Reveal::Score),
        (Some(1), Reveal::Match),
        (Some(0), Reveal::Any),
    ];
    for (rows, (plan, swaps, distance)) in
        [12, 70].into_iter().flat_map(|rows| comparisons.map(|comparison| (rows, comparison)))
    {
        let list = Spellings::near("abca", rows, rows as u64);
        for ask @ (cutoff, reveal) in asks {
            let options =
                if swaps { with_cutoff(cutoff).swap() } else { with_cutoff(cutoff) }.reveal(reveal);
            let each = [Shortcut::Packs, Shortcut::Windows]
                .map(|shortcut| without(options.clone(), shortcut));
            for options in [options.clone(), options.engine(Engine::Grid)].into_iter().chain(each) {
                let run = plan
                    .search(simulator::server_key(), &query, List::rows(&list), &options)
                    .unwrap();
                list.check(&simulator::decrypt_matches(&run.result).unwrap(), ask, distance);
            }
        }
    }
}

#[test]
fn forms_cost_no_bootstrap_under_encryption_and_are_part_of_the_seal() {
    let ((client, server), list) = (&*KEYS, Spellings::near("abca", 70, 1));
    let query = client.encrypt("abca", &ascii()).unwrap();
    for cutoff in [Some(2), Some(20), None] {
        let run = Leuvenshtein::plan()
            .search(server, &query, List::rows(&list), &with_cutoff(cutoff))
            .unwrap();
        list.check(
            &client.decrypt_matches(&run.result).unwrap(),
            (cutoff, Reveal::Score),
            |form| strsim::levenshtein("abca", form),
        );
        assert_eq!(run.stats.bootstraps, 0);
        assert!(
            run.result.is_of_list(client, List::rows(&list)).unwrap()
                && !run.result.is_of_list(client, &list.0.concat()).unwrap()
        );
    }
    let short = Spellings(vec![vec!["ab".into(), "xbca".into()]]);
    let run = Leuvenshtein::plan().search(
        server,
        &query,
        List::rows(&short),
        &Options::new().engine(Engine::Grid),
    );
    assert_eq!(client.decrypt_matches(&run.unwrap().result).unwrap().matches[0].score, Some(1));
    refuses(client.encrypt_list(List::rows(&short), &ascii()), "entry 1: it has several forms");
}

#[test]
fn a_row_without_a_form_keeps_its_place_and_never_matches() {
    let (client, server) = &*KEYS;
    let query = client.encrypt("ab", &ascii()).unwrap();
    for (rows, step) in [(2, 1), (4, 3), (70, 3)] {
        let mut list = Spellings::near("ab", rows, 2);
        list.0.iter_mut().step_by(step).for_each(Vec::clear);
        for ask @ (cutoff, reveal) in [
            (None, Reveal::Score),
            (Some(2), Reveal::Score),
            (Some(2), Reveal::Match),
            (Some(2), Reveal::Any),
        ] {
            let options = with_cutoff(cutoff).reveal(reveal);
            let run =
                Leuvenshtein::plan().search(server, &query, List::rows(&list), &options).unwrap();
            let found = client.decrypt_matches(&run.result).unwrap();
            list.check(&found, ask, |form| strsim::levenshtein("ab", form));
        }
    }
}

#[test]
fn a_budget_refuses_work_that_costs_more() {
    let (query, list) = (simulator::encrypt("abca", &ascii()).unwrap(), ["abxa", "bca"]);
    let search = |options: Options| {
        Leuvenshtein::plan().search(simulator::server_key(), &query, &list, &options.whole_grid())
    };
    let cost = search(Options::new()).unwrap().stats.bootstraps;
    assert_eq!(search(Options::new().budget(2 * cost)).unwrap().stats.bootstraps, cost);
    refuses(search(Options::new().budget(cost / 2)), "counted in bootstraps");
}

#[test]
fn rows_that_the_lengths_settle_count_against_a_budget_unless_they_are_packed() {
    let (list, options) = (vec![""; 1000], Options::new().cutoff(1).budget(20));
    let search = |encoding: Encoding| {
        let query = simulator::encrypt("abca", &encoding).unwrap();
        Leuvenshtein::plan().search(simulator::server_key(), &query, &list, &options)
    };
    assert!(!simulator::decrypt_matches(&search(ascii()).unwrap().result).unwrap().any);
    refuses(search(ascii().compact()), "counted in bootstraps");
}

#[test]
fn a_long_list_far_past_the_budget_is_refused_from_a_few_rows() {
    let text = "abcabcabcabc";
    let options = Options::new().engine(Engine::Grid).cutoff(8).reveal(Reveal::Any);
    let query = simulator::encrypt(text, &ascii()).unwrap();
    let refused_at = |rows: usize, budget: u64| {
        let (list, options) = (vec![text; rows], options.clone().budget(budget));
        match Leuvenshtein::plan().search(simulator::server_key(), &query, &list, &options) {
            Err(dp_runtime::Error::Limit { size, .. }) => size,
            _ => panic!("{rows} rows cost more than {budget}"),
        }
    };
    let (hundred, sampled) = (refused_at(100, 1), refused_at(800, 1));
    assert_eq!(sampled, hundred);
    assert_eq!(refused_at(800, sampled).div_ceil(8), hundred);
}

#[test]
fn a_list_of_selectors_meets_a_clear_query_without_bootstraps() {
    let ((client, server), list) = (&*KEYS, ["abca", "abxa", "", "cabcab", "bca"]);
    let stored = client.encrypt_list(&list, &ascii().form(Form::Selectors)).unwrap();
    let run =
        Leuvenshtein::plan().search(server, "abca", &stored, &Options::new().cutoff(1)).unwrap();
    let rows = Spellings(list.map(|entry| vec![entry.to_owned()]).into());
    rows.check(&client.decrypt_matches(&run.result).unwrap(), (Some(1), Reveal::Score), |form| {
        strsim::levenshtein("abca", form)
    });
    assert_eq!((run.stats.engine, run.stats.bootstraps), ("diagram", 0));
}

#[test]
fn a_list_that_changes_between_its_readings_is_refused() {
    struct Changing(AtomicUsize);

    impl Rows for Changing {
        fn visit(
            &self,
            row: &mut dyn FnMut(&[&str]) -> dp_runtime::Result<()>,
        ) -> dp_runtime::Result<()> {
            row(&[["ab", "ba"][self.0.fetch_add(1, Ordering::Relaxed) % 2]])
        }
    }
    let (query, list) =
        (simulator::encrypt("ab", &ascii()).unwrap(), Changing(AtomicUsize::new(0)));
    refuses(
        Leuvenshtein::plan().search(
            simulator::server_key(),
            &query,
            List::rows(&list),
            &Options::new(),
        ),
        "changed",
    );
}
