//! Picks, from a full assignment, the inequalities that make the asserted formulas true.

use super::definitions::axioms_of;
use crate::smt::terms::{Formula, Id, Node, Terms};
use mpl_check::symbolic::axioms::clause_of;
use std::collections::BTreeSet;

/// Those that a product bears on, directly or through shared variables. Any model of them extends to all the formulas.
pub fn nonlinear_inequalities(
    terms: &mut Terms,
    roots: Vec<Formula>,
    ignored: &foldhash::HashSet<Id>,
    holds: impl Fn(Formula) -> bool,
) -> Vec<Formula> {
    let (mut pending, mut seen, mut defined) = (roots, BTreeSet::new(), BTreeSet::new());
    let (mut inequalities, mut linked) = (Vec::<(Formula, Vec<Id>)>::new(), BTreeSet::new());
    while let Some(formula) = pending.pop() {
        terms.add_work(100);
        match terms.node(formula.node()).clone() {
            _ if !seen.insert(formula) || ignored.contains(&formula.node()) => {}
            Node::All(parts) if !formula.is_negated() => pending.extend(parts),
            Node::All(parts) => {
                let failing = parts.into_iter().map(|part| !part).filter(|&part| holds(part));
                pending.extend(failing.min_by_key(|part| (!seen.contains(part), terms.is_nonlinear(part.node()))));
            }
            Node::Atom(sum) => {
                let factors: Vec<_> = sum.parts.iter().flat_map(|(part, _)| terms.factors(*part)).collect();
                if factors.len() > sum.parts.len() {
                    linked.extend(factors.iter().copied());
                }
                for &factor in factors.iter().filter(|&&factor| !ignored.contains(&factor) && defined.insert(factor)) {
                    for axiom in axioms_of(terms, factor) {
                        let clause = clause_of(&mut terms.evaluator.terms, axiom);
                        pending.extend(terms.or_placeholder(clause).into_iter().find(|&formula| holds(formula)));
                    }
                }
                inequalities.push((formula, factors));
            }
            _ => {}
        }
    }
    let mut found = Vec::new();
    loop {
        let (touched, rest): (Vec<_>, Vec<_>) =
            inequalities.into_iter().partition(|(_, factors)| factors.iter().any(|factor| linked.contains(factor)));
        if touched.is_empty() {
            return found;
        }
        inequalities = rest;
        for (formula, factors) in touched {
            found.push(formula);
            linked.extend(factors);
        }
    }
}
