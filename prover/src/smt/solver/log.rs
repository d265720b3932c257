//! Where each clause came from, and the part of that history that a refutation needs.

use super::definitions::Instance;
use super::products::search::Recipe;
use super::sat::{ClauseId, Lit, Sat};
use crate::smt::terms::Formula;
use mpl_cert_format::number::Rational;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

#[derive(Clone)]
pub enum Origin {
    Given(Formula),
    Axiom(Instance),
    Farkas(Vec<(Rational, Lit)>),
    Products(Rc<Recipe>),
    /// From these clauses in order, given the literals that are false before any decision.
    Resolved(Vec<ClauseId>),
}

#[derive(Clone, Default)]
pub struct Log {
    pub origins: Vec<Origin>,
}

/// An inference of the kernel, before its terms are written.
pub enum Step {
    Given(Formula),
    Axiom(Instance),
    Farkas(Vec<(Rational, Formula)>),
    Resolve(Vec<Formula>, Vec<usize>),
    /// It stands for the inferences by which a recipe gives this clause.
    Products(Vec<Formula>, Rc<Recipe>),
}

impl Log {
    /// Derives the empty clause from one that fails before any decision.
    pub fn refute(&mut self, sat: &mut Sat, conflict: ClauseId) -> ClauseId {
        self.origins.push(Origin::Resolved(vec![conflict]));
        sat.store(Vec::new())
    }

    pub fn write(&self, sat: &Sat, contradiction: ClauseId, original: impl Fn(Lit) -> Formula) -> Vec<Step> {
        let mut position =
            vec![usize::MAX; sat.clauses.iter().flatten().max().map_or(0, |&literal| literal as usize / 2 + 1)];
        sat.trail.iter().enumerate().for_each(|(at, &literal)| position[literal as usize / 2] = at);
        let (mut cited, mut pending) = (BTreeMap::new(), vec![contradiction]);
        while let Some(clause) = pending.pop() {
            if let std::collections::btree_map::Entry::Vacant(entry) = cited.entry(clause) {
                let chain = if let Origin::Resolved(chain) = &self.origins[clause] {
                    complete(sat, &position, clause, chain)
                } else {
                    Vec::new()
                };
                pending.extend(entry.insert(chain).iter());
            }
        }
        let numbers: foldhash::HashMap<ClauseId, usize> = cited.keys().copied().zip(0..).collect();
        let step = |(clause, chain): (ClauseId, Vec<ClauseId>)| match &self.origins[clause] {
            Origin::Given(formula) => Step::Given(*formula),
            Origin::Axiom(axiom) => Step::Axiom(*axiom),
            Origin::Farkas(multiples) => Step::Farkas(
                multiples.iter().map(|(multiple, literal)| (multiple.clone(), original(*literal))).collect(),
            ),
            Origin::Products(recipe) => {
                Step::Products(sat.clauses[clause].iter().map(|&literal| original(literal)).collect(), recipe.clone())
            }
            Origin::Resolved(_) => Step::Resolve(
                sat.clauses[clause].iter().map(|&literal| original(literal)).collect(),
                chain.iter().map(|cited| numbers[cited]).collect(),
            ),
        };
        cited.into_iter().map(step).collect()
    }
}

/// Puts before a chain the reasons for the literals that it took to be false from the start.
fn complete(sat: &Sat, position: &[usize], clause: ClauseId, chain: &[ClauseId]) -> Vec<ClauseId> {
    let in_chain: foldhash::HashSet<Lit> = chain.iter().flat_map(|&link| sat.clauses[link].iter().copied()).collect();
    let explained = |literal: &Lit| in_chain.contains(&(literal ^ 1)) || sat.clauses[clause].contains(literal);
    let (mut pending, mut needed): (Vec<_>, _) =
        (in_chain.iter().copied().filter(|literal| !explained(literal)).collect(), BTreeSet::new());
    while let Some(literal) = pending.pop() {
        let reason = sat.reason(literal).expect("it was forced before any decision");
        if needed.insert((position[literal as usize / 2], reason)) {
            pending.extend(sat.clauses[reason].iter().filter(|&&other| other != literal ^ 1));
        }
    }
    needed.into_iter().map(|(_, reason)| reason).chain(chain.iter().copied()).collect()
}
