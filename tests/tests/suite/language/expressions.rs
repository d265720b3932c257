//! Each formula here is true where a = 7, b = -2, h = 1/2, n = 2^62, t = true and v = [3, 1, 2].

use super::symbolic::Run;
use super::{cases, parse};
use mpl_cert_format::number::Word;
use mpl_cert_format::program::Node;
use mpl_check::failure::{Condition, Problem};

const N: &str = "4611686018427387904";
const DEFS: &str = "enum Colour { red, green, blue }
    const TABLE = [[1, 2, 3], [4, 5, 6]];
    def twice(x: int) = 2 * x;
    def less(x: int, y: int) = x - y;
    def digit(x: 0..9) = x;
    def swap(pair: [int; 2]) = [pair[2], pair[1]];
    def first(order: perm(3)) = order[1];
    def is_big = a > 5;
    def total(last: int) = sum(k for k in 1..min(last, 9));";

fn source(declarations: &str, rest: &str) -> String {
    format!("agents 1; prefer 1 by 0; {declarations} {DEFS} {rest}")
}

fn parameters(integer: &str) -> String {
    format!("param a, b: {integer}; param h: real; param n: int; param t: bool; param v: [0..3; 3];")
}

fn constants(a: &str, b: &str) -> String {
    format!("const a = {a}; const b = {b}; const h = 1 / 2; const n = {N}; const t = true; const v = [3, 1, 2];")
}

/// By the checker's evaluator of constants; `None` for a fault.
fn constant_truth(formula: &str, a: &str, b: &str) -> Option<bool> {
    let source = source(&constants(a, b), &format!("const F = {formula}; mechanism m {{}} post F;"));
    let program = mpl_tests::recording::parse(&source, &[]).ok()?;
    Some(matches!(program.post.node, Node::Number(Word::ONE)))
}

#[track_caller]
fn are_true(formulas: &[&str]) {
    for formula in formulas {
        // As a constant; then in an assignment, and with either truth value under the search for outcomes.
        let constant = format!("const F = {formula}; mechanism m {{}} post F; claim c: some true;");
        assert_eq!(cases(&source(&constants("7", "-2"), &constant)), [1], "{formula}");
        let in_play = format!(
            "assume a == 7 && b == -2 && h == 0.5 && n == {N} && t && v == [3, 1, 2];
            var r: bool; outcome o: bool; outcome p: 0..2; mechanism m {{ r := {formula}; }}
            post o == r && (p == 1 && ({formula}) || p == 2 && !({formula}));
            claim c: given {formula} every o && p == 1;"
        );
        assert_eq!(cases(&source(&parameters("-9..9"), &in_play)), [1], "{formula}");
        for integer in ["-9..9", "int"] {
            agrees_as_a_term(formula, integer);
        }
    }
}

/// At other values too, where the formula may be false or a fault.
fn agrees_as_a_term(formula: &str, integer: &str) {
    let program =
        parse(&source(&parameters(integer), &format!("mechanism m {{}} post true; claim c: some {formula};")));
    let run = match Run::new(&program) {
        Err(failure) if integer == "int" && matches!(failure.problem, Problem::Broken(Condition::OutOfReach)) => return,
        run => run.unwrap_or_else(|failure| panic!("{failure:?} in {formula}")),
    };
    for (a, b) in [("7", "-2"), ("-7", "2"), ("0", "0"), ("1", "3"), ("2", "2"), ("3", "1"), ("9", "-9"), ("6", "-1")] {
        let term = run.at(&[a, b, "1/2", N, "1", "3", "1", "2"]);
        assert_eq!(term, constant_truth(formula, a, b), "{formula} at a = {a}, b = {b} of {integer}");
    }
}

#[test]
fn comparisons() {
    are_true(&[
        "a == 7 && !(a == 6) && !(a == 8)",
        "a != 6 && a != 8 && !(a != 7)",
        "a < 8 && !(a < 7) && !(a < 6)",
        "a <= 8 && a <= 7 && !(a <= 6)",
        "a > 6 && !(a > 7) && !(a > 8)",
        "a >= 6 && a >= 7 && !(a >= 8)",
        "a >= a > 0 > b && !(0 < a < 7) && b < 0 != 1",
        "t == true && t != false && (a > b) == t",
        "2 * a > 13 && 3 * b <= -5 && a > h > b && h >= 1 / 2 && !(h > 1 / 2)",
    ]);
}

#[test]
fn precedence() {
    are_true(&[
        "1 + a * 2 == 15 && (1 + a) * 2 == 16",
        "a - 2 - 1 == 4 && a - (2 - 1) == 6 && 10 - 2 - a == 1",
        "a * 4 div 3 == 9 && a div 3 * 4 == 8 && a mod 4 * 2 == 6 && a / 2 / 7 == h",
        "-a div 2 == -4 && -(a div 2) == -3 && - -a == a && -v[1] == -3",
        "!a == 6",
        "t || t && !t",
        "!(!t && !t) && !!t",
        "!(t || t -> !t)",
        "!t -> !t -> !t",
        "!((!t -> !t) -> !t) && !(t -> t -> !t)",
        "(if t then 1 else 2 + 3) == 1 && 1 + (if !t then 1 else 2 + 3) == 6",
        "if t then t else t && !t",
    ]);
}

#[test]
fn div_and_mod_are_euclidean() {
    are_true(&[
        "a div 2 == 3 && a mod 2 == 1",
        "-a div 2 == -4 && -a mod 2 == 1",
        "a div -2 == -3 && a mod -2 == 1",
        "a div b == -3 && a mod b == 1",
        "-a div b == 4 && -a mod b == 1",
        "(a - 1) div b == -3 && (a - 1) mod b == 0",
        "-n div 3 == -1537228672809129302 && -n mod 3 == 2 && -(n + 1) div -3 == 1537228672809129302",
        "b div n == -1 && b mod n == n - 2 && b mod -n == n - 2",
    ]);
}

#[test]
fn numbers_are_exact() {
    are_true(&[
        "0.1 + 0.2 == 0.3 && 1.50 == 3 * h && 007 == a",
        "a / b == -3.5 && 1 / a * a == 1 && h + h == 1 && a * b == -14 && b * a * h == -7",
        "n - 1 + 1 == n && n - 1 < n && n + 1 > n && n - n == 0",
        "-n - 1 < -n && -n - 1 + n == -1 && -n div -1 == n && abs(-n) == n",
        "n * n == 21267647932558653966460912964485513216 && n * n div n == n",
        "(n div 2) * 2 == n && (n - 1) + (n - 1) == 2 * n - 2 && (1 - n) - (n - 1) == 2 - 2 * n",
        "9007199254740993 != 9007199254740992 + a - 7 && n + h > n",
        "abs(b) == 2 && abs(a) == 7 && abs(-h) == h && abs(a - 7) == 0",
    ]);
}

#[test]
fn folds() {
    are_true(&[
        "sum(a, b, h) == 5.5 && sum(a) == 7",
        "max(b, a, 3) == 7 && min(3, b, a) == -2 && max(b, -5) == -2 && min(a, 9) == 7 && max(h, 0) == h",
        "sum(k * k for k in 1..3) == 14 && sum(k for k in b..a) == 25",
        "max(v[k] for k in 2..3) == 2 && min(v[k] for k in 1..3) == 1",
        "max(-k for k in 1..a) == -1 && min(-k for k in b..a) == -7",
        "min(k for k in a..9) == 7 && max(k - 9 for k in -9..b) == -11",
        "sum(k for k in a..b) == 0 && sum(k for k in 1..0) == 0",
        "forall(!t for k in a..b) && !exists(t for k in a..b) && forall(!t for k in 1..0)",
        "forall(k <= 7 for k in 1..a) && !forall(k < 7 for k in 1..a)",
        "exists(k == 7 for k in 1..a) && !exists(k > 7 for k in 1..a)",
        "forall(t, a > 0) && !forall(t, a < 0) && exists(!t, a > 0) && !exists(!t, a < 0)",
        "sum(sum(j for j in 1..k) for k in 1..3) == 10 && sum(k - n for k in 1..2) == 3 - 2 * n",
    ]);
}

#[test]
fn evaluation_stops_early() {
    are_true(&[
        "a == 7 || 1 / (a - 7) > 0",
        "!(a != 7 && 1 / (a - 7) > 0)",
        "a <= 3 -> v[a] > 0",
        "(if a > 3 then 0 else v[a]) == 0",
        "if a > 3 then t else if v[a] > 1 then t else 1 / 0 > 0",
        "exists(v[k] == 1 for k in 1..a) && !forall(v[k] > 1 for k in 1..a)",
        "!(a < b < 1 / 0)",
    ]);
}

#[test]
fn conditionals() {
    are_true(&[
        "(if a < 0 then 1 else if b < 0 then 2 else if t then 3 else 4) == 2",
        "(if a > b then h else 1) == 0.5 && (if a > b then 5 else 1) > 3 && !((if a > b then 1 else 5) > 3)",
        "(if a > b then 5 else 4) > 3 && !((if a > b then 1 else 2) > 3)",
        "(if a < b then [1, 2] else [a, b]) == [7, -2]",
        "if a > b then b < 0 else a == b",
    ]);
}

#[test]
fn arrays() {
    are_true(&[
        "v[1] == 3 && v[3] == 2 && v[v[2]] == 3 && v[-b] == 1",
        "v == [3, 1, 2] && v != [3, 1, 3] && v != [0, 1, 2] && !(v != [3, 1, 2]) && !(v == [3, 0, 2])",
        "[k * a for k in 0..2] == [0, 7, 14] && [k for k in -1..1] == [-1, 0, 1]",
        "[a, b][2] == -2 && [a, b, 0][-b] == -2 && [[a, 1], [b, 2]][-b][1] == b && [a] == [7] && [a] != [b]",
        "TABLE[2][1] == 4 && TABLE[-b] == [4, 5, 6] && TABLE[-b][a - 4] == 6 && TABLE[1][-b] == 2",
        "[TABLE[2], v] == [[4, 5, 6], [3, 1, 2]] && [[j + 2 * k for j in 1..2] for k in 0..1] == [[1, 2], [3, 4]]",
        "[a, h] == [7.0, 0.5] && [t, !t] != [t, t]",
    ]);
}

#[test]
fn defs_and_enums() {
    are_true(&[
        "twice(a) == 14 && twice(twice(b)) == -8 && is_big",
        "less(less(a, 1), less(b, 1)) == 9",
        "digit(a) == 7",
        "swap([a, b]) == [b, a] && swap(swap([a, b]))[1] == a",
        "first(v) == 3 && first([-b, 1, 3]) == 2",
        "total(total(2)) == 6 && total(a) == 28",
        "red == 1 && green == -b && blue == 3",
    ]);
}

#[test]
fn pasted_symbols_and_comments() {
    are_true(&[
        "a ≥ 7 ∧ b ≤ −2 ∧ a ≠ b ∧ ¬(a ≥ 8) ∧ ¬(b ≤ −3)",
        "(¬t ∨ t) ∧ (¬t → ¬t) ∧ ¬(t → ¬t)",
        "a /* / 0 */ == /** // */ 7 // && false\n && t",
    ]);
}

#[test]
fn a_binder_may_count_through_large_numbers() {
    assert_eq!(constant_truth("sum(k - n for k in n - 2..n + 3) == 3", "0", "0"), Some(true));
    assert_eq!(constant_truth("[k - n for k in n..n + 1] == [0, 1]", "0", "0"), Some(true));
    assert_eq!(constant_truth("[k for k in 1..5000][4999] == 4999", "0", "0"), Some(true));
}
