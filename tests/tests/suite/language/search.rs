//! The search for cases, menus and outcomes lists all solutions, and nothing else.

use super::cases;
use mpl_check::failure::Condition;
use mpl_tests::forge::Forgery;

const DEFS: &str = "def is(p: int, q: int) = p == q; def pair(w: [int; 2]) = w == [1, 2]; def next(p: int) = p + 1;";

/// A formula about the integers `x` and `y` has this many solutions, all within -4..4.
#[track_caller]
fn has_solutions(formula: &str, count: u64) {
    let head = format!("agents 1; prefer 1 by 0; {DEFS}");
    let listed = |ty: &str, guard: &str| {
        format!("{head} param x, y: {ty}; mechanism m {{}} post true; claim c: given {guard}({formula}) some true;")
    };
    // An `if` on the unknowns hides the formula from the pruning, so this is a count by brute force.
    assert_eq!(cases(&listed("-4..4", "if x * y > 99 then false else ")), [count], "{formula}");
    assert_eq!(cases(&listed("-4..4", "")), [count], "{formula}");

    // With no table, the checker itself lists the outcomes of `post` and of the formula, here over all integers.
    let outcomes = |ty: &str, post: &str, claim: &str| {
        format!("{head} outcome x, y: {ty}; mechanism m {{}} post {post}; claim c: {claim};")
    };
    let hidden = format!("-4 <= x <= 4 && -4 <= y <= 4 && (if {formula} then 1 else 0) + 0 == 1");
    assert_eq!(cases(&outcomes("int", formula, &format!("attains {hidden}"))), [1], "{formula}");
    assert_eq!(cases(&outcomes("int", &hidden, &format!("attains {formula}"))), [1], "{formula}");
}

#[test]
fn equations() {
    has_solutions("x == 1 && 2 == y", 1);
    has_solutions("y == x + 1 && x == 3", 1);
    has_solutions("x == y && y == -4", 1);
    has_solutions("x == 1 && y == 1 && x == 2", 0);
    has_solutions("x == 1 / 2 && y == 0", 0);
    has_solutions("[x, 2] == [1, y]", 1);
    has_solutions("[x, y] == [1, x + 1]", 1);
    has_solutions("[x, x, y] == [1, 2, 3]", 0);
    has_solutions("!(x != 1 || y != 2)", 1);
}

#[test]
fn bounds() {
    has_solutions("0 <= x <= 2 && -1 < y < 2", 6);
    has_solutions("x >= -3 / 2 && x <= 3 / 2 && y == x", 3);
    has_solutions("x >= -3 && x >= -1 && x >= -2 && x <= 4 && x <= 1 && x <= 3 && y == 0", 3);
    has_solutions("0 <= x <= 2 && x <= y && 3 > y", 6);
    has_solutions("!(x < 0 || x > 2) && x != 1 && y == 0", 2);
    has_solutions("2 <= x <= 1 && y == 0", 0);
    has_solutions("0 <= x <= 1 && 0 <= y <= 1 && [x, y] != [0, 1]", 3);
}

#[test]
fn linear_bounds() {
    has_solutions("0 <= 2 * x && x * 3 <= 7 && y == 0", 3);
    has_solutions("1 - x <= 3 && 4 > 1 + x + x - x && y == x", 5);
    has_solutions("-3 <= -2 * x + 1 <= 4 && 2 * y == 2 * x", 4);
    has_solutions("y == 2 && -3 <= y * x - 1 <= y div 2", 3);
    has_solutions("sum(k * x for k in 1..3) == 12 && !(y + 1 != x)", 1);
    has_solutions("(x + 1 == 2 || 0.5 * x == -2) && y == 0", 2);
    has_solutions("x * x + 0 <= 4 && x + 1 != 1 && x mod 3 + 0 >= 0 && x div 2 + 0 <= 0 && -4 <= x <= 4 && y == 0", 3);
    has_solutions("sum(1 for k in 1..x) + x <= 4 && -1 <= x <= 4 && y == 0", 4);
    has_solutions("x + y <= 0 && x - y <= 0 && -2 <= x <= 2 && -2 <= y <= 2", 9);
}

#[test]
fn a_budget_makes_natural_numbers_finite() {
    let count = |parameters: &str, given: &str| {
        cases(&format!(
            "agents 1; prefer 1 by 0; {parameters} mechanism m {{}} post true; claim c: given {given} every true;"
        ))
    };
    assert_eq!(count("param x, y: nat;", "x + 2 * y <= 4"), [9]);
    assert_eq!(count("param x: nat; param y: -2..3;", "x - y <= 1"), [15]);
    assert_eq!(count("param x: nat; param y: -2..3;", "1 >= x + 2 * y"), [12]);
    assert_eq!(count("param x: [nat; 3];", "sum(x[k] for k in 1..3) == 3"), [10]);
    let menu = "agents 1; var spent: nat = 1; var x: nat; outcome o: nat; prefer 1 by o;
    mechanism m { choose x by 1 where spent + 2 * x <= 8; } post o == x; claim c: every o == 3;";
    assert_eq!(cases(menu), [1]);
}

#[test]
fn a_linear_bound_prunes_no_solution() {
    let mut dice = quickcheck::Gen::from_size_and_seed(10, 11);
    for _ in 0..150 {
        let [a, b, c, d] = [(); 4].map(|()| *dice.choose(&[-5, -2, -1, 0, 0, 1, 2, 3]).unwrap());
        let comparisons =
            [("<", &[-1][..]), ("<=", &[-1, 0]), ("==", &[0]), ("!=", &[-1, 1]), (">=", &[0, 1]), (">", &[1])];
        let (symbol, signs) = dice.choose(&comparisons).unwrap();
        let source = format!(
            "agents 1; prefer 1 by 0; param x: nat; param y: -2..3; param z: int; mechanism m {{}} post true;
    claim c: given {a} * x + y * {b} {symbol} {d} - {c} * z && x <= 6 && -4 <= z <= 4 every true;"
        );
        let points = (0..=6).flat_map(|x| (-2..=3).flat_map(move |y| (-4..=4).map(move |z| (x, y, z))));
        let count = points.filter(|(x, y, z)| signs.contains(&i32::signum(a * x + y * b - d + c * z))).count();
        assert_eq!(cases(&source), [count as u64], "{source}");
    }
}

#[test]
fn alternatives() {
    has_solutions("(x == 3 || x == 1 || x == 3) && y == 0", 2);
    has_solutions("(x == 1 || 0 <= x <= 2) && y == 0", 3);
    has_solutions("x == 1 && y == 2 || y == 3 && x == 0 || x == 1 && y == 4", 3);
    has_solutions("(x == 4 || 0 <= x <= 1 || 1 > 2) && y == x", 3);
    has_solutions("(1 > 2 || x == 1) && (x == 1 -> y == 2) && (x == 2 -> y == 3)", 1);
    has_solutions("(x == 1 || 2 > 1) && 0 <= x <= 2 && y == 0", 3);
    has_solutions("(x == 1 || !(1 > 2)) && 0 <= x <= 2 && y == 0", 3);
    has_solutions("(x == 1 || !(1 > 2) || x == 2) && 0 <= x <= 3 && y == 0", 4);
    has_solutions("(x == 1 || x * x == 4) && -3 <= x <= 3 && y == 0", 3);
    has_solutions("exists(x == k && y == -k for k in 1..3)", 3);
    has_solutions("0 <= x <= 2 && exists(y == k for k in 0..x)", 6);
    has_solutions("forall([x, y][k] == k for k in 1..2)", 1);
}

#[test]
fn conditionals_and_defs() {
    has_solutions("if x > 0 then x == 1 && y == 1 else x == -1 && y == 0", 2);
    has_solutions("if y > 5 then x == 0 && y == 0 else if x > 0 then x == 2 && y == 2 else x == -2 && y == 1", 2);
    has_solutions("x == 1 && (if x > 1 then y == 0 else if x > 0 then y == 1 else y == 2)", 1);
    has_solutions("is(x, 1) && is(next(x), y)", 1);
    has_solutions("pair([x, y]) || is(x, 3) && is(y, x)", 2);
    has_solutions("0 <= x <= 2 && !is(x, 1) && y == 0", 2);
}

#[test]
fn reals_are_pinned_by_equations_and_never_by_bounds() {
    let source = "agents 1; prefer 1 by 0; outcome x: real; mechanism m {} post x == 0 || x == 1 / 2 || x == 1;
        claim c: attains x == 1 / 2 || x == 1;";
    let forgery = Forgery::honest(source).source("attains x == 1 / 2 || x == 1", "attains 0 <= x <= 1");
    forgery.assert_rejected("the case", "`x` has infinitely many values here");
}

#[test]
fn an_argument_outside_its_type_is_a_fault_even_in_a_search() {
    let source = "agents 1; prefer 1 by 0; outcome x: int; def low(p: 0..1) = p == 1; mechanism m {} post low(x);
        claim c: some true;";
    for (body, call) in [("p == 2", "low(x)"), ("x == 1", "low(2)")] {
        let edited = Forgery::honest(source).source("p == 1", body).source("low(x)", call);
        edited.assert_rejected("the case", "a value outside its type");
    }
}

#[test]
fn the_widest_small_range_can_be_searched() {
    let source = "agents 1; prefer 1 by 0; param x: -4611686018427387904..4611686018427387903; mechanism m {}
        post true; claim c: given x == 1 some true;";
    let report = Forgery::honest(source).source("x == 1", "(x == 1 || x == 1)").check().expect("it is sound");
    assert_eq!(report.to_json()["claims"][0]["cases"], 1);
}

/// The checker's count of cases under another `given`. The proof has no tables, so it fits any.
pub fn count_with(parameters: &str, given: &str) -> Result<u64, String> {
    let source = format!("agents 1; prefer 1 by 0; {parameters} mechanism m {{}} post true; claim c: some true;");
    let proof = Forgery::honest("agents 1; prefer 1 by 0; mechanism m {} post true; claim c: some true;");
    let proof = proof.edit(|certificate| certificate.source = source.replace("c:", &format!("c: given {given}")));
    match proof.check() {
        Ok(report) => Ok(report.to_json()["claims"][0]["cases"].as_u64().expect("a count")),
        Err(rejection) if rejection.message.ends_with(Condition::UnusedPart.message()) => Ok(0),
        Err(rejection) => Err(rejection.message),
    }
}

#[test]
fn a_budget_bounds_any_number_of_cells() {
    assert_eq!(count_with("param x: [nat; 70];", "sum(x[k] for k in 1..70) <= 1"), Ok(71));
}

#[test]
fn a_binder_is_as_good_as_its_list_and_brackets_do_not_matter() {
    let parameters = "param n: 2..2; param x: int;";
    for given in [
        "x != 1 && x != 2 && 0 <= x <= 4",
        "forall(x != k for k in 1..2) && 0 <= x <= 4",
        "forall(x != k for k in 1..n) && 0 <= x <= 4",
        "forall(x != k mod 2 + 1 for k in 1..5000) && 0 <= x <= 4",
        "x >= 0 && (n == 1 || x <= 2)",
        "x >= 0 && exists(k == 2 && x <= 2 for k in 1..n)",
        "x >= 0 && (n div 2) * x <= 2",
        "x >= 0 && n div 2 * x <= 2",
        "x * x / (4 div 2) >= 0 && 0 <= x <= 2",
        "x * x / abs(n) >= 0 && 0 <= x <= 2",
        "((x * x > 4 || n == 2) || 1 / (n - 2) > 0) && 0 <= x <= 2",
        "(x * x > 4 || (n == 2 || 1 / (n - 2) > 0)) && 0 <= x <= 2",
    ] {
        assert_eq!(count_with(parameters, given), Ok(3), "{given}");
    }
}

#[test]
fn brackets_do_not_move_a_conjunct_from_the_parameters_to_the_start() {
    for given in ["x <= 2 && s == 0 && true", "(x <= 2 && s == 0) && true", "((x <= 2) && (s == 0 && true))"] {
        assert_eq!(count_with("param x: nat; var s: 0..0 = 0;", given), Ok(3), "{given}");
    }
}

#[test]
fn the_length_of_a_menu_does_not_decide_whether_a_cell_is_read() {
    for high in [9, 999] {
        let source = format!(
            "agents 1; var s: 0..1; var x: 0..{high}; prefer 1 by 0;
            mechanism m {{ choose x by 1 where x == 1; }} post true; claim c: some true;"
        );
        let with = |menu: &str| Forgery::honest(&source).source("x == 1", menu);
        with("(x < 5 || x * s > 0) && x == 1").accepted();
        with("x * s > 0 && x == 1").assert_rejected("(choice)", "`s` is read, but the table or the case leaves it out");
        with("(x < 5 || x / s > 0) && x == 1").assert_rejected("(choice)", "leaves it out");
    }
}

#[test]
fn a_part_needs_a_case_that_has_been_evaluated() {
    let source = "agents 1; param a, b: 0..1; var x: 0..1; outcome o: 0..1; prefer 1 by 0;
        mechanism m { choose x by 1; } post o == a; claim c: given a * b >= 0 some true;";
    let forgery = Forgery::honest(source).source("a * b >= 0", "a * b > 0");
    forgery.assert_rejected("claim c", Condition::UnusedPart.message());
}

#[test]
fn a_fault_in_post_is_passed_over_only_where_a_conjunct_rules_the_outcome_out() {
    for ty in ["int", "0..3"] {
        let source = format!(
            "agents 1; param z: 0..0; outcome o: {ty}; prefer 1 by 0; mechanism m {{}} post o == 2; claim c: every true;"
        );
        let with = |post: &str| Forgery::honest(&source).source("o == 2", post);
        with("6 / o == 3 && o == 2").accepted();
        with("6 / o == 3 && z == 1 || o == 0").accepted();
        for post in ["6 / o == 3 && o == 0", "o == 2 && o / z == 1", "1 / z == 1 && false || o == 2"] {
            with(post).assert_rejected("a fault on line 1", "division by zero");
        }
    }
}

#[test]
fn an_outcome_that_a_conjunct_rules_out_despite_a_fault_is_not_listed() {
    let source = "agents 1; outcome o: 0..3; prefer 1 by 0; mechanism m {} post o == 2; claim c: every 1 < o < 3;";
    Forgery::honest(source).source("o == 2", "6 / o == 3 && o * o == 4").accepted();
}
