//! Games with totals against brute force. `MPL_PROGRAMS` sets how many each test tries, and `MPL_FIRST_SEED` where it starts.

use crate::random_strategies::setting;
use mpl_cert_format::number::Rational;
use mpl_tests::programs::verdicts;
use mpl_tests::random::totals::{Shape, StochasticGame};
use std::collections::{BTreeMap, BTreeSet};

const MOST_PROFILES: usize = 256;

fn games(shape: Shape, usual: u64) -> impl Iterator<Item = StochasticGame> {
    let seeds = (setting("MPL_FIRST_SEED", 0)..).take(setting("MPL_PROGRAMS", usual) as usize);
    seeds.map(move |seed| StochasticGame::generate(seed, shape))
}

fn one_of(outcomes: &BTreeSet<[Rational; 2]>) -> String {
    outcomes.iter().map(|[u, v]| format!("u == {u} && v == {v} || ")).collect::<String>() + "false"
}

/// Claims that say what the outcomes are, and some that get them wrong, each with whether it is true.
fn claims_on(outcomes: &BTreeSet<[Rational; 2]>) -> Vec<(String, bool)> {
    let (all, fewer) = (one_of(outcomes), one_of(&outcomes.iter().skip(1).cloned().collect()));
    vec![
        (format!("attains {all}"), true),
        (format!("every {all}"), !outcomes.is_empty()),
        (format!("every {fewer}"), false),
        (format!("some !({all})"), false),
        (format!("no {all}"), outcomes.is_empty()),
    ]
}

/// How often each method gave each verdict. None is wrong.
#[derive(Debug, Default)]
struct Tally(BTreeMap<(&'static str, &'static str), usize>);

impl Tally {
    fn add(&mut self, game: &StochasticGame, mut claims: Vec<(String, bool)>, by_formulas_too: bool) {
        claims.push(("equilibrium s".into(), game.is_equilibrium(&game.strategy)));
        let written = claims.iter().enumerate().map(|(number, (claim, _))| format!("claim c{number}: {claim};\n"));
        let source = game.source() + &written.collect::<String>();
        let mut reports = vec![("default", mpl_tests::programs::certify(&source, &[]).1)];
        if by_formulas_too {
            let certificate = mpl_prove::testing::prove_by_formulas(&source).expect(&source);
            reports.push(("formulas", mpl_tests::recording::check(&certificate, &Default::default()).expect(&source)));
        }
        for (method, report) in reports {
            for (verdict, (claim, is_true)) in verdicts(&report).into_iter().zip(&claims) {
                assert_ne!(verdict, if *is_true { "refuted" } else { "proved" }, "{claim}\n{source}");
                // Tables rule out no equilibrium of a derived game with a cycle, so that is left to a search.
                let is_searched_for = claim == "equilibrium s" && !is_true && game.may_cycle();
                let verdict = if is_searched_for && verdict == "open" { "not refuted" } else { verdict };
                *self.0.entry((method, verdict)).or_default() += 1;
            }
        }
    }

    fn assert_decided(&self) {
        println!("{self:?}");
        let count = |verdict| self.0.get(&("default", verdict)).copied().unwrap_or(0);
        assert!(count("proved") > 0 && count("refuted") > 0 && count("open") == 0, "{self:?}");
    }
}

#[test]
fn games_that_end_have_the_outcomes_of_all_strategies_with_memory() {
    let mut tally = Tally::default();
    for (number, game) in games(Shape::Ending, 150).enumerate() {
        let tree = game.unfolded();
        if tree.count_of_profiles() <= MOST_PROFILES {
            tally.add(&game, claims_on(&tree.equilibrium_outcomes()), number % 5 == 0);
        }
    }
    tally.assert_decided();
}

#[test]
fn zero_sum_games_that_fade_have_the_value_of_their_stationary_equilibria() {
    let mut tally = Tally::default();
    for (number, game) in games(Shape::ZeroSum, 100).enumerate() {
        let outcomes = game.equilibrium_outcomes();
        assert_eq!(outcomes.len(), 1, "{}", game.source());
        tally.add(&game, claims_on(&outcomes), number % 20 == 0);
    }
    tally.assert_decided();
}

#[test]
fn a_strategy_of_a_game_that_fades_is_judged_against_all_replies() {
    let mut tally = Tally::default();
    games(Shape::Fading, 150).for_each(|game| tally.add(&game, Vec::new(), false));
    tally.assert_decided();
}
