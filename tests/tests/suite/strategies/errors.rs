//! Each slip in a strategy gets an error that names the cause and shows the place.

use crate::present::assert_holds;
use mpl_tests::programs::{certify, mpl_prove, verdicts};

const GAME: &str = "agents 2; ghost param v: [0..3; 2];
    var bid: [0..3; 2] = [0, 0]; var accepts, spare: bool = false; outcome u: int; prefer i by u for i in 1..2;
    mechanism m { choose bid[i] by i where bid[i] <= 2 for i in 1..2; choose accepts by 1; } post u == bid[1];\n";

fn error(source: &str) -> String {
    let refused = mpl_prove(&["-"], source);
    assert_eq!((refused.code, refused.bytes.len()), (2, 0), "{}", refused.stderr);
    refused.stderr
}

#[test]
fn a_slip_in_the_rules_is_named_at_its_place() {
    for (rules, phrases) in [
        ("bid = v;", ["no rule for `accepts`", ":4:10 "]),
        ("bid = v; accepts = true; bid[1] = 2;", ["`bid[1]` has a rule in this strategy already", ":4:39 "]),
        ("bid[i] = 0 for i in 1..3; accepts = true;", ["outside 1..2", ":4:18 "]),
        ("bid = v; accepts = true; spare = true;", ["no agent chooses `spare`", ":4:39 "]),
        ("bid = v; accepts = true; u = 1;", ["`u` is not a `var`", ":4:39 "]),
        ("bid = v; accepts := true;", ["a rule takes `=`", ":4:31 "]),
        ("bid[v[1]] = 0; accepts = true;", ["write a rule for each element", ":4:18 "]),
        ("bid = v; accepts = u > 0;", ["a rule may not read the outcome variable `u`", ":4:33 "]),
        ("bid = v; accepts = 1;", ["expected a truth value", ":4:33 "]),
    ] {
        assert_holds(&error(&format!("{GAME}strategy s {{ {rules} }}\nclaim c: equilibrium s;")), &phrases);
    }
}

#[test]
fn a_slip_in_a_claim_is_named() {
    let strategy = "strategy honest { bid = [0, 0]; accepts = true; }";
    for (rest, phrase) in [
        ("claim c: dominant honset;", "did you mean `honest`?"),
        ("claim c: obviously honest;", "expected `dominant`"),
        ("claim c: playing honest u > 0;", "expected `yields`"),
        ("claim c: dominant honest by bid[1];", "an agent in a claim may not read the variable `bid`"),
        ("claim c: playing honest by 3 yields u >= 0;", "the value 3 is outside its type, 1..2"),
        ("claim c: dominant honest by 1, 2, 3;", "the value 3 is outside its type, 1..2"),
        (strategy, "there is a strategy `honest` already"),
    ] {
        assert_holds(&error(&format!("{GAME}{strategy}\n{rest}")), &[phrase]);
    }
}

#[test]
fn a_move_that_is_missing_or_outside_the_menu_is_a_fault_of_every_kind_of_claim() {
    for claim in ["equilibrium s", "dominant s", "obviously dominant s", "playing s by 2 yields true"] {
        for (bids, phrase) in [
            ("bid = v;", "the strategy's move is outside the menu: bid["),
            ("bid = [0, 7];", "the strategy's move is outside the menu: "),
            ("bid[1] = 0;", "this strategy has no rule for `bid[2]`"),
        ] {
            let said = error(&format!("{GAME}strategy s {{ {bids} accepts = true; }} claim c: {claim};"));
            assert!(said.contains(phrase) && !said.contains("chooses ("), "{claim}: {said}");
        }
    }
}

#[test]
fn a_move_outside_the_menu_comes_with_its_history_in_the_sources_own_moves() {
    let game =
        "agents 2; ghost param v: real; assume v > 0; var a, b: real = 0; outcome u: real; prefer i by u for i in 1..2;
        mechanism m { choose a by 1 where a >= 0; choose b by 2 where 0 <= b <= a; } post u == b;
        strategy s { a = v; b = v / 2; }";
    for claim in ["equilibrium s", "dominant s", "playing s by 2 yields u >= 0"] {
        let said = error(&format!("{game} claim c: {claim};"));
        assert_holds(&said, &["outside the menu: b = 1/2", "after this move:", "1. agent 1 chooses a = 0"]);
    }
    // Where all follow, play never gets there.
    assert_eq!(verdicts(&certify(&format!("{game} claim c: playing s yields u > 0;"), &[]).1), ["proved"]);
}

#[test]
fn the_new_words_are_still_names() {
    let source = "agents 1; var strategy, dominant, yields: bool = true; param playing, except, obviously: 0..1;
        outcome equilibrium: bool; prefer 1 by 0; mechanism strategy { strategy := dominant; } post equilibrium == strategy;
        claim dominant: given playing == except every equilibrium;";
    let report = certify(source, &[]).1;
    assert_eq!((verdicts(&report), report.format), (vec!["proved"], 2));
}
