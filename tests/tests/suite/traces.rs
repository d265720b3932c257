//! `--trace` tells what was tried. Snapshots of it show when a known claim takes another road, or other work.

use mpl_tests::programs::mpl_prove;

/// The attempts of a trace, each with its work and without its reasons.
pub fn road(file: &str, trace: &str) -> String {
    let attempt = |line: &str| {
        let (place, rest) = line.strip_prefix("claim{name=")?.split_once(": ")?;
        let (method, ending) = rest.split_once(": ")?;
        let stopped = if ending.starts_with("stopped") { ", stopped" } else { "" };
        Some(format!("{file} {}: {method}{stopped}\n", place.replacen('}', "", 1)))
    };
    trace.lines().filter_map(attempt).collect()
}

const THREE_HEAPS: &str = "agents 2; param a, b, c: nat; var h: [nat; 3] = [a, b, c]; var turn: 1..2 = 1;
    var which: 1..3; var left: nat; outcome winner: 1..2; prefer i by if winner == i then 1 else 0 for i in 1..2;
    mechanism nim { while sum(h[i] for i in 1..3) > 0 {
        choose which by turn where h[which] > 0; choose left by turn where left < h[which];
        h[which] := left; turn := 3 - turn; } }
    post winner == 3 - turn; claim c: given a == b && c > 0 every winner == 1;";

#[test]
fn the_notes_on_an_open_claim_are_those_of_its_trace() {
    let arguments = ["-", "--max-work", "100000000"];
    let (plain, traced) =
        (mpl_prove(&arguments, THREE_HEAPS), mpl_prove(&[&arguments[..], &["--trace"]].concat(), THREE_HEAPS));
    assert_eq!((plain.code, &plain.bytes), (3, &traced.bytes));
    assert!(!plain.stderr.contains(", work "), "{}", plain.stderr);
    let tried = plain.stderr.split_once("tried: ").unwrap().1.split_once(';').unwrap().0;
    for method in tried.split(", ") {
        let line = format!("}}: {} (lower), work ", method.replace(' ', "_"));
        assert!(traced.stderr.lines().any(|one| one.contains(&line) && one.contains(": stopped: ")), "{line}");
    }
}

#[test]
fn solve_and_when_use_the_same_methods() {
    let source = mpl_tests::programs::corpus("ultimatum");
    for command in ["solve", "when"] {
        assert!(mpl_prove(&[command, "--trace"], &source).stderr.contains("whole_game, work "), "{command}");
    }
}

#[test]
fn a_menu_that_reads_a_table_keeps_a_tree_a_tree() {
    let moves = "choose x by 1 where ALLOWED[x]; total := total + x;".repeat(24);
    let source = format!(
        "agents 1; param p: real; assume p > 0; const ALLOWED = [true, false, true, false]; var x: 1..4;
        var total: nat = 0; outcome u: real; prefer 1 by u; mechanism m {{ {moves} }} post u == p * total;
        claim c: every u == 72 * p;"
    );
    let trace = mpl_prove(&["-", "--trace"], source).stderr;
    assert!(trace.lines().any(|line| line.contains("large_tree") && line.ends_with("found a proof")), "{trace}");
}
