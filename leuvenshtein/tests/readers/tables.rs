//! Headers, columns and quotes.

use super::{by_name, gives, gives_with_note, is_refused, plain, read};
use leuvenshtein::Remedy;

const HEADERLESS: &str =
    "7,\"HALDEN FREIGHT\",-0- ,X\r\n8,\"REED, Bo\",person,X\r\n9,OSTRA,-0- ,Y\r\n\x1a";

#[test]
fn a_table_without_a_header_is_read_by_place() {
    let names = ["HALDEN FREIGHT", "REED, Bo", "OSTRA"];
    let second = plain().no_header().column("2");
    gives(read("a.csv", HEADERLESS, &second), &names);
    for separator in [";", "\t", "|"] {
        let table = format!("7{separator}HALDEN FREIGHT\n8{separator}REED, Bo\n9{separator}OSTRA");
        gives(read("a.dat", table, &second), &names);
    }
    gives_with_note(
        read("a", "REED, Bo;1\nMOSS, Cy;2", &plain().no_header().column("1")),
        &["REED, Bo", "MOSS, Cy"],
        "',' fits too",
    );
    gives(read("a.csv", "Ada\nBo\n", &plain().no_header()), &["Ada", "Bo"]);
    is_refused(read("a.csv", HEADERLESS, &plain().no_header().column("5")), "from 1 to 4");

    for options in [plain(), by_name()] {
        let remedy = is_refused(read("a.csv", HEADERLESS, &options), "looks like an entry");
        assert_eq!(remedy, Some(Remedy::NoHeaderAndColumn(2)));
    }
    for column in ["2", "Halden Freight"] {
        let taken = read("a.csv", HEADERLESS, &plain().column(column));
        gives_with_note(taken, &names[1..], "was taken for a header");
    }
}

#[test]
fn a_number_is_a_place_unless_the_header_has_it() {
    gives(read("a.csv", "name,1\nAda,x\n", &plain().column("1")), &["x"]);
    gives(read("a.csv", "name,2024\nAda,x\n", &plain().column("2024")), &["x"]);
    let ids = "id,name\n1,Ada\n2,Bo\n";
    gives_with_note(read("a.csv", ids, &plain().column("2")), &["Ada", "Bo"], "header");
    gives(read("a.csv", ids, &plain().columns(["name", "1"])), &["Ada 1", "Bo 2"]);
}

#[test]
fn a_comma_in_the_only_column_is_part_of_its_entry() {
    let names = ["HALDEN CO., LTD.", "Ada", "Bo"];
    for options in [plain(), by_name()] {
        let list = read("a.csv", format!("name\n{}\n", names.join("\n")), &options);
        assert_eq!(list.unwrap().entries(), names);
    }
    is_refused(read("a.csv", "List\nof\npeople\nid,name\n1,Ada\n", &plain()), "several columns");
}

#[test]
fn columns_are_joined_and_cells_are_split() {
    let parts = "Updated,2026-01-02\nLast,First,Middle,Id\nREED,Bo,,1\nMOSS,Cy,Di,2\n";
    let joined = read("a.csv", parts, &plain().columns(["first", "middle", "last"]));
    gives_with_note(joined, &["Bo REED", "Cy Di MOSS"], "above the header");
    is_refused(read("a.csv", parts, &plain().columns(["first", "family"])), "no column \"family\"");

    let aliases = "name,aka\nBo Reed,\"B. Reed; Bob;\"\nCy Moss,\n";
    let names = |options| {
        let file = read("a.csv", aliases, &options).unwrap();
        file.names().map(|names| names.join("|")).collect::<Vec<_>>()
    };
    assert_eq!(names(plain().column("aka").split(";")), ["B. Reed|Bob", ""]);
    assert_eq!(names(by_name().aliases(["aka"]).split(";")), ["Bo Reed|B. Reed|Bob", "Cy Moss"]);
    assert_eq!(
        names(plain().columns(["name", "aka"]).split(";")),
        ["Bo Reed B. Reed|Bo Reed Bob", "Cy Moss"]
    );
    let alone = read("a.csv", "name,aka\nBo Reed,Bob\n", &plain().aliases(["aka"]));
    gives_with_note(alone, &["Bob"], "only the aliases");
    gives_with_note(
        read("a.csv", aliases, &by_name().split("/")),
        &["Bo Reed", "Cy Moss"],
        "not used",
    );
}

#[test]
fn a_second_header_is_refused_where_the_columns_move() {
    let rows = "1,Bo\n".repeat(100);
    is_refused(
        read("a.csv", format!("id,name\n{rows}\u{feff}NAME,id\nAda,2\n"), &by_name()),
        "line 102",
    );
    let other = read("a.csv", "id,name\n1,Bo\nname,city\nAda,Oslo\n", &by_name());
    gives_with_note(other, &["Bo", "city", "Oslo"], "from line 3 on");
}

#[test]
fn any_separator_can_be_declared_or_named() {
    gives(read("a.csv", "\u{feff}SEP=~\r\nid~name\r\n1~Reed, Bo\r\n", &by_name()), &["Reed, Bo"]);
    gives(read("a", "id¦name\n1¦Bo\n", &by_name().separator('¦')), &["Bo"]);
}

#[test]
fn a_quote_that_quotes_nothing_is_part_of_its_value() {
    let dump = "id\tname\n1\t\"Ostra\" LLC\n2\t\"Halden\n3\tBo\n";
    gives(read("a.tsv", dump, &by_name()), &["\"Ostra\" LLC", "\"Halden", "Bo"]);
    gives(read("a.csv", "id,name\n1,\"Ostra\" LLC\n", &by_name()), &["\"Ostra\" LLC"]);
    is_refused(read("a.csv", "id,name\n1,Bo\n2,\"Reed, Bo\" Jr\n", &by_name()), "line 3");
}

#[test]
fn whatever_the_csv_crate_writes_is_read_back() {
    let mut rng = fastrand::Rng::with_seed(3);
    for round in 0..400 {
        let marks = ['a', 'é', '"', '"', ',', ';', '\t', '|', '\n', ' '];
        let mut cell =
            || (0..rng.usize(..6)).map(|_| marks[rng.usize(..marks.len())]).collect::<String>();
        let rows: Vec<[String; 3]> =
            (0..5).map(|_| [cell(), format!("{}x{}", cell(), cell()), cell()]).collect();
        let mut writer =
            csv::WriterBuilder::new().delimiter(b",;\t|"[round % 4]).from_writer(Vec::new());
        writer.write_record(["id", "name", "more"]).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let file = read("a.csv", writer.into_inner().unwrap(), &by_name()).unwrap();
        assert_eq!(file.entries(), rows.iter().map(|row| row[1].trim()).collect::<Vec<_>>());
    }
}
