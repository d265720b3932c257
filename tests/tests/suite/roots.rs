//! `sqrt` and `^`: what they mean, their faults, and the format that they need.

use mpl_tests::forge::Forgery;
use mpl_tests::programs::{certify, mpl_check, mpl_prove, verdicts};

fn about(declarations: &str, post: &str, claims: &str) -> String {
    format!("agents 1; {declarations} outcome u: real; prefer 1 by u; mechanism m {{}} post {post}; {claims}")
}

#[test]
fn powers_and_roots_have_their_usual_values() {
    let facts = "-2 ^ 2 == -4 && 2 ^ 3 ^ 2 == 512 && 2 * 3 ^ 2 == 18 && 0 ^ 0 == 1 && 7 ^ 2 mod 10 == 9
        && [1, 3][2] ^ (1 + 1) == 9 && (1 / 2) ^ 3 == 0.125 && sqrt(9 / 4) == 1.5 && sqrt(0) == 0";
    for (method, ty) in [("tables", "0..3"), ("formulas", "nat")] {
        let source =
            about(&format!("param n: {ty};"), "u == sqrt(n ^ 2)", &format!("claim c: every u == n && {facts};"));
        assert_eq!(mpl_check(&["-"], mpl_prove(&["--method", method], source).bytes).code, 0, "{method}");
    }
}

#[test]
fn an_irrational_root_is_compared_exactly_even_in_a_finite_game() {
    let claims = "claim a: every 1.414213 < u < 1.414214 && u * u == 2; claim b: some u == 1.41421356237;";
    assert_eq!(verdicts(&certify(&about("", "u == sqrt(2)", claims), &[]).1), ["proved", "refuted"]);
}

#[test]
fn cases_that_an_irrational_root_picks_are_left_uncounted() {
    let source = about("param a: 1..3; assume sqrt(a) >= 1;", "u == a", "claim c: every u >= 1;");
    assert!(matches!(certify(&source, &[]).1.claims[0].verdict, mpl_check::Verdict::Proved { cases: None, .. }));
}

#[test]
fn a_power_of_zero_still_reads_its_base() {
    let (declarations, claim) =
        ("param a: 0..1; var y: 0..1; var z: real = 1 / a;", "claim c: given y ^ 0 == 1 && a > 0 some true;");
    assert!(mpl_prove(&["-"], about(declarations, "u == 0", claim)).stderr.contains("division by zero"));
}

#[test]
fn a_best_reply_may_be_a_root() {
    let source = "agents 1; var x: real = 0; outcome u: real; prefer 1 by u;
        mechanism m { choose x by 1 where x * x <= 2; } post u == x; claim c: every final(x) == sqrt(2);";
    assert_eq!(verdicts(&certify(source, &[]).1), ["proved"]);
}

#[test]
fn slips_are_errors() {
    for (declarations, post, phrase) in [
        ("param n: -1..1;", "u == sqrt(n)", "the square root of a negative number"),
        ("param n: real;", "u == sqrt(n)", "the square root of a negative number"),
        ("param n: nat;", "u == 2 ^ n", "constant"),
        ("", "u == 2 ^ -1", "cannot be negative"),
        ("", "u == 2 ^ 0.5", "integer"),
        ("const R = sqrt(2);", "u == R", "irrational"),
    ] {
        let output = mpl_prove(&["-"], about(declarations, post, "claim c: every true;"));
        assert!(output.code == 2 && output.stderr.contains(phrase), "{post}: {}", output.stderr);
    }
}

#[test]
fn a_source_may_still_declare_the_name() {
    for (declarations, post) in [("def sqrt(x: int) = x + 1;", "u == sqrt(4)"), ("const sqrt = 5;", "u == sqrt")] {
        assert_eq!(verdicts(&certify(&about(declarations, post, "claim c: every u == 5;"), &[]).1), ["proved"]);
    }
}

#[test]
fn format_2_has_neither() {
    let by_a_witness = "agents 1; var x: real = 0; outcome u: real; prefer 1 by u;
        mechanism m { choose x by 1 where x * x <= 2; } post u == x; claim c: some true;";
    let plain = |post| about("", post, "claim c: some true;");
    for source in [plain("u == 2 ^ 2"), plain("u == sqrt(4)"), by_a_witness.into()] {
        let (proof, report) = certify(&source, &[]);
        assert_eq!(report.format, 3);
        let older = Forgery::from_bytes(&proof.certificate).edit(|certificate| certificate.version = 2);
        let rejection = mpl_tests::recording::check(&older.certificate.encode(), &Default::default()).unwrap_err();
        assert!(rejection.to_string().contains("format 2 has no roots, powers"), "{rejection}");
    }
    assert_eq!(certify(&plain("u == 4 /* 2 ^ 2 */"), &[]).1.format, 2);
}
