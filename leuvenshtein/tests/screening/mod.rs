//! The command on real lists, with many queries, and on what it must not pass over in silence.

use crate::Desk;
use crate::readers::workbook;

const LIST: &str =
    "id,name,aka\n1,\"REED, Bo Erik\",Bob Reid;B. Reed\n2,=Halden Freight Ltd,\n3,Ostra Oil,\n";
const READING: &str = "--list list.csv --column name --aliases aka --split ;";

#[test]
fn a_workbook_of_payees_is_screened_whole_and_in_shards() {
    let desk = Desk::new();
    desk.write("list.csv", LIST);
    desk.write(
        "payees.xlsx",
        workbook(&[("May", "sum|payee\n5|Bob Reyd\n7|Ida Moss\n9|Халден Фрейт Co")]),
    );
    desk.succeeds("encrypt CLIENT --queries payees.xlsx --column payee --normalize party --out q");
    let search = format!("search SERVER --query q {READING} --cutoff 2 --force");
    desk.succeeds(&format!("{search} --out r"));
    let found = "1\t1\t0\n3\t2\t2\n";
    assert_eq!(desk.prints("decrypt CLIENT r"), found);
    assert_eq!(
        desk.prints("decrypt CLIENT r --json"),
        "{\"entries\": 3, \"matches\": [{\"query\": 1, \"row\": 1, \"distance\": 0}, {\"query\": 3, \"row\": 2, \"distance\": 2}]}\n"
    );
    assert_eq!(
        desk.prints(&format!(
            "decrypt CLIENT r --csv {READING} --queries payees.xlsx --query-column payee"
        )),
        "query,row,distance,text,query_text\n1,1,0,\"REED, Bo Erik; Bob Reid;B. Reed\",Bob Reyd\n3,2,2,'=Halden Freight Ltd,Халден Фрейт Co\n"
    );
    desk.fails("decrypt CLIENT r --list list.csv --column name", 1, "not the 3 that were searched");
    desk.write("one.txt", "Bob Reyd\n");
    desk.fails("decrypt CLIENT r --queries one.txt", 1, "one.txt: it has 1 queries, but 3");
    desk.write("payees.dat", b"sum:payee\n5:Bob Reyd\n7:Ida Moss\n9:Andr\xe9\n");
    let shown = desk.succeeds(
        "decrypt CLIENT r --queries payees.dat --query-format csv --query-separator : --query-column payee",
    );
    assert!(String::from_utf8_lossy(&shown.stdout).contains("André"));
    assert!(String::from_utf8_lossy(&shown.stderr).contains("(--query-encoding)"));

    for (reveal, printed) in [("distance", found), ("any", "1\ttrue\n2\tfalse\n3\ttrue\n")] {
        for part in 1..=2 {
            desk.succeeds(&format!("{search} --reveal {reveal} --shard {part}/2 --out p{part}"));
        }
        desk.fails("decrypt CLIENT p1", 1, "p1: this is only shard 1 of 2");
        desk.fails("merge SERVER p1 p1 --out none", 1, "given twice");
        desk.succeeds("merge SERVER p2 p1 --out all --force");
        assert_eq!(desk.prints("decrypt CLIENT all"), printed);
    }
    assert_eq!(
        desk.prints("decrypt CLIENT all --json"),
        "{\"matches\": [{\"query\": 1}, {\"query\": 3}], \"any\": true}\n"
    );

    let mut damaged = std::fs::read(desk.0.path().join("r")).unwrap();
    *damaged.iter_mut().nth_back(100).unwrap() ^= 1;
    desk.write("damaged", damaged);
    desk.fails("decrypt CLIENT damaged", 1, "damaged: it is damaged");
}

#[test]
fn an_entry_is_found_inside_the_query() {
    let desk = Desk::new();
    desk.write("list.csv", LIST);
    for normalize in ["name", "party"] {
        desk.succeeds(&format!(
            "encrypt CLIENT to_OSTRA_OIL_7 --normalize {normalize} --out q --force"
        ));
        let reading = "--list list.csv --column name";
        desk.succeeds(&format!(
            "search SERVER --query q {reading} --mode infix --swap --cutoff 1 --out r --force"
        ));
        assert_eq!(desk.prints(&format!("decrypt CLIENT r {reading}")), "3\t0\tOstra Oil\n");
    }
}

#[test]
fn a_list_of_selectors_is_searched_by_diagram() {
    let desk = Desk::new();
    desk.write("list.txt", "oslo\nrome\n");
    desk.succeeds("encrypt CLIENT --list list.txt --selectors --out list");
    let stats = desk.stats("search SERVER --clear roma --list list --cutoff 1 --out r");
    assert_eq!(stats["engine"], "diagram");
    assert_eq!(desk.prints("decrypt CLIENT r --list list.txt"), "2\t1\trome\n");
}

#[test]
fn a_list_is_shown_as_it_is_read() {
    let desk = Desk::new();
    desk.write("list.csv", LIST.replace(',', "\t").replace("REED\t", "REED,"));
    assert_eq!(
        desk.prints(
            "preview list.csv --column NAME --aliases aka --split ; --normalize name --rows 1"
        ),
        "format: TSV\nencoding: UTF-8\nseparator: '\\t'\ncolumns: id, name, aka\nread: name, aka\nentries: 3\n\
         1\tREED, Bo Erik; Bob Reid;B. Reed\treed, bo erik; bob reid; b. reed\n"
    );
}

#[test]
fn nothing_is_misread_or_left_unused_without_a_word_even_when_quiet() {
    let desk = Desk::new();
    desk.write("lines", "Ada\nBo\n");
    desk.write("western.txt", b"Est\xe9e\n");
    desk.write("short.txt", "a\n");
    desk.write("gap.csv", "id,name\n1,Ada\n2,\n");
    desk.succeeds("encrypt CLIENT ab --out q");
    desk.succeeds("encrypt CLIENT --list short.txt --out list");
    desk.succeeds("distance SERVER q --clear a --out d");
    let search = "search SERVER --query q --cutoff 1 --list";
    desk.succeeds(&format!("{search} short.txt --reveal any --out any"));
    desk.succeeds(&format!("{search} short.txt --shard 1/2 --out p1"));
    desk.succeeds(&format!("{search} short.txt --shard 2/2 --algorithm leuvenshtein --out p2"));
    let notes = |line: &str| {
        let writes =
            ["encrypt", "search", "merge", "distance"].iter().any(|name| line.starts_with(name));
        let out = if writes { " --out x --force" } else { "" };
        String::from_utf8(desk.succeeds(&format!("{line}{out} --quiet")).stderr).unwrap()
    };
    for (line, words) in [
        ("encrypt CLIENT --file -", "the text is empty"),
        ("encrypt CLIENT ?! --normalize party", "empty once normalised"),
        ("encrypt CLIENT --file lines --normalize name", "several lines"),
        ("encrypt CLIENT --queries gap.csv --column name", "such as number 2, which is empty"),
        ("encrypt CLIENT a --normalize party --sort-words", "--sort-words is not used"),
        ("encrypt CLIENT a\u{a0}b --alphabet unicode", "no-break space"),
        ("encrypt CLIENT a --selectors", "--selectors is not used"),
        ("distance SERVER q --clear=", "the text is empty"),
        (&format!("{search} western.txt"), "Windows-1252"),
        (
            &format!("{search} list --column name"),
            "--column and the other list options are not used",
        ),
        (&format!("{search} short.txt --sheet May"), "the sheet given was not used"),
        (&format!("{search} short.txt --mode infix --swap"), "found inside any query"),
        ("merge SERVER p1 p2", "different algorithms"),
        ("decrypt CLIENT d --list lines", "--list is not used"),
        ("decrypt CLIENT any --list lines", "--list is not used"),
        ("decrypt CLIENT d --encoding cp850", "--encoding is not used"),
        ("decrypt CLIENT d --force", "--force is not used"),
        ("explain --cutoff 2", "--cutoff is not used"),
    ] {
        let notes = notes(line);
        assert!(notes.contains(words), "{line}: {notes}");
    }
    for line in ["encrypt CLIENT a", "decrypt CLIENT d", &format!("{search} lines")] {
        assert_eq!(notes(line), "", "{line}");
    }
}

#[test]
fn errors_name_their_file_and_their_flag_and_clashes_exit_2() {
    let desk = Desk::new();
    desk.write("list.csv", "7,HALDEN FREIGHT,X\n8,OSTRA,X\n");
    desk.write("names", "Ada\nZoë\n");
    desk.succeeds("encrypt CLIENT ab --out q");
    desk.succeeds("encrypt CLIENT ac --alphabet dna --out dna");
    for (line, status, words) in [
        ("search SERVER --query q --list list.csv", 1, "(--no-header --column 2)"),
        ("encrypt CLIENT --list names", 1, "names: 'ë'"),
        ("encrypt CLIENT --queries names", 1, "names: row 2: 'ë'"),
        ("encrypt CLIENT --queries names --pad 2", 1, "(--pad)"),
        ("distance SERVER q dna", 1, "q, dna: the alphabets differ"),
        ("preprocess SERVER q", 1, "q: "),
        ("search SERVER --clear a --list names", 2, "encrypt one of them"),
        ("search SERVER --query q --list list.csv --no-header --column name", 2, "its number"),
        ("distance SERVER q q --metric hamming --band 1", 2, "--band"),
        ("distance SERVER q q --mode infix --band 1", 2, "--band"),
        ("encrypt CLIENT --list names --selectors --compact", 2, "--compact"),
        ("encrypt CLIENT --queries names --split ;", 2, "--split"),
        ("encrypt CLIENT a --normalize party --alphabet dna", 2, "leave one out"),
    ] {
        desk.fails(&format!("{line} --out x"), status, words);
    }
    desk.fails("explain --lengths 3,3 --pad 4 --metric hamming", 2, "--pad");
    desk.fails("decrypt CLIENT q --column name", 2, "--list");
}
