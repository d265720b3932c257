//! Each fault, as the prover and both of the checker's evaluators see it.

use super::parse;
use super::symbolic::Run;
use mpl_tests::forge::Forgery;

const POST: &str = "x + y + w[1] + w[2] + p[1] + h";

fn source(k: &str, statement: &str) -> String {
    format!(
        "agents 2; {k} var x, y: 0..2; var w: [0..2; 2]; var p: perm(2); var h: real; outcome o: real;
        def small(n: 1..2) = n; def is_small(n: 1..2) = 1 / (n - 2) < 0;
        def ranked(order: perm(2)) = order[1]; prefer n by 0 for n in 1..2;
        mechanism m {{ x := 1; y := 1; w := [1, 1]; p := [1, 2]; h := 0; {statement} }}
        post o == {POST}; claim c: some true;"
    )
}

/// The statement is sound where `k` is 1, and a fault where it is 0.
#[track_caller]
fn faults_concretely(statement: &str, by_prover: &str, by_checker: &str) {
    let error = mpl_prove::prove(&source("const k = 0;", statement), &Default::default()).expect_err(statement);
    assert!(error.to_string().contains(by_prover), "{statement}: {error}");
    let forgery = Forgery::honest(&source("const k = 1;", statement)).source("k = 1", "k = 0");
    forgery.assert_rejected("a fault on line", by_checker);
}

#[track_caller]
fn faults(statements: &[&str], by_prover: &str, by_checker: &str) {
    for statement in statements {
        faults_concretely(statement, by_prover, by_checker);
        let program = parse(&source("param k: 0..1;", statement));
        let run = Run::new(&program).expect("it unrolls");
        assert_eq!([run.at(&["1"]), run.at(&["0"])], [Some(true), None], "{statement}");
        let sound = Forgery::honest_by_formulas(&source("param k: 0..1; assume k > 0;", statement).replace(POST, "0"));
        assert!(sound.source("k > 0", "k >= 0").with_best_lemmas().check().is_err(), "{statement}");
    }
}

#[test]
fn a_value_outside_its_type() {
    let statements = [
        "x := k - 1;",
        "x := 3 - k;",
        "w := [1, 3 - k];",
        "w[2] := k - 1;",
        "p := [1, 1 + k];",
        "x := small(k);",
        "if is_small(k) { x := 0; }",
        "x := ranked([2 - k, 2]);",
        "if k == 0 { while y < 9 { y := y + 1; } }",
    ];
    faults(&statements, "outside", "a value outside its type");
}

#[test]
fn a_start_value_outside_its_type() {
    let source = "agents 1; const k = 1; var x: 1..2 = k; prefer 1 by 0; mechanism m {} post true; claim c: some true;";
    let error = mpl_prove::prove(&source.replace("k = 1", "k = 0"), &Default::default()).expect_err("a fault");
    assert!(error.to_string().contains("outside"), "{error}");
    Forgery::honest(source).source("k = 1", "k = 0").assert_rejected("a fault on line 1", "a value outside its type");
}

#[test]
fn an_index_out_of_range() {
    let statements = ["x := w[k];", "x := w[3 - k];", "w[k] := 0;", "x := [y, y][k];", "choose w[k] by 1;"];
    faults(&statements, "index", "an index out of range");
}

#[test]
fn a_division_by_zero() {
    faults(&["h := y / k;", "x := 1 div k;", "x := y mod k;", "h := 0 * (1 / k);"], "zero", "division by zero");
}

#[test]
fn a_fault_in_what_has_one_value_anyway() {
    let statements = [
        "choose w[ONE] by 1;",
        "choose x by ONE;",
        "choose w[n] by n for n in 1..ONE;",
        "if forall(x > n for n in 1..ONE) { x := 0; }",
        "x := sum(n for n in ONE..1);",
        "x := sum(ONE for n in 1..y);",
        "x := [ONE, 1][2];",
        "w[ONE] := 0;",
        "if is_small(2 - k) { x := 0; }",
    ];
    let statements = statements.map(|statement| statement.replace("ONE", "(1 + 0 * (1 div k))"));
    faults(&statements.each_ref().map(String::as_str), "zero", "division by zero");
}

#[test]
fn the_extreme_of_nothing() {
    faults(&["x := max(n for n in 1..k);", "x := min(n for n in y..k);"], "nothing", "`max` or `min` of nothing");
}

#[test]
fn an_unknown_agent() {
    faults(&["choose x by k;", "choose x by 3 - k;"], "agent", "an unknown agent");
}

#[test]
fn an_agent_or_a_place_named_twice() {
    let statements =
        ["choose x by 1, y by 1 + k;", "choose w[1] by 1, w[1 + k] by 2;", "choose w[2] by 1, w[2 - k] by 2;"];
    faults(&statements, "twice", "an agent or a place named twice");
    faults_concretely("choose w by 1, w[2] by 2 for n in k..0;", "twice", "an agent or a place named twice");
    faults_concretely("choose w[2] by 2 for n in k..0, w by 1;", "twice", "an agent or a place named twice");
}

#[test]
fn an_empty_menu() {
    faults_concretely("choose x by 1 where x < k;", "menu", "an empty menu");
}

#[test]
fn a_fault_in_a_menu() {
    faults(&["choose x by 1 where 1 / (x + k) > 0 && x < 3;"], "zero", "division by zero");
}

#[test]
fn a_fault_at_a_case_that_both_arms_rule_out() {
    let source = "agents 1; param a: 0..9; prefer 1 by 0; mechanism m {} post true;
        claim c: given if 1 / (a + 1) > 0 then a == 1 else a == 2 some true;";
    Forgery::honest(source).source("a + 1", "a").assert_rejected("a fault on line 2", "division by zero");
}

#[test]
fn a_product_reaches_each_corner_of_its_factors_ranges() {
    let ranges = [[-90, -40], [-70, 50], [-50, 70], [40, 90]];
    for ([a, b], [c, d]) in ranges.into_iter().flat_map(|first| ranges.map(|second| (first, second))) {
        let corners = [a * c, a * d, b * c, b * d];
        let (low, high) = (corners.iter().min().unwrap(), corners.iter().max().unwrap());
        let proof = Forgery::honest_by_formulas(&format!(
            "agents 1; prefer 1 by 0; param x: {a}..{b}; param y: {c}..{d}; var z: ({low})..({high}) = {low};
            mechanism m {{ z := x * y; }} post true; claim c: some true;"
        ));
        let narrower = [
            (format!("({low})..({high}) = {low}"), format!("({low}) + 1..({high}) = {high}")),
            (format!("..({high})"), format!("..({high}) - 1")),
        ];
        for (old, new) in narrower {
            assert!(proof.clone().source(&old, &new).with_best_lemmas().check().is_err(), "{new}");
        }
    }
}
