//! Encodings and line endings.

use super::{by_name, gives, gives_with_note, in_unicode, is_refused, plain, read};
use leuvenshtein::Remedy;

#[test]
fn any_script_is_read_in_any_encoding_of_unicode() {
    for names in
        [["Иван Петров", "Мария"], ["سمير كريم", "أحمد"], ["नरेन्द्र", "मोदी"], ["习近平", "김정은"]]
    {
        for bytes in in_unicode(&(names.join("\r\n") + "\r\n")) {
            assert_eq!(read("a.txt", &bytes, &plain()).unwrap().entries(), names, "{bytes:?}");
        }
    }
    for bytes in in_unicode("Москва") {
        gives(read("a.txt", bytes, &plain()), &["Москва"]);
    }
}

#[test]
fn a_named_encoding_is_held_to() {
    for label in ["cp437", "CP850", "ibm-850", "437"] {
        gives(
            read("a.txt", b"M\x81ller\nEst\x82e", &plain().encoding(label)),
            &["Müller", "Estée"],
        );
    }
    gives(read("a.txt", b"S\x9bren", &plain().encoding("cp850")), &["Søren"]);
    assert_eq!(
        is_refused(read("a.txt", b"Bo\nM\x81ller", &plain()), "cp850"),
        Some(Remedy::Encoding)
    );
    is_refused(
        read("a.txt", b"Bo\r\nEst\xe9e", &plain().encoding("ascii")),
        "line 2 is not valid ASCII",
    );
    is_refused(read("a.txt", "Bo", &plain().encoding("klingon")), "no encoding \"klingon\"");
    for bytes in in_unicode("Zoë").into_iter().filter(|bytes| bytes.len() >= 12) {
        gives(read("a.txt", bytes, &plain().encoding("utf-32")), &["Zoë"]);
    }
    let marked = read("a.txt", "\u{feff}Zoë", &plain().encoding("cp850"));
    gives_with_note(marked, &["Zoë"], "mark says UTF-8");
    let russian = encoding_rs::WINDOWS_1251.encode("Иван Петров\nМария Иванова\n").0;
    is_refused(read("a.txt", russian, &plain()), "may be windows-1251");
}

#[test]
fn every_line_ending_ends_a_line() {
    for ending in ["\u{85}", "\u{2028}", "\u{2029}", "\x0c"] {
        let lines = format!("Ada{ending}Bo\nCy");
        gives_with_note(read("a.txt", lines, &plain()), &["Ada", "Bo", "Cy"], "U+2028");
        let table = ["id,name", "1,Ada", "2,Bo", ""].join(ending);
        gives_with_note(read("a.csv", table, &by_name()), &["Ada", "Bo"], "U+2028");
        let cell = format!("Ada{ending}Bo");
        gives_with_note(
            read("a.csv", format!("id,name\n1,{cell}\n"), &by_name()),
            &[&cell],
            "line 2",
        );
    }
    gives(read("a.csv", "id,name\r\n1,Ada\r\n\x1a\r\n", &by_name()), &["Ada"]);
}

#[test]
fn damaged_text_is_told_by_its_line() {
    gives_with_note(
        read("a.txt", "Bo\nZoÃ«\n", &plain()),
        &["Bo", "ZoÃ«"],
        "line 2 on, look like UTF-8 that was encoded twice",
    );
    gives_with_note(read("a.txt", "Zo\u{fffd}\n", &plain()), &["Zo\u{fffd}"], "U+FFFD");
    gives(read("a.txt", "SÃO JOÃO\nÂngela\n", &plain()), &["SÃO JOÃO", "Ângela"]);
    is_refused(read("a.csv", "id,name\n1,Ada\0\n2,Bo Li\n", &by_name()), "line 2 holds a NUL");
}

/// Every kind of boundary falls between two chunks somewhere in these.
#[test]
fn a_long_file_reads_as_a_short_one() {
    let names: Vec<String> =
        (0..9000).map(|row| format!("Zoë \"{}\",\n{row}", "é".repeat(row % 3))).collect();
    let rows = names.iter().map(|name| format!("x,\"{}\"\r\n", name.replace('"', "\"\"")));
    let table = format!("```csv\r\nid,name\r\n{}```\r\n", rows.collect::<String>());
    let json = serde_json::to_string(&names).unwrap();
    for bytes in in_unicode(&table).into_iter().step_by(2).chain([json.into()]) {
        assert_eq!(read("a", bytes, &by_name()).unwrap().entries(), names);
    }

    let ascii = "Bo Lind\n".repeat(30_000).into_bytes();
    let late = read("a.txt", [&ascii[..], b"Est\xe9e"].concat(), &plain()).unwrap();
    assert!(late.entries()[30_000] == "Estée" && late.notes()[0].contains("Windows-1252"));
    let mixed = ["é\n".as_bytes(), &ascii, b"Est\xe9e"].concat();
    is_refused(read("a.txt", mixed, &plain()), "line 30002 is not valid UTF-8");
}
