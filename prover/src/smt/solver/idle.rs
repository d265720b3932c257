//! Finds the nodes that a refutation can likely do without, and whose meaning would cost many pivots or cases.

use crate::smt::terms::{Formula, Id, Node, Terms};
use crate::smt::walk::{cone, parts};
use foldhash::{HashMap, HashSet};

pub fn idle_nodes(terms: &Terms, facts: &[Formula]) -> HashSet<Id> {
    let nodes = cone(terms, facts.iter().map(|fact| fact.node()), |_| true);
    idle_equations(terms, facts, &nodes).into_iter().chain(long_factors(terms, &nodes)).collect()
}

/// The factors of products that have more than two cases, such as the greatest of several errors.
fn long_factors(terms: &Terms, nodes: &[Id]) -> Vec<Id> {
    let is_if = |&id: &Id| matches!(terms.node(id), Node::If(..));
    let products = nodes.iter().filter(|&&id| matches!(terms.node(id), Node::Product(_)));
    let factors = products.flat_map(|&product| terms.factors(product));
    factors.filter(|factor| is_if(factor) && parts(terms.node(*factor)).iter().any(is_if)).collect()
}

/// Both halves of each conjunct that only gives a value to a variable which nothing else reads: a bystander's payoff.
fn idle_equations(terms: &Terms, facts: &[Formula], nodes: &[Id]) -> Vec<Id> {
    let conjuncts: HashSet<_> = facts.iter().flat_map(|fact| terms.conjuncts(fact)).copied().collect();
    let mut readers = HashMap::<Id, Vec<Id>>::default();
    for &id in nodes {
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
