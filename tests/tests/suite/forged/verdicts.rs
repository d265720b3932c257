//! True bounds by formulas that do not give the verdict, and counterexamples that the claim does not cover.

use super::upper::{OFFER, takes_all};
use mpl_check::failure::Condition;
use mpl_tests::forge::Forgery;
use mpl_tests::forge::formulas::{BoundSketch, Sketch};
use mpl_tests::forge::trees::{always, cell, never, number, played};
use mpl_tests::programs::verdicts;

/// The one equilibrium outcome of [`OFFER`] is `o == v`.
fn taking_all() -> Sketch {
    Sketch { formula: cell(2).equals(cell(0)), moves: vec![cell(0)], outcomes: vec![vec![played(0)]; 2], ranks: vec![] }
}

fn with_lower(forgery: Forgery) -> Forgery {
    forgery.lower(&[taking_all()], Some(&[cell(0)]))
}

fn with_upper(forgery: Forgery) -> Forgery {
    forgery.reach_anything(1).layer(&[takes_all()])
}

fn every(game: &str, formula: &str) -> Forgery {
    with_lower(with_upper(Forgery::skeleton(game, &format!("every {formula}")))).with_best_lemmas()
}

fn by_upper(game: &str, claim: &str, case: &[(usize, &str)]) -> Forgery {
    with_upper(Forgery::skeleton(game, claim)).counterexample(case).with_best_lemmas()
}

fn by_lower(game: &str, claim: &str) -> Forgery {
    with_lower(Forgery::skeleton(game, claim)).counterexample(TWO).with_best_lemmas()
}

const TWO: &[(usize, &str)] = &[(0, "2")];

/// The cells of a further declaration come after v, x and o.
fn declaring(declaration: &str) -> String {
    OFFER.replace("prefer", &format!("{declaration} prefer"))
}

/// The upper bound is empty, and true.
fn open_menu() -> Forgery {
    let nearer = BoundSketch {
        probes: vec![(Some(0), vec![(played(0) + cell(0)) * number("1/2")])],
        ..BoundSketch::of(never())
    };
    let game = OFFER.replace("0 <= x <= v", "x < v");
    Forgery::skeleton(&game, "no true")
        .reach(&[(always(), vec![number(-1)])])
        .layer(&[nearer])
        .with_best_lemmas()
        .accepted()
}

forgeries! {
    an_every_whose_bound_breaks_it: LemmaMissing at "exclude what they must" =
        { every(OFFER, "o == v").accepted(); every(OFFER, "o > 0") };
    an_every_whose_formula_is_a_fault: LemmaMissing at "exclude what they must" = every(OFFER, "0 * (1 / o) == 0");
    an_every_with_no_equilibrium: WrongBounds at "claim c" = open_menu().source("no true", "every true");
    an_every_with_an_equilibrium_that_is_none: LemmaMissing at "the witness is in the menus" =
        with_lower(open_menu().source("no true", "every true")).with_best_lemmas();
    an_every_whose_outcome_is_not_shown: LemmaMissing at "the claim's precondition" =
        every(OFFER, "true").accepted().lower(&[taking_all()], Some(&[number(0)])).with_best_lemmas();
    more_cuts_above_than_below: WrongArity at "claim c" = every(OFFER, "o == v").lower_bounds(|lower| lower.cuts.clear());

    a_true_some_refuted: LemmaMissing at "exclude what they must" = by_upper(OFFER, "some o <= v", TWO);
    a_true_every_refuted_from_above: LemmaMissing at "exclude what they must" = by_upper(OFFER, "every o == v", TWO);
    a_true_every_refuted_from_below: LemmaMissing at "the claim's precondition" = by_lower(OFFER, "every o == v");
    a_true_no_refuted: LemmaMissing at "the claim's precondition" = by_lower(OFFER, "no o < v");
    a_refutation_by_a_formula_that_is_a_fault: LemmaMissing at "the claim's precondition" =
        by_lower(OFFER, "every 0 * (1 / (o - 2)) == 1");
    an_attained_outcome_said_to_be_missing: LemmaMissing at "exclude what they must" =
        by_upper(OFFER, "attains o <= v", &[(0, "2"), (2, "2")]);
    an_incomparable_deviation_in_a_refutation: LemmaMissing at "no deviation" =
        by_lower(&OFFER.replace("by o", "by all(o, -o)"), "no true");
    a_refutation_in_another_case: LemmaMissing at "exclude what they must" =
        { by_upper(OFFER, "some o > 2", TWO).accepted(); by_upper(OFFER, "some o > 2", &[(0, "3")]) };
    a_start_value_that_matters_left_out: LemmaMissing at "exclude what they must" = {
        let with = |case| by_upper(&declaring("var y: 0..1;"), "some o < v + y", case);
        with(&[(0, "2"), (3, "0")]).accepted();
        with(TWO)
    };

    a_counterexample_against_assume: CaseNotCovered at "claim c" = by_upper(OFFER, "some true", &[(0, "-1")]);
    a_counterexample_against_given: CaseNotCovered at "claim c" = by_upper(OFFER, "given v > 2 some true", TWO);
    a_counterexample_against_given_at_the_start: CaseNotCovered at "claim c" =
        by_upper(OFFER, "given x > 0 some true", &[(0, "2"), (1, "0")]);
    a_counterexample_without_a_parameter: CaseNotCovered at "claim c" = by_upper(OFFER, "given v < 0 some true", &[]);
    a_missing_outcome_that_breaks_the_formula: CaseNotCovered at "claim c" =
        by_upper(OFFER, "attains o == v", &[(0, "2"), (2, "0")]);
    a_missing_outcome_that_is_not_named: CaseNotCovered at "claim c" = by_upper(OFFER, "attains false", TWO);
    a_counterexample_to_some_that_pins_the_outcome: Dangling at "claim c" = by_upper(OFFER, "some true", &[(0, "2"), (2, "0")]);
    a_counterexample_that_overrides_a_start_value: Dangling at "claim c" =
        by_upper(&declaring("var y: 0..1 = 1;"), "some o < v + y", &[(0, "2"), (3, "0")]);
    a_counterexample_outside_its_type: Malformed at "claim c" =
        by_upper(&declaring("var y: 0..1;"), "some true", &[(0, "2"), (3, "2")]);
    a_counterexample_with_part_of_no_permutation: Malformed at "claim c" =
        by_upper(&declaring("var p: perm(3);"), "some true", &[(0, "2"), (3, "1"), (4, "1")]);
    a_counterexample_with_two_values_of_a_cell: Unordered at "claim c" = by_upper(OFFER, "some true", &[(0, "2"), (0, "-1")]);
    a_refutation_with_an_example: WrongArity at "claim c" =
        by_upper(OFFER, "some o < v", TWO).symbolic(|proof| proof.example = proof.counterexample.clone());
}

#[test]
fn each_verdict_takes_its_own_bounds_and_no_others() {
    let missing: &[_] = &[(0, "2"), (2, "1")];
    let (lower, upper, both) = ((true, false), (false, true), (true, true));
    for (claim, case, right) in [
        ("attains o == v", None, &[lower][..]),
        ("some o == v", None, &[lower]),
        ("every o == v", None, &[both]),
        ("no o < v", None, &[upper]),
        ("attains o <= v", Some(missing), &[upper]),
        ("some o < v", Some(TWO), &[upper]),
        ("every o < v", Some(TWO), &[lower, upper]),
        ("no o == v", Some(TWO), &[lower]),
    ] {
        for bounds in [(false, false), lower, upper, both] {
            let mut forgery = Forgery::skeleton(OFFER, claim);
            forgery = if bounds.0 { with_lower(forgery) } else { forgery };
            forgery = if bounds.1 { with_upper(forgery) } else { forgery };
            forgery = case.into_iter().fold(forgery, Forgery::counterexample).with_best_lemmas();
            if right.contains(&bounds) {
                let expected = if case.is_some() { "refuted" } else { "proved" };
                assert_eq!(verdicts(&forgery.check().expect(claim)), [expected], "{claim}");
            } else {
                forgery.assert_rejected("claim c", Condition::WrongBounds.message());
            }
        }
    }
}
