//! The benchmark. It prints the figures of `docs/performance.md`; arguments pick the sections whose names hold them.

mod measure;
mod protocols;

use measure::{Cost, Task, other_solver, side_by_side};
use mpl_tests::forge::{Forgery, Tables};
use mpl_tests::programs::{binaries, root};
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::Command;

struct Workload {
    file: &'static str,
    setting: &'static [&'static str],
    /// The arguments of the hand-written solver, if there is one.
    baseline: &'static [&'static str],
    has_many_cases: bool,
}

/// How many times the hand-written solver's time both programs may take, by the method that the prover picks.
const TARGETS_AS_PICKED: [(&str, f64); 2] = [("dutch_finite", 2.0), ("picking", 3.0)];

const WORKLOADS: [Workload; 6] = [
    Workload { file: "tic_tac_toe", setting: &[], baseline: &["tic_tac_toe"], has_many_cases: false },
    Workload { file: "centipede", setting: &["--set", "ROUNDS=1000000"], baseline: &[], has_many_cases: false },
    Workload { file: "picking", setting: &["--set", "ITEMS=14"], baseline: &["picking", "14"], has_many_cases: false },
    Workload { file: "repeated_game", setting: &["--set", "ROUNDS=20"], baseline: &[], has_many_cases: false },
    Workload {
        file: "dutch_finite",
        setting: &["--set", "MAX=150"],
        baseline: &["dutch", "150"],
        has_many_cases: true,
    },
    Workload { file: "second_price_finite", setting: &["--set", "MAX=40"], baseline: &[], has_many_cases: true },
];
const UNBOUNDED: [&str; 8] = [
    "dutch",
    "dutch_hinted",
    "dutch_published_invariant",
    "english",
    "second_price",
    "solomon",
    "ultimatum",
    "vickrey",
];

fn line(workload: &str, figure: &str, measured: String, target: &str, met: bool) {
    println!(
        "| {workload} | {figure} | {measured} | {target} | {} |",
        if target.is_empty() {
            ""
        } else if met {
            "met"
        } else {
            "**missed**"
        }
    );
}

fn time(seconds: f64) -> String {
    if seconds < 0.1 { format!("{:.1} ms", 1000.0 * seconds) } else { format!("{seconds:.2} s") }
}

fn mebibytes(cost: Cost) -> u64 {
    cost.peak_bytes >> 20
}

/// Proving a file of the corpus without its claim `unique`, and checking the result.
fn prove_and_check(file: &str, setting: &[&str], certificate: &Path, jobs: &str) -> [Task; 2] {
    let (source, copy) = (mpl_tests::programs::corpus(file), certificate.with_extension("mpl"));
    let kept: Vec<_> = source.lines().filter(|line| !line.starts_with("claim unique:")).collect();
    std::fs::write(&copy, kept.join("\n")).expect("the scratch folder is writable");
    let prove = Task::new("mpl-prove", &[&copy]).with(setting).with(&["--jobs", jobs]);
    [prove.into_file(certificate), Task::new("mpl-check", &[&certificate, &"--jobs", &jobs])]
}

/// The states and rows of a certificate. It is unpacked in a process of its own, because a child's peak memory
/// would count that of its parent.
fn states_and_rows(certificate: &Path) -> [u64; 2] {
    let output = Command::new(binaries().join("mpl-bench")).arg("--count").arg(certificate).output().expect("it runs");
    let counts: Vec<_> =
        String::from_utf8_lossy(&output.stdout).split_whitespace().filter_map(|count| count.parse().ok()).collect();
    counts.try_into().expect("it prints two numbers")
}

fn count(certificate: &str) {
    let mut forgery = Forgery::from_bytes(&std::fs::read(certificate).expect("it was written"));
    let (program, mut states, mut rows) = (forgery.program(), 0, 0);
    for (_, evidence) in &mut forgery.certificate.claims {
        Tables::edit(&program, evidence, |tables| {
            let records = tables.parts.iter().flat_map(|part| &part.tables).flatten();
            records.for_each(|record| (states, rows) = (states + 1, rows + record.rows.len()));
        });
    }
    println!("{states} {rows}");
}

fn finite(Workload { file, setting, baseline, has_many_cases }: &Workload, scratch: &Path) {
    let (name, certificate) =
        (format!("{file} {}", setting.last().unwrap_or(&"")).trim().to_owned(), scratch.join("one.cbor"));
    let by_tables = [setting, &["--method", "tables"][..]].concat();
    let [prove, check] = prove_and_check(file, &by_tables, &certificate, "1");
    let (proving, checking, by_hand) = if baseline.is_empty() {
        let [proving, checking] = side_by_side([&prove, &check]);
        (proving, checking, None)
    } else {
        let [proving, checking, by_hand] =
            side_by_side([&prove, &check, &Task::new("mpl-baseline", &[]).with(baseline)]);
        (proving, checking, Some(by_hand.seconds))
    };
    let (both, [states, rows]) = (proving.seconds + checking.seconds, states_and_rows(&certificate));
    line(
        &name,
        "prove, check",
        format!("{}, {}", time(proving.seconds), time(checking.seconds)),
        "check no slower",
        checking.seconds <= proving.seconds,
    );
    if let Some(by_hand) = by_hand {
        line(
            "",
            "both, against the hand-written solver",
            format!("{:.1} times {}", both / by_hand, time(by_hand)),
            "at most 10 times",
            both <= 10.0 * by_hand,
        );
    }
    if let Some((_, target)) = TARGETS_AS_PICKED.iter().find(|(own, _)| own == file) {
        let [prove, check] = prove_and_check(file, setting, &scratch.join("picked.cbor"), "1");
        let [proving, checking, by_hand] =
            side_by_side([&prove, &check, &Task::new("mpl-baseline", &[]).with(baseline)]).map(|cost| cost.seconds);
        let times = (proving + checking) / by_hand;
        let measured = format!("{}, {}; {times:.1} times {}", time(proving), time(checking), time(by_hand));
        let figure = "the same, by the method that the prover picks";
        line("", figure, measured, &format!("at most {target} times"), times <= *target);
    }
    if *file == "tic_tac_toe" {
        against("open_spiel", "both, against OpenSpiel", both, 50.0);
    }
    let peak = proving.peak_bytes.max(checking.peak_bytes);
    let measured = format!(
        "{} MiB, {} MiB; {} B for each of {states} states",
        mebibytes(proving),
        mebibytes(checking),
        peak / states
    );
    line("", "peak memory", measured, "250 B a state; 1 GiB", peak <= 250 * states && peak < 1 << 30);
    let each = certificate.metadata().expect("it was written").len() as f64 / rows as f64;
    line("", "certificate", format!("{each:.1} B for each of {rows} rows"), "at most 16 B", each <= 16.0);
    let other = scratch.join("two.cbor");
    let [prove_twice, check_twice] = prove_and_check(file, &by_tables, &other, "2");
    let [one, proving, checking] = side_by_side([&prove, &prove_twice, &check_twice]).map(|cost| cost.seconds);
    line(
        "",
        "prove, check on two threads",
        format!("{}, {}", time(proving), time(checking)),
        "check no slower",
        checking <= proving,
    );
    if *has_many_cases {
        let bytes = |path| BufReader::new(File::open(path).expect("it was written")).bytes().map(Result::ok);
        let same = bytes(&certificate).eq(bytes(&other));
        let measured = format!("{:.2} times faster, {} bytes", one / proving, if same { "the same" } else { "other" });
        line("", "prove: two threads against one", measured, "1.6 times, the same", same && one >= 1.6 * proving);
    }
}

fn against(solver: &str, figure: &str, own: f64, factor: f64) {
    match other_solver(solver) {
        Some(other) => line(
            "",
            figure,
            format!("{:.0} times faster than {}", other / own, time(other)),
            &format!("{factor} times"),
            other >= factor * own,
        ),
        None => line("", figure, "skipped: it is not installed".into(), "", false),
    }
}

fn auction() {
    let [solving] = side_by_side([&Task::new(
        "mpl-prove",
        &[&"solve", &root().join("tests/benchmark/three_bidders.mpl"), &"--jobs", &"1"],
    )]);
    line("three bidders, 41 bids", "solve", time(solving.seconds), "", true);
    against("gambit", "against Gambit", solving.seconds, 20.0);
}

fn scaling(scratch: &Path) {
    let [[prove_small, check_small], [prove_large, check_large]] =
        [("ROUNDS=100000", "small.cbor"), ("ROUNDS=1000000", "large.cbor")].map(|(rounds, file)| {
            prove_and_check("centipede", &["--set", rounds, "--method", "tables"], &scratch.join(file), "1")
        });
    let costs = side_by_side([&prove_small, &prove_large, &check_small, &check_large]);
    for (name, program, pair) in [("centipede, 100000 to 1000000", "prove", &costs[..2]), ("", "check", &costs[2..])] {
        let (slower, larger) =
            (pair[1].seconds / pair[0].seconds, pair[1].peak_bytes as f64 / pair[0].peak_bytes as f64);
        line(
            name,
            &format!("{program}: time, memory"),
            format!("{slower:.1} times, {larger:.1} times"),
            "at most 12 times",
            slower.max(larger) <= 12.0,
        );
    }
}

fn unbounded(file: &str, scratch: &Path) {
    let [prove, check] = prove_and_check(file, &[], &scratch.join("unbounded.cbor"), "1");
    let [proving, checking] = side_by_side([&prove, &check]).map(|cost| cost.seconds);
    line(
        &format!("{file}, unbounded"),
        "prove, check",
        format!("{}, {}", time(proving), time(checking)),
        "10 s, 0.2 s",
        proving <= 10.0 && checking <= 0.2,
    );
}

fn many_agents(scratch: &Path) {
    for (name, file, setting) in [
        ("second-price auction, 20 bidders", "corpus/vickrey.mpl", "N=20"),
        ("truth is dominant, 20 bidders", "tests/benchmark/truthful.mpl", "N=20"),
        ("roll call, 9 voters", "tests/literature/roll_call.mpl", "N=9"),
    ] {
        let certificate = scratch.join("agents.cbor");
        let prove = Task::new("mpl-prove", &[&root().join(file), &"--set", &setting]).into_file(&certificate);
        let [prove, check] = [prove, Task::new("mpl-check", &[&certificate])].map(|task| task.with(&["--jobs", "1"]));
        let [proving, checking] = side_by_side([&prove, &check]).map(|cost| cost.seconds);
        let measured = format!("{}, {}", time(proving), time(checking));
        line(name, "prove, check", measured, "10 s for both", proving + checking <= 10.0);
    }
}

fn pig(scratch: &Path) {
    for goal in [20, 35, 50] {
        let (source, certificate) = (root().join("tests/benchmark/pig.mpl"), scratch.join("pig.cbor"));
        let prove = Task::new("mpl-prove", &[&source, &"--set", &format!("GOAL={goal}")]).into_file(&certificate);
        let [prove, check] = [prove, Task::new("mpl-check", &[&certificate])].map(|task| task.with(&["--jobs", "1"]));
        let [proving, checking] = side_by_side([&prove, &check]);
        let (both, peak) = (proving.seconds + checking.seconds, mebibytes(proving).max(mebibytes(checking)));
        let measured = format!("{}, {}; {peak} MiB", time(proving.seconds), time(checking.seconds));
        line(&format!("Pig to {goal}"), "prove, check", measured, "30 s for both; 1 GiB", both <= 30.0 && peak <= 1024);
        if goal == 20 {
            against("open_spiel_pig", "both, against OpenSpiel", both, 5.0);
        }
    }
}

fn closing_game(scratch: &Path) {
    let (name, figure) = ("CheckMate's closing game", "import, prove and check");
    let Some(game) =
        std::env::var_os("MPL_OUTSIDE_GAMES").map(|folder| PathBuf::from(folder).join("checkmate/closing_game.json"))
    else {
        return line(name, figure, "skipped: MPL_OUTSIDE_GAMES is not set".into(), "", false);
    };
    let (source, certificate) = (scratch.join("imported.mpl"), scratch.join("imported.cbor"));
    let import = Task::new("mpl-prove", &[&"import", &game]).into_file(&source);
    let (prove, check) =
        (Task::new("mpl-prove", &[&source]).into_file(&certificate), Task::new("mpl-check", &[&certificate]));
    let seconds = side_by_side([&import, &prove.refuting(), &check.refuting()]).iter().map(|cost| cost.seconds).sum();
    line(name, figure, time(seconds), "under 1 s", seconds < 1.0);
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if let [flag, certificate] = &arguments[..]
        && flag == "--count"
    {
        return count(certificate);
    }
    if let [flag, leaves] = &arguments[..]
        && flag == "--tree"
    {
        return println!(
            "{}",
            mpl_tests::protocols::symbolic_tree(leaves.parse().expect("a number of leaves"), 100, 0)
        );
    }
    let wanted = |name: &str| arguments.is_empty() || arguments.iter().any(|argument| name.contains(argument));
    let scratch = tempfile::tempdir().expect("there is a folder for temporary files");
    println!("| workload | figure | measured | target | |\n| --- | --- | --- | --- | --- |");
    WORKLOADS.iter().filter(|workload| wanted(workload.file)).for_each(|workload| finite(workload, scratch.path()));
    wanted("three_bidders").then(auction);
    wanted("scaling").then(|| scaling(scratch.path()));
    UNBOUNDED.iter().filter(|_| wanted("unbounded")).for_each(|file| unbounded(file, scratch.path()));
    wanted("many_agents").then(|| many_agents(scratch.path()));
    wanted("pig").then(|| pig(scratch.path()));
    wanted("routing").then(|| protocols::routing(scratch.path()));
    wanted("symbolic_trees").then(|| protocols::trees(scratch.path()));
    wanted("closing_game").then(|| closing_game(scratch.path()));
}
