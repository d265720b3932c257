//! A refutation is told, and a strategy is drawn, in the source's own moves.

use crate::present::{assert_holds, between, show};
use mpl_tests::programs::{corpus, mpl_prove};

/// Agent 2 should take the offer, but follows a rule that refuses a low one.
fn ultimatum(amounts: &str, claim: &str) -> String {
    format!(
        "agents {{ ann, bob }}; var offer: {amounts} = 0; var accepts, thanks: bool = false; outcome a, b: real;
        prefer ann by a; prefer bob by b;
        mechanism m {{ choose offer by ann where 0 <= offer <= 2 && offer != 0; choose accepts by bob; choose thanks by ann; }}
        post a == (if accepts then 4 - offer else 0) && b == (if accepts then offer else 0);
        strategy proud {{ offer = 2; accepts = offer > 1; thanks = true; }} claim c: {claim};"
    )
}

#[test]
fn a_departure_is_told_with_its_history_both_moves_and_both_outcomes() {
    for amounts in ["0..2", "real"] {
        for claim in ["equilibrium proud", "dominant proud by bob", "obviously dominant proud by bob"] {
            let source = ultimatum(amounts, claim);
            let said = mpl_prove(&["-"], &source).stderr;
            assert_holds(
                &said,
                &["bob has reason to leave the strategy here", "the strategy's move is accepts = false"],
            );
            assert_holds(between(&said, "this choice comes", "note"), &["ann chooses offer = ", "(off the strategy)"]);
            assert_holds(
                &said,
                &["better with accepts = true", "following gives (a = 0, b = 0)", "leaving gives (a = "],
            );
            assert!(!said.contains("chooses (") && !said.contains("agent 3"), "{said}");
            assert_holds(
                &show(&source, &["explain"]),
                &["if bob chooses accepts = true instead", "<- this deviation pays"],
            );
            assert_holds(
                &show(&source, &["report"]),
                &["marks the play in which the agent follows", "this deviation pays"],
            );
        }
    }
}

#[test]
fn a_gain_that_needs_other_moves_of_the_others_is_not_called_a_deviation_that_pays() {
    let text = show(&corpus("sealed_truthful"), &["explain", "--claim", "truth_is_obvious"]);
    assert!(text.contains("<- so leaving may end better for agent") && !text.contains("deviation pays"), "{text}");
}

#[test]
fn a_broken_guarantee_is_told_with_the_moves_of_the_others() {
    for amounts in ["0..2", "real"] {
        let said = mpl_prove(&["-"], ultimatum(amounts, "playing proud by ann yields a > 0 && final(thanks)")).stderr;
        let moves = ["1. ann chooses offer = 2\n", "2. bob chooses accepts = false (off the strategy)"];
        assert_holds(&said, &moves);
        assert_holds(&said, &["a play gives (a = 0, b = 0, final(thanks) = true), and so breaks this"]);
    }
}

#[test]
fn a_play_without_end_or_without_outcome_is_called_that() {
    let stalling = |endless: &str, post: &str, claim: &str| {
        let source = format!(
            "agents 2; endless {endless}; var waits, stalls: bool = true; outcome u: 0..2; prefer 1 by u; prefer 2 by 0;
            mechanism m {{ choose waits by 1; while waits && stalls {{ choose stalls by 2; }} }} post {post};
            strategy s {{ waits = true; stalls = false; }} claim c: {claim};"
        );
        assert_holds(&show(&source, &["report"]), &["Where the claim fails"]);
        mpl_prove(&["-"], source).stderr
    };
    assert_holds(
        &stalling("worst", "u == 1", "playing s by 1 yields u == 1"),
        &["gives endless play", "stalls = true (off"],
    );
    assert_holds(&stalling("worst", "u == 1", "dominant s"), &["following gives endless play, after"]);
    assert_holds(&stalling("any", "u == 1", "dominant s"), &["following gives endless play that is given (u = "]);
    assert_holds(&stalling("any", "u == 3", "playing s yields u == 1"), &["no outcome that `post` allows"]);
}

#[test]
fn a_proved_strategy_is_drawn_in_the_case_that_is_asked_for() {
    let source = corpus("clock_truthful");
    let case = ["--claim", "truth_is_obvious", "--case", "cap=9", "--case", "value=[3, 1]"];
    let text = show(&source, &[&["explain"], &case[..]].concat());
    let play = between(&text, "The strategy's play", "The derivation");
    assert_holds(play, &["agent 1 chooses stays[1] = true, agent 2 chooses stays[2] = false", "is (u = [1, 0])."]);
    assert_holds(play, &["if agent 2 chooses stays[2] = true instead: (u = [0, 0])"]);
    assert_holds(&show(&source, &[&["report"], &case[..]].concat()), &["marks the strategy's play", "<table"]);
}

#[test]
fn when_gives_the_condition_and_a_claim_that_certifies_it() {
    let source = "agents 2; param fine, gain: real; var cheats, audits: bool = false; outcome u: real; prefer 1 by u; prefer 2 by 0;
        mechanism m { choose cheats by 1, audits by 2; } post u == (if !cheats then 0 else if audits then gain - fine else gain);
        strategy s { cheats = false; audits = true; }
        claim stable: equilibrium s; claim best: given fine > 0 dominant s by 1; claim paid: playing s except 1 yields u >= 0;";
    let conditions = ["stable: holds exactly when gain <= fine", "best: holds exactly when gain <= 0"];
    let answers = mpl_prove(&["when", "-"], source).stdout.replace("fine >= gain", "gain <= fine");
    assert_holds(&answers, &conditions);
    let appendix = mpl_prove(&["when", "-", "--claims"], source).stdout;
    let proved = mpl_prove(&["-"], format!("{source}{appendix}")).stderr;
    assert_holds(&proved, &["stable_holds: proved", "best_holds: proved", "paid_holds: proved"]);
}
