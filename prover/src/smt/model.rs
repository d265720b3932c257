//! The value of a term in a model.

use super::approximate;
use super::terms::{Formula, Id, Linear, Node, Range, reciprocal_of};
use super::walk::cone;
use mpl_cert_format::number::{Rational, square_root};
use mpl_check::symbolic::terms::Terms;

/// Values for variables. A variable without one has the value nearest to zero.
#[derive(Clone, Default)]
pub struct Model {
    given: foldhash::HashMap<Id, Rational>,
    known: foldhash::HashMap<Id, Rational>,
    /// Whether a fraction has stood in for an irrational value.
    pub is_approximate: bool,
}

impl Model {
    pub fn new(values: impl IntoIterator<Item = (Id, Rational)>) -> Model {
        Model { given: values.into_iter().collect(), ..Model::default() }
    }

    pub fn set(&mut self, variable: Id, value: Rational) {
        self.given.insert(variable, value);
        self.known.clear();
    }

    pub fn holds(&mut self, terms: &Terms, literal: Formula) -> bool {
        self.value(terms, literal.node()).is_zero() == (literal.is_negated())
    }

    pub fn value(&mut self, terms: &Terms, term: Id) -> Rational {
        if let Some(value) = self.known.get(&term) {
            return value.clone();
        }
        for id in cone(terms, [term], |id| !self.known.contains_key(&id)) {
            let value = self.given.get(&id).cloned().unwrap_or_else(|| self.work_out(terms, id));
            self.known.insert(id, self.snapped(value));
        }
        self.known[&term].clone()
    }

    pub fn snapped(&self, value: Rational) -> Rational {
        if self.is_approximate { approximate::snapped(value) } else { value }
    }

    fn work_out(&mut self, terms: &Terms, id: Id) -> Rational {
        let holds = |literal: &Formula| self.known[&(literal.node())].is_zero() == (literal.is_negated());
        let sum = |linear: &Linear| {
            linear
                .parts
                .iter()
                .fold(linear.constant.clone(), |sum, (part, multiple)| sum + multiple * &self.known[part])
        };
        match terms.node(id) {
            Node::Unknown(_) => {
                let Range { low, high, .. } = terms.range(id).clone();
                high.into_iter().fold(low.into_iter().fold(Rational::ZERO, Ord::max), Ord::min)
            }
            Node::Sum(linear) => sum(linear),
            Node::Atom(linear) => u8::from(self.snapped(sum(linear)) >= Rational::ZERO).into(),
            Node::All(literals) => u8::from(literals.iter().all(holds)).into(),
            Node::Floor(inner) => self.known[inner].floor().into(),
            Node::If(condition, then, otherwise) => self.known[if holds(condition) { then } else { otherwise }].clone(),
            Node::Product(factors) => {
                factors.iter().fold(Rational::ONE, |product, factor| product * &self.known[factor])
            }
            Node::Root(inner) => {
                let square = self.known[inner].clone().max(Rational::ZERO);
                square_root(&square).unwrap_or_else(|| {
                    self.is_approximate = true;
                    approximate::root(&square)
                })
            }
            Node::Reciprocal(divisor) => reciprocal_of(&self.known[divisor]),
        }
    }
}
