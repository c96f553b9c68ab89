//! Alignments, ends and strands, as the command takes and prints them.

use super::Desk;

#[test]
fn the_demo_draws_an_alignment() {
    let desk = Desk::new();
    let drawn = "3\t1X3=1X1=1D\n\nA kitten-\n   ||| |\nB sitting\n";
    assert_eq!(desk.prints("demo kitten sitting --align"), drawn);
}

#[test]
fn a_pair_prints_the_fields_that_were_asked_for() {
    let desk = Desk::new();
    desk.succeeds("encrypt CLIENT GGA --alphabet dna --out a");
    let asked = "distance SERVER a --mode infix --strand both --align --cutoff 0";
    desk.succeeds(&format!("{asked} --clear ATCC --out near"));
    assert_eq!(
        desk.prints("decrypt CLIENT near --json"),
        "{\"distance\": 0, \"start\": 2, \"end\": 4, \"strand\": \"-\", \"cigar\": \"3=\"}\n"
    );
    assert_eq!(
        desk.prints("decrypt CLIENT near --csv"),
        "distance,start,end,strand,cigar\n0,2,4,-,3=\n"
    );
    assert_eq!(
        desk.prints("decrypt CLIENT near --a gga"),
        "0\t2\t4\t-\t3=\n\nA TCC\n  |||\nB ...\n"
    );
    desk.fails("decrypt CLIENT near --a GGA --b ATC", 1, "--b does not have the length");

    let output = desk.succeeds(&format!("{asked} --clear GNA --out far"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("unless it is compared with --iupac"));
    assert_eq!(desk.prints("decrypt CLIENT far"), "1\t*\t*\t*\t*\n");
}

#[test]
fn ends_and_strands_pass_through_shards() {
    let desk = Desk::new();
    desk.write("genes.fa", ">far\nTTTTTTT\n>minus\nATCCGA\n>plus\nTTCGNATT\n");
    desk.succeeds("encrypt CLIENT CGGA --alphabet dna --out read");
    let asked = "search SERVER --query read --list genes.fa --mode infix --cutoff 0 --locate --strand both --iupac";
    for shard in [1, 2] {
        let output = desk.succeeds(&format!("{asked} --shard {shard}/2 --out part{shard}"));
        assert!(!String::from_utf8_lossy(&output.stderr).contains("ambiguous"));
    }
    desk.succeeds("merge SERVER part2 part1 --out found");
    assert_eq!(
        desk.prints("decrypt CLIENT found --csv --list genes.fa"),
        "row,distance,end,strand,text\n2,0,5,-,ATCCGA\n3,0,6,+,TTCGNATT\n"
    );
}

#[test]
fn options_that_cannot_go_together_are_refused() {
    let desk = Desk::new();
    desk.write("list", "ab\n");
    desk.succeeds("encrypt CLIENT ab --out a");
    let search = "search SERVER --query a --list list --out out";
    for (line, words) in [
        (format!("{search} --locate"), "infix mode (--locate, --mode infix)"),
        (format!("{search} --mode infix --locate --cutoff 1 --reveal any"), "(--locate, --reveal)"),
        (format!("{search} --strand both"), "only DNA has two strands"),
        (format!("{search} --align"), "--align"),
        ("distance SERVER a a --iupac --out out".into(), "(--iupac, --alphabet dna)"),
        ("demo a b --align --metric osa".into(), "swap of neighbours"),
        ("demo a b --align --band 1".into(), "may leave a band"),
        ("demo a b --align --pad 4".into(), "(--align, --pad)"),
        ("demo a b --mode infix --locate --normalize party".into(), "several forms"),
    ] {
        desk.fails(&line, 2, words);
    }
}
