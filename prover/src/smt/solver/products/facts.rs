//! The inequalities of a search about products, each with how it was derived.

use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::solver::definitions::Instance;
use crate::smt::terms::{FALSE, Formula, Id, TRUE, Terms};
use mpl_cert_format::formulas::Axiom;
use mpl_cert_format::number::Rational;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Each proper factor of a polynomial, with what is left without it.
pub type Factors = Rc<[(Polynomial, Polynomial)]>;

/// The factors of the inequalities that a solver has met, which it meets again and again.
#[derive(Clone, Default)]
pub struct Factorings(Rc<RefCell<foldhash::HashMap<Formula, Factors>>>);

pub struct Fact {
    pub formula: Formula,
    pub polynomial: Polynomial,
    pub strict: bool,
    /// What it follows from, with the axioms. An input or a case has neither.
    pub parents: Vec<usize>,
    pub axioms: Vec<Instance>,
    pub factors: Factors,
}

/// What is taken to hold in one case.
#[derive(Clone, Default)]
pub struct Branch {
    pub active: Vec<usize>,
    /// These and the facts that have been replaced by simpler ones, by their formulas.
    pub known: BTreeMap<Formula, usize>,
    /// Variables that stand only in an equation of their own.
    pub solved: Vec<Id>,
}

impl Branch {
    /// A fact that an equation has replaced may be needed again, once that equation is itself simplified.
    pub fn activate(&mut self, fact: usize) {
        if !self.active.contains(&fact) {
            self.active.push(fact);
        }
    }
}

/// What to do about a variable for which no value fits.
pub enum Step {
    Split(Formula),
    Derive(Derivation),
}

pub struct Derivation {
    pub formula: Formula,
    pub parents: Vec<usize>,
    /// Signs that it rests on besides.
    pub guards: Vec<Formula>,
    pub axioms: Vec<Instance>,
    /// Whether it says all that its first parent does.
    pub replaces: bool,
}

pub struct Search<'s, 'p> {
    pub terms: &'s mut Terms<'p>,
    pub factorings: &'s Factorings,
    pub facts: Vec<Fact>,
    pub values: BTreeMap<Id, Rational>,
    pub steps_left: usize,
    /// Whether one of the present values stands in for an irrational one.
    pub is_approximate: bool,
    pub ordering: Ordering,
    /// The place of each variable in the order in which they get values.
    pub order: BTreeMap<Id, usize>,
}

/// Which variables get their values first. What is hard in one order is often easy in another.
#[derive(Clone, Copy)]
pub enum Ordering {
    HighDegree,
    Oldest,
    Newest,
}

impl Search<'_, '_> {
    pub fn add(&mut self, branch: &mut Branch, formula: Formula, parents: Vec<usize>, axioms: Vec<Instance>) -> usize {
        if let Some(&known) = branch.known.get(&formula) {
            if formula != TRUE {
                branch.activate(known);
            }
            return known;
        }
        let (polynomial, strict) = match self.terms.as_inequality(formula) {
            Some(inequality) => (Polynomial::of_sum(self.terms, &inequality.sum), inequality.strict),
            None => (Polynomial::default(), formula == FALSE),
        };
        self.terms.add_work(500 * (1 + polynomial.0.len()));
        // A factor whose sign is known is soon taken out, and is found even where factoring fails.
        let signs = branch.known.values().map(|&fact| &self.facts[fact]).filter(|fact| fact.strict);
        let mut lower = signs
            .map(|fact| &fact.polynomial)
            .filter(|sign| (1..polynomial.total_degree()).contains(&sign.total_degree()));
        let known = lower.find_map(|sign| Some((sign.clone(), polynomial.divided_by(sign)?)));
        let factors = known.map_or_else(|| self.factors_of(formula, &polynomial), |known| [known].into());
        self.facts.push(Fact { formula, polynomial, strict, parents, axioms, factors });
        branch.known.insert(formula, self.facts.len() - 1);
        branch.active.extend((formula != TRUE).then_some(self.facts.len() - 1));
        self.facts.len() - 1
    }

    pub fn factors_of(&mut self, formula: Formula, polynomial: &Polynomial) -> Factors {
        let work_out = || {
            self.terms
                .add_work(150 * polynomial.0.len().pow(2).min(40 * polynomial.0.len()) * polynomial.total_degree());
            let factors = polynomial.factored().powers.into_iter().map(|(factor, _)| factor);
            let proper = factors.filter(|factor| factor.total_degree() < polynomial.total_degree());
            proper.filter_map(|factor| polynomial.divided_by(&factor).map(|rest| (factor, rest))).collect()
        };
        self.factorings.0.borrow_mut().entry(formula).or_insert_with(work_out).clone()
    }

    /// The axioms that multiply an inequality by a power of something positive.
    pub fn scaling(&mut self, inequality: Formula, size: &Polynomial, exponent: usize) -> Vec<Instance> {
        let positive = size.positive(self.terms, true);
        let other = |power| if power < exponent { positive } else { inequality };
        (1..=exponent).map(|power| Axiom::Product(size.power(power).positive(self.terms, true), other(power))).collect()
    }
}
