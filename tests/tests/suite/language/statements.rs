//! Statements, choices, orders and declarations.

use super::symbolic::Run;
use super::{cases, parse};
use mpl_check::failure::Condition;
use mpl_tests::forge::Forgery;
use mpl_tests::programs::{certify, verdicts};

/// The formula holds after the statements, for all `a` and `b` in 1..3.
#[track_caller]
fn leaves(statements: &str, formula: &str) {
    let source = |claim: &str| {
        format!(
            "agents 1; param a, b: 1..3; var x, y: int; var w: [[0..9; 3]; 3]; var p: perm(3); outcome o: bool;
            prefer 1 by 0; mechanism m {{ {statements} }} post o == ({formula}); claim c: {claim};"
        )
    };
    assert_eq!(cases(&source("every o")), [9], "{statements}");
    Forgery::honest_by_formulas(&source("attains o"));
    let program = parse(&source(&format!("some {formula}")));
    let run = Run::new(&program).expect("it unrolls");
    for (a, b) in ["1", "2", "3"].into_iter().flat_map(|a| ["1", "2", "3"].map(|b| (a, b))) {
        assert_eq!(run.at(&[a, b]), Some(true), "{statements} at a = {a}, b = {b}");
    }
}

const ZEROS: &str = "w := [[0 for j in 1..3] for k in 1..3];";

#[test]
fn assignments() {
    leaves("x := a; skip; y := x + b; x := y * 2;", "x == 2 * (a + b) && y == a + b");
    leaves(&format!("{ZEROS} w[a][b] := 5;"), "w[a][b] == 5 && sum(sum(w[j][k] for j in 1..3) for k in 1..3) == 5");
    leaves(&format!("{ZEROS} w[a] := [1, 2, 3]; w[2] := w[a];"), "w[2][b] == b && (a == 1 || w[1] == [0, 0, 0])");
    leaves("p := [2, 3, 1]; p := [p[2], p[3], p[1]];", "p == [3, 1, 2]");
}

#[test]
fn a_constant_index_after_a_computed_one() {
    leaves("w := [[3 * j + k - 3 for k in 1..3] for j in 1..3]; w[b][1] := 0;", "w[a][2] == 3 * a - 1 && w[b][1] == 0");
}

#[test]
fn a_state_of_many_bits_and_of_negative_numbers_finds_its_record() {
    let source = "agents 1; param a: -2..2; var bits: [0..999; 8] = [990 + a + k mod 7 for k in 1..8]; var wide: int = a; var x: bool;
    outcome o: int; prefer 1 by o; mechanism m { choose x by 1; if x { wide := wide - 1; bits[8] := 0; } choose x by 1; }
    post o == wide + sum(bits[k] for k in 1..8); claim c: every o == 9 * a + 7942;";
    assert_eq!(cases(source), [5]);
}

#[test]
fn a_division_by_zero_that_no_play_reaches() {
    leaves("x := 0; if a + b > 5 && a < b { x := a div 0; } if a > b && b > a && 1 / 0 > 0 { x := 1; }", "x == 0");
}

#[test]
fn branches() {
    leaves("if a > b { x := a; } else { x := b; }", "x == max(a, b)");
    leaves("x := 0; if a == 1 { x := 10; } else if a <= 2 { x := 20; }", "x == (10 * a) mod 30");
    leaves("x := a; y := 0; if x == 1 { x := 2; } else if x == 2 { y := 1; } else {}", "(y == 1) == (a == 2)");
}

#[test]
fn loops() {
    leaves("x := 0; y := 0; while x < a { x := x + 1; y := y + b; }", "x == a && y == a * b");
    leaves("x := 0; while x < 0 invariant false decreases -x { x := 1 div 0; }", "x == 0");
}

/// The equilibrium outcomes are exactly those that meet the formula.
#[track_caller]
fn has_equilibria(game: &str, formula: &str) {
    let source = format!("{game} claim all_of_them: attains {formula}; claim no_other: every {formula};");
    assert_eq!(cases(&source), [1, 1], "{game}");
}

#[test]
fn a_where_sees_its_own_new_value_and_the_old_values_of_the_rest() {
    has_equilibria(
        "agents { ann, bob }; var x, y: 0..5 = 1; outcome a, b: nat; prefer ann by a; prefer bob by b;
        mechanism m { choose x by ann where x <= y + 1, y by bob where y <= x + 2; } post a == x && b == y;",
        "a == 2 && b == 3",
    );
}

#[test]
fn agents_and_indices_are_worked_out_before_anyone_moves() {
    has_equilibria(
        "agents 2; var k: 1..2 = 1; var w: [0..1; 2] = [0, 0]; outcome o: [nat; 3];
        prefer 1 by o[1]; prefer 2 by o[2] + o[3];
        mechanism m { choose k by k, w[k] by 3 - k; } post o == [k, w[1], w[2]];",
        "o == [2, 1, 0]",
    );
}

#[test]
fn binders_in_choose_and_prefer() {
    has_equilibria(
        "agents 3; var last: 0..3 = 2; var w: [0..3; 3] = [0, 0, 0]; outcome o: [nat; 3];
        prefer k by -abs(o[k] - k) for k in 1..3;
        mechanism m { choose w[k] by k for k in 1..last; choose w[k] by k for k in last..1; } post o == w;",
        "o == [1, 2, 0]",
    );
}

#[test]
fn a_move_may_be_a_whole_array_or_a_permutation() {
    has_equilibria(
        "agents 1; var p: perm(3); var w: [bool; 2]; outcome o: perm(3); outcome u: [bool; 2]; prefer 1 by o[1];
        mechanism m { choose p by 1; choose w by 1 where w[1] != w[2]; } post o == p && u == w;",
        "o[1] == 3 && u[1] != u[2]",
    );
}

#[test]
fn orders() {
    let game = |order: &str| {
        format!(
            "agents 1; var x: 1..4; outcome a, b, c: 0..2; prefer 1 by {order}; mechanism m {{ choose x by 1; }}
            post [a, b, c] == [[2, 1, 0], [2, 1, 1], [2, 0, 2], [0, 1, 0]][x];"
        )
    };
    has_equilibria(&game("all(a, b)"), "a == 2 && b == 1 && c <= 1");
    has_equilibria(&game("lex(a, b, c)"), "[a, b, c] == [2, 1, 1]");
    has_equilibria(&game("lex(all(a, b), -c)"), "[a, b, c] == [2, 1, 0]");
    has_equilibria(&game("lex(all(a, 0), -a, b, c)"), "[a, b, c] == [2, 1, 1]");
    has_equilibria(&game("all(lex(lex(a, c)), a / 2)"), "[a, b, c] == [2, 0, 2]");
    assert_eq!(verdicts(&certify(&(game("all(b, c)") + "claim c: some true;"), &[]).1), ["refuted"]);
}

#[test]
fn keywords_are_names_where_they_are_not_keywords() {
    let source = "agents 1; param max, some: 0..1; var skip: 0..2; outcome post: nat; def all(x: nat) = x;
        prefer 1 by all(post); mechanism post { skip := max(max, some); skip; } post post == skip;
        claim post: every post == max(some, max);";
    assert_eq!(cases(source), [4]);
}

#[test]
fn a_case_is_a_value_of_the_parameters_with_some_start_state() {
    let source = "agents 1; param a: 0..3; ghost param g: bool; assume a > 0; var s: 0..2; var z, y: nat = a + 1;
        outcome o: nat; prefer 1 by 0; mechanism m { s := 0; } post o == s + z + y;
        claim all: every o == 2 * a + 2; claim few: given g && s > a some s == 2; claim two: given z < 4 some true;";
    assert_eq!(cases(source), [6, 1, 4]);
}

#[test]
fn settings_replace_constants_and_pin_parameters() {
    let source = "agents 1; const N = 1 div 0; const M = N + 1; enum Side { left, right }; param a: 0..M;
        param side: Side; param p: perm(2); param h: real; prefer 1 by 0; mechanism m {} post side == right;
        claim c: some true;";
    let settings = [("N", "2 * 2"), ("side", "right"), ("p", "[2, 1]"), ("h", "-M / 2")];
    let report = certify(source, &settings).1.to_json();
    assert_eq!(report["settings"], serde_json::json!({"N": 4, "side": "right", "p": [2, 1], "h": "-5/2"}));
    assert_eq!(report["claims"][0]["cases"], 6);
}

const EACH_ITS_OWN: &str =
    "agents 2; param k: 1..2; var w: [int; 2] = [0, 0]; outcome o: int; prefer n by 0 for n in 1..2;
    mechanism m { choose w[n] by n where w[n] == n for n in 1..2 + k - k; } post o == 10 * w[1] + w[2];
    claim c: every o == 12;";

#[test]
fn formulas_give_each_mover_its_own_binder_and_need_all_movers_present() {
    let proof = Forgery::honest_by_formulas(EACH_ITS_OWN);
    proof.source("2 + k - k", "k").assert_rejected("(choice)", Condition::OutOfReach.message());
}

#[test]
fn formulas_run_the_branches_of_a_loop_without_choices() {
    let proof = Forgery::honest_by_formulas(
        "agents 1; prefer 1 by 0; param a: 0..2; param v: real; var n: 0..2 = 0; var s: real = 0; outcome o: real;
        mechanism m { while n < a { if v > n { s := s + 1; } else { s := s + 2 / (3 - a); } n := n + 1; } } post o == s;
        claim c: every a <= o <= 2 * a;",
    );
    for (old, new) in [("3 - a", "2 - a"), ("s + 1", "s"), ("n < a", "n <= a")] {
        assert!(proof.clone().source(old, new).with_best_lemmas().check().is_err(), "{new}");
    }
}

#[test]
fn each_case_starts_afresh() {
    let source = "agents 1; prefer 1 by 0; var s: 0..2; var t: nat = 0; outcome o: nat;
        mechanism m { t := t + 1; } post o == t + s; claim c: every o == s + 1;";
    assert_eq!(cases(source), [1]);
}

#[test]
fn a_table_tells_large_numbers_apart() {
    let source = "agents 1; var x: 0..1; var n: int; outcome o: int; prefer 1 by o; const BIG = 100000000000000000000;
        mechanism m { choose x by 1; n := BIG + x; choose x by 1; } post o == n + x - BIG; claim c: every o == 2;";
    assert_eq!(cases(source), [1]);
}

#[test]
fn a_def_that_gave_a_constant_still_takes_other_arguments() {
    let source =
        "agents 1; prefer 1 by 0; def next(p: int) = p + 1; const TWO = next(1); param a: 0..3; outcome o: int;
        mechanism m {} post o == next(a); claim c: every o == a + TWO - 1;";
    assert_eq!(cases(source), [4]);
}

#[test]
fn formulas_bind_each_item_of_a_long_array() {
    Forgery::honest_by_formulas(
        "agents 1; prefer 1 by 0; param a: real; outcome o: real;
        mechanism m {} post o == [n * a + n + n + n for n in 1..2000][2]; claim c: every o == 2 * a + 6;",
    );
}
