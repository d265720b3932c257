//! The search about products: simplify, try values, and derive or split until a model or a contradiction is found.

use super::facts::Factorings;
use super::facts::{Branch, Derivation, Ordering, Search, Step};
use super::guessing::small_integers;
use crate::smt::solver::definitions::Instance;
use crate::smt::terms::{FALSE, Formula, Id, TRUE, Terms};
use crate::tuning;
use mpl_cert_format::number::Rational;
use std::collections::{BTreeMap, BTreeSet};

/// With these axioms, and a case for each side of these atoms, linear reasoning refutes some inequalities.
#[derive(Clone, Default)]
pub struct Recipe {
    pub axioms: Vec<Instance>,
    pub atoms: Vec<Formula>,
}

pub enum Verdict {
    /// With whether a value is only approximate.
    Model(BTreeMap<Id, Rational>, bool),
    Refuted(Vec<Formula>, Recipe),
    Unknown,
}

enum Outcome {
    Model,
    /// The facts that the contradiction rests on.
    Refuted(BTreeSet<usize>),
    Unknown,
}

/// `values` are tried first.
pub fn decide(
    terms: &mut Terms,
    factorings: &Factorings,
    inequalities: &[Formula],
    values: &BTreeMap<Id, Rational>,
) -> Verdict {
    let orderings = [Ordering::HighDegree, Ordering::Oldest, Ordering::Newest];
    if let Some(values) = small_integers(terms, inequalities, values) {
        return Verdict::Model(values, false);
    }
    let tries = tuning::STEPS_ON_PRODUCTS.into_iter().flat_map(|steps| orderings.map(|ordering| (ordering, steps)));
    let mut verdicts =
        tries.map(|(ordering, steps)| decide_in(ordering, steps, terms, factorings, inequalities, values.clone()));
    verdicts.find(|verdict| !matches!(verdict, Verdict::Unknown)).unwrap_or(Verdict::Unknown)
}

fn decide_in(
    ordering: Ordering,
    steps_left: usize,
    terms: &mut Terms,
    factorings: &Factorings,
    inequalities: &[Formula],
    values: BTreeMap<Id, Rational>,
) -> Verdict {
    let (facts, order) = Default::default();
    let mut search = Search { terms, factorings, facts, values, steps_left, is_approximate: false, ordering, order };
    let mut branch = Branch::default();
    inequalities.iter().for_each(|&formula| _ = search.add(&mut branch, formula, Vec::new(), Vec::new()));
    let inputs = search.facts.len();
    match search.solve(branch) {
        Outcome::Model => Verdict::Model(search.values, search.is_approximate),
        Outcome::Unknown => Verdict::Unknown,
        Outcome::Refuted(used) => {
            let facts = || used.iter().map(|&fact| &search.facts[fact]);
            let axioms = facts().flat_map(|fact| fact.axioms.clone()).collect();
            let core = used.range(..inputs).map(|&fact| search.facts[fact].formula).collect();
            Verdict::Refuted(core, Recipe { axioms, atoms: facts().map(|fact| fact.formula).collect() })
        }
    }
}

impl Search<'_, '_> {
    fn refuted_by(&self, mut pending: Vec<usize>) -> Outcome {
        let mut used = BTreeSet::new();
        while let Some(fact) = pending.pop() {
            if used.insert(fact) {
                pending.extend(&self.facts[fact].parents);
            }
        }
        Outcome::Refuted(used)
    }

    fn solve(&mut self, mut branch: Branch) -> Outcome {
        loop {
            self.steps_left = self.steps_left.saturating_sub(1);
            if let Some(&fact) = branch.known.get(&FALSE) {
                return self.refuted_by(vec![fact]);
            }
            let is_too_long = |&fact: &usize| self.facts[fact].polynomial.0.len() > tuning::MOST_MONOMIALS;
            if self.steps_left == 0 || branch.active.iter().any(is_too_long) || self.terms.is_spent() {
                return Outcome::Unknown;
            }
            match self.use_an_equation(&mut branch) {
                Ok(()) => continue,
                Err(Some(sign)) => return self.split(branch, sign),
                Err(None) => {}
            }
            let simpler = branch.active.iter().find_map(|&fact| self.without_a_factor(&branch, fact));
            let simpler = simpler.or_else(|| branch.active.iter().find_map(|&fact| self.about_a_square(&branch, fact)));
            let step = match simpler {
                None if self.lower_a_degree(&mut branch) => continue,
                None => match self.assign(&branch) {
                    Some((variable, conditions)) => self.step(&branch, variable, conditions),
                    None => return Outcome::Model,
                },
                step => step,
            };
            match step {
                None => return Outcome::Unknown,
                Some(Step::Split(formula)) => return self.split(branch, formula),
                Some(Step::Derive(Derivation { formula, mut parents, guards, axioms, replaces })) => {
                    for guard in guards.into_iter().filter(|&guard| guard != TRUE) {
                        let Some(&fact) = branch.known.get(&guard) else { return self.split(branch, guard) };
                        parents.push(fact);
                    }
                    if replaces {
                        parents[1..].iter().for_each(|&guard| branch.activate(guard));
                        branch.active.retain(|&fact| fact != parents[0]);
                    }
                    self.add(&mut branch, formula, parents, axioms);
                }
            }
        }
    }

    fn split(&mut self, branch: Branch, formula: Formula) -> Outcome {
        if branch.known.contains_key(&formula) || branch.known.contains_key(&!formula) {
            return Outcome::Unknown;
        }
        let mut all_used = Some(BTreeSet::new());
        for side in [formula, !formula] {
            let mut own = branch.clone();
            let case = self.add(&mut own, side, Vec::new(), Vec::new());
            match self.solve(own) {
                Outcome::Refuted(used) if used.contains(&case) => all_used.iter_mut().for_each(|all| all.extend(&used)),
                Outcome::Unknown => all_used = None,
                settled => return settled,
            }
        }
        all_used.map_or(Outcome::Unknown, Outcome::Refuted)
    }
}
