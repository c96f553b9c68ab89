//! The command, as a user runs it: client and server are separate processes that share only files.

mod parties;
mod readers;
mod screening;
mod sequences;

use serde_json::Value;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_leuvenshtein");
const PEOPLE: &str = "id,Name\n1,Eve Stamp\n2,\"Stone, Ada\"\n3,Ada Stöne\n4,Ada Stone\x1b[K\n";

static KEYS: LazyLock<PathBuf> = LazyLock::new(|| {
    let keys = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("keys");
    assert!(
        Command::new(PROGRAM)
            .args(["keygen", "--force", "--quiet", "--out"])
            .arg(&keys)
            .status()
            .unwrap()
            .success()
    );
    keys
});

/// A directory to work in. In a line of arguments, `_` stands for a space within one, and `CLIENT`
/// and `SERVER` for `--key` with that key.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        for word in line.split(' ') {
            match word {
                "CLIENT" | "SERVER" => {
                    command.arg("--key").arg(KEYS.join(format!("{}.key", word.to_lowercase())))
                }
                _ => command.arg(word.replace('_', " ")),
            };
        }
        command.current_dir(self.0.path());
        command
    }

    #[track_caller]
    fn succeeds(&self, line: &str) -> Output {
        let output = self.command(line).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    #[track_caller]
    fn prints(&self, line: &str) -> String {
        String::from_utf8(self.succeeds(line).stdout).unwrap()
    }

    fn stats(&self, line: &str) -> Value {
        let stderr = String::from_utf8(self.succeeds(&format!("{line} --stats")).stderr).unwrap();
        serde_json::from_str(stderr.lines().last().unwrap()).unwrap()
    }

    /// It must also print no result and leave no file.
    #[track_caller]
    fn fails(&self, line: &str, status: i32, words: &str) {
        let files = || self.0.path().read_dir().unwrap().count();
        let (before, output) = (files(), self.command(line).output().unwrap());
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(status) && message.contains(words),
            "{line}: {:?} {message}",
            output.status
        );
        assert!(output.stdout.is_empty() && files() == before, "{line}");
    }
}

#[test]
fn the_demo_prints_the_distance() {
    let desk = Desk::new();
    assert_eq!(desk.prints("demo kitten sitting"), "3\n");
    assert_eq!(desk.prints("demo м г --json"), "{\"distance\": 1}\n");
    let stats = desk.stats("demo KID SIT --algorithm paper");
    assert_eq!(
        (&stats["engine"], &stats["cells"], &stats["bootstraps"]),
        (&"grid".into(), &7.into(), &21.into())
    );
}

#[test]
fn a_distance_goes_through_files() {
    let desk = Desk::new();
    desk.write("a.fa", ">one with a comment\nGATT\naca\n");
    desk.succeeds("encrypt CLIENT --file a.fa --out a");
    let mut piped = desk
        .command("encrypt CLIENT --file - --alphabet dna --out b")
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    piped.stdin.take().unwrap().write_all(b"GAUC\nA\n").unwrap();
    assert!(piped.wait().unwrap().success());

    let distance = |arguments: &str| {
        desk.succeeds(&format!("distance SERVER {arguments} --out d --force"));
        desk.prints("decrypt CLIENT d")
    };
    assert_eq!(
        distance("a b --threads 1"),
        format!("{}\n", strsim::levenshtein("GATTACA", "GATCA"))
    );
    assert_eq!(distance("a --clear tta --swap --mode infix"), "0\n");
    assert_eq!(distance("a --clear tta --mode infix"), "4\n");
    desk.succeeds("encrypt CLIENT GAT --alphabet dna --compact --out c");
    desk.succeeds("preprocess SERVER c --subset acgt --out table");
    assert_eq!(desk.stats("distance SERVER table --clear GTT --out e")["equality_bootstraps"], 0);
    assert_eq!(desk.prints("decrypt CLIENT e"), "1\n");
    assert!(desk.prints("inspect a").contains("length: 7\nalphabet: dna\nform: selectors"));
}

#[test]
fn a_search_prints_what_was_asked_and_keeps_text_as_text() {
    let desk = Desk::new();
    desk.write("people.csv", PEOPLE);
    desk.succeeds("encrypt CLIENT ada_stone --normalize name --out q");
    let search = "search SERVER --query q --list people.csv --column name --cutoff 2 --force";
    let stats = desk.stats(&format!("{search} --out r"));
    assert_eq!((&stats["engine"], &stats["bootstraps"]), (&"diagram".into(), &0.into()));
    assert_eq!(desk.prints("decrypt CLIENT r"), "3\t0\n4\t2\n");
    assert_eq!(
        desk.prints("decrypt CLIENT r --json"),
        "{\"entries\": 4, \"matches\": [{\"row\": 3, \"distance\": 0}, {\"row\": 4, \"distance\": 2}]}\n"
    );
    assert_eq!(
        desk.prints("decrypt CLIENT r --list people.csv --column name"),
        "3\t0\tAda Stöne\n4\t2\tAda Stone\\u{1b}[K\n"
    );
    desk.fails("decrypt CLIENT r --list people.csv --column id", 1, "not the 4 that were searched");

    desk.succeeds(&format!("{search} --reveal match --out r"));
    assert_eq!(desk.prints("decrypt CLIENT r"), "3\n4\n");
    (1..=2).for_each(|part| {
        drop(desk.succeeds(&format!("{search} --reveal any --shard {part}/2 --out p{part}")))
    });
    desk.fails("merge SERVER p2 --out all", 1, "shard 1 of 2 is missing");
    desk.succeeds("merge SERVER p2 p1 --out all");
    assert_eq!(
        [desk.prints("decrypt CLIENT all"), desk.prints("decrypt CLIENT all --json")],
        ["true\n", "{\"any\": true}\n"]
    );

    desk.succeeds("encrypt CLIENT --list people.csv --column name --sort-words --out list");
    desk.succeeds("search SERVER --clear Ada_Stone --list list --cutoff 0 --out found");
    assert_eq!(
        desk.prints("decrypt CLIENT found --list people.csv --column name"),
        "2\t0\tStone, Ada\n3\t0\tAda Stöne\n"
    );
}

#[test]
fn decomposed_accents_are_noted_unless_they_are_folded() {
    let desk = Desk::new();
    desk.write("names.txt", "Zoe\u{308}\nZoë\n");
    for (normalize, found) in [("none", "2\t0\n"), ("name", "1\t0\n2\t0\n")] {
        let encrypt = format!("encrypt CLIENT --alphabet unicode --normalize {normalize} --force");
        let is_noted = |line: &str| {
            String::from_utf8(desk.succeeds(line).stderr).unwrap().contains("decomposed accents")
        };
        let notes = [
            is_noted(&format!("{encrypt} Zoe\u{308} --out q")),
            is_noted(&format!("{encrypt} Zoë --out q")),
            is_noted("search SERVER --query q --list names.txt --cutoff 0 --out r --force"),
        ];
        assert_eq!(notes, [normalize == "none", false, normalize == "none"]);
        assert_eq!(desk.prints("decrypt CLIENT r"), found);
    }
}

#[test]
fn space_at_the_ends_of_a_text_is_noted_unless_it_is_folded() {
    let desk = Desk::new();
    desk.write("one", "Ada\n");
    desk.write("two", "Ada\n\n");
    for (source, is_noted) in [
        ("Ada_", true),
        ("Ada_ --normalize name", false),
        ("--file one", false),
        ("--file two", true),
    ] {
        let output = desk.succeeds(&format!("encrypt CLIENT {source} --out q --force"));
        let notes = String::from_utf8(output.stderr).unwrap();
        assert_eq!(notes.contains("starts or ends with a space"), is_noted, "{source}");
    }
    desk.fails("encrypt CLIENT Ada --column name --out r", 2, "--column");
}

/// A length that damage made huge must be refused before any memory is taken for it.
#[test]
#[cfg(target_os = "linux")]
fn damaged_files_are_refused_in_two_gigabytes() {
    let desk = Desk::new();
    desk.write("names.txt", "ab\nc\n");
    desk.succeeds("encrypt CLIENT ab --out text");
    desk.succeeds("encrypt CLIENT --list names.txt --out list");
    desk.succeeds("distance SERVER text --clear b --out score");
    desk.succeeds("search SERVER --query text --list names.txt --out matches");
    let own = |name: &str| desk.0.path().join(name);
    for (file, line) in [
        (KEYS.join("client.key"), "decrypt --key bad score"),
        (KEYS.join("server.key"), "distance --key bad text --clear b --out x"),
        (own("text"), "distance SERVER bad --clear b --out x"),
        (own("list"), "search SERVER --query text --list bad --out x"),
        (own("score"), "decrypt CLIENT bad"),
        (own("matches"), "decrypt CLIENT bad"),
    ] {
        let run = |bytes: &[u8]| {
            desk.write("bad", bytes);
            let output = Command::new("sh")
                .args(["-c", "ulimit -v 2000000; exec \"$@\" --threads 2", "sh", PROGRAM])
                .args(desk.command(line).get_args())
                .current_dir(desk.0.path())
                .output()
                .unwrap();
            (output.status.code(), String::from_utf8(output.stderr).unwrap())
        };
        let whole = std::fs::read(file).unwrap();
        for at in (1..40).step_by(3).chain([whole.len() / 2, whole.len() - 1]) {
            let mut changed = whole.clone();
            changed[at] ^= 0x40;
            for (status, message) in [run(&whole[..at]), run(&changed)] {
                let is_refused = status == Some(1) && message.starts_with("error: bad: ");
                assert!(is_refused, "{line}, byte {at}: {status:?} {message}");
            }
        }
        assert_eq!(run(&whole).0, Some(0), "{line}");
        std::fs::remove_file(own("x")).ok();
    }
}

#[test]
fn misuse_names_the_cause_and_leaves_nothing() {
    let desk = Desk::new();
    desk.succeeds("keygen --out other");
    desk.succeeds("encrypt CLIENT ab --out a");
    desk.succeeds("encrypt CLIENT ac --alphabet dna --out dna");
    desk.succeeds("encrypt --key other/client.key ab --out foreign");
    let bytes = std::fs::read(desk.0.path().join("a")).unwrap();
    desk.write("cut", &bytes[..bytes.len() / 2]);
    desk.write("notes", "hello");
    for (line, status, words) in [
        ("keygen --out other", 1, "--force"),
        ("encrypt CLIENT ab --out a", 1, "--force"),
        ("encrypt CLIENT ab --out other/client.key --force", 1, "must not replace"),
        ("encrypt CLIENT --file notes --out notes --force", 1, "also an input"),
        ("encrypt CLIENT übung --out x", 1, "--alphabet unicode"),
        ("encrypt CLIENT ACXT --alphabet dna --out x", 1, "'X'"),
        ("encrypt SERVER ab --out x", 1, "it is a server key, where a client key is needed"),
        ("distance CLIENT a a --out x", 1, "where a server key is needed"),
        ("distance SERVER a cut --out x", 1, "cut short"),
        ("distance SERVER a notes --out x", 1, "right file"),
        ("distance SERVER a missing --out x", 1, "missing"),
        ("distance SERVER a foreign --out x", 1, "error: foreign: "),
        ("distance SERVER a foreign --out x", 1, "another key"),
        ("distance SERVER a dna --out x", 1, "alphabets differ"),
        ("distance SERVER a --clear abc --metric hamming --out x", 1, "one length"),
        ("distance SERVER a a --out nowhere/x", 1, "cannot write"),
        ("decrypt CLIENT a", 1, "where a result is needed"),
        ("inspect cut", 1, "cut short"),
        ("distance SERVER a --out x", 2, "B_FILE"),
        (
            "distance SERVER a a --metric osa --algorithm myers --out x",
            2,
            "Levenshtein distance only",
        ),
        ("search SERVER --query a --list notes --reveal any --out x", 2, "--cutoff"),
        ("search SERVER --query a --list notes --shard 0/2 --out x", 2, "from 1 to N"),
    ] {
        desk.fails(line, status, words);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_failed_write_or_a_closed_pipe_does_no_harm() {
    let desk = Desk::new();
    desk.succeeds("encrypt CLIENT a --compact --out a");
    let before = std::fs::read(desk.0.path().join("a")).unwrap();
    // A limit on file size acts as a full disk if its signal is ignored, and as a kill if not.
    for (trap, status) in [("trap '' XFSZ;", Some(1)), ("", None)] {
        let script = format!(
            "{trap} ulimit -c 0; ulimit -f 8; exec \"$0\" encrypt --key \"$1\" abc --out a --force"
        );
        let output = Command::new("sh")
            .args(["-c", &script, PROGRAM])
            .arg(KEYS.join("client.key"))
            .current_dir(desk.0.path())
            .output()
            .unwrap();
        assert_eq!(output.status.code(), status);
        assert!(
            desk.0.path().read_dir().unwrap().count() == 1
                && std::fs::read(desk.0.path().join("a")).unwrap() == before
        );
    }
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = desk.command("inspect a").stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(1), 0));
}

#[test]
fn plans_explain_themselves() {
    let desk = Desk::new();
    let explain = |options: &str| {
        serde_json::from_str::<Value>(&desk.prints(&format!("explain --json{options}"))).unwrap()
    };
    let counts = [
        "",
        " --metric indel",
        " --metric osa",
        " --metric hamming",
        " --mode infix",
        " --algorithm paper",
        " --algorithm myers",
    ];
    assert_eq!(
        counts.map(|options| explain(options)["bootstraps_per_cell"].as_u64().unwrap()),
        [1, 1, 2, 0, 1, 1, 6]
    );
    assert!(explain(" --algorithm wagner-fischer")["bootstraps_per_cell"].as_u64() > Some(6));
    let plan = explain(" --lengths 100,100");
    assert_eq!(
        (&plan["cells"], &plan["tables"][0]["ring"], &plan["log2_failure"]),
        (&7450.into(), &18.into(), &(-128.0).into())
    );
    assert!((0.0..0.02).contains(&plan["refreshes_per_cell"].as_f64().unwrap()));
    assert!((-128.0..-115.0).contains(&plan["log2_failure_of_run"].as_f64().unwrap()));
    assert_eq!(explain(" --lengths 6,7 --clear sitting")["engine"], "diagram");
    assert_eq!(desk.prints("explain --algorithm paper --svg"), include_str!("../../docs/plan.svg"));
    assert!(desk.prints("completions bash").contains("--cutoff"));
}

#[test]
fn explain_predicts_the_run() {
    let desk = Desk::new();
    desk.succeeds("encrypt CLIENT kitten --out a");
    desk.succeeds("encrypt CLIENT sitting --out b");
    for (second, clear, options, engine) in [
        ("b", "", "", "tables"),
        ("b", "", " --cutoff 2", "diagram"),
        ("--clear sitting", " --clear sitting", "", "diagram"),
    ] {
        let explain = format!("explain --lengths 6,7{clear}{options}");
        let told: Value = serde_json::from_str(&desk.prints(&format!("{explain} --json"))).unwrap();
        let run = desk.stats(&format!("distance SERVER a {second}{options} --out d --force"));
        for count in ["offers", "kernel", "cells", "bootstraps", "refreshes", "nodes", "depth"] {
            assert!(!run[count].is_null() && told[count] == run[count], "{count}: {told} {run}");
        }
        let text = desk.prints(&explain);
        let chosen = text.lines().find(|line| line.ends_with("the least")).unwrap();
        assert!(chosen.starts_with(&format!("  {engine}: ")) && text.contains("declines, as "));
    }
}

#[test]
fn inspect_reads_a_series_and_warns_of_an_old_file() {
    let desk = Desk::new();
    desk.write("payees.txt", "Ada\nBo\n");
    desk.succeeds("encrypt CLIENT --queries payees.txt --out queries");
    let facts = desk.prints("inspect queries");
    assert!(facts.contains("queries: 2\nalphabet: ascii") && !facts.contains("length"), "{facts}");
    assert!(desk.succeeds("inspect queries").stderr.is_empty());

    desk.write("old", include_bytes!("../../tests/stored/1/compact-unicode"));
    let note = String::from_utf8(desk.succeeds("inspect old --quiet").stderr).unwrap();
    assert!(note.contains("encrypt it again"), "{note}");
}

/// Runs each `sh` block of a page; a `text` block after one is what it must print.
#[test]
#[cfg(unix)]
fn the_how_tos_work_as_written() {
    let path = format!(
        "{}:{}",
        PathBuf::from(PROGRAM).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    for page in [
        include_str!("../../docs/screening.md"),
        include_str!("../../docs/names.md"),
        include_str!("../../docs/dna.md"),
    ] {
        let (desk, mut printed) = (Desk::new(), String::new());
        assert!(page.contains("```sh\n") && page.contains("```text\n"));
        for (kind, content) in
            page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
        {
            if kind == "text" {
                assert_eq!(printed, content);
                continue;
            }
            let output = Command::new("sh")
                .args(["-ec", content])
                .env("PATH", &path)
                .current_dir(desk.0.path())
                .output()
                .unwrap();
            assert!(output.status.success(), "{content}{output:?}");
            printed = String::from_utf8(output.stdout).unwrap();
        }
    }
}
