//! Gives the variables values, one after another.

use super::facts::{Branch, Fact, Ordering, Search};
use crate::smt::approximate::snapped;
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::polynomials::roots::{Univariate, sample_points};
use crate::smt::terms::{Id, Node};
use mpl_cert_format::number::Rational;
use std::collections::{BTreeMap, BTreeSet};

/// A fact, as a condition on the one variable that has no value yet.
#[derive(Clone)]
pub struct Condition {
    pub fact: usize,
    pub curve: Univariate,
    pub strict: bool,
    pub is_approximate: bool,
}

impl Condition {
    pub fn holds(&self, at: &Rational) -> bool {
        let value = if self.is_approximate { snapped(self.curve.value(at)) } else { self.curve.value(at) };
        value > Rational::ZERO || !self.strict && value.is_zero()
    }

    pub fn degree(&self) -> usize {
        self.curve.0.len() - 1
    }
}

impl Search<'_, '_> {
    /// Integers and variables of a high degree get their values first, as they are the hardest to eliminate.
    pub fn choose_order(&mut self, branch: &Branch) {
        let polynomials = || branch.active.iter().map(|&fact| &self.facts[fact].polynomial);
        let mut variables: Vec<_> = self
            .facts
            .iter()
            .flat_map(|fact| fact.polynomial.variables())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        variables.sort_by_cached_key(|&variable| {
            let degree = polynomials().map(|polynomial| polynomial.degree(variable)).max().unwrap_or(0);
            let is_derived = !matches!(self.terms.node(variable), Node::Unknown(_));
            let rank = match self.ordering {
                Ordering::HighDegree => -(degree as i64),
                Ordering::Oldest => 0,
                Ordering::Newest => -i64::from(variable),
            };
            (!self.terms.range(variable).integer, is_derived, rank, variable)
        });
        self.order = variables.into_iter().zip(0..).collect();
    }

    /// Gives each variable a value, or else returns the first for which none fits, with the conditions on it.
    pub fn assign(&mut self, branch: &Branch) -> Option<(Id, Vec<Condition>)> {
        if self.order.is_empty() {
            self.choose_order(branch);
        }
        self.is_approximate = false;
        let mut levels = BTreeMap::<_, Vec<usize>>::new();
        for &fact in &branch.active {
            let level = |variable: Id| (branch.solved.contains(&variable), self.order[&variable], variable);
            let variables = self.facts[fact].polynomial.variables();
            variables.iter().for_each(|&variable| _ = levels.entry(level(variable)).or_default());
            variables
                .into_iter()
                .map(level)
                .max()
                .into_iter()
                .for_each(|last| levels.entry(last).or_default().push(fact));
            self.terms.add_work(1500 * self.facts[fact].polynomial.0.len());
        }
        for ((_, _, variable), facts) in levels {
            self.terms.add_work(if self.is_approximate { 100_000 * facts.len() } else { 0 });
            let conditions: Vec<_> = facts.into_iter().map(|fact| self.condition(fact, variable)).collect();
            let (old, integer) = (self.values.entry(variable).or_default(), self.terms.range(variable).integer);
            if !conditions.iter().all(|condition| condition.holds(old)) {
                match fitting_value(&conditions).filter(|value| value.is_int() || !integer) {
                    Some(value) => *old = value,
                    None => match irrational_value(&conditions).filter(|_| !integer) {
                        Some(value) => (*old, self.is_approximate) = (value, true),
                        None => return Some((variable, conditions)),
                    },
                }
            }
        }
        None
    }

    pub fn value(&self, polynomial: &Polynomial) -> Rational {
        let value = polynomial.value(|variable| self.values.get(&variable).cloned().unwrap_or_default());
        if self.is_approximate { snapped(value) } else { value }
    }

    pub fn curve(&self, polynomial: &Polynomial, variable: Id) -> Univariate {
        Univariate(polynomial.coefficients(variable).iter().map(|coefficient| self.value(coefficient)).collect())
    }

    pub fn condition(&self, fact: usize, variable: Id) -> Condition {
        let (Fact { polynomial, strict, .. }, is_approximate) = (&self.facts[fact], self.is_approximate);
        Condition { fact, curve: self.curve(polynomial, variable), strict: *strict, is_approximate }
    }
}

/// A simple value that meets all the conditions; an integer, if one does.
pub fn fitting_value(conditions: &[Condition]) -> Option<Rational> {
    let landmarks = conditions.iter().flat_map(|condition| condition.curve.landmarks()).collect();
    sample_points(landmarks).into_iter().find(|point| conditions.iter().all(|condition| condition.holds(point)))
}

/// A close fraction for an irrational root of an equation among the conditions, which meets them all.
pub fn irrational_value(conditions: &[Condition]) -> Option<Rational> {
    let weak = || conditions.iter().filter(|condition| !condition.strict && condition.degree() > 1);
    let is_opposite =
        |one: &Condition, other: &Condition| one.curve.0.iter().cloned().eq(other.curve.0.iter().map(|own| -own));
    let curves = weak().filter(|one| weak().any(|other| one.fact < other.fact && is_opposite(one, other)));
    let meets = |root: &Rational| {
        conditions.iter().all(|condition| Condition { is_approximate: true, ..condition.clone() }.holds(root))
    };
    curves.flat_map(|condition| condition.curve.irrational_roots()).find(meets)
}
