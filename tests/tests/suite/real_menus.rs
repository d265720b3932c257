//! Every loop-free claim in linear arithmetic is decided, and as Z3 decides it.

use mpl_tests::programs::{certify, run, verdicts};
use mpl_tests::random::real_games::RealGame;
use std::process::Command;

fn decided(game: &RealGame) -> Vec<&'static str> {
    let (proof, report) = certify(&game.source, &[]);
    let found = verdicts(&report);
    assert!(!found.contains(&"open"), "{}{}", game.source, proof.messages);
    found
}

#[test]
fn random_games_with_real_menus_are_decided() {
    let found: Vec<_> = (0..40).flat_map(|seed| decided(&RealGame::from_seed(seed))).collect();
    for verdict in ["proved", "refuted"] {
        assert!(found.iter().filter(|own| **own == verdict).count() > found.len() / 5);
    }
}

#[test]
#[ignore = "needs z3; docs/testing.md has the command"]
fn z3_agrees_wherever_it_answers() {
    let games = std::env::var("MPL_PROGRAMS").map_or(60, |count| count.parse().unwrap());
    let (mut asked, mut answered) = (0, 0);
    for seed in 0..games {
        let game = RealGame::from_seed(seed);
        let script = game.questions.iter().map(|question| format!("(push)\n{question}(pop)\n")).collect::<String>();
        // On some games Z3 overruns its limit on work, so it has one on time too.
        let answers = run(Command::new("z3").args(["-in", "rlimit=20000000", "-T:3"]), script.as_bytes()).stdout;
        let answers: Vec<_> = answers.lines().filter(|line| ["sat", "unsat", "unknown"].contains(line)).collect();
        let whole = answers.len() == game.questions.len();
        for (claim, verdict) in decided(&game).into_iter().enumerate() {
            asked += 1;
            if whole && answers[claim] != "unknown" {
                answered += 1;
                assert_eq!(
                    verdict == "refuted",
                    answers[claim] == "sat",
                    "seed {seed}, claim {claim}:\n{}",
                    game.source
                );
            }
        }
    }
    println!("Z3 answered {answered} of {asked} claims");
    assert!(answered > asked / 2);
}
