//! What the claims about a strategy come to, and how the checker words that.

use crate::present::assert_holds;
use mpl_tests::programs::{certify, corpus, mpl_check, mpl_prove, verdicts};
use serde_json::json;

/// The verdicts on some claims, which tables and formulas must both reach.
fn by_both_methods(game: &str, claims: &[&str]) -> Vec<&'static str> {
    let claims = claims.iter().enumerate().map(|(number, claim)| format!("claim c{number}: {claim};\n"));
    let source = format!("{game}\n{}", claims.collect::<String>());
    let [by_tables, by_formulas] = ["tables", "formulas"].map(|method| {
        let certificate = mpl_prove(&["-", "--method", method], &source).bytes;
        assert_ne!(mpl_check(&["-"], &certificate).code, 4, "{source}");
        verdicts(&mpl_check::check(&certificate, &Default::default()).unwrap())
    });
    assert_eq!(by_tables, by_formulas, "{source}");
    by_tables
}

#[test]
fn a_loose_post_is_the_designers_to_pick_only_in_an_equilibrium() {
    let game = "agents 1; var x: bool = false; outcome u: 0..2; prefer 1 by u;
        mechanism m { choose x by 1; } post if x then u != 1 else u == 1; strategy s { x = true; }";
    let claims = ["equilibrium s", "dominant s", "playing s yields u == 2", "playing s yields u != 1"];
    assert_eq!(by_both_methods(game, &claims), ["proved", "refuted", "refuted", "proved"]);
}

#[test]
fn a_rule_reads_the_state_before_the_choice() {
    let game = "agents 2; var a: bool = true; var b: bool = false; outcome u: bool; prefer i by 0 for i in 1..2;
        mechanism m { choose a by 1, b by 2; choose a by 1; } post u == (a == b); strategy s { a = b; b = a; }";
    assert_eq!(by_both_methods(game, &["playing s yields u && final(a)", "playing s by 1 yields u"]), ["proved"; 2]);
}

#[test]
fn a_choice_that_moves_its_own_index_is_judged_at_the_old_one() {
    let game = "agents 2; var turn: 1..2 = 1; var x: [0..1; 2] = [0, 0]; outcome u: int; prefer i by u for i in 1..2;
        mechanism m { choose x[turn] by 1, turn by 2; } post u == x[1] - x[2];
        strategy s { x = [1, 0]; turn = 1; } strategy t { x = [0, 1]; turn = 1; }";
    assert_eq!(by_both_methods(game, &["dominant s", "dominant t by 1"]), ["proved", "refuted"]);
}

#[test]
fn under_a_partial_order_following_must_be_at_least_as_good_in_each_part() {
    let game = |order: &str| {
        format!(
            "agents 1; var x: bool = false; outcome a, b: 0..1; prefer 1 by {order};
            mechanism m {{ choose x by 1; }} post a == (if x then 1 else 0) && b == 1 - a; strategy s {{ x = true; }}"
        )
    };
    for (order, verdict) in [("lex(a, b)", "proved"), ("all(a, b)", "refuted"), ("lex(all(a, 0), b)", "proved")] {
        assert_eq!(by_both_methods(&game(order), &["dominant s", "equilibrium s"]), [verdict; 2], "{order}");
    }
}

#[test]
fn a_play_without_end_counts_as_the_source_says() {
    // If agent 1 waits, agent 2 may stall for ever, or end the game with 1. Not to wait gives it `sure`.
    let game = |endless: &str, sure: u8| {
        format!(
            "agents 2; endless {endless}; var waits, stalls: bool = true; outcome u: 0..2; prefer 1 by u; prefer 2 by 0;
            mechanism m {{ choose waits by 1; while waits && stalls {{ choose stalls by 2; }} }}
            post u == (if waits then 1 else {sure});
            strategy patient {{ waits = true; stalls = true; }} strategy hasty {{ waits = false; stalls = false; }}
            claim a: dominant patient by 1; claim b: dominant hasty by 1;
            claim c: playing patient by 1 yields u >= 0; claim d: playing patient by 1 yields u == 1;"
        )
    };
    for (endless, sure, expected) in [
        ("worst", 0, ["refuted", "refuted", "refuted", "refuted"]),
        ("worst", 1, ["refuted", "proved", "refuted", "refuted"]),
        ("any", 0, ["proved", "refuted", "proved", "refuted"]),
        ("any", 1, ["refuted", "refuted", "proved", "refuted"]),
        ("any", 2, ["refuted", "proved", "proved", "refuted"]),
    ] {
        assert_eq!(verdicts(&certify(&game(endless, sure), &[]).1), expected, "{endless} {sure}");
    }
}

#[test]
fn an_equilibrium_may_never_end() {
    let source = "agents 2; endless worst; var a, b: bool = false; outcome u: int; prefer i by u for i in 1..2;
        mechanism m { while !(a && b) { choose a by 1, b by 2; } } post u == 1;
        strategy stubborn { a = false; b = false; } strategy lopsided { a = true; b = false; }
        claim stuck: equilibrium stubborn; claim freed: equilibrium lopsided;";
    assert_eq!(verdicts(&certify(source, &[]).1), ["proved", "refuted"]);
}

#[test]
fn a_winning_strategy_is_proved_for_piles_of_any_size() {
    let source = "agents 2; param n: nat; var left: nat = n; var take: 1..3 = 1; var turn: 1..2 = 1; outcome winner: 1..2;
        prefer 1 by -winner; prefer 2 by winner;
        mechanism m { while left > 0 { choose take by turn where take <= left; left := left - take; turn := 3 - turn; } }
        post winner == 3 - turn;
        strategy fours { take = if left mod 4 == 0 then 1 else left mod 4; }
        claim perfect: equilibrium fours; claim always: playing fours by 1 yields winner == 1;
        claim wins: given n mod 4 != 0 playing fours by 1 yields winner == 1; claim best: given n mod 4 != 0 dominant fours by 1;";
    assert_eq!(verdicts(&certify(source, &[]).1), ["proved", "refuted", "proved", "proved"]);
}

#[test]
fn many_real_bids_are_settled_either_way() {
    assert_eq!(verdicts(&certify(&corpus("sealed_truthful"), &[("N", "8")]).1), ["proved", "refuted"]);
}

#[test]
fn dominance_for_want_of_an_outcome_gets_a_warning() {
    let source = |post: &str| {
        format!(
            "agents 1; var x: 0..2 = 0; outcome u: 0..1; prefer 1 by u; mechanism m {{ choose x by 1; }} post {post};
            strategy s {{ x = 1; }} claim c: dominant s;"
        )
    };
    let warnings = |post| certify(&source(post), &[]).1.claims[0].warnings.clone();
    assert_holds(&warnings("u == x").concat(), &["`post` allows no outcome at the end of some play"]);
    assert_eq!(warnings("u == min(x, 1)"), [""; 0]);
}

#[test]
fn the_checker_says_what_each_agent_must_know() {
    let reads = |source: &str| certify(source, &[]).1.to_json()["claims"][0]["reads"].clone();
    let both = json!([{"agent": "agent 1", "ghosts": ["v1", "v2"]}, {"agent": "agent 2", "ghosts": ["v1", "v2"]}]);
    assert_eq!(reads(&corpus("dutch_informed")), both);
    assert_eq!(reads(&corpus("sealed_truthful"))[2], json!({"agent": "agent 3", "ghosts": ["value[3]"]}));

    let in_turn = |mover: &str| {
        format!(
            "agents {{ ann, bob }}; ghost param v: [0..1; 2]; param p: 0..1; var turn: 1..2 = 1; var x: [0..1; 2] = [0, 0];
            outcome u: int; prefer i by 0 for i in 1..2; def own = v[2] * p;
            mechanism m {{ choose x[turn] by {mover}; turn := 2; }} post u == 0;
            strategy s {{ x[1] = v[1]; x[2] = own; }} claim c: equilibrium s;"
        )
    };
    let apart = json!([{"agent": "ann", "ghosts": ["v[1]"]}, {"agent": "bob", "ghosts": ["v[2]"]}]);
    assert_eq!(reads(&in_turn("turn")), apart);
    assert_eq!(reads(&in_turn("3 - turn"))[1]["ghosts"], json!(["v[1]", "v[2]"]));
    assert_eq!(reads(&in_turn("ann"))[1]["ghosts"], json!([]));
    let pinned = certify(&in_turn("turn"), &[("v", "[0, 1]")]).1.to_string();
    assert_holds(&pinned, &["of the ghost parameters that no setting pins"]);
}

#[test]
fn the_theorem_quotes_the_strategy_the_agents_and_the_defs_that_they_use() {
    let source = "agents 3; def second = 2; def step = 1; var x: 0..1 = 0; outcome u: int; prefer i by u for i in 1..3;
        mechanism m { choose x by 1; } post u == x;
        strategy up { x = step; } claim c: playing up except second, 3 yields u == 1;";
    let phrases =
        ["where second = 2", "where step = 1", "the strategy is up { x = step; }", "in question are all but second, 3"];
    assert_holds(&format!("{:#}", certify(source, &[]).1), &phrases);
}

#[test]
fn no_agent_is_cut_off_the_list_of_what_is_read() {
    let source = "agents 40; ghost param v: [0..0; 40]; ghost param secret: 0..0; var b: [0..0; 40]; outcome u: 0..0;
        prefer i by u for i in 1..40; mechanism m { choose b[i] by i for i in 1..40; } post true;
        strategy s { b[i] = v[i] for i in 1..39; b[40] = secret; } claim c: equilibrium s;";
    let words = format!("{:#}", certify(source, &[]).1).split_whitespace().collect::<Vec<_>>().join(" ");
    assert_holds(&words, &["those of agent 40 may read secret"]);
}

#[test]
fn a_post_that_says_nothing_leaves_even_endless_play_any_outcome() {
    let source = "agents 2; var go: bool = true; outcome u: 0..1; prefer i by u for i in 1..2;
        mechanism m { while go { choose go by 1; } } post forall(u == 0 for i in 1..0);
        strategy s { go = false; } claim c: dominant s; claim d: playing s by 2 yields u <= 1;";
    let report = certify(source, &[]).1;
    assert_eq!(verdicts(&report), ["refuted", "proved"]);
    assert_holds(&report.claims[1].to_string(), &["this does not say that play ends"]);
}

#[test]
fn a_hint_gives_a_guarantee_the_comparison_that_it_needs() {
    let source = "agents 2; param n: nat; param least: real; var k: nat = 0; var pay, total: real = 0; outcome u: real;
        prefer i by u for i in 1..2;
        mechanism m { while k < n invariant total >= k * least { choose pay by 2 where pay >= least; total := total + pay; k := k + 1; } }
        post u == total; strategy s { pay = least; } claim c: playing s by 1 yields u >= n * least;";
    assert_eq!(verdicts(&certify(source, &[]).1), ["proved"]);
}
