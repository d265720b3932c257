//! `solve --strategy` prints an equilibrium that can be appended and certified, or says why it has none.

use crate::present::assert_holds;
use mpl_tests::programs::{certify, corpus, mpl_prove, verdicts};

fn assert_certified(source: &str, settings: &[&str]) -> String {
    let solved = mpl_prove(&[&["solve", "-", "--strategy"], settings].concat(), source);
    assert_eq!(solved.code, 0, "{}{source}", solved.stderr);
    let report = certify(&format!("{source}{}", solved.stdout), &[]).1;
    assert_eq!(verdicts(&report).last(), Some(&"proved"), "{}", solved.stdout);
    solved.stdout
}

fn why_none(source: &str) -> String {
    let solved = mpl_prove(&["solve", "-", "--strategy"], source);
    assert_eq!((solved.code, solved.stdout.as_str()), (3, ""), "{}", solved.stderr);
    solved.stderr
}

#[test]
fn games_of_each_kind_get_a_whole_strategy() {
    assert_holds(&assert_certified(&corpus("ultimatum"), &[]), &["accept = offer >= outside;"]);
    assert_holds(&assert_certified(&corpus("subtraction"), &[]), &["pile mod 4"]);
    assert_holds(&assert_certified(&corpus("borda"), &[]), &["x[1] = ["]);
    assert_certified(&corpus("second_price_finite"), &[]);
}

#[test]
fn a_game_that_can_go_round_a_cycle_gets_one() {
    let source = "agents 2; endless worst; enum Say { wait, yield } var a, b: Say = wait; outcome u: 0..1;
        prefer 1 by u; prefer 2 by -u;
        mechanism m { while a == wait && b == wait { choose a by 1; if a == wait { choose b by 2; } } }
        post u == (if a == yield then 0 else 1);";
    assert_holds(&assert_certified(source, &[]), &["= yield;"]);
}

#[test]
fn the_names_are_free_and_a_pinned_parameter_is_given() {
    let source = "agents 1; param p: 0..3; var x, unreached: 0..3 = 0; outcome u: int; prefer 1 by -abs(u - p);
        mechanism m { choose x by 1; if x > 3 { choose unreached by 1; } } post u == x;";
    let first = assert_certified(source, &[]);
    assert_holds(&first, &["x = p;", "unreached = 0;"]);
    let second = assert_certified(&format!("{source}{first}"), &["--set", "p=2"]);
    assert_holds(&second, &["x = 2;", "given p == 2 equilibrium solved_;"]);
}

#[test]
fn it_says_where_the_state_is_too_little_memory() {
    // The two choices of `x` are made in the same state, by agents who want it to differ.
    let twice = "agents 2; var x, first: bool = false; outcome u, w: bool; prefer 1 by if u then 0 else 1; prefer 2 by if w then 1 else 0;
        mechanism m { choose x by 1; first := x; choose x by 2; } post u == first && w == x;";
    assert_holds(
        &why_none(twice),
        &["each equilibrium needs more memory than the state has", "x = false, first = false"],
    );
    let remembering =
        twice.replace("var x, first", "var x, first, moved").replace("first := x;", "first := x; moved := true;");
    assert_certified(&remembering, &[]);
}

#[test]
fn it_says_if_there_is_no_equilibrium_at_all() {
    let pennies = "agents 2; var a, b: bool; outcome u: int; prefer 1 by u; prefer 2 by -u;
        mechanism m { choose a by 1, b by 2; } post u == (if a == b then 1 else 0);";
    assert_holds(&why_none(pennies), &["no subgame-perfect equilibrium in pure strategies"]);
}
