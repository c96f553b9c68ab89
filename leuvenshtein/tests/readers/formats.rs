//! JSON, workbooks, sequences, compression, and what is refused.

use super::{by_name, gives, gives_with_note, in_unicode, is_refused, plain, read};
use leuvenshtein::{Format, Remedy};
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;

const TABLE: &[u8] = b"id,name\n1,Ada Stone\n";
/// `TABLE`, as `xz` packs it.
const XZ: &[u8] =
    b"\xfd7zXZ\x00\x00\x01i\x22\xde6\x02\x00!\x01\x16\x00\x00\x00t/\xe5\xa3\x01\x00\x13id,n\
    ame\x0a1,Ada\x20Stone\x0a\x00\xa2\xda\xd5\xcd\x00\x01(\x14\xfc\xcf\x01g\x90B\x99\x0d\x01\
    \x00\x00\x00\x00\x01YZ";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut packer = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
}

fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        writer.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        writer.write_all(content.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Each sheet is its name, and its rows as lines with bars between the cells.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut parts, mut listed, mut linked) = (Vec::new(), String::new(), String::new());
    for (id, (name, rows)) in (1..).zip(sheets) {
        listed += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        linked += &format!(
            r#"<Relationship Id="r{id}" Type="{KINDS}/worksheet" Target="worksheets/{id}.xml"/>"#
        );
        let mut xml = String::from("<worksheet><sheetData>");
        for (line, row) in (1..).zip(rows.lines()) {
            xml += &format!(r#"<row r="{line}">"#);
            for (column, cell) in ('A'..).zip(row.split('|')).filter(|(_, cell)| !cell.is_empty()) {
                xml += &match cell.parse::<u64>() {
                    Ok(number) => format!(r#"<c r="{column}{line}"><v>{number}</v></c>"#),
                    Err(_) => {
                        format!(r#"<c r="{column}{line}" t="inlineStr"><is><t>{cell}</t></is></c>"#)
                    }
                };
            }
            xml += "</row>";
        }
        parts.push((format!("xl/worksheets/{id}.xml"), xml + "</sheetData></worksheet>"));
    }
    let root = format!(
        r#"<Relationship Id="r1" Type="{KINDS}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        (
            "xl/workbook.xml".into(),
            format!(r#"<workbook xmlns:r="{KINDS}"><sheets>{listed}</sheets></workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{linked}</Relationships>")),
    ]);
    archive(&parts)
}

#[test]
fn packed_files_are_read_whole_or_refused() {
    for packed in [gzip(TABLE), bzip2(TABLE), XZ.to_vec(), zstd(TABLE), gzip(&zstd(TABLE))] {
        gives(read("list", &packed, &by_name()), &["Ada Stone"]);
        let twice = read("list", packed.repeat(2), &by_name());
        gives_with_note(twice, &["Ada Stone", "name", "Ada Stone"], "from line 3 on");
        for length in 8..packed.len() {
            is_refused(read("list", &packed[..length], &by_name()), "cannot read it");
        }
    }
    let mut changed = zstd(TABLE);
    let place = changed.iter().position(|&byte| byte == b'A').unwrap();
    changed[place] = b'I';
    is_refused(read("list", changed, &by_name()), "checksum");
    gives_with_note(read("a.CSV.zst", zstd(b"name\nAda\n"), &plain()), &["Ada"], "header");
}

#[test]
fn json_is_read_in_every_usual_shape_and_under_any_name() {
    let shapes = [
        r#"[{"id": 1, "Name": "Zoë"}, {"name": " Bo Lind", "id": null}]"#,
        "{\"name\": \"Zo\\u00eb\"}\n\n{\"name\": [\"Bo Lind\"]}\n",
        "{\n \"name\": \"Zoë\"\n}\n{\n \"name\": \"Bo Lind\"\n}",
        r#"{"total": 2, "data": {"results": [{"name": "Zoë"}, {"name": "Bo Lind"}]}}"#,
        r#"{"name": ["Zoë", "Bo Lind"]}"#,
        r#"[["id", "name"], [1, "Zoë"], [2, "Bo Lind"]]"#,
        "[\"id\", \"name\"]\r\n[1, \"Zoë\"]\r\n[2, \"Bo Lind\"]\r\n",
    ];
    for bytes in shapes.into_iter().flat_map(in_unicode) {
        for name in ["a.json", "a.txt", "a.csv", "a"] {
            gives(read(name, &bytes, &by_name()), &["Zoë", "Bo Lind"]);
        }
    }
    gives(read("a", "[\n \"Ada\u{2028}S\",\n \"Bo\"\n]", &plain()), &["Ada\u{2028}S", "Bo"]);
    gives(read("a.jsonl", "[\n\"Ada\",\n\"Bo\"]", &plain()), &["Ada", "Bo"]);
    gives(read("a.jsonl", "\"Ada\"\n\"Bo\"\n", &plain()), &["Ada", "Bo"]);
    gives(read("a", "[x] Ada\n[[Bo]]\n", &plain()), &["[x] Ada", "[[Bo]]"]);

    let nested =
        r#"[{"name": {"first": "Ada", "last": "Stone"}, "aka": [{"n": "A"}, {"n": "B"}]}]"#;
    is_refused(read("a", nested, &by_name()), "\"name.first\"");
    let file = read("a", nested, &plain().columns(["name.first", "name.last"]).aliases(["aka.n"]));
    assert_eq!(file.unwrap().names().collect::<Vec<_>>(), [["Ada Stone", "A", "B"]]);
}

#[test]
fn keys_are_joined_within_each_member_of_an_array() {
    let record = r#"[{"id": 7, "names": [{"first": "Ada", "last": "Stone"}, {"last": "Vektra"},
        {"first": "Bo", "last": "Lind"}]}]"#;
    let file = read("a", record, &plain().columns(["names.first", "names.last"])).unwrap();
    assert_eq!(file.names().collect::<Vec<_>>(), [["Ada Stone", "Vektra", "Bo Lind"]]);
    gives(Ok(file), &["Ada Stone; Vektra; Bo Lind"]);
    let across = read("a", record, &plain().columns(["id", "names.first"]));
    gives_with_note(across, &["7 Ada; Bo"], "joined with those of the other columns");
}

#[test]
fn a_record_with_aliases_is_not_taken_for_a_list_in_silence() {
    let ada = "{\n \"name\": \"Ada\",\n \"aka\": [{\"name\": \"Countess\"}]\n}\n";
    let bo = "{\n \"name\": \"Bo\"\n}\n";
    gives_with_note(read("a.json", ada, &by_name()), &["Countess"], "not the name beside it");
    gives(read("a.json", ada, &by_name().sheet("aka")), &["Countess"]);
    for (records, names) in [([ada, bo], ["Ada", "Bo"]), ([bo, ada], ["Bo", "Ada"])] {
        for options in [by_name(), plain()] {
            is_refused(read("a.json", records.concat(), &options), "could be a record");
        }
        gives(read("a.json", records.concat(), &by_name().format(Format::JsonLines)), &names);
    }
}

#[test]
fn doubtful_json_is_refused_or_noted() {
    let two = r#"{"people": [{"name": "Ada"}], "ships": [{"name": "Aurora"}], "tags": ["x"]}"#;
    assert_eq!(
        is_refused(read("a", two, &by_name()), "\"people\", \"ships\""),
        Some(Remedy::Sheet)
    );
    gives(read("a", two, &by_name().sheet("Ships")), &["Aurora"]);
    let one = r#"{"sources": [{"id": 1}], "results": [{"name": "Ada"}, {"id": 2}]}"#;
    gives_with_note(read("a", one, &by_name()), &["Ada", ""], "not \"sources\"");
    is_refused(read("a", one, &plain().column("nom")), "no column \"nom\"; name one of \"name\"");
    is_refused(read("a", r#"[{"id": 1, "name": "Ada"}]"#, &plain()), "\"id\", \"name\"");
    is_refused(read("a", r#"[{"name": "Ada", "name": "Bo"}]"#, &by_name()), "more than one");
    is_refused(read("a", "[\"Ada\",\n\"Bo\"", &plain()), "line 2");
    is_refused(read("a.json", "[".repeat(500), &plain()), "not valid JSON");
    gives_with_note(read("a", r#"["Ada"]"#, &by_name()), &["Ada"], "column given was not used");
    gives(read("a.txt", "[\"Ada\"] Holdings\nBo\n", &plain()), &["[\"Ada\"] Holdings", "Bo"]);
    let as_table = plain().format(Format::Csv).whole();
    gives_with_note(read("a.csv", "Ada\n", &as_table), &["Ada"], "format given was not used");
}

#[test]
fn a_workbook_is_read_from_the_sheet_that_has_the_column() {
    let list = ("List", "Sanctions\n\n|id|Name\n|1|Ada Stone\n\n|2\n|3|9074729");
    let entries = ["Ada Stone", "", "9074729"];
    for bytes in [workbook(&[list]), gzip(&workbook(&[("Empty", ""), list]))] {
        gives_with_note(read("list.dat", bytes, &by_name()), &entries, "\"Sanctions\"");
    }
    let with_cover = workbook(&[("Cover", "Read me"), list]);
    gives_with_note(read("a.xlsx", &with_cover, &by_name()), &entries, "not \"Cover\"");
    is_refused(read("a.xlsx", &with_cover, &by_name().sheet("x")), "\"Cover\", \"List\"");

    let two = workbook(&[list, ("Ships", "name\nAurora")]);
    assert_eq!(is_refused(read("a.xlsx", &two, &by_name()), "several lists"), Some(Remedy::Sheet));
    gives(read("a.xlsx", &two, &by_name().sheet("ships")), &["Aurora"]);
    gives(read("a.xlsx", &two, &plain().sheet("2").no_header()), &["name", "Aurora"]);
    is_refused(read("a.xlsx", &two[..two.len() / 2], &by_name()), "workbook");
}

#[test]
fn sequences_are_read_wrapped_and_aligned_but_not_glued() {
    let wrapped = "@r1\nACGTA\nCG\n+r1\n@IIII\n+I\n@r2\n\n+\n\n@r3\nTT\n+\nII\n";
    gives_with_note(read("reads", wrapped, &plain()), &["ACGTACG", "", "TT"], "empty");
    gives_with_note(read("a.fa", ">a\nAC\n# seen\n>b\nA--C.G\n", &plain()), &["AC", "ACG"], "gaps");
    is_refused(read("a.fa", ">a\nTTTT>b\nACGT\n", &plain()), "line 2");
    is_refused(read("reads", ">a\nTTTT>b\nACGT\n", &plain()), "line 2");
    is_refused(read("a.fq", "@a\nAC\n+\nII@b\nGG\n+\nII\n", &plain()), "line 4");

    let reads = "@r1\nAC\n+\nII\n";
    gives_with_note(read("a.txt", reads, &plain()), &["@r1", "AC", "+", "II"], "FASTQ");
    gives(read("a.txt", reads, &plain().format(Format::Fastq)), &["AC"]);
    gives(read("a.fa", ">Ada\nBo\n", &plain().format(Format::Lines)), &[">Ada", "Bo"]);
}

#[test]
fn other_formats_are_refused_by_name_in_any_encoding() {
    for (text, name) in [
        ("<?xml version=\"1.0\"?>\n<list/>", "XML"),
        ("\n<list>\n<name>Zoë</name>\n</list>", "XML"),
        ("<!DOCTYPE html>\n<p>Ada", "HTML"),
        ("<TABLE><TR><TD>Ada</TD></TR></TABLE>", "HTML"),
        ("LOCUS       X1   4 bp  DNA\nORIGIN\n  1 acgt\n//\n", "GenBank"),
        ("ID   X1; SV 1\nXX\nSQ   Sequence\n", "EMBL"),
        ("%PDF-1.7\n1 0 obj\n", "PDF"),
    ] {
        for bytes in in_unicode(text).into_iter().chain([gzip(text.as_bytes())]) {
            is_refused(read("a.txt", &bytes, &plain()), name);
            is_refused(read("a.csv", &bytes, &by_name()), name);
        }
    }
    is_refused(read("a.txt", b"<?xml?><a>\xcc\xee\xf1\xea</a>", &plain()), "XML");
    is_refused(read("a.txt", archive(&[("a.csv".into(), "Ada".into())]), &plain()), "ZIP archive");
    let tar = [&b"a.csv"[..], &[0; 252], b"ustar\0"].concat();
    is_refused(read("a.txt", gzip(&tar), &plain()), "tar archive");
    gives(read("a.txt", "<unknown>\nLocus Ltd\n", &plain()), &["<unknown>", "Locus Ltd"]);
}

#[test]
fn the_limits_hold_for_what_is_unpacked() {
    let (entry, line) = ("a".repeat((1 << 20) + 1), "a".repeat((1 << 24) + 1));
    for bytes in
        [format!("[\"{entry}\"]").into(), gzip(entry.as_bytes()), workbook(&[("A", &entry)])]
    {
        is_refused(read("a", bytes, &plain().no_header()), "more than 1048576 characters");
    }
    is_refused(read("a", &line, &plain()), "more than 16777216 bytes");
    let names = "a;".repeat(4097);
    is_refused(read("a", names, &plain().split(";")), "more than 4096 names");
}
