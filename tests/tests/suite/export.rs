//! `mpl-prove export`.

use crate::import::{assert_refused, import, output, payoffs};

const OFFER: &str = "agents { Seller, Buyer }; enum Answer { no, yes } ghost param worth: 1..3;
    var price: 1..2; var answer: Answer; outcome paid: nat;
    prefer Seller by paid; prefer Buyer by if paid > 0 then worth / 2 - paid else 0;
    mechanism offer { choose price by Seller; choose answer by Buyer; }
    post paid == if answer == yes then price else 0;";

#[test]
fn one_case_becomes_a_tree() {
    let game = output(&["export", "--set", "worth=3"], OFFER);
    let expected = r#"EFG 2 R "offer" { "Seller" "Buyer" }
"worth = 3"

p "" 1 1 "" { "1" "2" } 0
p "" 2 1 "" { "no" "yes" } 0
t "" 1 "(paid = 0)" { 0, 0 }
t "" 2 "(paid = 1)" { 1, 1/2 }
p "" 2 2 "" { "no" "yes" } 0
t "" 1 "(paid = 0)" { 0, 0 }
t "" 3 "(paid = 2)" { 2, -1/2 }
"#;
    assert_eq!(game, expected);
    assert_eq!(payoffs(&import(game)), ["1 1/2"]);
}

#[test]
fn shared_states_and_simultaneous_moves_import_back() {
    let source = "agents 3; var round, i: nat = 0; var x: [0..2; 3]; var pot: [int; 3] = [0, 0, 0];
        outcome payoff: [int; 3]; prefer a by payoff[a] for a in 1..3;
        mechanism repeated {
          while i < 70000 { i := i + 1; }
          while round < 2 {
            choose x[3] by 3 where x[3] <= round, x[1] by 1, x[2] by 2 where x[2] < 2;
            pot := [pot[a] + (if x[1] == x[2] then x[1] + a - x[3] else 0) for a in 1..3];
            round := round + 1;
          }
        }
        post payoff == pot;";
    assert_eq!(payoffs(source), ["1 2 3", "2 3 4", "2 4 6", "3 5 7", "4 6 8"]);
    assert_eq!(payoffs(&import(output(&["export"], source))), payoffs(source));
}

#[test]
fn what_is_no_gambit_game_is_refused() {
    let rounds = "choose price by Seller; ".repeat(80);
    for (old, new, said) in [
        ("by paid;", "by lex(paid, 1);", "the preference of Seller is not numeric"),
        ("choose price by Seller;", "", "give `price` a start value"),
        ("var price: 1..2", "var price: nat", "`price` takes infinitely many values"),
        ("choose answer by Buyer;", "answer := no; while answer == no { choose answer by Buyer; }", "cycle"),
        ("post paid", "post paid == 7 || paid", "`post` allows outcomes with different payoffs"),
        ("post paid", "post price == 1 && paid", "`post` allows no outcome"),
        ("choose price by Seller;", &rounds, "the tree is too large"),
        ("var price", "assume worth < 3; var price", "no case meets `assume`"),
        ("then price else", "then price div (price - 1) else", "fault"),
    ] {
        assert_refused(&["export", "--set", "worth=3"], &OFFER.replacen(old, new, 1), &[said]);
    }
    assert_refused(&["export"], OFFER, &["more than one case", "--set worth="]);
}
