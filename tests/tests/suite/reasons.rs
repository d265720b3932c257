//! A refutation or a fault tells the user what to mend.

use mpl_tests::programs::{certify, corpus, mpl_prove, trap, verdicts};

fn assert_says(source: &str, phrases: &[&str]) {
    let said = mpl_prove(&["-"], source).stderr;
    phrases.iter().for_each(|phrase| assert!(said.contains(phrase), "no `{phrase}` in\n{said}"));
}

#[test]
fn a_deviation_that_pays_is_named() {
    assert_says(
        &trap("ties"),
        &[
            "agent 1 gains by deviating here",
            "<stdin>:",
            "if agent 1 chooses enter = false, the play leads to (o1 = 1, o2 = 4)",
        ],
    );
}

#[test]
fn an_unwanted_outcome_comes_with_its_play() {
    assert_says(
        &trap("ties"),
        &["(o1 = 1, o2 = 4) is an equilibrium outcome, and breaks this", "1. agent 1 chooses enter = false"],
    );
}

#[test]
fn a_subgame_without_equilibrium_is_found() {
    assert_says(
        &trap("off_path_pennies"),
        &["has no pure equilibrium", "choose c by 1, d by 2", "agent 1 chooses a = 1, agent 2 chooses b = 1"],
    );
}

#[test]
fn a_type_that_is_too_narrow_is_blamed() {
    let source = corpus("second_price_finite").replace("-MAX..MAX", "0..MAX");
    assert_says(
        &source,
        &["allows no outcome in the final state (x1 = 1, x2 = 1)", "this type is too narrow", "o1 = -1"],
    );
}

#[test]
fn the_failing_case_is_a_smallest_one() {
    let source = "agents 1; param a: -9..9; param b: 0..9; outcome o: int; prefer 1 by o; mechanism m {} post o == a * b; claim c: every o != -6;";
    assert_says(source, &["refuted for a = -3, b = 2"]);
}

#[test]
fn a_fault_shows_its_case_and_its_moves() {
    assert_says(&trap("off_path_fault"), &["division by zero", "1. agent 1 chooses x = 0"]);
    let source = "agents 1; param n: 1..3; var s: 0..1; var x: 0..1; var total: 0..3 = 0; outcome o: 0..0; prefer 1 by o;
        mechanism m { total := s; choose x by 1; total := total + n * x; choose x by 1; total := total + x; } post true; claim c: some true;";
    assert_says(source, &["the value 4 is outside its type, 0..3", "in the case n = 2, s = 1"]);
}

#[test]
fn a_cycle_with_infinitely_many_outcomes_takes_formulas() {
    let source = trap("endless_any").replace("0..9", "int");
    assert_eq!(verdicts(&certify(&source, &[]).1), ["proved", "refuted"]);
    let by_tables = mpl_tests::programs::mpl_prove(&["--method", "tables"], source).stderr;
    assert!(by_tables.contains("under `endless any`") && by_tables.contains("bounded type"), "{by_tables}");
}

#[test]
fn play_that_can_end_is_shown_to_end() {
    let (_, report) = certify(&trap("endless_any").replace("o == 9", "o == 3"), &[]);
    assert!(matches!(report.claims[0].verdict, mpl_check::Verdict::Proved { ends: true, .. }));
}

#[test]
fn a_case_that_ends_refutes_a_claim_even_if_a_smaller_one_never_ends() {
    let source = "agents 1; var done, x: bool; outcome o: int; prefer 1 by o;
        mechanism m { while !done { choose x by 1; } } post o == 1; claim c: every o == 0;";
    assert!(certify(source, &[]).0.messages.contains("refuted for done = true"));
}

#[test]
fn an_equilibrium_that_meets_a_no_formula_comes_with_its_play() {
    assert_says(
        &format!("{} claim never: no o2 == 4;", trap("ties")),
        &["claim never: refuted", "(o1 = 1, o2 = 4) is an equilibrium outcome, and meets this"],
    );
}
