//! Length costs no stack, and depth has a limit that the stack can bear.

use super::{open, stops};
use mpl_tests::forge::Forgery;
use mpl_tests::programs::{certify, verdicts};

const LINKS: usize = 100_000;

/// The formula is true where `a` is 1. Tables prove one claim, and formulas the other.
fn game(declarations: &str, statements: &str, formula: &str) -> String {
    format!(
        "agents 1; param a, far: nat; assume a == 1; var r: bool = true; outcome o: bool; prefer 1 by 0; {declarations}
        mechanism m {{ {statements} r := r && ({formula}); }} post o == r;
        claim finite: given far == 0 every o; claim unbounded: attains o;"
    )
}

#[track_caller]
fn is_proved(source: &str) {
    assert_eq!(verdicts(&certify(source, &[]).1), ["proved", "proved"]);
}

#[test]
fn a_long_sum() {
    is_proved(&game("", "", &format!("{}0 == {LINKS}", "a + ".repeat(LINKS))));
}

#[test]
fn a_long_conjunction() {
    is_proved(&game("", "", &format!("{}true", "a > 0 && ".repeat(LINKS))));
}

#[test]
fn a_long_implication() {
    is_proved(&game("", "", &format!("{}a == 1", "a > 0 -> ".repeat(LINKS))));
}

#[test]
fn a_long_else_if_in_an_expression() {
    is_proved(&game("", "", &format!("{}true", "if a == 0 then false else ".repeat(LINKS))));
}

#[test]
fn a_long_else_if_in_the_mechanism() {
    is_proved(&game("", &format!("{}{{ skip; }}", "if a == 0 { r := false; } else ".repeat(LINKS)), "true"));
}

/// Ways to nest a truth value, as the text before it and the text after it, and how often that may be done.
const NESTS: [(&str, &str, usize); 7] = [
    ("(", ")", 1990),
    ("!!", "", 990),
    ("forall(", ")", 1200),
    ("[", "][1]", 1200),
    ("same(", ")", 1990),
    ("if a > 0 then ", " else false", 1990),
    ("a == 0 || a > 0 && 0 < 0 + 1 * abs(if ", " then 1 else 0) -> true", 990),
];

fn nested((before, after, _): (&str, &str, usize), depth: usize) -> String {
    format!("{}a > 0{}", before.repeat(depth), after.repeat(depth))
}

#[test]
fn the_deepest_permitted_source_fits_the_stack() {
    for nest in NESTS {
        is_proved(&game("def same(t: bool) = t;", "", &nested(nest, nest.2)));
    }
    is_proved(&game("", &format!("{}{}", "if a > 0 { ".repeat(1990), "}".repeat(1990)), "true"));
}

#[test]
fn deeper_nesting_gets_the_message() {
    let deep =
        |before: &str, inner: &str, after: &str| format!("{}{inner}{}", before.repeat(LINKS), after.repeat(LINKS));
    let defs: String = (0..3000).map(|k| format!("def f{} = f{k};", k + 1)).collect();
    let mut declarations = vec![
        format!("const A = {};", deep("-", "1", "")),
        format!("var w: {};", deep("[", "bool", "; 1]")),
        format!("prefer 1 by {};", deep("lex(", "0", ")")),
        format!("mechanism n {{ {} }}", deep("while true {", "", "}")),
        format!("def f0 = 0; {defs}"),
        format!("const A0 = 0; {}", (0..3000).map(|k| format!("const A{} = [A{k}];", k + 1)).collect::<String>()),
    ];
    declarations
        .extend(NESTS.map(|nest| format!("const a = 1; def same(t: bool) = t; assume {};", nested(nest, 10_000))));
    for declaration in declarations {
        let forgery = open(&declaration);
        stops(&forgery, "nesting", |_| {});
        let error = mpl_prove::prove(&forgery.certificate.source, &Default::default()).expect_err("it is too deep");
        assert!(error.to_string().contains("--max-nesting"), "{declaration:.40}");
    }
}

#[test]
fn a_higher_limit_brings_a_larger_stack() {
    let forgery = open(&format!("const a = 1; assume {};", nested(NESTS[0], 20_000)));
    assert!(forgery.check_under(|limits| limits.nesting = 20_100).is_ok());
}

#[test]
fn the_depth_of_a_search_has_the_same_limit() {
    let source = "agents 1; param w: [0..0; 50]; prefer 1 by 0; mechanism m {} post true; claim c: some true;";
    stops(&Forgery::honest(source), "nesting", |limits| limits.nesting = 20);
}
