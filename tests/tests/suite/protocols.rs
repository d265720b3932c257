//! CheckMate's properties against their definitions, and proofs by formulas about large trees.

use crate::import::{assert_refused, import, output, payoffs};
use mpl_tests::programs::{certify, verdicts};
use mpl_tests::protocols::symbolic_tree;
use quickcheck::Gen;
use serde_json::{Value, json};

const ESCROW: &str = include_str!("../../games/escrow.json");
const PLAYERS: [&str; 3] = ["A", "B", "C"];

fn import_for(property: &str, model: &str) -> String {
    output(&["import", "--property", property], model)
}

/// The real part and the infinitesimal one, which compare in that order.
type Utility = [i64; 2];

enum Node {
    Leaf([Utility; 3]),
    /// The player, the node's place in a strategy, and the children.
    Choice(usize, usize, [Box<Node>; 2]),
}

/// Few different utilities, so that there are equal subgames.
fn random_node(random: &mut Gen, pool: &[[Utility; 3]], depth: usize, choices: &mut usize) -> Node {
    if depth == 0 {
        return Node::Leaf(*random.choose(pool).unwrap());
    }
    *choices += 1;
    let (player, place) = (*random.choose(&[0, 1, 2]).unwrap(), *choices - 1);
    Node::Choice(player, place, [(); 2].map(|()| Box::new(random_node(random, pool, depth - 1, choices))))
}

impl Node {
    fn to_json(&self) -> Value {
        match self {
            Node::Leaf(utilities) => {
                let own = |(player, [real, small]): (&&str, &Utility)| json!({"player": player, "value": format!("{real} + {small} * e")});
                json!({"utility": PLAYERS.iter().zip(utilities).map(own).collect::<Vec<_>>()})
            }
            Node::Choice(player, _, [left, right]) => json!({"player": PLAYERS[*player], "children": [
                {"action": "0", "child": left.to_json()}, {"action": "1", "child": right.to_json()}]}),
        }
    }

    /// The leaves that a group can reach while the rest follow a strategy. Both are given as bits.
    fn reachable(&self, strategy: usize, group: usize) -> Vec<[Utility; 3]> {
        match self {
            Node::Leaf(utilities) => vec![*utilities],
            Node::Choice(player, _, children) if group >> player & 1 == 1 => {
                children.iter().flat_map(|child| child.reachable(strategy, group)).collect()
            }
            Node::Choice(_, place, children) => children[strategy >> place & 1].reachable(strategy, group),
        }
    }

    fn play(&self, strategy: usize) -> Vec<String> {
        let Node::Choice(_, place, children) = self else { return Vec::new() };
        let action = strategy >> place & 1;
        [vec![action.to_string()], children[action].play(strategy)].concat()
    }

    fn has(&self, property: &str, strategy: usize) -> bool {
        let is_immune = |least: Utility| {
            (0..3).all(|player| self.reachable(strategy, 7 ^ 1 << player).iter().all(|leaf| leaf[player] >= least))
        };
        let total = |leaf: &[Utility; 3], group: usize| {
            [0, 1].map(|part| {
                (0..3).filter(|player| group >> player & 1 == 1).map(|player| leaf[player][part]).sum::<i64>()
            })
        };
        let honest = self.reachable(strategy, 0)[0];
        match property {
            "weak-immunity" => is_immune([0, 0]),
            "weaker-immunity" => is_immune([0, i64::MIN]),
            _ => (1..7).all(|group| {
                self.reachable(strategy, group).iter().all(|leaf| total(leaf, group) <= total(&honest, group))
            }),
        }
    }
}

#[test]
fn the_encodings_agree_with_the_definitions() {
    let mut seen = std::collections::BTreeSet::new();
    for seed in 0..20 {
        let (random, mut choices) = (&mut Gen::from_size_and_seed(1, seed), 0);
        let pool = [(); 3].map(|()| [(); 3].map(|()| [(); 2].map(|()| *random.choose(&[-1, 0, 0, 1]).unwrap())));
        let tree = random_node(random, &pool, 3, &mut choices);
        let strategies = 0..1 << choices;
        let histories: std::collections::BTreeSet<_> = strategies.clone().map(|strategy| tree.play(strategy)).collect();
        let model =
            json!({"players": PLAYERS, "infinitesimals": ["e"], "honest_histories": histories, "tree": tree.to_json()});
        for property in ["weak-immunity", "weaker-immunity", "collusion-resilience"] {
            let verdict = |history: &Vec<String>| {
                let serves = |strategy| tree.play(strategy) == *history && tree.has(property, strategy);
                if strategies.clone().any(serves) { "proved" } else { "refuted" }
            };
            let expected: Vec<_> = histories.iter().map(verdict).collect();
            let (_, report) = certify(&import_for(property, &model.to_string()), &[("e", "5")]);
            assert_eq!(verdicts(&report), expected, "{property} of {model}");
            seen.extend(expected.into_iter().map(|verdict| (property, verdict)));
        }
    }
    assert_eq!(seen.len(), 6);
}

#[test]
fn a_refutation_names_the_victim_or_the_group_and_the_attack() {
    let (proof, report) = certify(&import_for("weaker-immunity", &ESCROW.replace("-2 * eps", "-1")), &[]);
    assert_eq!(verdicts(&report), ["refuted", "proved", "refuted"]);
    for part in ["attacker chooses victim = Buyer", "attacker chooses move_of_Seller = keep"] {
        assert!(proof.messages.contains(part), "{part} in {}", proof.messages);
    }
    let (proof, _) = certify(&import_for("collusion-resilience", ESCROW), &[]);
    assert!(proof.messages.contains("attacker chooses group = Seller_alone"), "{}", proof.messages);
}

#[test]
fn each_property_has_its_own_constraints() {
    let assumed = |property| ["price < 0", "deposit > price"].map(|part| import_for(property, ESCROW).contains(part));
    assert_eq!(assumed("practicality"), [false, true]);
    assert_eq!(assumed("weak-immunity"), [true, false]);
    assert_eq!(assumed("weaker-immunity"), [false, false]);
    assert_eq!(import_for("practicality", ESCROW), import(ESCROW));
}

#[test]
fn the_names_of_an_encoding_give_way_to_those_of_the_model() {
    let model = ESCROW.replace("Buyer", "attacker").replace("worth", "history").replace("ship", "group");
    for property in ["weaker-immunity", "collusion-resilience"] {
        let [renamed, plain] = [&model, ESCROW].map(|model| verdicts(&certify(&import_for(property, model), &[]).1));
        assert_eq!(renamed, plain);
    }
}

#[test]
fn a_property_that_cannot_be_asked_is_refused() {
    let flags = ["import", "--property", "collusion-resilience"];
    assert_refused(&flags, include_str!("../../games/entry.efg"), &["--property", "CheckMate"]);
    let players: Vec<_> = (0..13).map(|player| format!("P{player}")).collect();
    let utility: Vec<_> = players.iter().map(|player| json!({"player": player, "value": 0})).collect();
    let model = json!({"players": players, "honest_histories": [[]], "tree": {"utility": utility}}).to_string();
    assert_refused(&flags, &model, &["up to 12 players"]);
    assert_refused(&flags, &model.replace("[[]]", "[]"), &["no honest history"]);
}

#[test]
fn merging_equal_subgames_keeps_the_equilibrium_payoffs() {
    let merged = import(symbolic_tree(1100, 1, 0));
    assert!(merged.contains("if node == 1 {") && merged.matches("choose").count() < 1000);
    assert_eq!(payoffs(&merged.replace("param x: real;", "const x = 1;")), ["4 4"]);
    assert_eq!(verdicts(&certify(&merged, &[]).1), ["proved"]);
}

#[test]
fn each_kind_of_claim_about_a_tree_is_decided_for_all_values() {
    for seed in 0..4 {
        // Without its prize, the honest leaf leaves the equilibria to depend on `x`.
        let source = import(symbolic_tree(48, 4, seed).replace("4 + 3 * x", "0"))
            + "claim exists: some true;
               claim bounded: every payoff[A] <= 3 + 2 * x;
               claim unbounded: no payoff[A] > 3 + 2 * x;
               claim only_for_small_values: every payoff[A] < 7 && x < 3.9;
               claim only_for_large_values: some x > 0.01;
               claim none: no payoff[B] >= 0;";
        let expected = ["proved", "proved", "proved", "refuted", "refuted", "refuted"];
        assert_eq!(verdicts(&certify(&source, &[]).1)[1..], expected);
        let source = import(symbolic_tree(48, 4, seed))
            + "claim prize: attains ending == 1 && payoff == [4 + 3 * x, 4 + 3 * x];
               claim fixed_prize: attains ending == 1 && payoff == [4 + 3 * x, 4 + 3 * min(x, 3.9)];";
        assert_eq!(verdicts(&certify(&source, &[]).1), ["proved", "proved", "refuted"]);
    }
}

#[test]
fn the_proof_about_a_tree_grows_as_the_tree_does() {
    let [small, large] = [200, 800].map(|leaves| {
        let (proof, report) = certify(&import(symbolic_tree(leaves, 100, 0)), &[]);
        assert_eq!(verdicts(&report), ["proved"]);
        proof.certificate.len()
    });
    assert!(large < 5 * small, "{small} and {large} bytes");
}
