//! Finds the equations that only give a value to a variable which nothing else reads, such as a bystander's payoff.
//!
//! A refutation can do without them, and the terms under them would cost many pivots.

use crate::formulas::arithmetic::terms::{Formula, Id, Node, Terms};
use crate::formulas::arithmetic::walk::{cone, parts};
use foldhash::{HashMap, HashSet};

/// Both halves of each such equation among the conjuncts of the facts.
pub fn idle_atoms(terms: &Terms, facts: &[Formula]) -> HashSet<Id> {
    let conjuncts: HashSet<_> = facts.iter().flat_map(|fact| terms.conjuncts(fact)).copied().collect();
    let mut readers = HashMap::<Id, Vec<Id>>::default();
    for id in cone(terms, facts.iter().map(|fact| fact.node()), |_| true) {
        for part in parts(terms.node(id)).into_iter().filter(|&part| matches!(terms.node(part), Node::Unknown(_))) {
            readers.entry(part).or_default().push(id);
        }
    }
    let is_equation = |halves: &Vec<Id>| {
        matches!(halves[..], [first, second] if are_opposite(terms.node(first), terms.node(second)))
            && halves.iter().all(|&half| conjuncts.contains(&Formula::of(half)))
    };
    readers.into_values().filter(is_equation).flatten().collect()
}

fn are_opposite(first: &Node, second: &Node) -> bool {
    let (Node::Atom(first), Node::Atom(second)) = (first, second) else { return false };
    let negated = second.parts.iter().map(|(part, multiple)| (*part, -multiple));
    first.constant == -&second.constant && first.parts.iter().cloned().eq(negated)
}
