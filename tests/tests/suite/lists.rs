//! Lists as people save them.

use crate::refuses;
use leuvenshtein::{ListFile, ListOptions};
use std::io::Write;

const NAMES: [&str; 3] = ["Estée Lauder", "Stone, Ada", "O’Neil \"Ed\""];
const CSV: &str = "id,Name\n1,Estée Lauder\n2,\"Stone, Ada\"\n3,\"O’Neil \"\"Ed\"\"\"\n";
const FASTQ: &str = "@one\nACGT\n+\n@III\n@two\nGG\n+\nII\n";

fn read(
    name: &str,
    bytes: impl AsRef<[u8]>,
    options: &ListOptions,
) -> leuvenshtein::Result<ListFile> {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join(name), bytes).unwrap();
    options.read(directory.path().join(name))
}

/// The same text in each encoding, line ending and compression.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    vec![
        text.into(),
        text.trim_end().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("\n{}\x1a", text.replace('\n', " \n\n")).into(),
        format!("```text\n{text}```\n").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.chars().map(|letter| if letter == '’' { 0x92 } else { letter as u8 }).collect(),
        gzip.finish().unwrap(),
        marked.into(),
    ]
}

#[test]
fn every_way_of_saving_gives_the_same_entries() {
    let tables = [
        CSV.to_owned(),
        "id;NAME\n1;Estée Lauder\n;\n2;Stone, Ada\n3;O’Neil \"Ed\"\n".to_owned(),
        "id\t name \n1\tEstée Lauder\n2\tStone, Ada\n3\tO’Neil \"Ed\"\n".to_owned(),
        format!("Name\nExported, with thanks, today\n\n{CSV}"),
        format!("sep=,\n{}", CSV.replace(",\"", ", \"")),
        "name\nEstée Lauder\nStone, Ada\n\"O’Neil \"\"Ed\"\"\"\n".to_owned(),
    ];
    for bytes in tables.iter().flat_map(|table| savings(table)) {
        assert_eq!(
            read("list.csv", &bytes, &ListOptions::new().column("name")).unwrap().entries(),
            NAMES,
            "{bytes:?}"
        );
    }
    for bytes in savings(&(NAMES.join("\n") + "\n")) {
        assert_eq!(
            read("list.txt", &bytes, &ListOptions::new()).unwrap().entries(),
            NAMES,
            "{bytes:?}"
        );
    }
    for (name, bytes) in [">one x\nAC\nGT\n>two\nGG\n", FASTQ]
        .into_iter()
        .flat_map(savings)
        .flat_map(|bytes| ["reads", "reads.FA.gz"].map(|name| (name, bytes.clone())))
    {
        let file = read(name, &bytes, &ListOptions::new()).unwrap();
        assert!(file.holds_sequences() && file.entries() == ["ACGT", "GG"], "{bytes:?}");
    }
}

#[test]
fn nothing_is_skipped_in_silence() {
    let column = ListOptions::new().column("name");
    refuses(read("a.csv", "name,id\n\"Ada,1\nEve,2\n", &column), "line 2");
    refuses(read("a.csv", "name,id\n\"Ada,1\n\"Eve\",2\n", &column), "line 2");
    refuses(read("a.csv", "name,id\nEve,1\nStone, Ada,2\n", &column), "line 3 has 3 fields");
    refuses(read("a.csv", "```\nname,id\nEve,1\nStone, Ada,2\n```", &column), "line 4 has 3");
    refuses(
        read("a.csv", "name,NAME\na,b\n", &ListOptions::new().column("Name")),
        "more than one column",
    );
    refuses(read("a.csv", "name,alias\nEve,E\nStone, Ada,\n", &column), "line 3 has 3 fields");
    assert_eq!(read("a.fa", ">x\n;remark\nAC\n", &ListOptions::new()).unwrap().entries(), ["AC"]);
    assert!(read("reads", ">x\nA.C\n", &ListOptions::new()).unwrap().notes()[0].contains("FASTA"));
    refuses(read("a.csv", CSV, &ListOptions::new()), "\"id\", \"Name\"");
    refuses(read("a.csv", CSV, &ListOptions::new().column("city")), "no column \"city\"");
    refuses(read("a.fq", &FASTQ[..FASTQ.len() - 6], &ListOptions::new()), "FASTQ");
    refuses(read("a.fq", "@a\u{202e}b\nACG\n+\nI\n", &ListOptions::new()), r"'a\u{202e}b'");
    refuses(read("a.txt", "\n \n", &ListOptions::new()), "no entries");
    refuses(
        read("a.txt", "a".repeat((1 << 20) + 1), &ListOptions::new()),
        "more than 1048576 characters",
    );
    refuses(
        read(
            "a.xlsx",
            b"PK\x03\x04\x14\0\0\0\x08\x01\x02\x03\x04\x05\x06\x07\x08\x09\x01\x02",
            &ListOptions::new(),
        ),
        "not text",
    );

    let file = read("a.csv", "name,id\n,1\nAda,2\n", &column).unwrap();
    assert!(file.entries() == ["", "Ada"] && file.notes()[0].contains("empty"));
    assert_eq!(
        read("a.txt", ">Ada\nEve\n", &ListOptions::new()).unwrap().entries(),
        [">Ada", "Eve"]
    );
    assert_eq!(
        read("handles", "@ada\n@eve\n", &ListOptions::new()).unwrap().entries(),
        ["@ada", "@eve"]
    );
}

#[test]
fn a_doubtful_layout_is_refused_or_noted() {
    let column = ListOptions::new().column("name");
    for two_headers in ["id,name\n1,Ada\n2,Name,x\n3,y,z\n", "name\nAda\nid,name\n2,Eve\n"] {
        refuses(read("a.csv", two_headers, &column), "lines 1 and 3 could each be the header");
    }
    refuses(read("a.csv", "id,name\n1,Ada\n2\n", &column), "fill in the row");

    let noted = |name, text, options, entries: &[&str], words| {
        let file = read(name, text, options).unwrap();
        assert_eq!(file.entries(), entries);
        assert!(matches!(file.notes(), [note] if note.contains(words)), "{:?}", file.notes());
    };
    let (plain, strays) = (ListOptions::new(), "name,size\nAl,\"4\nAda,3\nEve,5\"\n");
    noted("a.csv", strays, &column, &["Al"], "from line 2 on, run over several lines");
    noted("a.csv", "name\nAda,1\nEve,2\n", &column, &["Ada,1", "Eve,2"], "name a column");
    noted("a", "id\tname\n1\tAda\n", &plain, &["id\tname", "1\tAda"], "name a column");
    assert!(read("a.csv", CSV, &column).unwrap().notes().is_empty());
    assert!(read("a.txt", NAMES.join("\n"), &plain).unwrap().notes().is_empty());
}

#[test]
fn another_code_page_is_named_not_guessed() {
    for (bytes, label, name) in [
        (&b"Est\x8ee"[..], "macintosh", "Estée"),
        (b"\xcc\xee\xf1\xea\xe2\xe0", "windows-1251", "Москва"),
    ] {
        refuses(read("a.txt", bytes, &ListOptions::new()), "name its encoding");
        assert_eq!(
            read("a.txt", bytes, &ListOptions::new().encoding(label)).unwrap().entries(),
            [name]
        );
    }
    refuses(read("a.txt", b"Est\xc3\xa9e\nEst\xe9e\n", &ListOptions::new()), "name its encoding");
}

/// A seeded mutator: whatever the bytes, the reader answers.
#[test]
fn mutated_lists_never_panic() {
    let (mut rng, directory) = (fastrand::Rng::with_seed(1), tempfile::tempdir().unwrap());
    let seeds: Vec<Vec<u8>> = [CSV, FASTQ, ">a\nAC\n>b\n"].into_iter().flat_map(savings).collect();
    let mut accepted = 0;
    for _ in 0..std::env::var("FUZZ_ROUNDS").map_or(10_000, |rounds| rounds.parse().unwrap()) {
        let mut bytes = seeds[rng.usize(..seeds.len())].clone();
        for _ in 0..rng.usize(1..5) {
            let at = rng.usize(..=bytes.len());
            let new = [
                &b"\""[..],
                b",",
                b";",
                b"\n",
                b"\r",
                b" ",
                b"@",
                b">",
                b"\0",
                b"\xe9",
                "é".as_bytes(),
                "\u{feff}".as_bytes(),
                b"",
            ][rng.usize(..13)];
            bytes.splice(at..bytes.len().min(at + rng.usize(..3)), new.iter().copied());
        }
        let path = directory.path().join(["a.csv", "a.txt", "a.fq", "a"][rng.usize(..4)]);
        std::fs::write(&path, &bytes).unwrap();
        let options =
            if rng.bool() { ListOptions::new().column("name") } else { ListOptions::new() };
        accepted +=
            usize::from(options.read(&path).is_ok()) + usize::from(options.read_one(&path).is_ok());
    }
    assert!(accepted > 1000);
}
