//! Replaces variables by terms.

use super::terms::{Formula, Id, Linear, Node, Terms};
use super::walk::{NONLINEAR, cone};
use mpl_cert_format::number::Rational;

/// It remembers what it has rebuilt, for as many terms and formulas as it is asked for.
pub struct Substitution {
    mask: u128,
    numbers: foldhash::HashMap<Id, Id>,
    formulas: foldhash::HashMap<Id, Formula>,
}

impl Substitution {
    pub fn new(terms: &mut Terms, pairs: impl IntoIterator<Item = (Id, Id)>) -> Self {
        let numbers: foldhash::HashMap<_, _> = pairs.into_iter().filter(|(old, new)| old != new).collect();
        Substitution { mask: terms.mask(numbers.keys().copied()), numbers, formulas: Default::default() }
    }

    /// Splits each product that is linear in truth, and replaces these variables only in and around products.
    pub fn splitting_products(pairs: impl IntoIterator<Item = (Id, Id)>) -> Self {
        Substitution { mask: NONLINEAR, numbers: pairs.into_iter().collect(), formulas: Default::default() }
    }

    pub fn formula(&mut self, terms: &mut Terms, formula: Formula) -> Formula {
        self.term(terms, formula.node());
        self.image_of(formula)
    }

    pub fn term(&mut self, terms: &mut Terms, term: Id) -> Id {
        if terms.mask([term]) & self.mask != 0 {
            let is_new = |id| !self.numbers.contains_key(&id) && !self.formulas.contains_key(&id);
            for id in cone(terms, [term], |id| terms.supports.masks[id as usize] & self.mask != 0 && is_new(id)) {
                self.rebuild(terms, id);
            }
        }
        self.number(term)
    }

    fn image_of(&self, formula: Formula) -> Formula {
        self.formulas.get(&formula.node()).map_or(formula, |image| image.negated_if(formula.is_negated()))
    }

    fn number(&self, term: Id) -> Id {
        self.numbers.get(&term).copied().unwrap_or(term)
    }

    fn rebuild(&mut self, terms: &mut Terms, id: Id) {
        let replaced =
            |parts: Vec<(Id, Rational)>| parts.into_iter().map(|(part, multiple)| (self.number(part), multiple));
        let number = match terms.node(id).clone() {
            Node::Atom(Linear { constant, parts }) => {
                let linear = terms.linear(constant, replaced(parts));
                self.formulas.insert(id, terms.non_negative(linear));
                return;
            }
            Node::All(parts) => {
                let image = terms.all(parts.into_iter().map(|part| self.image_of(part)));
                self.formulas.insert(id, image);
                return;
            }
            Node::Unknown(_) => id,
            Node::Sum(Linear { constant, parts }) => terms.sum(constant, replaced(parts)),
            Node::Root(inner) => terms.root(self.number(inner)),
            Node::Floor(inner) => terms.floor(self.number(inner)),
            Node::If(condition, then, otherwise) => {
                terms.select(self.image_of(condition), self.number(then), self.number(otherwise))
            }
            Node::Product(factors) => {
                terms.split_product(&factors.into_iter().map(|factor| self.number(factor)).collect::<Vec<_>>())
            }
            Node::Reciprocal(divisor) => terms.split_reciprocal(self.number(divisor)),
        };
        self.numbers.insert(id, number);
    }
}
