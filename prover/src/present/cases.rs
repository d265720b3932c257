//! Splits the formulas of a cut into cases, by the values of its small variables. It only substitutes, and so shows
//! just what was checked.

use crate::smt::substitution::Substitution;
use crate::smt::terms::{FALSE, Formula, Id, Node, Range, Terms};
use crate::smt::walk::cone;
use mpl_cert_format::number::Rational;
use std::collections::{BTreeMap, BTreeSet};

/// Past these, a case is shown whole.
const MOST_CASES: usize = 1024;
const MOST_PINNED: usize = 64;

/// What a proof says at a cut, of the states in which some variables have given values.
#[derive(Clone, Default)]
pub struct Said {
    /// Those variables, with their values.
    pub pinned: BTreeMap<Id, Id>,
    pub lower: Option<Formula>,
    pub moves: Vec<Id>,
    pub rank: Vec<Id>,
    pub reach: Option<Formula>,
    /// By layer.
    pub bounds: Vec<Bound>,
}

#[derive(Clone)]
pub struct Bound {
    pub outcomes: Formula,
    /// Where the worst value is not ruled out, under `endless worst`.
    pub worst: Option<Formula>,
    pub stage: Vec<Id>,
}

impl Said {
    pub fn nodes(&self) -> impl Iterator<Item = Id> {
        let bounds = self.bounds.iter().flat_map(|bound| bound.worst.into_iter().chain([bound.outcomes]));
        let formulas = self.lower.into_iter().chain(self.reach).chain(bounds).map(|formula| formula.node());
        let stages = self.bounds.iter().flat_map(|bound| &bound.stage);
        formulas.chain(self.moves.iter().chain(&self.rank).chain(stages).copied())
    }

    /// The e-states of which anything is said.
    fn domain(&self, terms: &mut Terms) -> Formula {
        terms.any(self.lower.into_iter().chain(self.reach))
    }

    fn with(&self, terms: &mut Terms, variable: Id, value: Id) -> Said {
        let (mut known, mut said) = (Substitution::new(terms, [(variable, value)]), self.clone());
        let bounds = said.bounds.iter_mut().flat_map(|bound| bound.worst.iter_mut().chain([&mut bound.outcomes]));
        for formula in said.lower.iter_mut().chain(&mut said.reach).chain(bounds) {
            *formula = known.formula(terms, *formula);
        }
        let stages = said.bounds.iter_mut().flat_map(|bound| &mut bound.stage);
        for term in said.moves.iter_mut().chain(&mut said.rank).chain(stages) {
            *term = known.term(terms, *term);
        }
        said.pinned.insert(variable, value);
        said
    }
}

/// The cases that are not plainly empty. `variables` are those that may be pinned.
pub fn split(terms: &mut Terms, whole: Said, variables: &BTreeSet<Id>) -> Vec<Said> {
    let (mut pending, mut cases) = (vec![whole], Vec::new());
    while let Some(said) = pending.pop() {
        let domain = said.domain(terms);
        let may_split = cases.len() + pending.len() < MOST_CASES && said.pinned.len() < MOST_PINNED;
        let mut candidates = if may_split { thresholds(terms, domain, variables) } else { Vec::new() };
        // A counter tells most apart, so it comes first.
        candidates.sort_by_key(|(_, thresholds)| std::cmp::Reverse(thresholds.len()));
        let values_of = |(variable, thresholds)| Some((variable, values(terms, domain, variable, thresholds)?));
        match candidates.into_iter().find_map(values_of) {
            _ if terms.is_spent() => break,
            Some((variable, values)) => {
                pending.extend(values.into_iter().rev().map(|value| said.with(terms, variable, value)))
            }
            None => cases.extend((domain != FALSE).then_some(said)),
        }
    }
    cases
}

/// For each integer variable that a formula compares with constants, the values at which a comparison changes.
fn thresholds(terms: &Terms, formula: Formula, variables: &BTreeSet<Id>) -> Vec<(Id, BTreeSet<Rational>)> {
    let mut found = BTreeMap::<Id, BTreeSet<Rational>>::new();
    for id in cone(terms, [formula.node()], |_| true) {
        if let Node::Atom(sum) = terms.node(id)
            && let [(variable, multiple)] = &sum.parts[..]
            && variables.contains(variable)
            && terms.range(*variable).integer
        {
            let threshold = if *multiple > Rational::ZERO { -&sum.constant } else { &sum.constant + Rational::ONE };
            found.entry(*variable).or_default().insert(threshold);
        }
    }
    found.into_iter().collect()
}

/// The values of a variable at which a formula may hold, if its comparisons single out each of them.
fn values(terms: &mut Terms, formula: Formula, variable: Id, thresholds: BTreeSet<Rational>) -> Option<Vec<Id>> {
    let Range { low, high, .. } = terms.range(variable).clone();
    let is_inside = |at: &Rational| low.iter().all(|low| low < at) && high.iter().all(|high| at <= high);
    let inside: Vec<_> = thresholds.into_iter().filter(is_inside).collect();
    let lows = [low].into_iter().chain(inside.iter().cloned().map(Some));
    let highs = inside.iter().map(|threshold| Some(threshold - Rational::ONE)).chain([high]);
    let mut values = Vec::new();
    for (low, high) in lows.zip(highs) {
        let only = low.clone().filter(|_| low == high).map(|value| terms.constant(value));
        let stretch = only.unwrap_or_else(|| terms.unknown(Range { integer: true, low, high }));
        if Substitution::new(terms, [(variable, stretch)]).formula(terms, formula) != FALSE {
            values.push(only?);
        }
    }
    Some(values)
}
