//! On random formulas with faults in them, the listing and the symbolic evaluator agree with trying every value.

use super::search::count_with;
use mpl_tests::forge::Forgery;
use mpl_tests::random::Dice;
use quickcheck::Gen;

const DEFS: &str = "param n: 1..1; const W = [1, 0];
    def low(p: 0..1) = W[p + p] == 0; def is_one(p: 0..1) = p == 1; def one(p: 0..1) = p; def half(p: int) = 2 div p;";

fn number(dice: &mut Gen, depth: usize) -> String {
    let plain = ["x", "y", "x", "y", "n", "0", "1", "2"];
    if depth == 0 || dice.percent(45) {
        return dice.pick(&plain).into();
    }
    let forms = [
        "(# + #)",
        "(# - #)",
        "(2 * # - #)",
        "(# * #)",
        "(2 div #)",
        "(# div 2)",
        "(# mod 2)",
        "W[#]",
        "one(#)",
        "half(#)",
        "abs(#)",
        "[#, #][#]",
        "[k * # for k in 1..2][#]",
        "(if # > # then # else #)",
        "max(#, #)",
        "max(k for k in 1..$)",
        "sum(# for k in 1..$)",
    ];
    filled(dice.pick(&forms), dice, depth - 1)
}

fn formula(dice: &mut Gen, depth: usize) -> String {
    let simple = ["# == #", "# != #", "# <= #", "# > #", "[#, #] == [#, #]", "[#, #] != [#, #]", "low(#)", "is_one(#)"];
    let compound = [
        "(@ && @)",
        "(@ && @ && @)",
        "(@ || @)",
        "(@ || @ || @)",
        "!(@)",
        "(if @ then @ else @)",
        "((@) == (@))",
        "forall(@ for j in 1..$)",
        "exists(@ for j in 1..$)",
    ];
    if depth == 0 || dice.percent(25) {
        return filled(dice.pick(&simple), dice, 1);
    }
    filled(dice.pick(&compound), dice, depth - 1)
}

/// Puts a number for each `#`, a bounded one for each `$` and a formula for each `@`, and renames the binders.
fn filled(form: &str, dice: &mut Gen, depth: usize) -> String {
    let form = form.replace(" j ", &format!(" j{depth} ")).replace('k', &format!("k{depth}"));
    let piece = |character| match character {
        '#' => number(dice, depth.min(1)),
        '$' => dice.pick(&["x", "y", "n", "2 * W[x]", "one(y)"]).into(),
        '@' => formula(dice, depth),
        other => other.to_string(),
    };
    form.chars().map(piece).collect()
}

#[test]
fn the_listing_passes_over_no_case_and_no_fault() {
    let (mut dice, mut faults, mut counts) = (Gen::from_size_and_seed(10, 5), 0, 0);
    for _ in 0..1200 {
        // What follows a formula rules cases out, and so may hide its faults.
        let given = format!("{} && {}", formula(&mut dice, 2), dice.pick(&["true", "x == 1", "y == 1", "x > 5"]));
        let count = |ty: &str, given: String| count_with(&format!("param x, y: {ty}; {DEFS}"), &given);
        // An `if` on both unknowns keeps the formula from being read.
        let expected = count("-1..2", format!("if x * y > 99 then false else {given}"));
        assert!(expected.as_ref().err().is_none_or(|message| message.contains("a fault")), "{given}: {expected:?}");
        *if expected.is_ok() { &mut counts } else { &mut faults } += 1;
        let unbounded = format!("-1 <= x <= 2 && -1 <= y <= 2 && {given}");
        assert_eq!(count("-1..2", given.clone()).ok(), expected.clone().ok(), "{given}");
        assert_eq!(count("int", unbounded).ok(), expected.ok(), "{given}");
    }
    assert!(faults > 200 && counts > 200, "{faults} faults, {counts} counts");
}

#[test]
fn formulas_prove_just_the_values_that_are_no_fault() {
    let (mut dice, mut with_faults) = (Gen::from_size_and_seed(10, 6), 0);
    let head = format!("param x, y: 0..2; {DEFS}");
    for _ in 0..250 {
        let formula = formula(&mut dice, 2);
        let points = (0..=2).flat_map(|x| (0..=2).map(move |y| format!("x == {x} && y == {y}")));
        let values: Vec<_> = points.map(|at| (count_with(&head, &format!("{at} && {formula}")).ok(), at)).collect();
        let any = |wanted: &[Option<u64>]| {
            let points = values.iter().filter(|(value, _)| wanted.contains(value));
            points.fold("false".to_owned(), |all, (_, at)| format!("{all} || {at}"))
        };
        let (sound, holds) = (any(&[Some(0), Some(1)]), any(&[Some(1)]));
        let proof = Forgery::honest_by_formulas(&format!(
            "agents 1; prefer 1 by 0; {head} var z: bool = false; outcome o: bool;
            mechanism m {{ z := {formula}; }} post o == z; claim c: given {sound} some o == ({holds});"
        ));
        for (_, at) in values.iter().filter(|(value, _)| value.is_none()).take(2) {
            with_faults += 1;
            let wider = proof.clone().source("given", &format!("given {at} ||")).with_best_lemmas();
            assert!(wider.check().is_err(), "{formula} at {at}");
        }
    }
    assert!(with_faults > 100, "{with_faults}");
}
