//! Certificates that would fill the memory. Each is scaled down, with its limit.

use super::{open, stops};
use mpl_cert_format::certificate::Predicate;
use mpl_check::Options;
use mpl_tests::forge::Forgery;
use mpl_tests::programs::{certify, corpus, mpl_check};

const MIB: usize = 1 << 20;

fn game(declarations: &str, statements: &str, post: &str) -> String {
    format!("agents 1; prefer 1 by 0; {declarations} mechanism m {{ {statements} }} post {post}; claim c: some true;")
}

/// A proof for `N = 1`, under a source with another `N`.
fn scaled(size: usize, declarations: &str, statements: &str, post: &str) -> Forgery {
    let source = game(&format!("const N = 1; {declarations}"), statements, post);
    Forgery::honest(&source).source("N = 1;", &format!("N = {size};"))
}

/// Each takes at least `8 * size` bytes, and is valid if `size` is small.
fn hostile(size: usize) -> Vec<(&'static str, Forgery)> {
    let (huge, few) = (format!("const HUGE = {};", "7".repeat(4000)), size / 100);
    let counting = "x := 0; while x < N { x := x + 1; }";
    let by_formulas = |declarations: &str| {
        Forgery::by_formulas(
            &format!("agents 1; prefer 1 by 0; {declarations} mechanism m {{}} post true;"),
            "some true",
            &[],
            &[],
        )
    };
    vec![
        ("items", scaled(1, "", "", "true").derivation(|all| all.predicates.extend(vec![Predicate::Post; size]))),
        ("comment", open(&format!("/* {} */", "\u{1}".repeat(size)))),
        ("tokens", open(&format!("param a: nat; assume {}a > 0;", "a+".repeat(size / 8)))),
        ("constants", open(&format!("const W = [k for k in 1..{size}];"))),
        ("arguments", open(&format!("def f(w: [bool; {size}]) = 0;"))),
        ("cells", open(&format!("var w: [bool; {}];", size / 8))),
        (
            "binders",
            open(&format!("param a: nat; {}", "assume forall(a > k for k in 1..999);".repeat(size / 4000 + 1))),
        ),
        (
            "settings",
            open("const W = 0;").edit(|certificate| {
                certificate.settings.push(("W".into(), format!("[[k] for k in 1..{}]", size / 16)))
            }),
        ),
        ("cases", scaled(size, "param a: 1..N;", "", "true")),
        ("menu", scaled(size, "var x: int;", "choose x by 1 where 1 <= x <= N;", "true")),
        ("outcomes", scaled(size, "outcome o: 1..N;", "", "true")),
        ("hints", scaled(size, "outcome o: int;", "", "forall(o >= -k for k in 1..N) && o == 0")),
        ("assignments", scaled(size, "var x: nat;", counting, "true")),
        ("fractions", scaled(size / 16, "", "", "forall(k / 7 > 0 for k in 1..N)")),
        ("large numbers", scaled(few, &huge, "", "forall(HUGE + k > 0 for k in 1..N)")),
        ("terms", by_formulas("var w: [real; 1];").source("; 1]", &format!("; {}]", size / 16))),
    ]
}

#[test]
fn each_kind_of_growth_is_counted() {
    for ((kind, small), (_, large)) in hostile(200).into_iter().zip(hostile(MIB)) {
        assert!(small.check_under(|limits| limits.memory = 4 * MIB).is_ok(), "{kind}");
        let message = large.check_under(|limits| limits.memory = 4 * MIB).expect_err(kind).message;
        assert!(message.ends_with("raise it with --max-memory"), "{kind}: {message:.300}");
    }
}

#[test]
fn a_state_is_counted_before_it_is_packed() {
    let declarations = "const BIG = 1; var x: 0..0; var w: [int; 1000] = [BIG for k in 1..1000];";
    let proof = Forgery::honest(&game(declarations, "choose x by 1;", "w[x + 1] > 0"));
    stops(&proof.source("BIG = 1", &format!("BIG = {}", "7".repeat(9000))), "memory", |limits| limits.memory = 4 * MIB);
}

#[test]
fn threads_share_the_limit_and_do_not_change_the_result() {
    let declarations = "param a: 1..64; var x: 0..0; outcome o: int;";
    let proof = scaled(150_000, declarations, "choose x by 1;", "forall(o >= -k for k in 1..N) && o == a");
    let check = |jobs, memory| {
        let mut options = Options::default();
        (options.jobs, options.limits.memory, options.limits.nesting) = (jobs, memory, 20);
        mpl_check::check(&proof.certificate.encode(), &options).map(|report| report.to_json())
    };
    // One thread's hints take 12 MiB, so there is room for the stacks of four threads but for the hints of one.
    let alone = check(1, 20 * MIB).expect("it fits");
    assert_eq!(check(1024, 20 * MIB).expect("it fits on any number of threads"), alone);
    for jobs in [1, 1024] {
        assert!(check(jobs, 10 * MIB).is_err_and(|rejection| rejection.at_limit));
    }
}

#[test]
fn an_honest_certificate_stays_far_below_the_default() {
    for name in ["dutch_finite", "tic_tac_toe", "dutch"] {
        let certificate = certify(&corpus(name), &[]).0.certificate;
        assert_eq!(mpl_check(&["--jobs", "1024", "--max-memory", "16M"], &certificate).code, 0, "{name}");
    }
}

#[test]
fn the_flag_takes_a_unit() {
    let certificate = open("").certificate.encode();
    assert!(mpl_check(&["--max-memory", "1K"], &certificate).stderr.contains("(1024); raise it with --max-memory"));
    for bad in ["1.5G", "G", "8GB", "99999999999999G"] {
        let output = mpl_check(&["--max-memory", bad], &certificate);
        assert!(output.code == 2 && output.stderr.contains("such as 500000000, 500M or 8G"), "{}", output.stderr);
    }
}
