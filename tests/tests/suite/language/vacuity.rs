//! A claim that is true for an empty reason, such as a slip in the model, comes with a warning.

use super::warnings::warns;
use mpl_tests::forge::Forgery;
use mpl_tests::programs::{certify, fault, mpl_prove};

const NO_EQUILIBRIUM: &str = "may hold only because there is no equilibrium";

/// The warnings of each claim, on which both programs must agree.
#[track_caller]
fn warnings(source: &str) -> Vec<Vec<String>> {
    let (proof, report) = certify(source, &[]);
    let all: Vec<_> = report.claims.into_iter().map(|claim| claim.warnings).collect();
    assert_eq!(proof.messages.contains("warning: "), all.iter().any(|own| !own.is_empty()), "{}", proof.messages);
    all
}

#[test]
fn a_no_that_holds_for_want_of_an_equilibrium() {
    for file in ["vacuous_no.mpl", "no_pure.mpl"] {
        warns(&fault(file), &[NO_EQUILIBRIUM]);
        assert_eq!(Forgery::honest(&fault(file)).certificate.version, 2);
    }
    warns(&fault("no_pure.mpl").replace("no final(fraud)", "no true"), &[]);
    let never_ends = "agents 1; var x: bool = true; outcome o: 0..1; prefer 1 by o; endless worst;
        mechanism m { while x { choose x by 1 where x; } } post o == 1; claim c: no o == 1;";
    warns(never_ends, &[NO_EQUILIBRIUM]);
}

/// There is an equilibrium exactly where `v == 0`.
fn pennies(number: &str, claims: &str) -> String {
    format!(
        "agents 2; param v: {number}; assume v >= 0; var a, b: bool; outcome u, w: real; prefer 1 by u; prefer 2 by w;
        mechanism m {{ choose a by 1, b by 2; }} post if a == b then u == 1 && w == -v else u == 0 && w == 0; {claims}"
    )
}

#[test]
fn an_equilibrium_is_shown_beside_a_no_wherever_each_case_has_one() {
    for number in ["0..2", "real"] {
        let source = pennies(
            number,
            "claim a: given v == 0 no final(a) != final(b); claim b: no u == 0; claim c: given v == 0 no u == 2;
            claim d: given v <= 1 no u == 2;",
        );
        assert_eq!(warnings(&source).iter().map(Vec::len).collect::<Vec<_>>(), [0, 1, 0, 1]);
        let certificate = Forgery::honest(&source).certificate;
        assert_eq!((certificate.version, certificate.exists.len()), (3, 1));
    }
}

#[test]
fn another_claim_may_show_the_equilibria() {
    for (other, is_enough) in [
        ("given v < 1 some true", true),
        ("given v < 1 every u == 1", true),
        ("given v < 1 attains u == 1 && w == 0", true),
        ("given v < 1 attains false", false),
        ("given v < 1 some u == 0", false),
        ("given v < 0 some true", false),
    ] {
        let forgery = Forgery::honest(&pennies("0..2", &format!("claim c: given v < 1 no u == 0; claim d: {other};")));
        assert_eq!(forgery.certificate.exists.is_empty(), is_enough, "{other}");
        let report = forgery.edit(|certificate| certificate.exists.clear()).check().unwrap();
        assert_eq!(report.claims[0].warnings.is_empty(), is_enough, "{other}");
    }
}

#[test]
fn a_branch_of_post_that_forgets_a_payoff() {
    let source = fault("loose_payoff.mpl");
    warns(&source, &["`post` leaves `us` free"]);
    for command in ["solve", "when"] {
        assert!(mpl_prove(&[command], &source).stderr.contains("`post` leaves `us` free"), "{command}");
    }
}

#[test]
fn the_ways_to_write_the_branches_of_post() {
    let forgotten = |post: &str| {
        let program = super::parse(&format!(
            "agents 2; var x: 1..3; outcome u: [int; 2]; outcome unread: int; prefer i by u[i] for i in 1..2;
            def both(k: int) = u[1] == k && u[2] == k; def one(k: int) = u[1] == k;
            mechanism m {{ choose x by 1; }} post {post};"
        ));
        let warnings = mpl_check::warnings::SourceWarnings::new(&program).about_game;
        warnings.iter().map(|warning| warning.text.split('`').nth(3).unwrap().to_owned()).collect::<Vec<_>>()
    };
    for loose in [
        "u[1] == x",
        "if x == 1 then both(1) else if x == 2 then one(2) else both(3)",
        "x == 1 && both(1) || x > 1 && one(0)",
        "(x == 1 -> both(1)) && (x > 1 -> one(0))",
        "(x == 1 -> both(1)) && (x == 2 -> both(2)) && (x == 3 -> one(0))",
        "u[1] == 0 && (if x == 1 then u[2] == 1 else true)",
        "forall(x == k -> (if k < 3 then both(k) else one(k)) for k in 1..3) && unread == 0 && false || one(1)",
    ] {
        assert_eq!(forgotten(loose), ["u[2]"], "{loose}");
    }
    for whole in [
        "u == [x, 0]",
        "u[1] + u[2] == x",
        "if x == 1 then both(1) else false",
        "(x == 1 -> both(1)) && (x > 1 -> both(0))",
        "(x == 1 -> u[1] == 1) && (x > 1 -> u[1] == 0) && (x < 3 -> u[2] == 1) && (x == 3 -> u[2] == 0)",
        "forall(x == k -> both(k) for k in 1..3)",
        "forall(if k == x then u[k] == 1 else u[k] == 0 for k in 1..2)",
        "u[min(x, 2)] == 1 && u[3 - min(x, 2)] == 0",
    ] {
        assert_eq!(forgotten(whole), [""; 0], "{whole}");
    }
}

fn small_game(order: &str, claim: &str) -> String {
    format!(
        "agents 1; param v: 0..2; var x: 0..2 = 0; outcome u: nat; prefer 1 by {order};
        mechanism m {{ choose x by 1; }} post u == x + v; claim c: {claim};"
    )
}

#[test]
fn a_formula_that_no_play_bears_on() {
    for (claim, phrase) in [
        ("every u >= 0", "alone make the formula true"),
        ("no u < 0", "alone make the formula false"),
        ("no final(x) == 3", "alone make the formula false"),
        ("given v < 2 no v == 2", "reads no outcome"),
    ] {
        warns(&small_game("u", claim), &[phrase]);
    }
    for claim in ["every true", "every u >= 2", "no final(x) == 1", "some u >= 0"] {
        assert_eq!(warnings(&small_game("u", claim)), [[""; 0]], "{claim}");
    }
}

#[test]
fn an_order_that_reads_no_outcome() {
    warns(&small_game("v", "some u == v"), &["reads no outcome, so its agent may do anything"]);
    assert_eq!(warnings(&small_game("0", "some u == v")), [[""; 0]]);
}
