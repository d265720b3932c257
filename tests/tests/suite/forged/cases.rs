//! Proofs that miss a case, refutations in a case that is not covered, and evidence for another statement.

use mpl_cert_format::certificate::Number;
use mpl_tests::forge::{Forgery, Row};

/// The cells are a, b, s, t, z, x and o.
fn game(claim: &str) -> Forgery {
    Forgery::honest(&format!(
        "agents 1; param a, b: 0..1; assume a <= b; var s, t: 0..1; var z: 0..1 = 0; var x: 0..2; outcome o: 0..9;
        prefer 1 by min(o, 1); mechanism m {{ choose x by 1; }} post o == x + a + b + s + t + z; claim c: {claim};"
    ))
}

fn proof() -> Forgery {
    game("attains o == 2 + a + b + s + t")
}

/// In the case with all cells 0, the outcome 0 is not attained.
fn refutation() -> Forgery {
    game("given b == 0 && s == 0 attains o == 0")
}

fn with_case(edit: impl FnOnce(&mut Vec<(usize, Number)>)) -> Forgery {
    refutation().refutation(|refutation| edit(&mut refutation.case))
}

fn two_claims() -> Forgery {
    game("some true; claim d: some o > 0")
}

fn with_settings(names: [&str; 2]) -> Forgery {
    let source = "const A = 0; const B = 0; agents 1; prefer 1 by 0; mechanism m {} post true; claim c: some true;";
    let settings = names.map(|name| (name.to_owned(), "1".to_owned()));
    Forgery::honest(source).edit(|certificate| certificate.settings = settings.into())
}

fn ranking(case: [&str; 2]) -> Forgery {
    let source = "agents 1; param p: perm(2); prefer 1 by 0; mechanism m {} post false; claim c: some true;";
    Forgery::honest(source).refutation(|refutation| refutation.case = (0..).zip(case.map(Number::from)).collect())
}

forgeries! {
    a_case_at_the_edge_of_a_budget: NoOutcomeMeetsFormula at "x = 1, y = 2" = Forgery::honest(
        "agents 1; param x, y: nat; prefer 1 by 0; mechanism m {} post x + y != 3 || y != 2;
         claim c: given x + 2 * y <= 4 some true;",
    )
    .source("<= 4", "<= 5");
    the_first_case_left_out: StateLeftOut at "the case {a = 0, b = 0, s = 0, t = 0}" =
        proof().finite(|proof| drop(proof.parts.remove(0)));
    the_last_case_left_out: StateLeftOut at "the case {a = 1, b = 1" = proof().finite(|proof| drop(proof.parts.pop()));
    a_start_state_left_out: StateLeftOut at "s = 1, t = 1}" = proof().table(0, |records| drop(records.pop()));
    an_assumption_dropped: StateLeftOut at "the case {a = 1, b = 0" = proof().source("assume a <= b;", "");
    a_condition_on_the_start_dropped: StateLeftOut at "s = 1" = game("given s == 0 some true").source("given s == 0", "");
    a_part_for_no_case: UnusedPart at "claim c" = proof().source("a <= b", "a == b");
    parts_out_of_order: UnusedPart at "claim c" = proof().finite(|proof| proof.parts.swap(0, 1));
    a_part_twice: UnusedPart at "claim c" = proof().finite(|proof| proof.parts.insert(0, proof.parts[0].clone()));

    a_row_left_out: OutcomeNotAttained at "t = 0}: {o = 2}" =
        game("attains 1 <= o - a - b - s - t <= 2").record(0, &[0, 0, 0], |record| drop(record.rows.pop()));
    a_wider_formula: OutcomeNotAttained at "{o = 3}" = proof().source("attains o ==", "attains o >=");
    a_formula_about_the_final_state: OutcomeNotAttained at "{o = 0}" = Forgery::honest(
        "agents 1; var x: 0..1 = 0; outcome o: 0..1; prefer 1 by o; mechanism m { x := 1; } post o == x;
        claim c: attains o == 1;",
    ).source("attains o == 1", "attains o == x");
    some_with_another_formula: NoOutcomeMeetsFormula at "the case" = game("some o > 0").source("o > 0", "o == 0");
    some_without_a_row: NoOutcomeMeetsFormula at "the case" =
        game("some true").record(0, &[1, 1, 0], |record| record.rows.clear());
    some_with_the_worst_value: NoOutcomeMeetsFormula at "the case" = Forgery::honest(
        "agents 1; var x: 0..0; prefer 1 by 0; endless any; mechanism m { while true { choose x by 1; } } post true;
        claim c: some true;",
    ).source("any", "worst").table(0, |records| records[0].rows = vec![Row { outcome: None, witness: 0, rank: 0 }]);

    fixed_cells_out_of_order: Unordered at "claim c" = proof().finite(|proof| proof.fixed.reverse());
    a_start_cell_twice: Unordered at "claim c" = proof().finite(|proof| proof.starts.insert(0, 2));
    columns_out_of_order: Unordered at "claim c" = proof().finite(|proof| proof.columns[0].swap(0, 1));
    a_fixed_cell_that_is_not_there: Dangling at "claim c" = proof().finite(|proof| proof.fixed.push(7));
    a_variable_as_a_fixed_cell: Dangling at "claim c" = proof().finite(|proof| proof.fixed.push(5));
    a_start_value_overwritten: Dangling at "claim c" = proof().finite(|proof| proof.starts.push(4));
    a_parameter_as_a_start_cell: Dangling at "claim c" = proof().finite(|proof| proof.starts.insert(0, 0));
    an_outcome_as_a_column: Dangling at "claim c" = proof().finite(|proof| proof.columns[0].push(6));
    a_fixed_cell_as_a_column: Dangling at "claim c" = proof().finite(|proof| proof.columns[0].insert(0, 1));

    a_case_out_of_order: Unordered at "claim c" = with_case(|case| case.swap(0, 1));
    a_case_with_a_cell_that_is_not_there: Dangling at "claim c" = with_case(|case| case.push((7, "0".into())));
    a_case_that_sets_a_start_value: Dangling at "claim c" = with_case(|case| case.insert(4, (4, "0".into())));
    a_case_with_an_outcome_for_some: Dangling at "claim c" =
        game("some o == 0").refutation(|refutation| refutation.case.push((6, "0".into())));
    a_case_with_a_padded_number: Malformed at "claim c" = with_case(|case| case[0].1 = "00".into());
    a_case_outside_its_type: Malformed at "claim c" = with_case(|case| case[0].1 = "-1".into());
    a_case_with_a_fraction: Malformed at "claim c" = with_case(|case| case[3].1 = "1/2".into());
    a_case_that_is_no_permutation: Malformed at "claim c" = { ranking(["2", "1"]).accepted(); ranking(["1", "1"]) };
    a_case_without_a_parameter: CaseNotCovered at "claim c" =
        ranking(["1", "2"]).refutation(|refutation| drop(refutation.case.pop()));
    a_case_without_its_outcome: CaseNotCovered at "claim c" =
        game("attains true").refutation(|refutation| drop(refutation.case.pop()));
    a_case_against_assume: CaseNotCovered at "claim c" = refutation().source("a <= b", "a < b");
    a_case_against_given: CaseNotCovered at "claim c" = refutation().source("b == 0", "b == 1");
    a_start_state_against_given: CaseNotCovered at "claim c" = refutation().source("s == 0", "s == 1");
    an_outcome_against_the_formula: CaseNotCovered at "claim c" = refutation().source("o == 0", "o == 2 + t");

    claims_out_of_order: Unordered at "" = two_claims().edit(|certificate| certificate.claims.reverse());
    a_claim_settled_twice: Unordered at "" = two_claims().edit(|certificate| certificate.claims[1].0 = 0);
    a_claim_that_is_not_there: Dangling at "" = two_claims().edit(|certificate| certificate.claims[1].0 = 2);
    settings_out_of_order: Unordered at "" = { with_settings(["A", "B"]).accepted(); with_settings(["B", "A"]) };

    a_true_proof_under_an_edited_source: WitnessMissesOutcome at "(choice)" = proof().source("o == x + a", "o == x - a");
    a_true_proof_under_another_setting: WitnessMissesOutcome at "(choice)" =
        proof().source("agents 1;", "agents 1; const K = 0;").source("+ z", "+ z + K").accepted()
            .edit(|certificate| certificate.settings.push(("K".into(), "1".into())));
}

#[test]
fn a_start_value_that_is_read_but_in_no_case() {
    let forgery = game("some o > 0").source("o > 0", "o > 0 && x < 3");
    forgery.assert_rejected("the case", "`x` is read, but the table or the case leaves it out");
}

#[test]
fn a_start_value_that_is_read_but_not_in_the_case_of_a_refutation() {
    let forgery = with_case(|case| case.retain(|(cell, _)| *cell != 2));
    forgery.assert_rejected("claim c", "`s` is read, but the table or the case leaves it out");
}

#[test]
fn a_part_does_not_lend_its_start_state_to_the_next() {
    let source = "agents 1; param a: 0..1; var s: 0..1 = 0; var x: 0..0; outcome o: 0..1; prefer 1 by o;
        mechanism m { s := 1; choose x by 1; } post o == (if a == 1 then x else 0); claim c: some o == 0;";
    let forgery = Forgery::honest(source).finite(|proof| assert_eq!(proof.parts.len(), 2)).source("then x", "then s");
    let mut options = mpl_check::Options::default();
    options.jobs = 1;
    let rejection = mpl_tests::recording::check(&forgery.certificate.encode(), &options).expect_err("it is false");
    assert!(rejection.message.ends_with("`s` is read, but the table or the case leaves it out"), "{rejection}");
}

#[test]
fn a_fault_in_post_before_any_outcome_is_read() {
    let source = "agents 1; outcome o: 0..1; prefer 1 by o; def f(n: 0..1) = n == 0; mechanism m {}
        post f(1) || o == 1; claim c: some true;";
    Forgery::honest(source).source("f(1)", "f(2)").assert_rejected("a fault on line 2", "a value outside its type");
    Forgery::honest(source).source("f(1)", "f(1 div 0)").assert_rejected("a fault on line 2", "division by zero");
}

#[test]
fn a_parameter_that_is_read_but_neither_fixed_nor_kept() {
    let forgery = proof().tables(|tables| {
        tables.parts.truncate(1);
        (tables.fixed, tables.parts[0].fixed) = (vec![0], vec![0]);
    });
    forgery.assert_rejected("(choice)", "`b` is read, but the table or the case leaves it out");
}

#[test]
fn a_bounded_proof_for_an_unbounded_claim() {
    let forgery = proof().source("param a, b: 0..1", "param a, b: nat");
    forgery.assert_rejected("claim c", "`a` has infinitely many values here");
}

#[test]
fn a_fault_in_a_case_that_a_later_condition_rules_out() {
    let source = "agents 1; param a: 0..2; prefer 1 by 0; mechanism m {} post true; claim c: given a == 1 some true;";
    Forgery::honest(source).source("a == 1", "a == 1 && 1 / a > 0").accepted();
    for given in ["1 / a > 0 && a == 1", "[1 / a, a] == [1, 1]", "!(1 / a < 0) && a == 1", "[1, 1][a] > 0 && a == 1"] {
        let rejection = Forgery::honest(source).source("a == 1", given).check().expect_err(given);
        assert!(rejection.message.contains("a fault on line 1"), "{rejection}");
    }
}

#[test]
fn comments_and_layout_do_not_touch_the_proof() {
    proof().source("mechanism m {", "/* a note */\n\nmechanism   m { // another\n").accepted();
}

#[test]
fn a_claim_without_evidence_is_open() {
    let report = two_claims().edit(|certificate| drop(certificate.claims.remove(0))).check().expect("it is sound");
    assert_eq!(mpl_tests::programs::verdicts(&report), ["open", "proved"]);
}

#[test]
fn a_source_without_a_claim() {
    let forgery = game("some true").source("claim c: some true;", "").edit(|certificate| certificate.claims.clear());
    forgery.assert_rejected("", "its source makes no claim");
}
