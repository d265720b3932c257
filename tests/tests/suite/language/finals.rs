//! `final(x)` is an outcome variable of one claim, and neither it nor `no` is a reserved word.

use mpl_tests::forge::Forgery;
use mpl_tests::programs::{certify, fault, mpl_prove, verdicts};

const GAME: &str = "agents 1; param n: 0..1; var x: 0..2 = 0; var w: [0..2; 2] = [0, 0]; outcome o: int; prefer 1 by o;
    mechanism m { choose x by 1 where x <= n + 1; w[2] := x; choose w[1] by 1 where w[1] < 2; } post o == x;";

#[test]
fn a_final_value_is_an_outcome_variable_that_nobody_cares_about() {
    let by_hand = GAME.replace("outcome o: int;", "outcome o: int; outcome fx: 0..2; outcome fw: [0..2; 2];");
    let by_hand = by_hand.replace("post o == x", "post o == x && fx == x && fw == w");
    for (claim, verdict) in [
        ("every final(x) == n + 1 && x == 0", "proved"),
        ("every final(x) == 0", "refuted"),
        ("every final(w)[2] == final(x) && final(w)[1] < 2", "proved"),
        ("some final(w)[1] == 1", "proved"),
        ("every final(w)[1] == 1", "refuted"),
        ("attains o == n + 1 && final(x) == o && final(w)[2] == o && final(w)[1] < 2", "proved"),
        ("attains o == n + 1 && final(x) == o && final(w)[1] == 0", "refuted"),
    ] {
        let inside = claim.replace(")[1]", "[1])").replace(")[2]", "[2])");
        let written_out = claim.replace("final(x)", "fx").replace("final(w)", "fw");
        for (game, claim) in [(GAME, claim), (GAME, &inside), (&by_hand, &written_out)] {
            assert_eq!(verdicts(&certify(&format!("{game} claim c: {claim};"), &[]).1), [verdict], "{claim}");
        }
    }
}

#[test]
fn it_belongs_to_its_claim_alone() {
    let source = format!("{GAME} claim c: attains o == n + 1 && final(x) > 0; claim d: attains o == n + 1;");
    let (proof, report) = certify(&source, &[]);
    assert_eq!(verdicts(&report), ["refuted", "proved"]);
    assert_eq!(report.to_json()["claims"][0]["outcome"], serde_json::json!({"o": 1, "final(x)": 2}));
    let explained = mpl_prove(&["explain"], proof.certificate);
    assert!(explained.code == 0 && explained.stdout.contains("final(x) = 1"), "{}", explained.stdout);
}

#[test]
fn variables_may_be_declared_after_the_claim() {
    let source = "agents 1; var x: 0..2; claim c: every final(x) == 2; param n: 0..1; var y: 0..2; outcome o: int;
        prefer 1 by o; mechanism m { choose y by 1; x := y; } post o == y + n;";
    let program = super::parse(source);
    let own = program.for_claim(0);
    assert_eq!(own.cells.iter().map(|cell| own.cell_name(cell)).collect::<Vec<_>>(), ["x", "final(x)", "n", "y", "o"]);
    let (proof, report) = certify(source, &[]);
    assert_eq!(verdicts(&report), ["proved"]);
    assert!(mpl_prove(&["explain", "--case", "n=1"], proof.certificate).stdout.contains("final(x) = 2, o = 3"));
}

#[test]
fn a_variable_after_the_claim_keeps_its_own_type() {
    let source = "agents 1; prefer 1 by 0; var x: 0..9 = 0; claim c: every final(x) == 0; var y: 0..1 = 0;
        var z: 0..5 = 0; mechanism m { y := 1; z := 5; } post true;";
    Forgery::honest(source).source("y := 1", "y := 2").assert_rejected("a fault on line 2", "a value outside its type");
}

#[test]
fn the_buyer_orders() {
    let source = fault("start_value.mpl").replace("every !orders", "every final(orders) && final(paid) == price");
    let report = certify(&source, &[]).1;
    assert_eq!((verdicts(&report), report.claims[0].warnings.len()), (vec!["proved"], 0));
}

#[test]
fn formulas_prove_a_final_value_for_all_cases() {
    let source = "agents 1; param cap: nat; var x: nat; outcome o: int; prefer 1 by o;
        mechanism m { choose x by 1 where x <= cap; } post o == 2 * x; claim c: some final(x) == cap;";
    assert_eq!(verdicts(&certify(source, &[]).1), ["proved"]);
}

#[test]
fn the_new_words_may_be_names() {
    let game = "agents 1; param no: bool; var final: 0..1; outcome o: 0..1; prefer 1 by o;
        mechanism m { choose final by 1; } post o == final; claim no: given no every no && final(final) == 1;";
    assert_eq!(super::cases(game), [1]);
    let hidden = format!("{GAME} def final(v: int) = v + 7; claim c: every final(x) == 7;");
    assert_eq!(super::cases(&hidden), [2]);
}

#[test]
fn format_1_has_neither_of_the_new_forms() {
    let in_format_1 = |claim: &str| {
        let honest = mpl_tests::forge::Forgery::honest(&format!("{GAME} claim c: {claim};"));
        honest
            .edit(|certificate| (certificate.version, certificate.exists) = (1, Vec::new()))
            .check()
            .map(drop)
            .map_err(|rejection| rejection.message)
    };
    assert_eq!(in_format_1("every o > 0"), Ok(()));
    for claim in ["no o == 0", "every final(x) > 0"] {
        assert!(in_format_1(claim).is_err_and(|message| message.contains("format 1 does not have")), "{claim}");
    }
}
