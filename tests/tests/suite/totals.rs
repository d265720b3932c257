//! Chance, earnings and discounting, as a user meets them.

use crate::import::{assert_refused, import, output, payoffs};
use mpl_tests::programs::{certify, corpus, mpl_prove, verdicts};

fn game(declarations: &str, statements: &str, claim: &str) -> String {
    format!(
        "agents 1; var x, n: 0..2 = 0; outcome u: real; prefer 1 by u; {declarations}
        mechanism m {{ {statements} }} post u == 0; claim c: {claim};"
    )
}

/// A die is thrown until the agent keeps a face, and each throw halves the prize.
const DIE: &str = "agents 1; var face: 1..6 = 1; var keeps: bool = false; outcome u: real; prefer 1 by u;
    mechanism m { while !keeps { choose face by chance; choose keeps by 1;
        if keeps { earn u += face; } else { discount by 1 / 2; } } }";

#[test]
fn draws_earnings_and_discounts_have_their_meaning() {
    for (statements, claim) in [
        (
            "choose x by chance; earn u += x;",
            "every u == 1 && probability(x == 2) == 1 / 3 && expected(x * x) == 5 / 3",
        ),
        ("choose x by chance where x > 0 with x / 3; earn u += x;", "every u == 5 / 3"),
        ("earn u += 1; discount by 1 / 2; earn u += 1; discount u by 1 / 2; earn u += 1;", "every u == 7 / 4"),
        ("choose n by 1; choose x by chance; if n == x { earn u += 1; }", "every u == 1 / 3"),
        ("choose x by chance; choose n by 1; if n == x { earn u += 1; }", "every u == 1"),
        ("while x == 0 { earn u += 1; choose x by chance; }", "every u == 3 / 2"),
        ("while true { choose x by 1; earn u += x; discount by 3 / 4; }", "every u == 8"),
        ("choose x by chance; choose n by 1;", "attains u == 0 && (expected(n) == 1 / 3 || expected(n) == 2)"),
    ] {
        let source = game("", statements, claim);
        let by_formulas = mpl_check::check(&mpl_prove(&["--method", "formulas"], &source).bytes, &Default::default());
        assert_eq!(verdicts(&by_formulas.expect(&source)), ["proved"], "{source}");
        assert_eq!(verdicts(&certify(&source, &[]).1), ["proved"], "{source}");
    }
}

#[test]
fn a_final_value_may_follow_a_real_move_at_which_someone_is_indifferent() {
    let source = "agents 2; var war, wins: bool = false; var x: real = 0; outcome a, b: real; prefer 1 by a; prefer 2 by b;
        mechanism m { choose x by 1 where 0 <= x <= 1; choose war by 2;
            if war { choose wins by chance; if wins { earn a += 1; } else { earn b += 1 / 2; } } else { earn a += x, b += 1 - x; } }
        claim c: every probability(war) == 0 && a == 3 / 4;";
    assert_eq!(verdicts(&certify(source, &[]).1), ["proved"]);
}

#[test]
fn ties_after_each_of_many_draws_are_not_multiplied_out() {
    let source = "agents 2; param c: real; assume c > 0; var x: 1..24 = 1; var yes: bool = false;
        outcome u, v: real; prefer 1 by u; prefer 2 by v;
        mechanism m { choose x by chance; choose yes by 2; if yes { earn u += c * x ^ 5 + 1 / x; } }
        claim a: every v == 0 && u >= 0; claim b: some u == 0; claim c: every u == 0; claim d: some u < 0;";
    assert_eq!(verdicts(&certify(source, &[]).1), ["proved", "proved", "refuted", "refuted"]);
}

#[test]
fn a_proof_about_a_random_order_shows_that_it_covers_a_case() {
    let source = "agents 1; param c: real; var order: perm(2) = [1, 2]; outcome u: real; prefer 1 by u;
        mechanism m { choose order by chance; } post u == c * order[1]; claim a: every u == 3 * c / 2;";
    let report = certify(source, &[]).1;
    assert!(verdicts(&report) == ["proved"] && report.claims[0].warnings.is_empty(), "{report}");
}

#[test]
fn slips_are_told_with_their_place_and_state() {
    for (declarations, statements, said) in [
        (
            "",
            "choose n by 1; choose x by chance with (if n == 2 then x - 2 / 3 else 1 / 3);",
            &["negative", "n = 2"][..],
        ),
        ("", "choose n by 1; choose x by chance with (1 + n) / 3;", &["sum to 2", "n = 1"]),
        ("", "choose n by 1; discount by 1 - n / 2;", &["factor", "n = 2"]),
        ("param d: real; assume 0 < d <= 2;", "discount by d;", &["factor", "d = 2"]),
        ("var y: nat = 0;", "choose y by chance;", &["finite"]),
        ("", "while true { choose x by 1; earn u += x; }", &["does not fade"]),
        (
            "",
            "while x < 2 { choose n by 1; choose x by chance with (if n == 0 then 1 / 3 else max(1 - x, 0)); }",
            &["does not fade", "n = 1"],
        ),
    ] {
        let source = game(declarations, statements, "some true");
        let output = mpl_prove(&["-"], &source);
        assert!(output.code >= 2 && output.stderr.contains(":2:"), "{source}\n{}", output.stderr);
        assert!(said.iter().all(|part| output.stderr.contains(part)), "{said:?} in {}", output.stderr);
    }
    assert_refused(
        &["-"],
        &game("", "choose x by chance;", "some true").replace("by u", "by u * u"),
        &["linear", ":1:"],
    );
}

#[test]
fn when_finds_the_threshold_of_grim_trigger() {
    let source = corpus("grim_trigger");
    let source = format!("{}\nclaim c: some u1 == R && u2 == R;", source.split("\nclaim").next().unwrap());
    assert_eq!(output(&["when"], source), "claim c: holds exactly when d >= (T - R) / (T - P)\n");
}

#[test]
fn solve_gives_the_value_and_the_policy_of_a_decision_process() {
    assert_eq!(output(&["solve"], DIE).split_whitespace().collect::<Vec<_>>(), ["u", "40/11"]);
    assert!(output(&["solve", "--strategy"], DIE).contains("keeps = face > 1;"));
    assert!(mpl_prove(&["solve", "--plays"], DIE).stderr.contains("no plays are listed"));
}

#[test]
fn a_page_draws_the_payoffs_of_a_repeated_game() {
    let page = mpl_prove(&["solve", "--set", "d=3/4", "-o", "-"], corpus("folk_theorem")).stdout;
    assert!(page.contains("The regions over u1 and u2") && page.contains("These are not ruled out."), "{page}");
}

#[test]
fn a_play_shows_the_odds_of_each_draw() {
    let certificate = certify(&format!("{DIE} claim c: every u == 40 / 11;"), &[]).0.certificate;
    assert!(output(&["explain"], &certificate).contains("chance draws face = 1 (odds 1/6)"));
    assert!(output(&["report"], &certificate).contains("odds 1/6"));
}

#[test]
fn chance_nodes_are_exported_and_imported() {
    let statements = "earn u += 1; choose n by 1; discount by 1 / 2; choose x by chance with x / 3; earn u += x * n;";
    let exported = output(&["export"], game("", statements, "some true"));
    assert!(exported.contains(r#"c "" 1 "" { "0" 0 "1" 1/3 "2" 2/3 } 0"#), "{exported}");
    assert_eq!(payoffs(&import(exported)), ["8/3"]);
    // So many actions make a table of the tree.
    let wide = "agents 2; var x: 1..101; var a, b: 0..1; outcome u: real; prefer 1 by u; prefer 2 by u;
        mechanism m { choose x by chance with x / 5151; choose a by 1 where a == 1, b by 2; } post u == x * a * b;";
    for source in [wide, &wide.replace(", b by 2", "; choose b by 2")] {
        assert_eq!(payoffs(&import(output(&["export"], source))), ["203/3 203/3"]);
    }
}

#[test]
fn broken_chance_nodes_are_refused() {
    for (actions, said) in
        [("'a' 1/2 'b' 0.4", "sum to 0.9, not 1"), ("'a' -1 'b' 2", "negative"), ("'a' 'b'", "probability")]
    {
        let file =
            format!("EFG 2 R '' {{ 'chance' }}\nc '' 1 '' {{ {actions} }} 0\nt '' 0\nt '' 0").replace('\'', "\"");
        assert_refused(&["import"], &file, &["line 2", said]);
    }
}
