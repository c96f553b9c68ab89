//! `Normalize::Party`, on the simulator.

use leuvenshtein::dp_runtime::{self, Rows, simulator};
use leuvenshtein::{Comparison, EncryptedText, Error, Mode, Normalize, Options, TextOptions};

fn party() -> TextOptions {
    TextOptions::new().normalize(Normalize::Party)
}

fn encrypted(query: &str) -> EncryptedText {
    simulator::encrypt(&party().prepare(query), &party().encoding()).unwrap()
}

/// Each match as its entry and its distance.
fn found<'a>(query: &str, list: &[&'a str], mode: Mode, options: Options) -> Vec<(&'a str, i64)> {
    let entries: Vec<String> = list.iter().map(|entry| entry.to_string()).collect();
    let run = Comparison::new().mode(mode).search(
        simulator::server_key(),
        &encrypted(query),
        &entries,
        &options.cutoff(2),
    );
    let matches = simulator::decrypt_matches(&run.unwrap().result).unwrap().matches;
    matches.iter().map(|found| (list[found.index], found.score.unwrap())).collect()
}

fn distance(query: &str, entry: &str) -> Option<i64> {
    found(query, &[entry], Mode::Global, Options::new()).first().map(|found| found.1)
}

#[test]
fn ways_of_writing_one_name_are_the_same_name() {
    for (query, entry) in [
        ("Maria Ivanova", "Мария Иванова"),
        ("Nikos Pappas", "Νίκος Παππάς"),
        ("Xiaoming Wang", "王小明"),
        ("Paula Moreno", "Раulа Моrеnо"),
        ("Сергей Орлов", "Cepгeй Opлoв"),
        ("Вера Орлова", "Beра Орлова"),
        ("Igor Orlov", "Ig0r Orl\u{200b}ov"),
        ("يوسف كمال", "يُوسُـــف کَمَال"),
        ("اسامه ابراهيم", "أسامة إبراهيم"),
        ("דוד לוי", "דָּוִד לֵוִי"),
        ("Yusuf el Hariri", "AL-HARIRI, Yousuf"),
        ("Abdul Karim Mohammed", "'Abd al-Karim Muhammad"),
        ("Dr. Lena O’Hara", "OHARA Lena"),
        ("Lena Hartmann", "HARTMANN, Lena Marie"),
        ("Lena M. Hartmann", "Lena Marie Hartmann"),
        ("L. Hartmann", "Lena Hartmann"),
        ("Oleg Orlov", "ORLOV Oleg Petrovich"),
        ("Jan van der Berg", "VAN DER BERG, Jan"),
        ("Kim Minsu", "KIM Min-su"),
        ("Tran Van Binh", "Binh Van Tran"),
        ("Li Na", "NA, Li"),
        ("Halden Freight Ltd", "The HALDEN FREIGHT CO., LIMITED"),
        ("Ostra L.L.C.", "ООО «Остра»"),
        ("Brandt and Sohn", "Brandt & Sohn G.m.b.H. & Co. KG"),
        ("华信", "华信有限公司"),
        ("Northern Star", "M/V NORTHERN STAR"),
        ("Halden Bank", "Halden Bank (Suisse) S.A."),
        ("The Company", "THE COMPANY"),
    ] {
        assert_eq!(distance(query, entry), Some(0), "{query}: {}", party().prepare(query));
    }
    assert_eq!(distance("Zena Hartmann", "HARTMANN, Lena"), Some(1));
}

#[test]
fn short_names_and_initials_must_be_right() {
    let list = ["ABB Ltd", "ABC", "BAC", "Bo Li", "Abbe", "", "?", "LLC"];
    assert_eq!(found("A.B.C. Inc", &list, Mode::Global, Options::new()), [("ABC", 0)]);
    assert_eq!(distance("P. Hartmann", "Lena Hartmann"), None);
    assert_eq!(distance("Li Na", "Li"), None);
    assert_eq!(distance("Omar bin Hamid", "Hamid bin Omar"), None);
}

#[test]
fn an_entry_is_found_inside_free_text_and_a_query_inside_an_entry() {
    let list = ["HARTMANN, Lena Marie", "Halden Freight Ltd", "IBM", "ABC", "", "Ostra", "Velmar"];
    let text = "inv. 2231 for Lena Hartman, via IBM and Ostro";
    let inside = found(text, &list, Mode::Infix, Options::new().swap());
    assert_eq!(inside, [(list[0], 0), ("IBM", 2), ("Ostra", 2)]);
    let around = found("IBM", &["IBM Europe", "Ibiza Marine"], Mode::Infix, Options::new());
    assert_eq!(around, [("IBM Europe", 0)]);
}

/// Client and server may run different releases, so version 1 must stay as it is. That includes the
/// tables of the crates that it rests on.
#[test]
fn the_rules_are_pinned_and_take_any_character() {
    let (mut hash, encoding) = (0u64, party().encoding());
    let letters: Vec<char> = ('\0'..='\u{58f}')
        .chain('\u{5b0}'..='\u{7ff}')
        .chain(('\u{900}'..='\u{d7a3}').step_by(37))
        .collect();
    for piece in letters.chunks(3) {
        let prepared = party().prepare(&String::from_iter(piece));
        simulator::encrypt(&prepared, &encoding).unwrap();
        hash = prepared
            .bytes()
            .fold(hash, |hash, byte| hash.wrapping_mul(257).wrapping_add(byte.into()));
    }
    assert_eq!(hash, 5190583105019139546);
    assert_eq!(encrypted("Ada").alphabet().name(), "ascii+name-party-1");
    let later = dp_runtime::Alphabet::ascii().named("ascii+name-party-2");
    assert!(matches!(TextOptions::recorded_in(&later), Err(Error::Preparation(_))));
}

#[test]
fn a_prepared_list_is_the_same_from_its_file_and_serves_only_its_search() {
    let query = simulator::encrypt("ab", &TextOptions::new().encoding()).unwrap();
    let mut list = Comparison::new().prepare(&query, &Options::new()).unwrap();
    let names = |row: usize| [format!("{row}é").repeat(200), String::new()];
    (0..9000).for_each(|row| list.push(&names(row)).unwrap());
    for _ in 0..2 {
        let mut row = 0;
        let mut check = |forms: &[&str]| {
            assert_eq!(forms, names(row));
            row += 1;
            Ok(())
        };
        list.visit(&mut check).unwrap();
        assert_eq!(row, 9000);
    }
    let other = Comparison::new().search_prepared(
        simulator::server_key(),
        &encrypted("ab"),
        &list,
        &Options::new(),
    );
    assert!(matches!(other, Err(Error::Combination(_))));
}
