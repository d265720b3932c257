//! Finds the nodes that a refutation can likely do without, and whose meaning would cost many pivots or cases.

use crate::smt::terms::{Formula, Id, Node, Terms};
use crate::smt::walk::{cone, parts};
use foldhash::{HashMap, HashSet};

/// With more equations than half this, a variable is more likely what a proof is about.
const MOST_HALVES: usize = 4;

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

/// Both halves of each equation that only gives a value to a variable which nothing else reads: a bystander's payoff.
/// It is one conjunct of the facts, or there is one in each of some alternatives.
fn idle_equations(terms: &Terms, facts: &[Formula], nodes: &[Id]) -> Vec<Id> {
    let conjuncts: HashSet<_> = facts.iter().flat_map(|fact| terms.conjuncts(fact)).copied().collect();
    let (mut readers, signed) = (HashMap::<Id, Vec<Id>>::default(), with_their_signs(terms, facts));
    for &id in nodes {
        for part in parts(terms.node(id)).into_iter().filter(|&part| matches!(terms.node(part), Node::Unknown(_))) {
            readers.entry(part).or_default().push(id);
        }
    }
    let is_conjunct = |&half: &Id| conjuncts.contains(&Formula::of(half));
    let is_in_an_alternative = |half: &Id| {
        !is_conjunct(half) && signed.contains(&Formula::of(*half)) && !signed.contains(&!Formula::of(*half))
    };
    let are_equations = |halves: &Vec<Id>| {
        let has_its_other = |&half: &Id| halves.iter().any(|&other| are_opposite(terms.node(half), terms.node(other)));
        let stand_apart = match halves.len() {
            2 => halves.iter().all(is_conjunct),
            count => count <= MOST_HALVES && halves.iter().all(is_in_an_alternative),
        };
        stand_apart && halves.iter().all(has_its_other)
    };
    readers.into_values().filter(are_equations).flatten().collect()
}

/// The parts of some formulas, each negated if the formulas ask that it fail.
fn with_their_signs(terms: &Terms, facts: &[Formula]) -> HashSet<Formula> {
    let (mut seen, mut pending) = (HashSet::default(), facts.to_vec());
    while let Some(formula) = pending.pop() {
        if let (true, Node::All(parts)) = (seen.insert(formula), terms.node(formula.node())) {
            pending.extend(parts.iter().map(|part| part.negated_if(formula.is_negated())));
        }
    }
    seen
}

fn are_opposite(first: &Node, second: &Node) -> bool {
    let (Node::Atom(first), Node::Atom(second)) = (first, second) else { return false };
    let negated = second.parts.iter().map(|(part, multiple)| (*part, -multiple));
    first.constant == -&second.constant && first.parts.iter().cloned().eq(negated)
}
